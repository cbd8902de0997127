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
from .bends import Arcs
from .best import Best
from .beziers import INWARD, Beziers, reweigh
from .grouping import largest
from .layout import Layout
from .playback import weights
from .problem import Problem

MOST_PIECES = 60  # Of one span: the cost grows with their cube.
_STEPS = 6
_SWELLS = [3, 5]  # Their places among a rotation's unknowns.


def tilt(layout: Layout, problem: Problem, samples: int) -> tuple[Layout, Floats]:
    """The best layout found for one curve, and for each piece the error of its span."""
    count, best = len(problem.spans), Best[Layout](len(problem.spans), problem.budget)
    weight: Floats = np.ones((samples, len(layout)))
    lengths = layout.lengths(layout.beziers(problem))
    for step in range(_STEPS + 1):
        pieces = layout.beziers(problem)
        lengths = pieces.clip(lengths)
        layout = layout.with_lengths(pieces, lengths)
        error, *derivatives = pieces.residuals(lengths, problem.lookup, samples)
        error *= layout.interpolation != CONSTANT
        worst = largest(abs(error).max(axis=0), layout.span, count)[layout.span]
        best.offer(layout, worst)
        going = np.flatnonzero(worst > problem.budget)
        if step == _STEPS or not len(going):
            break
        weight = reweigh(weight, error, worst)
        system = _normal_equations(_jacobian(layout, pieces, lengths, *derivatives), error, weight)
        if len(going) < len(layout):  # The spans within the budget drop out.
            layout, system = layout[going], system[going]
            lengths, weight = lengths.take(going, axis=1), weight.take(going, axis=1)
        layout, longer = _step(layout, system, weight, problem)
        lengths = lengths + longer.clip(-0.1, 0.1)
    layout = best.rows()
    return layout, best.error[layout.span]


def _step(
    layout: Layout, system: Floats, weight: Floats, problem: Problem
) -> tuple[Layout, Floats]:
    """The layout with new slopes and swells, and by how much to lengthen its handles."""
    if isinstance(problem.bends, Arcs):
        # Swell distorts the channels, so it counts as an error of its own, which pulls it to 0.
        most = problem.bends[layout.span].most_swell()[:, None]
        stiffness = 0.3 * weight.sum(axis=0)[:, None] * (problem.budget / most) ** 2
        system[:, _SWELLS, _SWELLS] += stiffness
        system[:, _SWELLS, -1] -= stiffness * layout.swell
    longer, key_steps = _solve(system, layout)
    slope, swell = layout.slope + key_steps[..., 0], layout.swell
    if problem.lookup.rising:
        slope = np.maximum(slope, 0)
    if isinstance(problem.bends, Arcs):
        swell = (swell + key_steps[..., 1]).clip(-most, most)
    return replace(layout, slope=slope, swell=swell), longer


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
    # A length belongs to one piece. So that piece's first two equations, with their 2 × 2 matrix
    # inverted, give its lengths in terms of its keys' unknowns. Put those in its other equations.
    a, b, d = system[:, :1, :1], system[:, :1, 1:2], system[:, 1:2, 1:2]
    inverse = np.concatenate([d, -b, -b, a], axis=1).reshape(-1, 2, 2) / (a * d - b * b)
    lengths = inverse @ system[:, :2, 2:]
    key_steps = _solve_keys(system[:, 2:, 2:] - system[:, 2:, :2] @ lengths, layout)
    longer = lengths[..., -1] - (lengths[..., :-1] @ key_steps.reshape(len(system), -1, 1))[..., 0]
    return longer.T, key_steps


def _solve_keys(system: Floats, layout: Layout) -> Floats:
    """Each key is in the equations of two pieces. Add those up, to one matrix for each span."""
    opens = layout.ends()[:, 0]
    span = np.cumsum(opens) - 1
    key = np.arange(len(system)) - opens.nonzero()[0][span]  # The piece's first, within its span.
    spans, keys, each = span[-1] + 1, key.max() + 2, system.shape[1] // 2
    matrix, right = np.zeros((spans, keys, each, keys, each)), np.zeros((spans, keys, each))
    start, end = slice(each), slice(each, 2 * each)
    for row, equations in ((key, start), (key + 1, end)):
        right[span, row] += system[:, equations, -1]
        matrix[span, row, :, key] += system[:, equations, start]
        matrix[span, row, :, key + 1] += system[:, equations, end]
    matrix = matrix.reshape(spans, keys * each, -1)
    diagonal = np.einsum("nii->ni", matrix)
    diagonal[diagonal < 1e-39] = 1  # What is fixed, or pads a short span, gets a step of 0.
    steps = np.linalg.solve(matrix, right.reshape(spans, -1, 1)).reshape(right.shape)
    return steps[span[:, None], key[:, None] + [0, 1]]
