"""An easing cut into pieces that are each smooth and monotone.

Jumps and corners are read off the pieces' ends. A combined easing builds its outline from its
parts' outlines, since sampling the values could not tell a jump from a steep slope.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from ..arrays import Floats, Ints, Mask
from .numerics import np

_Array = TypeVar("_Array", Floats, Ints, Mask)
Function = Callable[[Floats], Floats]

_LEAST_JUMP = 1e-12
_LEAST_BEND = 1e-7  # Of the slope; a smaller change is rounding.
_BESIDE = 1e-13  # One-sided slopes are read this far from a corner.
_SEARCH_CELLS = 2048  # Several to each swing of the liveliest spring.


@dataclass(frozen=True, eq=False)
class Outline:
    """Piece i runs from the knot x[i] to x[i + 1]; y[i] and slope[i] are the limits at its ends.

    For n pieces, `x` has shape (n + 1,), and `y` and `slope` have shape (n, 2).
    """

    x: Floats
    y: Floats
    slope: Floats
    joins: tuple[float, ...] = ()  # Where one formula gives way to another, however smoothly.

    @classmethod
    def of_curve(cls, values: Function, slopes: Function, corners: Sequence[float]) -> "Outline":
        """Outline a curve that has no jumps, and search for its peaks and dips."""
        turns = [at for at in _turns(slopes) if all(abs(at - c) > 1e-9 for c in corners)]
        return cls.cut_at(values, slopes, corners, turns)

    @classmethod
    def cut_at(
        cls, values: Function, slopes: Function, corners: Sequence[float], turns: Sequence[float]
    ) -> "Outline":
        """Outline a curve that has no jumps, and whose smooth peaks and dips are at `turns`."""
        x = np.array(sorted({0.0, 1.0, *corners, *turns}))
        slope = pairs(slopes(x))
        if len(corners):
            beside = slopes((pairs(x) + np.array([_BESIDE, -_BESIDE])).ravel()).reshape(-1, 2)
            beside = np.where(np.isinf(slope), np.copysign(np.inf, beside), beside)
            slope = np.where(pairs(np.isin(x, corners)), beside, slope)
        return cls(x, pairs(values(x)), slope)

    @cached_property
    def jumps(self) -> tuple[float, ...]:
        return tuple(self.x[1:-1][self._jumping].tolist())

    @cached_property
    def corners(self) -> tuple[float, ...]:
        before, after = self.slope[:-1, 1], self.slope[1:, 0]
        with np.errstate(all="ignore"):
            smooth = abs(before - after) < _LEAST_BEND * np.maximum(abs(before), 1)
        return tuple(self.x[1:-1][~smooth & ~self._jumping].tolist())

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        joins = (float(at) for at in self.joins if 0 < at < 1)
        return tuple(sorted({*self.jumps, *self.corners, *joins}))

    def has_jump(self, ends: Sequence[float]) -> bool:
        """Whether the value jumps anywhere, given the values at 0 and 1 themselves."""
        apart = max(abs(self.y[0, 0] - ends[0]), abs(self.y[-1, 1] - ends[1]))
        return bool(self.jumps) or apart > _LEAST_JUMP

    def without_empty_pieces(self) -> "Outline":
        kept = np.diff(self.x) > 0
        x = np.append(self.x[:-1][kept], 1.0)
        return Outline(x, self.y[kept], self.slope[kept], self.joins)

    @cached_property
    def _jumping(self) -> Mask:
        return abs(self.y[:-1, 1] - self.y[1:, 0]) > _LEAST_JUMP


def pairs(knots: _Array) -> _Array:
    """Each entry beside the next: from shape (n + 1,) to (n, 2)."""
    return np.stack([knots[:-1], knots[1:]], axis=1)


def first_true(passed: Function, low: Floats, high: Floats) -> Floats:
    """For each bracket, the least float in (low, high] at which `passed` holds, or else `high`.

    `passed` gets a row of trial points for each bracket. Dividing the floats' bit patterns
    reaches neighbouring floats in a fixed number of rounds, however near to 0 they are.
    """
    # Each round settles this many bits. Up to a thousand trial points cost little more than one.
    bits = max(10 - len(low).bit_length(), 1)
    steps, rows = np.arange(2**bits + 1), np.arange(len(low))
    a, b = low.view(np.int64), high.view(np.int64)
    while len(a) and (b - a).max() > 1:
        stride = ((b - a - 1) >> bits) + 1
        trials = np.minimum(a[:, None] + stride[:, None] * steps, b[:, None])
        found = np.ones((len(a), 2**bits), bool)
        found[:, :-1] = passed(np.ascontiguousarray(trials[:, 1:-1]).view(float))
        first = (found | (trials[:, 1:] == b[:, None])).argmax(axis=1)
        a, b = trials[rows, first], trials[rows, first + 1]
    return b.view(float)


def _turns(slopes: Function) -> list[float]:
    x = np.linspace(0, 1, _SEARCH_CELLS + 1)
    x[0], x[-1] = 1e-7, 1 - 1e-7  # A slope of zero at an end has no sign.
    sign = np.sign(slopes(x))
    x, sign = x[sign != 0], sign[sign != 0]
    (cells,) = np.nonzero(sign[:-1] != sign[1:])

    def turned(trials: Floats) -> Floats:
        return slopes(trials.ravel()).reshape(trials.shape) * sign[cells, None] <= 0

    return first_true(turned, x[cells], x[cells + 1]).tolist()
