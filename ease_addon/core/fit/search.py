"""The fewest keys for each of several spans: a shortest path through the pieces that fit."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import CONSTANT, LINEAR
from ..rows import ranges
from .beziers import polish, search
from .layout import Layout
from .nodes import Nodes, candidate_nodes, needed_nodes, with_middles
from .rows import joined, largest
from .spans import Spans
from .tilt import MOST_PIECES, tilt
from .wanted import Lookup, Wanted

_WINDOW = 14  # A piece passes over at most this many nodes, unless it has a needed one as an end.
_NEAR_MISSES = (0.8, 0.3)  # Excesses over the budget that tilted tangents may make up for.


def lay_out(
    wanted: Wanted, spans: Spans, lookup: Lookup, budget: float, thorough: bool = False
) -> tuple[Layout, Mask]:
    """The layout, and for each span whether it is within `budget`.

    A `thorough` search, of one span, has twice the nodes and lets keys slide off them. It takes
    longer, but seldom finds more keys than the luckiest length of whole frames does.
    """
    needed = needed_nodes(wanted, spans, budget)
    nodes = candidate_nodes(needed, wanted, spans, lookup, budget)
    if thorough:
        nodes = with_middles(nodes, wanted, spans)
    graph = _Graph(nodes, spans, lookup, budget, 3 * _WINDOW if thorough else _WINDOW)
    path, count = graph.checked_path(), len(spans)
    met = largest(graph.strain[path], graph.span[path], count) <= 1
    pieces = np.bincount(graph.span[path], minlength=count)
    hopeful = (pieces > 1) & (pieces <= MOST_PIECES) & (graph.curves == 1)
    parts, excess, worst = [], np.maximum(graph.strain - 1, 0), np.full(count, np.inf)
    for allowed in (1.5, 0.5) if thorough else _NEAR_MISSES:
        hopeful &= worst > allowed  # Otherwise it would be the path that has just failed.
        if not hopeful.any():
            break
        near = graph.shortest_path(excess / allowed, hopeful)
        worst = largest(excess[near], graph.span[near], count)
        hopeful &= worst <= allowed
        hopeful &= ~met | (graph.rank(near) < graph.rank(path))
        if hopeful.any():
            layout = graph.layout(near[hopeful[graph.span[near]]])
            if thorough:
                layout, error = tilt(layout, spans, lookup, 0.85 * budget, steps=16, slide=True)
            else:
                layout, error = tilt(layout, spans, lookup, budget)
            won = hopeful & (largest(error, layout.span, count) <= budget)
            parts.append(layout[won[layout.span]])
            path, met, hopeful = path[~won[graph.span[path]]], met | won, hopeful & ~won
    layout = joined([*parts, graph.layout(path)])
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
    rows = np.flatnonzero(level)
    layout.x[rows + 1, 0], layout.y[rows + 1, 0] = layout.x[rows, 0], layout.y[rows, 0]
    return layout[~level]


class _Graph:
    """Candidate pieces from node `a` to node `b`, in order of `a`, each with its best handles.

    `strain` is a piece's error as a share of the budget, in the curve where it is largest.
    """

    def __init__(
        self, nodes: Nodes, spans: Spans, lookup: Lookup, budget: float, window: int
    ) -> None:
        self.nodes, self.spans, self.lookup, self.budget = nodes, spans, lookup, budget
        self.a, self.b = _pairs(nodes, window)
        self.curves, done = nodes.y.shape[1], 0
        self.strain, self.lengths = np.zeros(len(self.a)), np.zeros((2, 0, len(self.a)))
        while done < self.curves:  # A few curves at a time: the first rule out most pieces.
            if done:
                self._keep((self.strain <= 2) | (self.b - self.a == 1))
            count = min(max(done, 1), 32, self.curves - done)
            pieces = self._pieces(np.arange(len(self.a)), np.arange(done, done + count))
            lengths, error = search(pieces.beziers(spans, lookup), lookup, budget)
            self.lengths = np.concatenate([self.lengths, lengths.reshape(2, count, -1)], axis=1)
            self.strain = np.maximum(self.strain, error.reshape(count, -1).max(axis=0) / budget)
            self.strain[nodes.holds[self.a]] = 0
            done += count
        self.span = nodes.span[self.a]
        self.to_subframe = ((nodes.frame % 1 != 0) & ~nodes.needed)[self.b]
        self.brevity = (nodes.frame[self.b] - nodes.frame[self.a]) ** 0.25
        self.bounds = np.searchsorted(nodes.span, np.arange(len(spans) + 1))

    def _keep(self, kept: Mask) -> None:
        self.a, self.b, self.strain = self.a[kept], self.b[kept], self.strain[kept]
        self.lengths = self.lengths[..., kept]

    def _pieces(self, rows: Ints, curves: Ints) -> Layout:
        """These pieces for each of the curves in turn."""
        rows, curve = np.tile(rows, len(curves)), np.repeat(curves, len(rows))
        return Layout.between(self.nodes, self.a[rows], self.b[rows], curve, self.spans)

    def layout(self, path: Ints) -> Layout:
        pieces = self._pieces(path, np.arange(self.curves))
        lengths = self.lengths[..., path].reshape(2, -1)
        return pieces.with_lengths(pieces.beziers(self.spans, self.lookup), lengths)

    def checked_path(self) -> Ints:
        """The search samples coarsely, so check the pieces of the best path, and choose again."""
        checked, settled = self.nodes.holds[self.a], []
        unsure = np.ones(len(self.spans), bool)
        while unsure.any():
            path = self.shortest_path(self.strain, unsure)
            new, unsure[:] = path[~checked[path]], False
            if len(new):
                pieces = self._pieces(new, np.arange(self.curves)).beziers(self.spans, self.lookup)
                lengths, error = polish(pieces, self.lengths[..., new].reshape(2, -1), self.lookup)
                self.lengths[..., new] = lengths.reshape(2, self.curves, -1)
                self.strain[new] = error.reshape(self.curves, -1).max(axis=0) / self.budget
                checked[new], unsure[self.span[new[self.strain[new] > 1]]] = True, True
            settled.append(path[~unsure[self.span[path]]])
        return np.sort(np.concatenate(settled))

    def rank(self, path: Ints) -> Ints:
        """Orders the paths of each span: those on whole frames first, then the shorter."""
        span, count = self.span[path], len(self.spans)
        off_frames = np.bincount(span, self.to_subframe[path], count) > 0
        return np.bincount(span, minlength=count) + len(self.a) * (
            off_frames & ~self.spans.subframes
        )

    def shortest_path(self, strain: Floats, spans: Mask) -> Ints:
        """The pieces to use in these spans, in order.

        In order of weight: stay in budget, or else keep the excess small and brief; keep to
        whole frames; use few keys; spread the error evenly.
        """
        over = strain > 1
        cost = 1 + 1e-3 * np.minimum(strain, 1) ** 2 + 0.25 * self.to_subframe
        cost += over * 1e3 * np.minimum(strain, 1e5) ** 2 * self.brevity
        left, path = spans.copy(), []
        for usable in (~(over | self.to_subframe | self.spans.subframes[self.span]), ~over, True):
            rows = np.flatnonzero(left[self.span] & usable)
            if len(rows):
                found = self._walk(rows, cost, left)
                left[self.span[found]] = False
                path += found
        return np.sort(path)

    def _walk(self, rows: Ints, cost: Floats, spans: Mask) -> list[int]:
        """The cheapest way through each of the spans by these pieces, where there is one."""
        start = np.full(len(self.nodes), np.inf)
        start[self.bounds[:-1]] = 0
        total, via = start.tolist(), [-1] * len(start)
        pieces, a = rows.tolist(), self.a[rows].tolist()
        steps = zip(a, self.b[rows].tolist(), cost[rows].tolist(), strict=True)
        for step, (i, j, price) in enumerate(steps):
            if total[i] + price < total[j] - 1e-9:
                total[j], via[j] = total[i] + price, step
        path = []
        for last in (self.bounds[1:][spans] - 1).tolist():
            step = via[last]
            while step >= 0:
                path.append(pieces[step])
                step = via[a[step]]
        return path


def _pairs(nodes: Nodes, window: int) -> tuple[Ints, Ints]:
    """Pairs of nodes with no needed one between them, in order of their first."""
    first, needed = nodes.starts(), np.flatnonzero(nodes.needed)
    stop = needed[np.searchsorted(needed, first, side="right")]
    ahead = np.minimum(stop - first, np.where(nodes.needed[first], 4 * window, window))
    far = (stop - first > ahead) & (stop - first <= 4 * window)
    a = np.concatenate([np.repeat(first, ahead), first[far]])
    b = np.concatenate([ranges(first + 1, ahead), stop[far]])
    order = np.argsort(a, kind="stable")
    return a[order], b[order]
