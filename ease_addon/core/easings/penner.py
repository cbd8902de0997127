"""Robert Penner's ten families. Each defines its ease-in; out and in-out are made from that.

Expo and elastic lower their decay by 2⁻¹⁰, as d3-ease does, so that they meet their ends
without the jump of the originals.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from .arrays import Array, np
from .base import Handles, mirrored
from .family import Family, call_text, choice, number
from .outline import Outline

Curve = Callable[[Any], Any]

_DIRECTIONS = ("in", "out", "in-out")


@dataclass(frozen=True)
class Penner(Family):
    # These formulas cost less than a method call, so each easing is called through a closure
    # of its own, with the direction and the constants bound.
    __slots__ = ("__call__",)

    _in_corners: ClassVar[tuple[float, ...]] = ()

    direction: str = choice("in-out", _DIRECTIONS, "Which ends are eased")

    def __post_init__(self) -> None:
        super().__post_init__()
        caller = self._callers(super().__call__)[_DIRECTIONS.index(self.direction)]
        object.__setattr__(self, "__call__", caller)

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
    def _in(self, maths: Any) -> Curve:
        """The ease-in; `maths` is `math` for a float and NumPy for an array."""

    @abstractmethod
    def _in_slopes(self, x: Array) -> Array: ...

    def _in_handles(self) -> Handles | None:
        return None

    def _at(self, x: float) -> float:
        return self(x)

    def _callers(self, general: Curve) -> tuple[Curve, Curve, Curve]:
        """`__call__` for each direction; `general` takes whatever is not a float inside (0, 1)."""
        ease = self._in(math)

        def ease_in(x: Any) -> Any:
            return ease(x) if type(x) is float and x > 0.0 and x < 1.0 else general(x)

        def ease_out(x: Any) -> Any:
            return 1.0 - ease(1.0 - x) if type(x) is float and x > 0.0 and x < 1.0 else general(x)

        def ease_in_out(x: Any) -> Any:
            if type(x) is float and x > 0.0 and x < 1.0:
                return 0.5 * ease(x + x) if x < 0.5 else 1.0 - 0.5 * ease(2.0 - x - x)
            return general(x)

        return ease_in, ease_out, ease_in_out

    def _values(self, x: Array) -> Array:
        folded = self._folded(x)
        y = self._in(np)(folded)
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

    def _in(self, maths: Any) -> Curve:
        cos, quarter = maths.cos, math.pi / 2
        return lambda x: 1.0 - cos(x * quarter)

    def _in_slopes(self, x: Array) -> Array:
        return math.pi / 2 * np.sin(x * (math.pi / 2))


class _Power(Penner):
    power: ClassVar[int]

    def _in(self, maths: Any) -> Curve:
        power = float(self.power)
        return lambda x: x**power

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

    def _in(self, maths: Any) -> Curve:
        exp2 = maths.exp2
        return lambda x: (exp2(10.0 * x) - 1.0) / 1023.0

    def _in_slopes(self, x: Array) -> Array:
        return _GROWTH / 1023 * np.exp(_GROWTH * x)


class Circ(Penner):
    name, label, description = "circ", "Circular", "A quarter of a circle, vertical at one end"
    _in_corners = (1.0,)

    def _in(self, maths: Any) -> Curve:
        sqrt = maths.sqrt
        return lambda x: x * x / (1.0 + sqrt((1.0 - x) * (1.0 + x)))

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

    def _in(self, maths: Any) -> Curve:
        pull = self._pull
        return lambda x: x * x * (x + pull * (x - 1.0))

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

    def _in(self, maths: Any) -> Curve:
        (frequency, phase), size = self._wave, self.amplitude / 1023
        sin, expm1 = maths.sin, maths.expm1
        return lambda x: size * expm1(_GROWTH * x) * sin(phase + frequency * (1.0 - x))

    def _in_slopes(self, x: Array) -> Array:
        frequency, phase = self._wave
        angle, grown = phase + frequency * (1 - x), np.expm1(_GROWTH * x)
        change = _GROWTH * (grown + 1) * np.sin(angle) - frequency * grown * np.cos(angle)
        return self.amplitude / 1023 * change


class Bounce(Penner):
    name, label, description = "bounce", "Bounce", "Fall and bounce three times, like a ball"
    _in_corners = (1 / 11, 3 / 11, 7 / 11)

    def _in(self, maths: Any) -> Curve:
        def on_floats(x: float) -> float:
            if x >= 3 / 11:
                return 7.5625 * (
                    (x - 7 / 11) * (15 / 11 - x) if x >= 7 / 11 else (x - 3 / 11) * (7 / 11 - x)
                )
            return 7.5625 * ((x - 1 / 11) * (3 / 11 - x) if x >= 1 / 11 else x * (1 / 11 - x))

        def on_arrays(x: Array) -> Array:
            start, end = self._contacts(x)
            return 7.5625 * (x - start) * (end - x)

        return on_floats if maths is math else on_arrays

    def _in_slopes(self, x: Array) -> Array:
        start, end = self._contacts(x)
        return 7.5625 * (start + end - 2 * x)

    def _contacts(self, x: Array) -> tuple[Array, Array]:
        """The ends of the arc over x; each arc is twice as long as the one before."""
        start = (x >= 1 / 11) + 2 * (x >= 3 / 11) + 4 * (x >= 7 / 11)
        return start / 11, (2 * start + 1) / 11
