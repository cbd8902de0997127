"""Saving a key by tilting tangents, where exact ones just miss the budget.

Each key keeps one slope for both sides, so joins stay smooth. That couples the pieces, so all
slopes and lengths are solved together (Gauss-Newton, with Lawson's weights for the worst error).
"""

from dataclasses import replace

import numpy as np

from ..keys import Array
from .nodes import Nodes, Span
from .pieces import FINE, reweigh
from .playback import probes
from .target import Target


def tilt(
    keys: Nodes, lengths: Array, span: Span, target: Target, budget: float
) -> tuple[Nodes, Array] | None:
    """The keys with new slopes, and their pieces' lengths, if that brings them within budget."""
    count, (_, b1, b2, _) = len(lengths), probes(FINE)[1]
    piece = np.arange(count)
    # Unknowns, in order: a key's slope, the two lengths after it, the next key's slope, …
    unknowns = 3 * piece[:, None] + np.arange(4)
    weight: Array | float = 1.0
    for _ in range(7):
        pieces = keys.pieces(piece, piece + 1, span, target)
        lengths = pieces.clip(lengths)
        error, by_a, by_b = pieces.residuals(lengths, target, 0, FINE)
        error[keys.holds[:-1]] = 0
        worst = abs(error).max()
        if worst <= budget:
            return keys, lengths
        reach = lengths * pieces.run
        free = (pieces.low < lengths) & (lengths < pieces.high)
        free = np.column_stack([~keys.needed[:-1], free, ~keys.needed[1:]])
        jacobian = np.stack([reach[:, :1] * b1, by_a, by_b, -reach[:, 1:] * b2], axis=1)
        jacobian *= free[..., None]
        weight = reweigh(weight, error, worst)
        weighted = jacobian * weight[:, None]
        normal, gradient = np.zeros((3 * count + 1,) * 2), np.zeros(3 * count + 1)
        np.add.at(
            normal, (unknowns[..., None], unknowns[:, None]), weighted @ jacobian.swapaxes(1, 2)
        )
        np.add.at(gradient, unknowns, (weighted @ error[..., None])[..., 0])
        step = np.linalg.solve(normal + np.diag(1e-6 * normal.diagonal() + 1e-40), -gradient)
        slope = keys.slope + step[::3, None]
        keys = replace(keys, slope=slope.clip(0, None) if target.monotone else slope)
        lengths = lengths + step[unknowns[:, 1:3]].clip(-0.1, 0.1)
    return None
