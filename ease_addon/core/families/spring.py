"""A damped spring, let go from rest, with its settling time stretched over the segment.

The spring has settled when its amplitude, √(offset² + speed²) in natural units, is a thousandth.
A cubic takes out that last thousandth, so the curve lands on 1 with no speed.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..arrays import Floats
from ..easing.family import Family, number
from ..easing.numerics import np
from ..easing.wording import number_text
from ..errors import EaseError

_SETTLED = 1e-3
_RATIOS = (0.01, 1000)


class _Damped(Family):
    @property
    @abstractmethod
    def damping_ratio(self) -> float:
        """Under 1 the spring swings, at 1 it is critically damped, and over 1 it creeps."""

    def _motion(self, time: Any, maths: Any) -> tuple[Any, Any]:
        """The offset still to go and the speed, at a natural frequency of 1."""
        ratio = self.damping_ratio
        rate = math.sqrt(abs((1 - ratio) * (1 + ratio)))
        if ratio < 1:
            decay = maths.exp(-ratio * time)
            speed = decay * maths.sin(rate * time) / rate
            return decay * maths.cos(rate * time) + ratio * speed, speed
        # Factored by the slower decay: no overflow, and no cancellation near critical damping.
        slow = 1 / (ratio + rate)
        decay = maths.exp(-slow * time)
        speed = decay * (maths.expm1(-2 * rate * time) / (-2 * rate) if rate else time)
        return decay + slow * speed, speed

    @cached_property
    def _landing(self) -> tuple[float, float, float]:
        """The settling time, and the x² and x³ coefficients of the cubic."""
        early, late = 0.0, 1e5
        for _ in range(70):  # The amplitude only falls, so bisection finds the one crossing.
            time = (early + late) / 2
            offset, speed = self._motion(time, math)
            early, late = (time, late) if math.hypot(offset, speed) > _SETTLED else (early, time)
        return time, 3 * offset + time * speed, -2 * offset - time * speed

    def _value(self, x: Any, maths: Any) -> Any:
        time, square, cube = self._landing
        return 1.0 - self._motion(time * x, maths)[0] + (square + cube * x) * x * x

    def _at(self, x: float) -> float:
        return self._value(x, math)

    def _values(self, x: Floats) -> Floats:
        return np.where(x == 1, 1.0, self._value(x, np))

    def _slopes(self, x: Floats) -> Floats:
        time, square, cube = self._landing
        slopes = time * self._motion(time * x, np)[1] + (2 * square + 3 * cube * x) * x
        return np.where(x == 1, 0.0, slopes)

    def _own_kick(self, x: Floats) -> tuple[Floats, Floats]:
        """How the spring moves if it is struck while at rest; a cubic lands that too."""
        time = self._landing[0]
        # That motion is the speed of a spring that is let go, and its speed is the acceleration.
        offset, speed = self._motion(time * np.append(x, 1.0), np)
        values, slopes = speed / time, offset - 2 * self.damping_ratio * speed
        square, cube = slopes[-1] - 3 * values[-1], 2 * values[-1] - slopes[-1]
        landing, its_slopes = (square + cube * x) * x * x, (2 * square + 3 * cube * x) * x
        return values[:-1] + landing, slopes[:-1] + its_slopes


@dataclass(frozen=True)
class Spring(_Damped):
    name = "spring"
    label = "Spring"
    description = "A damped spring that is at rest by the end of the segment"

    bounce: float = number(
        0.4, (-0.99, 0.99), (-0.5, 0.9), "How much it swings; 0 has no overshoot, and less creeps"
    )

    @property
    def damping_ratio(self) -> float:
        return 1 - self.bounce if self.bounce >= 0 else 1 / (1 + self.bounce)


@dataclass(frozen=True)
class PhysicalSpring(_Damped):
    name = "physical-spring"
    label = "Physical Spring"
    description = "The same spring, given by its stiffness, damping and mass"

    stiffness: float = number(100.0, (0.001, 1e6), (10, 500), "How hard the spring pulls")
    damping: float = number(10.0, (0.001, 1e6), (2, 50), "How much friction slows it")
    mass: float = number(1.0, (0.001, 1e6), (0.1, 10), "How heavy the thing on the spring is")

    def __post_init__(self) -> None:
        super().__post_init__()
        low, high = _RATIOS
        if not low <= self.damping_ratio <= high:
            critical = self.damping / self.damping_ratio
            raise EaseError(
                f"With this stiffness and mass the damping of spring must be from "
                f"{low * critical:g} to {high * critical:g} for it to come to rest, "
                f"not {number_text(self.damping)}"
            )

    def __str__(self) -> str:
        named = (f"{p.name}={number_text(getattr(self, p.name))}" for p in self.parameters())
        return f"spring({', '.join(named)})"

    @property
    def damping_ratio(self) -> float:
        return self.damping / (2 * math.sqrt(self.stiffness * self.mass))
