"""One curve on many spans at once, in each of the modes of a bake: fit, sample and handles.

Each yields the pieces of some whole spans at a time. `bend` has a row for each span: 0 where the
keys hold the curve itself, real for a zoom, and complex for a rotation (see `bends`).
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Complexes, Floats, Ints
from .bends import Bends, by_kind
from .grouping import distinct
from .one_piece import best_handles, exact_handles
from .place import Placed, place
from .samples import sampled
from .spans import Spans
from .templates import rough_templates, searched
from .trials import sparsest_keys
from .wanted import Wanted, tabulate


def fit_spans(wanted: Wanted, spans: Spans, bend: Complexes, tolerance: float) -> Iterator[Placed]:
    """The fewest keys for each span."""
    return _in_parts(bend, lambda rows, bends: sparsest_keys(wanted, spans[rows], bends, tolerance))


def sample_spans(
    wanted: Wanted, spans: Spans, bend: Complexes, origin: Floats, step: float
) -> Iterator[Placed]:
    """A key every `step` frames, counted from each span's `origin`."""

    def sample(rows: Ints, bends: Bends) -> Placed:
        layout = sampled(wanted, spans[rows], origin[rows], step)
        return place(layout, spans[rows], bends, wanted.first_at, rising=False)

    return _in_parts(bend, sample)


def fit_handles(
    wanted: Wanted, spans: Spans, bend: Complexes, tolerance: float
) -> Iterator[Placed]:
    """No added key: each span's two handles come as near as they can."""

    def fit(rows: Ints, bends: Bends) -> Placed:
        if wanted.bezier and not bends.amount.any():
            templates, template = rough_templates(spans[rows])
            layout = exact_handles(wanted, templates, tolerance)
        else:
            amount = bends.rounded().amount
            one, template = distinct(amount.real, amount.imag)
            layout = best_handles(wanted, tuple(amount[one].tolist()))
        layout = layout.of_spans(template)
        return place(layout, spans[rows], bends, wanted.first_at, rising=False, probes=1023)

    return _in_parts(bend, fit)


def fewest_keys(wanted: Wanted, spans: Spans) -> Ints:
    """For each span, a quick lower bound on the keys that a fit adds: the breaks that have room."""
    room = np.sort(np.diff(wanted.breaks, prepend=0))  # Before each break.
    crowded = np.searchsorted(room, 3 * spans.gap / spans.length)
    return np.maximum(len(room) - crowded - 1, 0)


def forget() -> None:
    """Empty the caches of fits."""
    for cached in (tabulate, best_handles, searched):
        cached.cache_clear()


def _in_parts(bend: Complexes, fit: Callable[[Ints, Bends], Placed]) -> Iterator[Placed]:
    """Call `fit` on the rows of some spans at a time, which all have the same kind of bend.

    A part has some 100,000 pieces, so that the caller can stop early at too many keys.
    """
    done, size = 0, 4096
    while done < len(bend):
        chunk, pieces = bend[done : done + size], 0
        for rows, bends in by_kind(chunk):
            placed = fit(done + rows, bends)
            pieces += len(placed)
            yield replace(placed, span=done + rows[placed.span])
        done, size = done + len(chunk), max(100_000 * len(chunk) // pieces, 1)
