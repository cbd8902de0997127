"""An easing maps progress, from 0 at one key to 1 at the next, to a value on the same scale.

This base class checks and clamps the input, and works through long arrays in blocks, so that a
subclass holds only its formula.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from numbers import Real
from typing import Any, overload

from ..arrays import Floats
from ..errors import EaseError
from .numerics import np
from .outline import Outline

Handles = tuple[float, float, float, float]  # x1, y1, x2, y2, as in CSS's cubic-bezier().
STRAIGHT: Handles = (1 / 3, 1 / 3, 2 / 3, 2 / 3)
VERTICAL = 1e4  # A steeper tangent counts as vertical.

_BLOCK = 48_000  # Items at a time: few enough for a formula's temporary arrays to stay cached.


class Easing(ABC):
    """A map from progress in [0, 1] to a value: immutable, hashable, and rebuilt from its `str`.

    Subclasses are frozen dataclasses. Their `_values` and `_slopes` get a flat array of numbers
    within [0, 1], leave it as it is, and return a new one; NumPy's warnings are off meanwhile.
    """

    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: Floats | Sequence[Any]) -> Floats: ...
    def __call__(self, x: Any) -> Any:
        """The value at `x`, clamped to [0, 1]. A number gives a float; an array keeps its shape."""
        if type(x) is float and 0.0 < x < 1.0:
            return self._at(x)
        if isinstance(x, (float, Real)):
            x = float(min(max(x, 0), 1))  # NaN passes through, as it does in an array.
            return self._at(x) if 0 < x < 1 else self._ends[int(x)] if x in (0, 1) else x
        return _blockwise(self._values, x, flat_outside=False)

    @overload
    def derivative(self, x: float) -> float: ...
    @overload
    def derivative(self, x: Floats | Sequence[Any]) -> Floats: ...
    def derivative(self, x: Any) -> Any:
        """The slope at `x`: one-sided at ends and breaks, ±inf if vertical, 0 outside [0, 1]."""
        slopes = _blockwise(self._slopes, x, flat_outside=True)
        return float(slopes) if isinstance(x, Real) else slopes

    def jumps(self) -> tuple[float, ...]:
        """Where, strictly inside (0, 1), the value jumps."""
        return self._outline.jumps

    def corners(self) -> tuple[float, ...]:
        """Where, strictly inside (0, 1), the value holds on but the slope breaks or is vertical."""
        return self._outline.corners

    def breaks(self) -> tuple[float, ...]:
        """Where a bake needs a key: the jumps, the corners, and the ends of a wait or a cruise."""
        return self._outline.breaks

    def bezier(self) -> Handles | None:
        """(x1, y1, x2, y2) if the easing is exactly one cubic Bézier."""
        return None

    @abstractmethod
    def __str__(self) -> str: ...

    @abstractmethod
    def _values(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _slopes(self, x: Floats) -> Floats: ...

    def _at(self, x: float) -> float:
        """The value at one x strictly inside (0, 1). Override it to spare NumPy's overhead."""
        return float(self(np.array(x)))

    @cached_property
    def _ends(self) -> list[float]:
        """The values at 0 and 1, which for steps and stops need not be 0 and 1."""
        return self(np.array([0.0, 1.0])).tolist()

    @cached_property
    def _outline(self) -> Outline:
        with np.errstate(all="ignore"):
            return self._make_outline()

    def _make_outline(self) -> Outline:
        """The outline; by default that of a smooth curve, with its turns found by search."""
        return Outline.of_curve(self._values, self._slopes, corners=())

    def _why_no_speed(self, side: int) -> str | None:
        """What keeps the start (side 0) or the end (1) from taking another speed, if anything."""
        outline = self._outline
        if (outline.y[:, 0] == outline.y[:, 1]).all():
            return "moves in steps"
        if max(abs(outline.y[-side, side] - side), abs(self._ends[side] - side)) > 1e-9:
            return "jumps at that key"
        return None if abs(outline.slope[-side, side]) <= VERTICAL else "is vertical at that key"

    def _own_kick(self, x: Floats) -> tuple[Floats, Floats] | None:
        """The values and slopes of a kick that suits this easing better than those in `kicks`."""
        return None

    def _backwards(self) -> "Easing | None":
        """1 − E(1 − x), if it can be written without `reverse()`."""
        return None

    def _size(self) -> tuple[int, int]:
        """How many easings this one is built of, and how deep they are nested."""
        return 1, 0


def exactly_backwards(easing: Easing) -> Easing | None:
    """`_backwards` for a part of another easing, where even the value right on a jump counts."""
    return None if easing._outline.has_jump(easing._ends) else easing._backwards()


def mirrored(handles: Any) -> Any:
    """The handles of a cubic Bézier turned about (½, ½)."""
    x1, y1, x2, y2 = handles
    return 1 - x2, 1 - y2, 1 - x1, 1 - y1


def _blockwise(function: Callable[[Floats], Floats], given: Any, flat_outside: bool) -> Floats:
    x = _numbers(given)
    if x.size > _BLOCK // 8:
        _keep_heap()
    flat, found = x.reshape(-1), np.empty(x.size)
    with np.errstate(all="ignore"):
        for start in range(0, len(flat), _BLOCK):
            block, out = flat[start : start + _BLOCK], found[start : start + _BLOCK]
            if block.min() >= 0 and block.max() <= 1:
                out[:] = function(block)
                continue
            inside = np.fmin(np.fmax(block, 0.0), 1.0)
            out[:] = function(inside)
            if flat_outside:
                out[inside != block] = 0.0
            out[np.isnan(block)] = np.nan
    return found.reshape(x.shape)


@cache
def _keep_heap() -> None:
    """Free one large array. Until then glibc asks the system for each temporary, at 4× the cost."""
    np.empty(16 * _BLOCK)


def _numbers(given: Any) -> Floats:
    try:
        x = np.asarray(given)
        if x.dtype.kind in "fiub" or all(isinstance(item, Real) for item in x.flat):
            return x.astype(float, copy=False)
    except (ValueError, OverflowError):
        pass
    raise EaseError("Progress must be a real number or an array of real numbers")
