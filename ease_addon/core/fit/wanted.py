"""What the fitter is asked for: curves over progress from 0 to 1, and a quick table of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Complexes, Floats, Ints

BESIDE = 1e-12  # One-sided values and slopes are read this far from a break.
STRIDE = 2.0  # A table holds its curves side by side: curve c at progress x is at x + c · STRIDE.
VERTICAL = 1e4  # A steeper tangent counts as vertical.
STEEPEST = 1e9  # Stands in for an infinite slope, since 0 · ∞ has no value.
_INDEX_STEPS = 16384  # To a unit of progress. A power of two, so that most entries start a step.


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
        """(curves, 2): the values of the first key and of the last."""
        return self.values(np.array([0.0, 1.0])) if self.ends is None else np.array([self.ends])

    def at(self, x: Floats) -> Floats:
        """The values, (curves, n). Before 0 and after 1 they rest on the end keys."""
        if x.min(initial=0) >= 0 and x.max(initial=1) <= 1:
            return self.values(x)
        first, last = self.end_values.T[..., None]
        return np.where(x < 0, first, np.where(x > 1, last, self.values(x.clip(0, 1))))

    def first_at(self, x: Floats) -> Floats:
        """The values of the first curve, (n,)."""
        return self.at(x)[0]

    def slope_at(self, x: Floats) -> Floats:
        """The slopes, (curves, n), finite even at a vertical tangent."""
        inside = x.clip(0, 1)
        return self.slopes(inside).clip(-STEEPEST, STEEPEST) * (x == inside)


@dataclass(frozen=True, eq=False)
class Lookup:
    """Wanted curves as a table, so that the search costs the same for every formula."""

    x: Floats
    packed: Complexes  # value + 1j * slope: one np.interp then finds both.
    rising: bool  # No curve ever falls, so the keys must not overshoot either.

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """The values and the slopes: those of `np.interp`, but mostly without its search."""
        if x.size < 1000 + 400 * self.x[-1]:  # Too few to repay an index of the table's length.
            found = np.interp(x.T, self.x, self.packed).T  # Neighbours in turn shorten the search.
            return found.real, found.imag
        entry = self._index.take((x * _INDEX_STEPS + 1).astype(np.intp), mode="clip")
        found = self.packed.take(entry) + self._gradient.take(entry) * (x - self.x.take(entry))
        if (unlisted := entry < 0).any():
            found[unlisted] = np.interp(x[unlisted], self.x, self.packed)
        return found.real, found.imag

    @cached_property
    def _gradient(self) -> Complexes:
        """Of the line from each entry to the next."""
        return np.diff(self.packed) / np.maximum(np.diff(self.x), 1e-300)

    @cached_property
    def _index(self) -> Ints:
        """For each of many even steps along x, the entry whose line runs through all of it.

        It is -1 where a step has an entry inside it, as do the first and the last.
        """
        place = self.x * _INDEX_STEPS + 1
        steps = np.diff(np.ceil(place).astype(int), prepend=0)
        index = np.repeat(np.arange(-1, len(place) - 1), steps)
        index[place[place % 1 != 0].astype(int)] = -1
        return index


@lru_cache(maxsize=16)
def tabulate(wanted: Wanted, tolerance: float) -> Lookup:
    """A table whose straight lines stray from the curves by about a fiftieth of `tolerance`."""
    x, y = _entries(wanted, tolerance / 50)
    rising = bool((np.diff(y) > -1e-12).all())
    # One more entry just beyond either end makes the curves rest on their end keys there.
    ends = wanted.end_values
    packed = np.hstack([ends[:, :1], y + 1j * wanted.slope_at(x), ends[:, 1:]])
    x = np.concatenate([[-1e-9], x, [1 + 1e-9]]) + STRIDE * np.arange(len(y))[:, None]
    return Lookup(x.ravel(), packed.ravel(), rising)


def _entries(wanted: Wanted, allowed: float) -> tuple[Floats, Floats]:
    """Progress (n,) and values (curves, n). Cells are split until each is straight enough."""
    beside = [wanted.breaks - BESIDE, wanted.breaks + BESIDE]
    x = np.unique(np.concatenate([np.arange(257) / 256, *beside])).clip(0, 1)
    y = wanted.values(x)
    # One curve costs by the round, so it is split finely. Several cost by the entry.
    parts = 8 if len(y) == 1 else 4
    all_x, all_y, inner = [x], [y], np.arange(1, parts) / parts
    a, b, ya, yb = x[:-1], x[1:], y[:, :-1], y[:, 1:]  # The ends of the cells yet to be checked.
    for _ in range(20):
        # Off centre, so that a cell symmetric about an inflection is not taken for straight.
        stray = abs(wanted.values(0.6 * a + 0.4 * b) - (0.6 * ya + 0.4 * yb)).max(axis=0)
        curved = np.flatnonzero((stray > allowed) & (b - a > 1e-11))[:, None]
        if not 0 < len(curved) < 100_000:
            break
        x = a[curved] + (b - a)[curved] * inner
        all_x.append(x.ravel())
        all_y.append(wanted.values(x.ravel()))
        y = all_y[-1].reshape(-1, *x.shape)
        x = np.concatenate([a[curved], x, b[curved]], axis=1)
        y = np.concatenate([ya.take(curved, axis=1), y, yb.take(curved, axis=1)], axis=2)
        a, b = x[:, :-1].ravel(), x[:, 1:].ravel()
        ya, yb = y[..., :-1].reshape(len(y), -1), y[..., 1:].reshape(len(y), -1)
    x = np.concatenate(all_x)
    order = np.argsort(x, kind="stable")
    return x[order], np.concatenate(all_y, axis=1).take(order, axis=1)
