"""A layout that was found for the plain curve, refitted for a zoom or a rotation.

The keys stay on their frames, and get handles of their own. Where that is not enough, a piece is
split at a point that does not depend on the bend. So channels put their keys on the same frames,
whether they are fitted together or not.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BEZIER, CONSTANT
from .bends import Zooms
from .best import Best
from .beziers import FINE, polish, search
from .grouping import largest
from .layout import Layout
from .nodes import halfway
from .problem import Problem
from .tilt import MOST_PIECES, tilt
from .wanted import Wanted

_SAMPLES = 15
_HOPELESS = 20  # No tilt makes up for this many budgets.
_MOST_ROUNDS = 12


def bent(layout: Layout, problem: Problem) -> tuple[Layout, Mask]:
    """The layout with each span's bend, and for each span whether it is within the budget.

    Each round fits the handles' lengths, then tilts the tangents, then splits the worst pieces.
    """
    count, budget = len(problem.spans), problem.budget
    best = Best[Layout](count, budget)
    moves = (layout.interpolation != CONSTANT) & (layout.y[:, 0] != layout.y[:, 1])
    layout = replace(layout, interpolation=np.where(moves, BEZIER, layout.interpolation))
    samples = FINE if layout.vertical[moves].any() else _SAMPLES
    # Each piece's error, infinite until it is known, and that of the piece it was split from.
    error, before_split = np.full((2, len(layout)), np.inf)
    for rounds in range(_MOST_ROUNDS):
        layout, error = _fit_lengths(layout, error, problem, samples)
        best.offer(layout, error)
        worst = largest(error, layout.span, count)
        short = np.bincount(layout.span, minlength=count) <= MOST_PIECES
        hopeful = ((worst > budget) & (worst < _HOPELESS * budget) & short)[layout.span]
        if hopeful.any():
            best.offer(*tilt(layout[hopeful], replace(problem, budget=0.9 * budget), samples))
        unmet = best.error[layout.span] > budget
        if not unmet.any():
            break

        # How badly each piece needs a split: by its error, or not at all where none can help.
        need = _error_either_way(layout, error, unmet, problem, samples)
        # At a vertical tangent Blender's shortest handle makes the error, and splits can add to it.
        futile = layout.vertical.any(axis=1) & (error > 0.9 * before_split)
        middle, has_room = _middles(layout, problem)
        need = need * (unmet & (need > budget) & has_room & ~futile)
        if not need.any():
            break
        # Split the worst pieces. A long curve may need many splits, so take more each round.
        worst = largest(need, layout.span, count)[layout.span]
        limit = np.minimum(0.9 ** (1 + rounds**2) * worst, _HOPELESS * budget)
        split = (need > 0) & (need >= limit)
        copies = np.where(split, 2, worst > 0)  # A span with nothing to split drops out.
        layout = _halved(layout, copies, middle, problem.wanted)
        before_split = np.where(split, error, before_split).repeat(copies)
        error = np.where(split, np.inf, error).repeat(copies)
    return best.rows(), best.error <= budget


def _fit_lengths(
    layout: Layout, error: Floats, problem: Problem, samples: int
) -> tuple[Layout, Floats]:
    """Find handles for the pieces whose error is not known yet, first near those they have."""
    pieces, lookup, budget = layout.beziers(problem), problem.lookup, problem.budget
    lengths, error = layout.lengths(pieces), np.where(layout.interpolation == BEZIER, error, 0)
    new = np.flatnonzero(np.isinf(error))
    lengths[:, new], error[new] = polish(
        pieces.take(new), lengths[:, new], lookup, samples, steps=2, enough=0.8 * budget
    )
    if len(poor := new[error[new] > budget]):  # Start these again from scratch.
        again = pieces.take(poor)
        other, less = polish(again, search(again, lookup, budget)[0], lookup, samples, steps=2)
        better = less < error[poor]
        lengths[:, poor[better]], error[poor[better]] = other[:, better], less[better]
    return layout.with_lengths(pieces, lengths), error


def _error_either_way(
    layout: Layout, error: Floats, pieces: Mask, problem: Problem, samples: int
) -> Floats:
    """These pieces' error in a zoom in or out, whichever is worse, so that both split alike."""
    if not isinstance(problem.bends, Zooms):
        return error
    opposite = replace(problem, bends=Zooms(-problem.bends.amount))
    return np.maximum(
        error, _fit_lengths(layout, np.where(pieces, np.inf, 0), opposite, samples)[1]
    )


def _middles(layout: Layout, problem: Problem) -> tuple[Floats, Mask]:
    """Where to split each piece, as progress, and whether there is room for a key."""
    spans, span, (a, b), cells = problem.spans, layout.span, layout.x.T, 16
    # Halfway by a mix of time and distance travelled, since a bend tells most where y moves most.
    x = a + (b - a) * (np.arange(cells + 1) / cells)[:, None]
    travel = abs(np.diff(problem.lookup(x)[0], axis=0))
    weight = travel / (travel.sum(axis=0) + 1e-300) + 2 / cells  # Time counts twice.
    past_middle = weight.cumsum(axis=0) - weight.sum(axis=0) / 2
    before_middle = (1 - past_middle / weight).clip(0, 1)  # As a share of each cell.
    middle = a + (b - a) * before_middle.mean(axis=0)

    frames = (spans.start[span] + spans.length[span] * np.array([a, middle, b])).round(9)
    frame, _, has_room = halfway(frames[0], frames[1], frames[2], spans.gap[span])
    free = spans.subframes[span] & (np.diff(frames, axis=0).min(axis=0) >= 1.01 * spans.gap[span])
    return np.where(free, middle, spans.progress(span, frame)), has_room | free


def _halved(layout: Layout, copies: Ints, middle: Floats, wanted: Wanted) -> Layout:
    """Each piece 0, 1 or 2 times. Two copies become its halves, either side of its `middle`."""
    layout = layout[np.repeat(np.arange(len(layout)), copies)]
    first, x = np.cumsum(copies)[copies == 2] - 2, middle[copies == 2]
    y, slope = wanted.first_at(x), wanted.slope_at(x)[0]
    for rows, side in ((first, 1), (first + 1, 0)):
        layout.x[rows, side], layout.y[rows, side], layout.slope[rows, side] = x, y, slope
        layout.vertical[rows, side] = layout.needed[rows, side] = False
        layout.reach[rows] = np.diff(layout.x[rows]) / 3
        layout.offset[rows] = np.diff(layout.y[rows]) * [1 / 3, -1 / 3]
    return layout
