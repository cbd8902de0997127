"""The cubic Bézier easing of CSS."""

import math
from dataclasses import dataclass
from functools import cached_property

from .arrays import Array, np
from .base import STRAIGHT, Handles
from .bezier_half import Half
from .family import Family, number
from .outline import Outline

KEYWORDS: dict[str, Handles] = {
    "ease": (0.25, 0.1, 0.25, 1.0),
    "ease-in": (0.42, 0.0, 1.0, 1.0),
    "ease-out": (0.0, 0.0, 0.58, 1.0),
    "ease-in-out": (0.42, 0.0, 0.58, 1.0),
}


@dataclass(frozen=True)
class CubicBezier(Family):
    name = "cubic-bezier"
    label = "Cubic Bézier"
    description = "A curve shaped by two handles, as in CSS"

    x1: float = number(0.25, (0, 1), (0, 1), "Time of the first handle")
    y1: float = number(0.1, (-1000, 1000), (-1, 2), "Value of the first handle")
    x2: float = number(0.25, (0, 1), (0, 1), "Time of the second handle")
    y2: float = number(1.0, (-1000, 1000), (-1, 2), "Value of the second handle")

    def bezier(self) -> Handles:
        return self.x1, self.y1, self.x2, self.y2

    @cached_property
    def _halves(self) -> tuple[Half, Half]:
        """Each half is solved from its own end, where floats are densest."""
        # Handles on the diagonal draw it whatever their times, so take the kindest ones.
        handles = STRAIGHT if (self.x1, self.x2) == (self.y1, self.y2) else self.bezier()
        return Half(handles, second=False), Half(handles, second=True)

    def _at(self, x: float) -> float:
        first, second = self._halves
        return first.at(x) if x <= 0.5 else 1.0 - second.at(1.0 - x)

    def _values(self, x: Array) -> Array:
        first, second = self._halves
        y, is_late = np.empty_like(x), x > 0.5
        (early,), (late,) = (~is_late).nonzero(), is_late.nonzero()  # Faster than masks.
        if len(early):
            y[early] = first.values(x[early])
        if len(late):
            rest = x[late]
            y[late] = np.subtract(1.0, second.values(np.subtract(1.0, rest, rest)), rest)
        return y

    def _slopes(self, x: Array) -> Array:
        first, second = self._halves
        slopes, late = np.empty_like(x), x > 0.5
        slopes[~late], slopes[late] = first.slopes(x[~late]), second.slopes(1 - x[late])
        return slopes

    def _trace(self) -> Outline:
        vertical = [0.5] if (self.x1, self.x2) == (1, 0) and self.derivative(0.5) != 1 else []
        turns = [bernstein(self.x1, self.x2, t) for t in _turning_times(self.y1, self.y2)]
        return Outline.of_curve(self._values, self._slopes, vertical, turns)


def bernstein(first: float, second: float, t: float) -> float:
    """One coordinate of the curve whose handles have `first` and `second` in it."""
    return 3 * (1 - t) * t * ((1 - t) * first + t * second) + t**3


def _turning_times(y1: float, y2: float) -> list[float]:
    a, b = 3 * (y1 - y2) + 1, y2 - 2 * y1  # y′(t)/3 = a·t² + 2b·t + y1
    if (discriminant := b * b - a * y1) <= 0:
        return []
    q = -(b + math.copysign(math.sqrt(discriminant), b))
    return [t for t in (y1 / q, q / a if a else 0.0) if 1e-12 < t < 1 - 1e-12]
