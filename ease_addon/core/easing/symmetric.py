"""Rising curves whose second half is the first one turned about the centre."""

import math
from abc import abstractmethod
from typing import Any

from ..arrays import Floats
from .family import Family
from .numerics import np
from .outline import Outline


class Symmetric(Family):
    """Working from the nearer end keeps both ends exact, and the flat tails monotone."""

    @abstractmethod
    def _half(self, x: Any, maths: Any) -> Any:
        """The value for x up to ½; `maths` is `math` for a float and NumPy for an array."""

    @abstractmethod
    def _half_slopes(self, x: Floats) -> Floats: ...

    def _backwards(self) -> "Symmetric":
        return self

    def _at(self, x: float) -> float:
        return self._half(x, math) if x <= 0.5 else 1.0 - self._half(1.0 - x, math)

    def _values(self, x: Floats) -> Floats:
        # |0 − y| or |1 − y|: unlike np.where, no branch to mispredict.
        return abs((x > 0.5) - self._half(np.minimum(x, 1 - x), np))

    def _slopes(self, x: Floats) -> Floats:
        return self._half_slopes(np.minimum(x, 1 - x))

    def _make_outline(self) -> Outline:
        return Outline.cut_at(self._values, self._slopes, corners=(), turns=())
