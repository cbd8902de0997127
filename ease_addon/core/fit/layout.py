"""The fewest keys for one easing over one length: a shortest path through candidate pieces."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..easings import Easing
from ..keys import BEZIER, CONSTANT, LINEAR, Array, ranges
from .nodes import Nodes, Span, candidate_nodes, needed_nodes
from .pieces import Pieces, polish, search
from .target import Target, tabulate
from .tilt import tilt

_WINDOW = 14  # A piece passes over at most this many nodes, unless it has a needed one as an end.
_NEAR_MISS = 1.8  # Tilting tangents can mend up to about this multiple of the budget.
_MOST_TILTED = 60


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
    source: tuple[Pieces, Array, Target] | None = None  # The pieces and lengths, for `turned`.

    def turned(self, turns: Array) -> tuple[Array, Array]:
        """`reach` and `offset` for each of several rotations near the one that was laid out."""
        count, shape = len(self.reach), (len(turns), *self.reach.shape)
        if self.source is None:
            return np.broadcast_to(self.reach, shape), np.broadcast_to(self.offset, shape)
        (pieces, lengths, target), rows = self.source, np.tile(np.arange(count), len(turns))
        pieces, turn = pieces[rows], np.repeat(turns, count)[:, None]
        reach, offset = pieces.handles(polish(pieces, lengths[rows], target, turn, 16)[0])
        return (reach * (self.frame[-1] - self.frame[0])).reshape(shape), offset.reshape(shape)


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

    met = bool((error[path] <= budget).all())
    fitted = nodes[np.append(0, b[path])], lengths[path]
    if met and not turn and 1 < len(path) <= _MOST_TILTED:
        near = _shortest_path(nodes, a, b, error / (budget * _NEAR_MISS))
        keys = nodes[np.append(0, b[near])]
        if (_subframe(keys).any(), len(keys)) < (_subframe(fitted[0]).any(), len(fitted[0])):
            fitted = tilt(keys, lengths[near], span, target, budget) or fitted
    return _finish(*fitted, span, target, turn, met)


def _finish(
    keys: Nodes, lengths: Array, span: Span, target: Target, turn: complex, met: bool
) -> Layout:
    """Give straight and held pieces their own interpolation."""
    first = np.arange(len(lengths))
    pieces = keys.pieces(first, first + 1, span, target)
    height = np.diff(pieces.y)
    straight = (abs(pieces.rise * [1, -1] - height) < 1e-9).all(axis=1) & (pieces.run > 0).all(1)
    straight &= keys.needed[:-1] & keys.needed[1:]
    # A level stretch before a jump needs one key, not two.
    level = straight & (abs(height[:, 0]) < 1e-12) & keys.holds[1:] & ~keys.holds[:-1]
    keep = np.append(True, ~level)
    kinds = np.select([keys.holds[:-1] | level, straight & (not turn)], [CONSTANT, LINEAR], BEZIER)
    pieces, lengths = pieces[keep[:-1]], lengths[keep[:-1]]
    reach, offset = pieces.handles(lengths)
    lean = pieces.rise / np.where(pieces.run > 0, pieces.run, np.inf) / span.length
    handles = reach * span.length, offset, lean
    source = (pieces, lengths, target) if turn else None
    return Layout(
        keys.frame[keep], keys.y[keep], kinds[keep[:-1]], *handles, target.monotone, met, source
    )


def _subframe(nodes: Nodes) -> Array:
    return (nodes.frame % 1 != 0) & ~nodes.needed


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

    In order of weight: stay in budget, or else keep the excess small and brief; keep to
    whole frames; use few keys; spread the error evenly.
    """
    over = strain > 1
    cost = 1 + 1e-3 * np.minimum(strain, 1) ** 2
    cost += over * 1e4 * strain * (nodes.frame[b] - nodes.frame[a]) ** 0.25
    subframe = _subframe(nodes)[b]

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
