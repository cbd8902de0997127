"""Saving keys by tilting tangents, where exact ones miss the budget.

Each key keeps one slope for both sides, so joins stay smooth. That couples the pieces, so all
slopes and lengths of a span are solved together (Gauss-Newton, with Lawson's weights for the
worst error). A piece's unknowns, in the order of every array here, are:

    plain or zoom   first length, second length, start's slope, end's slope
    rotation        first length, second length, start's slope and swell, end's slope and swell
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..keys import CONSTANT
from .bends import Arcs, Bends
from .beziers import INWARD, Beziers, reweigh
from .grouping import largest
from .layout import Layout
from .playback import weights
from .spans import Spans
from .wanted import Lookup

MOST_PIECES = 60  # Of one span: the cost grows with their cube.
_STEPS = 6
_SWELLS = [3, 5]  # Their places among a rotation's unknowns.


def tilt(
    layout: Layout, spans: Spans, lookup: Lookup, bends: Bends, goal: float, samples: int
) -> tuple[Layout, Floats]:
    """The best layout found for one curve, and each piece's error. A span stops at `goal`."""
    best, errors, least = layout.copy(), np.zeros(len(layout)), np.full(len(spans), np.inf)
    rows = np.arange(len(layout))  # Where in `best` the pieces belong that are still worked on.
    weight: Floats = np.ones((samples, len(layout)))
    lengths = layout.lengths(layout.beziers(spans, lookup, bends))
    for step in range(_STEPS + 1):
        # Measure the layout, and keep the spans that are better than ever.
        pieces = layout.beziers(spans, lookup, bends)
        lengths = pieces.clip(lengths)
        layout = layout.with_lengths(pieces, lengths)
        error, *derivatives = pieces.residuals(lengths, lookup, samples)
        error *= layout.interpolation != CONSTANT
        each = abs(error).max(axis=0)
        worst = largest(each, layout.span, len(spans))[layout.span]
        better = np.flatnonzero(worst < least[layout.span])
        least[layout.span[better]], errors[rows[better]] = worst[better], each[better]
        for name in ("slope", "reach", "offset", "swell"):
            getattr(best, name)[rows[better]] = getattr(layout, name)[better]
        going = np.flatnonzero(worst > goal)
        if step == _STEPS or not len(going):
            break

        # Take a step in the spans that have not reached the goal.
        weight = reweigh(weight, error, worst)
        system = _normal_equations(_jacobian(layout, pieces, lengths, *derivatives), error, weight)
        if len(going) < len(rows):
            rows, layout, system = rows[going], layout[going], system[going]
            lengths, weight = lengths.take(going, axis=1), weight.take(going, axis=1)
        if isinstance(bends, Arcs):
            # Swell distorts the channels, so it counts as an error of its own, which pulls it to 0.
            most = bends[layout.span].most_swell()[:, None]
            stiffness = 0.3 * weight.sum(axis=0)[:, None] * (goal / most) ** 2
            system[:, _SWELLS, _SWELLS] += stiffness
            system[:, _SWELLS, -1] -= stiffness * layout.swell
        length_steps, key_steps = _solve(system, layout)
        lengths, slope = lengths + length_steps.clip(-0.1, 0.1), layout.slope + key_steps[..., 0]
        layout = replace(layout, slope=np.maximum(slope, 0) if lookup.rising else slope)
        if isinstance(bends, Arcs):
            layout = replace(layout, swell=(layout.swell + key_steps[..., 1]).clip(-most, most))
    return best, errors


def _jacobian(
    layout: Layout,
    pieces: Beziers,
    lengths: Floats,
    by_length: Floats,
    by_offset: Floats,
    by_swell: Floats,
) -> Floats:
    """The error's derivatives by each unknown, (unknowns, samples, n).

    It is 0 for what may not change: a length at its bound, and the slope of a needed key.
    """
    of_handles = weights(by_length.shape[1])[1].T[..., None]
    reach = (lengths * pieces.run * INWARD * ~layout.needed.T)[:, None]
    by_slope = of_handles * reach * by_offset
    free = by_length * (np.minimum(lengths - pieces.low, pieces.high - lengths) > 1e-12)[:, None]
    if not isinstance(pieces.bends, Arcs):
        return np.concatenate([free, by_slope])
    by_swell = by_swell * of_handles
    return np.array([*free, by_slope[0], by_swell[0], by_slope[1], by_swell[1]])


def _normal_equations(jacobian: Floats, error: Floats, weight: Floats) -> Floats:
    """(n, unknowns, unknowns + 1): for each piece, with the right-hand side as the last column."""
    columns = np.concatenate([jacobian, -error[None]]).T.copy()
    system = (jacobian * weight).transpose(2, 0, 1).copy() @ columns
    diagonal = np.einsum("nii->ni", system[..., :-1])  # Raised a little, to keep steps short.
    diagonal += 1e-4 * diagonal + 1e-40
    return system


def _solve(system: Floats, layout: Layout) -> tuple[Floats, Floats]:
    """The steps of the lengths (2, n), and of the unknowns of each end key (n, 2, unknowns)."""
    count, each = len(system), system.shape[1] // 2 - 1
    # Eliminate the lengths, which belong to one piece.
    a, b, d = system[:, :1, :1], system[:, :1, 1:2], system[:, 1:2, 1:2]
    lengths = np.concatenate([d, -b, -b, a], axis=1).reshape(-1, 2, 2) / (a * d - b * b)
    lengths = lengths @ system[:, :2, 2:]
    system = system[:, 2:, 2:] - system[:, 2:, :2] @ lengths

    # What is left ties each key to its neighbours: one small matrix for each span.
    opens = layout.ends()[:, 0]
    span = np.cumsum(opens) - 1
    key = np.arange(count) - opens.nonzero()[0][span]
    spans, keys = span[-1] + 1, key.max() + 2
    matrix, right = np.zeros((spans, keys, each, keys, each)), np.zeros((spans, keys, each))
    start, end = slice(each), slice(each, 2 * each)
    for row, rows in ((key, start), (key + 1, end)):
        right[span, row] += system[:, rows, -1]
        matrix[span, row, :, key] += system[:, rows, start]
        matrix[span, row, :, key + 1] += system[:, rows, end]
    matrix = matrix.reshape(spans, keys * each, -1)
    diagonal = np.einsum("nii->ni", matrix)
    diagonal[diagonal < 1e-39] = 1
    steps = np.linalg.solve(matrix, right.reshape(spans, -1, 1)).reshape(right.shape)
    ends = steps[span[:, None], key[:, None] + [0, 1]]
    longer = lengths[..., -1] - (lengths[..., :-1] @ ends.reshape(count, -1, 1))[..., 0]
    return longer.T, ends
