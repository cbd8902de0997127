"""Choosing among candidate pieces: the fewest that reach from one end to the other."""

from dataclasses import dataclass

import numpy as np

from ..keys import Array, ranges
from .nodes import Nodes, Span
from .pieces import Pieces, polish, search
from .target import Target

_WINDOW = 14  # A piece passes over at most this many nodes, unless it has a needed one as an end.


@dataclass(frozen=True, eq=False)
class Survey:
    """Pieces from node `a` to node `b`, in order of `a`, with their best lengths and errors."""

    nodes: Nodes
    a: Array
    b: Array
    pieces: Pieces
    lengths: Array
    strain: Array  # The error as a share of the budget.
    path: Array  # The pieces to use.

    @classmethod
    def of(cls, nodes: Nodes, span: Span, target: Target, turn: complex, budget: float) -> "Survey":
        a, b = _candidate_pieces(nodes)
        return cls._searched(
            nodes, a, b, nodes.pieces(a, b, span, target), None, target, turn, budget
        )

    def turned(self, target: Target, turn: complex, budget: float) -> "Survey":
        """For a rotation, quickly: only the promising pieces, from the lengths found here."""
        rows = np.flatnonzero((self.strain < 10) | (self.b - self.a == 1))
        promising = self.a[rows], self.b[rows], self.pieces[rows], self.lengths[rows]
        return self._searched(self.nodes, *promising, target, turn, budget)

    @classmethod
    def _searched(
        cls,
        nodes: Nodes,
        a: Array,
        b: Array,
        pieces: Pieces,
        guess: Array | None,
        target: Target,
        turn: complex,
        budget: float,
    ) -> "Survey":
        lengths, error = search(pieces, guess, target, turn, budget)
        # The search samples coarsely, so check the pieces of the best path, and choose again.
        checked = nodes.holds[a]
        error[checked] = 0
        while True:
            path = shortest_path(nodes, a, b, error / budget)
            new = path[~checked[path]]
            lengths[new], error[new] = polish(pieces[new], lengths[new], target, turn)
            checked[new] = True
            if (error[new] <= budget).all():
                return cls(nodes, a, b, pieces, lengths, error / budget, path)

    @property
    def within_budget(self) -> bool:
        return bool((self.strain[self.path] <= 1).all())

    def keys(self, path: Array) -> Nodes:
        return self.nodes[np.append(0, self.b[path])]

    def cost(self, path: Array) -> tuple[bool, int]:
        """Orders paths: those on whole frames first, then the shorter."""
        return bool(_subframe(self.nodes)[self.b[path]].any()), len(path)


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


def shortest_path(nodes: Nodes, a: Array, b: Array, strain: Array) -> Array:
    """The pieces to use, given each one's error as a share of the budget.

    In order of weight: stay in budget, or else keep the excess small and brief; keep to
    whole frames; use few keys; spread the error evenly.
    """
    over = strain > 1
    cost = 1 + 1e-3 * np.minimum(strain, 1) ** 2
    cost += over * 1e3 * np.minimum(strain, 1e5) ** 2 * (nodes.frame[b] - nodes.frame[a]) ** 0.25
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
