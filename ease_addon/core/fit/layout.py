"""The fewest keys for one easing over one length: a shortest path through candidate pieces."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..easings import Easing
from ..keys import BEZIER, CONSTANT, LINEAR, Array, ranges
from .nodes import Nodes, Span, candidate_nodes, needed_nodes
from .pieces import polish, search
from .target import tabulate

_WINDOW = 14  # A piece passes over at most this many nodes, unless it has a needed one as an end.


@dataclass(frozen=True, eq=False)
class Layout:
    """Keys in a span's frames and the easing's values, before any rounding to 32 bits.

    The fields from `interpolation` on have a row a piece, and a column for either handle.
    """

    frame: Array
    y: Array
    interpolation: Array
    reach: Array  # Frames from the key into the piece.
    offset: Array  # Value above the key.
    lean: Array  # The change in `offset` for each frame that rounding adds to `reach`.
    monotone: bool = False
    within_budget: bool = True


@lru_cache(maxsize=512)
def lay_out(easing: Easing, span: Span, turn: complex, tolerance: float, share: float) -> Layout:
    """Spend `share` of `tolerance`; the rest is left for rounding."""
    budget, target = tolerance * share, tabulate(easing, tolerance)
    nodes = candidate_nodes(needed_nodes(easing, span, budget), easing, span, target, turn, budget)
    a, b = _candidate_pieces(nodes)
    pieces = nodes.pieces(a, b, span, target)
    lengths, error = search(pieces, target, turn, budget)

    # The search samples coarsely, so check the pieces of the best path, and choose again.
    checked = nodes.holds[a]
    error[checked] = 0
    while True:
        path = _shortest_path(nodes, a, b, error / budget)
        fresh = path[~checked[path]]
        lengths[fresh], error[fresh] = polish(pieces[fresh], lengths[fresh], target, turn)
        checked[fresh] = True
        if (error[fresh] <= budget).all():
            break

    a, b, pieces = a[path], b[path], pieces[path]
    reach, offset = pieces.handles(lengths[path])
    lean = pieces.rise / np.where(pieces.run > 0, pieces.run, np.inf) / span.length

    height = np.diff(pieces.y)
    straight = (abs(pieces.rise * [1, -1] - height) < 1e-9).all(axis=1) & (pieces.run > 0).all(1)
    straight &= nodes.needed[a] & nodes.needed[b]
    held = nodes.holds[a] | (straight & (abs(height[:, 0]) < 1e-12) & nodes.holds[b])
    interpolation = np.select([held, straight & (turn == 0)], [CONSTANT, LINEAR], BEZIER)
    # A level stretch before a jump needs one key, not two.
    keep = ~(nodes.holds[a] & np.append(False, (held & ~nodes.holds[a])[:-1]))
    keys = np.append(a[keep], b[-1])
    return Layout(
        nodes.frame[keys],
        nodes.y[keys],
        interpolation[keep],
        reach[keep] * span.length,
        offset[keep],
        lean[keep],
        target.monotone,
        bool((error[path] <= budget).all()),
    )


def _candidate_pieces(nodes: Nodes) -> tuple[Array, Array]:
    """Pairs of nodes with no needed one between them, in order of their first."""
    count, needed = len(nodes), np.flatnonzero(nodes.needed)
    first = np.arange(count - 1)
    stop = needed[np.searchsorted(needed, first, side="right")]
    ahead = np.minimum(stop - first, np.where(nodes.needed[:-1], 4 * _WINDOW, _WINDOW))
    far = (stop - first > ahead) & (stop - first <= 4 * _WINDOW)
    a = np.concatenate([np.repeat(first, ahead), first[far]])
    b = np.concatenate([ranges(first + 1, ahead), stop[far]])
    order = np.argsort(a, kind="stable")
    return a[order], b[order]


def _shortest_path(nodes: Nodes, a: Array, b: Array, strain: Array) -> Array:
    """The pieces to use, given each one's error as a share of the budget.

    In order of weight: stay in budget, or else confine the excess to the least time; keep to
    whole frames; use few keys; spread the error evenly.
    """
    over = strain > 1
    cost = 1 + 1e-3 * np.minimum(strain, 1) ** 2
    cost += over * 1e4 * strain * np.sqrt(nodes.frame[b] - nodes.frame[a])
    subframe = ((nodes.frame % 1 != 0) & ~nodes.needed)[b]

    def walk(usable: Array) -> list[int]:
        total, via = [0.0] + [np.inf] * (len(nodes) - 1), [-1] * len(nodes)
        rows = np.flatnonzero(usable)
        steps = rows.tolist(), a[rows].tolist(), b[rows].tolist(), cost[rows].tolist()
        for row, i, j, price in zip(*steps, strict=True):
            if total[i] + price < total[j] - 1e-9:
                total[j], via[j] = total[i] + price, row
        path, node = [], len(nodes) - 1
        while via[node] >= 0:
            path.append(via[node])
            node = a[via[node]]
        return path[::-1]

    cost += 0.25 * subframe
    return np.array(walk(~over & ~subframe) or walk(np.ones(len(a), bool)))
