"""No easing."""

from .arrays import Array, np
from .base import STRAIGHT, Handles
from .family import Family


class Linear(Family):
    name = "linear"
    label = "Linear"
    description = "Constant speed"

    def bezier(self) -> Handles:
        return STRAIGHT

    def _at(self, x: float) -> float:
        return x

    def _values(self, x: Array) -> Array:
        return x.copy()

    def _slopes(self, x: Array) -> Array:
        return np.ones_like(x)
