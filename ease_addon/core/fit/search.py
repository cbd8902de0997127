"""The fewest keys for each of several spans: a shortest path through the pieces that fit."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import CONSTANT, LINEAR
from ..rows import ranges
from .beziers import FINE, polish, search
from .grouping import largest
from .layout import Layout
from .nodes import Nodes, candidate_nodes
from .problem import Problem
from .tilt import MOST_PIECES, tilt

_WINDOW = 14  # The most nodes that a piece passes over; four times as many beside a needed one.
_FEW_CURVES = 3  # So few are quicker to search all at once than as they prove to matter.
_NEAR_MISS = 0.5  # An excess over the budget, as a share of it, that tilted tangents may mend.


def lay_out(problem: Problem) -> tuple[Layout, Mask]:
    """The layout with the fewest keys, and for each span whether it is within the budget."""
    graph = _Graph(candidate_nodes(problem), problem)
    path = graph.checked_path()
    met, layout = graph.worst_strain(path) <= 1, graph.layout(path)
    if len(near := graph.near_misses(path)):
        tilted, error = tilt(graph.layout(near), problem, FINE)
        mended = tilted[error <= problem.budget]
        layout = Layout.join([mended, layout[~np.isin(layout.span, mended.span)]])
        met[mended.span] = True
    return simplified(layout[np.lexsort((layout.curve, layout.span))]), met


def simplified(layout: Layout) -> Layout:
    """Make straight pieces linear, and give a level stretch before a jump one key, not two."""
    width, height = layout.x[:, 1:] - layout.x[:, :1], layout.y[:, 1:] - layout.y[:, :1]
    holds = layout.interpolation == CONSTANT
    straight = (abs(layout.slope * width - height) < 1e-9) & layout.needed & ~layout.vertical
    straight = straight.all(axis=1) & ~holds
    layout = replace(layout, interpolation=np.where(straight, LINEAR, layout.interpolation))
    if layout.curve.any() or not holds.any():
        return layout
    level = straight & (abs(height[:, 0]) < 1e-12) & np.roll(holds, -1) & ~layout.ends()[:, 1]
    rows = np.flatnonzero(level)  # The hold that follows each starts where it did.
    layout.x[rows + 1, 0], layout.y[rows + 1, 0] = layout.x[rows, 0], layout.y[rows, 0]
    return layout[~level]


class _Graph:
    """Candidate pieces from node `a` to node `b`, in order of `a`, each with its best handles.

    A *path* is the numbers of pieces that lead through spans from end to end. A piece's `strain` is
    its error as a share of the budget, in the curve where it is largest: up to 1, it may be used.
    A curve that has not been `searched` there adds no strain.
    """

    def __init__(self, nodes: Nodes, problem: Problem) -> None:
        self.nodes, self.problem, self.spans = nodes, problem, problem.spans
        (self.a, self.b), self.curves = _pairs(nodes), nodes.y.shape[1]
        self.span, self.holds = nodes.span[self.a], nodes.holds[self.a]
        self.to_subframe = ((nodes.frame % 1 != 0) & ~nodes.needed)[self.b]
        self.duration = nodes.frame[self.b] - nodes.frame[self.a]
        self.first_nodes = np.searchsorted(nodes.span, np.arange(len(self.spans) + 1))
        self.searched = np.tile(self.holds, (self.curves, 1))  # A hold needs no handles.
        self.lengths, self.strain = np.zeros((2, *self.searched.shape)), np.zeros(len(self.a))

    def layout(self, path: Ints) -> Layout:
        curve, rows = self._in_every_curve(path)
        layout = self._pieces(curve, rows)
        return layout.with_lengths(layout.beziers(self.problem), self.lengths[:, curve, rows])

    def checked_path(self) -> Ints:
        """Choose the best path, check its pieces in every curve, and if one fails choose again.

        Of many curves, few decide where the keys go. So all pieces are searched only in the
        `deciding` curves: the first, and those that have failed a path.
        """
        deciding = (np.arange(self.curves) == 0) | (self.curves <= _FEW_CURVES)
        checked, settled = self.holds.copy(), []
        unsure = np.ones(len(self.spans), bool)  # The spans whose path has yet to pass.
        while unsure.any():
            self._search(deciding[:, None])
            path = self.shortest_path(self.strain, unsure)
            new, unsure[:] = path[~checked[path]], False
            if len(new):
                checked[new] = True
                self._search(checked)
                worst_curve, failed = self._polish(new), self.strain[new] > 1
                deciding[worst_curve[failed]] = unsure[self.span[new[failed]]] = True
            settled.append(path[~unsure[self.span[path]]])
        return np.sort(np.concatenate(settled))

    def _search(self, chosen: Mask) -> None:
        """Find rough handles where there are none yet. `chosen` broadcasts to (curves, pieces)."""
        curve, rows = np.nonzero(chosen & ~self.searched)
        if len(rows):
            pieces, budget = self._pieces(curve, rows).beziers(self.problem), self.problem.budget
            error = np.zeros(self.searched.shape)
            # With several curves at once there are enough pieces for a head start to pay.
            head_start = 3 if 1 < self.curves <= _FEW_CURVES else 1
            found = search(pieces, self.problem.lookup, budget, head_start)
            self.lengths[:, curve, rows], error[curve, rows] = found
            self.strain = np.maximum(self.strain, error.max(axis=0) / budget)
            self.searched |= chosen

    def _polish(self, path: Ints) -> Ints:
        """Improve these pieces, and measure them finely. Gives the curve where each is worst."""
        curve, rows = self._in_every_curve(path)
        pieces = self._pieces(curve, rows).beziers(self.problem)
        rough = self.lengths[:, curve, rows]
        self.lengths[:, curve, rows], error = polish(pieces, rough, self.problem.lookup, FINE, 4)
        strain = error.reshape(self.curves, -1) / self.problem.budget
        self.strain[path] = strain.max(axis=0)
        return strain.argmax(axis=0)

    def _in_every_curve(self, path: Ints) -> tuple[Ints, Ints]:
        """The curve and the piece for each pair of them."""
        return np.repeat(np.arange(self.curves), len(path)), np.tile(path, self.curves)

    def _pieces(self, curve: Ints, rows: Ints) -> Layout:
        return Layout.between(self.nodes, self.a[rows], self.b[rows], curve, self.spans)

    def near_misses(self, path: Ints) -> Ints:
        """A path through the spans where tilted tangents may give a better one than `path`."""
        pieces = np.bincount(self.span[path], minlength=len(self.spans))
        tiltable = (pieces > 1) & (pieces <= MOST_PIECES) & (self.curves == 1)
        # With this strain, a piece that is a near miss counts as within the budget.
        near = self.shortest_path(np.maximum(self.strain - 1, 0) / _NEAR_MISS, tiltable)
        close = self.worst_strain(near) <= 1 + _NEAR_MISS
        better = (self.worst_strain(path) > 1) | (self._price(near) < self._price(path))
        return near[(close & better)[self.span[near]]]

    def worst_strain(self, path: Ints) -> Floats:
        """Each span's largest strain on this path."""
        return largest(self.strain[path], self.span[path], len(self.spans))

    def _price(self, path: Ints) -> Ints:
        """Each span's number of pieces; or more than any such number, if it leaves whole frames."""
        span, count = self.span[path], len(self.spans)
        off_frames = np.bincount(span, self.to_subframe[path], count) > 0
        penalty = len(self.a) * (off_frames & ~self.spans.subframes)
        return np.bincount(span, minlength=count) + penalty

    def shortest_path(self, strain: Floats, spans: Mask) -> Ints:
        """The pieces to use in these spans, in order.

        In order of weight: stay in budget, or else keep the excess small and brief; keep to
        whole frames; use few keys; spread the error evenly.
        """
        over = strain > 1
        cost = 1 + 1e-3 * np.minimum(strain, 1) ** 2 + 0.25 * self.to_subframe
        cost += over * 1e3 * np.minimum(strain, 1e5) ** 2 * self.duration**0.25
        left, path = spans.copy(), []  # `left` are the spans that have no path yet.
        # First only pieces in budget on whole frames; then any in budget; then any at all.
        for usable in (~(over | self.to_subframe | self.spans.subframes[self.span]), ~over, True):
            rows = np.flatnonzero(left[self.span] & usable)
            if len(rows):
                found = self._walk(rows, cost, left)
                left[self.span[found]] = False
                path += found
        return np.sort(np.array(path, int))

    def _walk(self, rows: Ints, cost: Floats, spans: Mask) -> list[int]:
        """The cheapest way through each of the spans by these pieces, where there is one."""
        start = np.full(len(self.nodes), np.inf)
        start[self.first_nodes[:-1]] = 0
        # For each node: the least cost of reaching it, and the piece by which that way arrives.
        total, via = start.tolist(), [-1] * len(start)
        columns = (column.tolist() for column in (rows, self.a[rows], self.b[rows], cost[rows]))
        for piece, a, b, price in zip(*columns, strict=True):
            if total[a] + price < total[b] - 1e-9:
                total[b], via[b] = total[a] + price, piece
        path = []
        for last in (self.first_nodes[1:][spans] - 1).tolist():
            piece = via[last]
            while piece >= 0:
                path.append(piece)
                piece = via[self.a[piece]]
        return path


def _pairs(nodes: Nodes) -> tuple[Ints, Ints]:
    """The pieces to try, as pairs of nodes in order of their first. None passes a needed node.

    Each node pairs with the next `_WINDOW` nodes. One with a needed end may span 4 times that.
    """
    first, needed = nodes.starts(), np.flatnonzero(nodes.needed)
    stop = needed[np.searchsorted(needed, first, side="right")]  # The next needed node.
    ahead = np.minimum(stop - first, np.where(nodes.needed[first], 4 * _WINDOW, _WINDOW))
    far = (stop - first > ahead) & (stop - first <= 4 * _WINDOW)  # These pair with `stop` too.
    a = np.concatenate([np.repeat(first, ahead), first[far]])
    b = np.concatenate([ranges(first + 1, ahead), stop[far]])
    order = np.argsort(a, kind="stable")
    return a[order], b[order]
