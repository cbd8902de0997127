"""Penner's circular ease."""

from typing import Any

from ..arrays import Floats
from ..easing.directed import Curve, Directed
from ..easing.numerics import np


class Circ(Directed):
    name, label, description = "circ", "Circular", "A quarter of a circle, vertical at one end"

    def _in_corners(self) -> tuple[float, ...]:
        return (1.0,)

    def _in(self, maths: Any) -> Curve:
        sqrt = maths.sqrt
        return lambda x, rest: x * x / (1.0 + sqrt(rest * (1.0 + x)))

    def _in_slopes(self, x: Floats, rest: Floats) -> Floats:
        return x / np.sqrt(rest * (1 + x))
