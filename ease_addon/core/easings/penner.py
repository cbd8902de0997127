"""Robert Penner's ten families. Each defines its ease-in; out and in-out are made from that.

Expo and elastic lower their decay by 2⁻¹⁰, as d3-ease does, so that they meet their ends
without the jump of the originals.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from .arrays import Array, np
from .base import Handles, mirrored
from .family import Family, call_text, choice, number
from .outline import Outline


@dataclass(frozen=True)
class Penner(Family):
    _in_corners: ClassVar[tuple[float, ...]] = ()

    direction: str = choice("in-out", ("in", "out", "in-out"), "Which ends are eased")

    def __str__(self) -> str:
        rest = self.parameters()[1:]
        values = [getattr(self, parameter.name) for parameter in rest]
        usual = values == [parameter.default for parameter in rest]
        return call_text(f"{self.name}-{self.direction}", *([] if usual else values))

    def bezier(self) -> Handles | None:
        handles = self._in_handles()
        if handles is None or self.direction == "in-out":
            return None
        return handles if self.direction == "in" else mirrored(handles)

    @abstractmethod
    def _in(self, x: Any, maths: Any) -> Any:
        """The ease-in; `maths` is `math` for a float and NumPy for an array."""

    @abstractmethod
    def _in_slopes(self, x: Array) -> Array: ...

    def _in_handles(self) -> Handles | None:
        return None

    def _at(self, x: float) -> float:
        if self.direction == "in":
            return self._in(x, math)
        if self.direction == "out":
            return 1.0 - self._in(1.0 - x, math)
        return 0.5 * self._in(x + x, math) if x < 0.5 else 1.0 - 0.5 * self._in(2.0 - x - x, math)

    def _values(self, x: Array) -> Array:
        folded = self._folded(x)
        y = self._in(folded, np)
        y[folded == 0], y[folded == 1] = 0.0, 1.0
        if self.direction == "in-out":
            return np.where(x < 0.5, y / 2, 1 - y / 2)
        return y if self.direction == "in" else 1 - y

    def _slopes(self, x: Array) -> Array:
        return self._in_slopes(self._folded(x))

    def _folded(self, x: Array) -> Array:
        if self.direction == "in-out":
            return 2 * np.minimum(x, 1 - x)
        return x if self.direction == "in" else 1 - x

    def _trace(self) -> Outline:
        at = self._in_corners
        corners = {
            "in": at,
            "out": [1 - x for x in at],
            "in-out": [side for x in at for side in (x / 2, 1 - x / 2)],
        }[self.direction]
        return Outline.of_curve(self._values, self._slopes, [x for x in corners if 0 < x < 1])


class Sine(Penner):
    name, label, description = "sine", "Sine", "A quarter of a cosine wave: the gentlest ease"

    def _in(self, x: Any, maths: Any) -> Any:
        return 2.0 * maths.sin(x * (math.pi / 4)) ** 2

    def _in_slopes(self, x: Array) -> Array:
        return math.pi / 2 * np.sin(x * (math.pi / 2))


class _Power(Penner):
    power: ClassVar[int]

    def _in(self, x: Any, maths: Any) -> Any:
        return x**self.power

    def _in_slopes(self, x: Array) -> Array:
        return self.power * x ** (self.power - 1)

    def _in_handles(self) -> Handles | None:
        return (1 / 3, 0.0, 2 / 3, (3 - self.power) / 3) if self.power <= 3 else None


class Quad(_Power):
    name, label, description, power = "quad", "Quadratic", "Constant acceleration", 2


class Cubic(_Power):
    name, label, description, power = "cubic", "Cubic", "The third power of time", 3


class Quart(_Power):
    name, label, description, power = "quart", "Quartic", "The fourth power of time", 4


class Quint(_Power):
    name, label, description, power = "quint", "Quintic", "The fifth power of time", 5


_GROWTH = 10 * math.log(2)


class Expo(Penner):
    name, label, description = "expo", "Exponential", "Speed that doubles ten times over"

    def _in(self, x: Any, maths: Any) -> Any:
        return maths.expm1(_GROWTH * x) / 1023

    def _in_slopes(self, x: Array) -> Array:
        return _GROWTH / 1023 * np.exp(_GROWTH * x)


class Circ(Penner):
    name, label, description = "circ", "Circular", "A quarter of a circle, vertical at one end"
    _in_corners = (1.0,)

    def _in(self, x: Any, maths: Any) -> Any:
        return x * x / (1.0 + maths.sqrt((1.0 - x) * (1.0 + x)))

    def _in_slopes(self, x: Array) -> Array:
        return x / np.sqrt((1 - x) * (1 + x))


@dataclass(frozen=True)
class Back(Penner):
    name, label, description = "back", "Back", "Pull back before the move, or overshoot after it"

    overshoot: float = number(1.70158, (0, 100), (0, 5), "How far it goes past; 1.70158 is 10%")

    @cached_property
    def _pull(self) -> float:
        # Penner's factor keeps the overshoot of the half-size curves at 10%.
        return self.overshoot * (1.525 if self.direction == "in-out" else 1)

    def _in(self, x: Any, maths: Any) -> Any:
        return x * x * (x + self._pull * (x - 1.0))

    def _in_slopes(self, x: Array) -> Array:
        return x * (3 * x + self._pull * (3 * x - 2))

    def _in_handles(self) -> Handles:
        return 1 / 3, 0.0, 2 / 3, -self._pull / 3


@dataclass(frozen=True)
class Elastic(Penner):
    name, label, description = "elastic", "Elastic", "Swing about the end value, dying away"

    amplitude: float = number(1.0, (1, 100), (1, 3), "Size of the swings")
    period: float = number(0.3, (0.02, 10), (0.1, 1), "Length of a swing, as part of the segment")

    @cached_property
    def _wave(self) -> tuple[float, float]:
        """Frequency and phase. Penner's in-out has a period half as long again in each half."""
        period = self.period * (1.5 if self.direction == "in-out" else 1)
        return math.tau / period, math.asin(1 / self.amplitude)

    def _in(self, x: Any, maths: Any) -> Any:
        frequency, phase = self._wave
        wave = maths.sin(phase + frequency * (1.0 - x))
        return self.amplitude / 1023 * maths.expm1(_GROWTH * x) * wave

    def _in_slopes(self, x: Array) -> Array:
        frequency, phase = self._wave
        angle, grown = phase + frequency * (1 - x), np.expm1(_GROWTH * x)
        change = _GROWTH * (grown + 1) * np.sin(angle) - frequency * grown * np.cos(angle)
        return self.amplitude / 1023 * change


class Bounce(Penner):
    name, label, description = "bounce", "Bounce", "Fall and bounce three times, like a ball"
    _in_corners = (1 / 11, 3 / 11, 7 / 11)

    def _in(self, x: Any, maths: Any) -> Any:
        start, end = self._contacts(x)
        return 7.5625 * (x - start) * (end - x)

    def _in_slopes(self, x: Array) -> Array:
        start, end = self._contacts(x)
        return 7.5625 * (start + end - 2 * x)

    def _contacts(self, x: Any) -> tuple[Any, Any]:
        """The ends of the arc over x; each arc is twice as long as the one before."""
        start = (x >= 1 / 11) + 2 * (x >= 3 / 11) + 4 * (x >= 7 / 11)
        return start / 11, (2 * start + 1) / 11
