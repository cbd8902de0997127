"""What the fitter is asked for: curves over progress from 0 to 1, and a quick table of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Complexes, Floats

BESIDE = 1e-12  # One-sided values and slopes are read this far from a break.
STRIDE = 2.0  # A table holds curve c at progress x + c * STRIDE.
VERTICAL = 1e4  # A steeper tangent counts as vertical.
_STEEPEST = 1e9


@dataclass(frozen=True, eq=False)
class Wanted:
    """One curve, or several that are to share their keys' frames.

    `values` and `slopes` take progress, shaped (n,), and give (curves, n).
    """

    values: Callable[[Floats], Floats]
    slopes: Callable[[Floats], Floats]
    jumps: tuple[float, ...] = ()  # Where, strictly inside (0, 1), a value jumps.
    corners: tuple[float, ...] = ()  # Where else a key must go, smooth or not.
    ends: tuple[float, float] | None = None  # The end keys' values, if not the curve's own.
    bezier: tuple[float, ...] | None = None  # (x1, y1, x2, y2), if it is one Bézier from 0 to 1.
    end_handle: float = 0.0  # The least length of the end keys' handles, as a share of the piece.

    @cached_property
    def breaks(self) -> Floats:
        return np.array(sorted({*self.jumps, *self.corners}), float)

    @cached_property
    def end_values(self) -> Floats:
        """(curves, 2)"""
        return self.values(np.array([0.0, 1.0])) if self.ends is None else np.array([self.ends])

    def at(self, x: Floats) -> Floats:
        """The values, (curves, n). Before 0 and after 1 they rest on the end keys."""
        if x.min(initial=0) >= 0 and x.max(initial=1) <= 1:
            return self.values(x)
        first, last = self.end_values.T[..., None]
        return np.where(x < 0, first, np.where(x > 1, last, self.values(x.clip(0, 1))))

    def first_at(self, x: Floats) -> Floats:
        return self.at(x)[0]

    def slope_at(self, x: Floats) -> Floats:
        """The slopes, (curves, n), finite even at a vertical tangent."""
        inside = np.minimum(np.maximum(x, 0), 1)
        return np.minimum(np.maximum(self.slopes(inside), -_STEEPEST), _STEEPEST) * (x == inside)


@dataclass(frozen=True, eq=False)
class Lookup:
    """Wanted curves as a table, so that the search costs the same for every formula."""

    x: Floats
    packed: Complexes  # value + 1j * slope: one np.interp then finds both.
    rising: bool  # No curve ever falls, so the keys must not overshoot either.
    end_handle: float  # As in `Wanted`.

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """The values and the slopes."""
        if x.size < 1500 or self.x[-1] > STRIDE:  # Only much work on one curve repays the cells.
            found = np.interp(x.T, self.x, self.packed).T  # A piece at a time stays cached.
        else:
            start, rise = self._cells
            place = x * (len(start) - 2) + 1
            cell = place.astype(np.intp)
            found = rise.take(cell, mode="clip") * (place - cell) + start.take(cell, mode="clip")
            if (rough := np.isnan(found.real)).any():
                found[rough] = np.interp(x[rough], self.x, self.packed)
        return found.real, found.imag

    @cached_property
    def _cells(self) -> tuple[Complexes, Complexes]:
        """The same table in even cells, which need no search: each one's start, and its rise.

        The rise is NaN where a cell has an entry inside it, and in a spare cell beyond each end.
        """
        count = 2048 if (self.x * 2048 % 1 != 0).mean() < 0.1 else 16384
        start = np.interp(np.arange(-1, count + 2) / count, self.x, self.packed)
        rise, place = np.diff(start), self.x * count + 1
        rise[place[place % 1 != 0].astype(int)] = np.nan
        return start[:-1], rise


@lru_cache(maxsize=16)
def tabulate(wanted: Wanted, tolerance: float) -> Lookup:
    """Split cells until straight lines between the entries stray a fiftieth of `tolerance`."""
    beside = [wanted.breaks - BESIDE, wanted.breaks + BESIDE]
    x = np.unique(np.concatenate([np.arange(257) / 256, *beside])).clip(0, 1)
    y = wanted.values(x)
    curves, xs, ys = len(y), [x], [y]
    a, b, ya, yb = x[:-1], x[1:], y[:, :-1], y[:, 1:]
    parts = 8 if curves < 8 else 3  # Few curves cost by the round, many by the entry.
    for _ in range(20):
        # Off centre, so that a cell symmetric about an inflection is not taken for straight.
        stray = abs(wanted.values(0.6 * a + 0.4 * b) - (0.6 * ya + 0.4 * yb)).max(axis=0)
        curved = (stray > tolerance / 50) & (b - a > 1e-11)
        if not 0 < np.count_nonzero(curved) < 100_000:
            break
        x = a[curved, None] + (b - a)[curved, None] * (np.arange(parts + 1) / parts)
        y = wanted.values(x.ravel()).reshape(curves, *x.shape)
        xs.append(x[:, 1:-1].ravel())
        ys.append(y[..., 1:-1].reshape(curves, -1))
        a, b = x[:, :-1].ravel(), x[:, 1:].ravel()
        ya, yb = y[..., :-1].reshape(curves, -1), y[..., 1:].reshape(curves, -1)
    x = np.concatenate(xs)
    order = np.argsort(x, kind="stable")
    x, y, ends = x[order], np.concatenate(ys, axis=1)[:, order], wanted.end_values
    packed = np.concatenate([ends[:, :1], y + 1j * wanted.slope_at(x), ends[:, 1:]], axis=1)
    x = np.concatenate([[-1e-9], x, [1 + 1e-9]]) + STRIDE * np.arange(curves)[:, None]
    rising = bool((np.diff(y) > -1e-12).all())
    return Lookup(x.ravel(), packed.ravel(), rising, wanted.end_handle)
