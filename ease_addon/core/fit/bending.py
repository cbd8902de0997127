"""A layout that was found for the plain curve, refitted for a zoom or a rotation.

The keys stay on their frames, and get handles of their own. Where that is not enough, a piece is
split at a point that does not depend on the bend. So channels put their keys on the same frames,
whether they are fitted together or not.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BEZIER, CONSTANT
from .bends import Bends, Zooms
from .best import Best
from .beziers import FINE, polish, search
from .grouping import largest
from .layout import Layout
from .nodes import halfway
from .spans import Spans
from .tilt import MOST_PIECES, tilt
from .wanted import Lookup, Wanted

_SAMPLES = 15
_HOPELESS = 20  # No tilt makes up for this many budgets.
_MOST_ROUNDS = 12


def bent(
    layout: Layout, bends: Bends, wanted: Wanted, spans: Spans, lookup: Lookup, budget: float
) -> tuple[Layout, Mask]:
    """The layout with each span's bend, and for each span whether it is within `budget`.

    Each round fits the handles' lengths, then tilts the tangents, then splits the worst pieces.
    """
    count, best = len(spans), Best[Layout](len(spans), budget)
    moves = (layout.interpolation != CONSTANT) & (layout.y[:, 0] != layout.y[:, 1])
    layout = replace(layout, interpolation=np.where(moves, BEZIER, layout.interpolation))
    samples = FINE if layout.vertical[moves].any() else _SAMPLES
    # Each piece's error, infinite until it is known, and that of the piece it was split from.
    error, before_split = np.full((2, len(layout)), np.inf)
    for rounds in range(_MOST_ROUNDS):
        layout, error = _fit_lengths(layout, error, bends, spans, lookup, budget, samples)
        best.offer(layout, error)
        worst = largest(error, layout.span, count)
        short = np.bincount(layout.span, minlength=count) <= MOST_PIECES
        hopeful = ((worst > budget) & (worst < _HOPELESS * budget) & short)[layout.span]
        if hopeful.any():
            best.offer(*tilt(layout[hopeful], spans, lookup, bends, 0.9 * budget, samples))
        unmet = best.error[layout.span] > budget
        if not unmet.any():
            break

        need = error  # How badly each piece needs a split.
        if isinstance(bends, Zooms):  # Zooms in and out split alike, so that they share frames.
            unknown, opposite = np.where(unmet, np.inf, 0), Zooms(-bends.amount)
            _, other = _fit_lengths(layout, unknown, opposite, spans, lookup, budget, samples)
            need = np.maximum(error, other)
        # At a vertical tangent Blender's shortest handle makes the error, and splits can add to it.
        futile = layout.vertical.any(axis=1) & (error > 0.9 * before_split)
        middle, has_room = _middles(layout, spans, lookup)
        need = need * (unmet & (need > budget) & has_room & ~futile)
        if not need.any():
            break
        # Split the worst pieces. A long curve may need many splits, so take more each round.
        worst = largest(need, layout.span, count)[layout.span]
        limit = np.minimum(0.9 ** (1 + rounds**2) * worst, _HOPELESS * budget)
        rows = np.flatnonzero((need > 0) & (need >= limit))
        copies = np.where(worst > 0, 1, 0)  # A span with nothing to split is done, and drops out.
        copies[rows] = 2
        first, source = (np.cumsum(copies) - 2)[rows], np.repeat(np.arange(len(layout)), copies)
        before_split[rows] = error[rows]
        layout, error, before_split = layout[source], error[source], before_split[source]
        _split(layout, first, middle[rows], wanted)
        error[first] = error[first + 1] = np.inf
    return best.rows(), best.error <= budget


def _fit_lengths(
    layout: Layout,
    error: Floats,
    bends: Bends,
    spans: Spans,
    lookup: Lookup,
    budget: float,
    samples: int,
) -> tuple[Layout, Floats]:
    """Find handles for the pieces whose error is not known yet, first near those they have."""
    pieces = layout.beziers(spans, lookup, bends)
    lengths, error = layout.lengths(pieces), np.where(layout.interpolation == BEZIER, error, 0)
    new = np.flatnonzero(np.isinf(error))
    lengths[:, new], error[new] = polish(
        pieces.take(new), lengths[:, new], lookup, samples, 2, 0.8 * budget
    )
    poor = new[error[new] > budget]
    if len(poor):
        trial = pieces.take(poor)
        other, less = polish(trial, search(trial, lookup, budget)[0], lookup, samples, 2)
        better = less < error[poor]
        lengths[:, poor[better]], error[poor[better]] = other[:, better], less[better]
    return layout.with_lengths(pieces, lengths), error


def _middles(layout: Layout, spans: Spans, lookup: Lookup) -> tuple[Floats, Mask]:
    """Where to split each piece, as progress, and whether there is room for a key."""
    span, (a, b) = layout.span, layout.x.T
    cells = 16
    x = a + (b - a) * (np.arange(cells + 1) / cells)[:, None]
    # Halfway by a mix of time and distance travelled, since a bend tells most where y moves most.
    travel = abs(np.diff(lookup(x)[0], axis=0))
    share = np.cumsum(travel / (travel.sum(axis=0) + 1e-300) + 2 / cells, axis=0)
    share = np.concatenate([np.zeros((1, len(a))), share / share[-1]])
    middle = a + (b - a) * ((0.5 - share[:-1]) / np.diff(share, axis=0)).clip(0, 1).mean(axis=0)
    frames = (spans.start[span] + spans.length[span] * np.array([a, middle, b])).round(9)
    frame, _, has_room = halfway(frames[0], frames[1], frames[2], spans.gap[span])
    free = spans.subframes[span] & (np.diff(frames, axis=0).min(axis=0) >= 1.01 * spans.gap[span])
    return np.where(free, middle, spans.progress(span, frame)), has_room | free


def _split(layout: Layout, first: Ints, x: Floats, wanted: Wanted) -> None:
    """The rows `first` and those after them are copies: make them the halves either side of x."""
    y, slope = wanted.at(x)[0], wanted.slope_at(x)[0]
    for rows, side in ((first, 1), (first + 1, 0)):
        layout.x[rows, side], layout.y[rows, side], layout.slope[rows, side] = x, y, slope
        layout.vertical[rows, side] = layout.needed[rows, side] = False
        layout.reach[rows] = np.diff(layout.x[rows]) / 3
        layout.offset[rows] = np.diff(layout.y[rows]) * [1 / 3, -1 / 3]
