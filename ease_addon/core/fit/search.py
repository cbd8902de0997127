"""The fewest keys for each of several spans: a shortest path through the pieces that fit."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import CONSTANT, LINEAR
from ..rows import ranges
from .bends import plain
from .beziers import FINE, Beziers, polish, search
from .grouping import largest
from .layout import Layout
from .nodes import Nodes, candidate_nodes, needed_nodes
from .spans import Spans
from .tilt import MOST_PIECES, tilt
from .wanted import Lookup, Wanted

_WINDOW = 14  # The most nodes that a piece passes over; four times as many beside a needed one.
_FEW_CURVES = 3  # So few are quicker to search all at once than as they prove to matter.
_NEAR_MISS = 0.5  # An excess over the budget, as a share of it, that tilted tangents may mend.


def lay_out(wanted: Wanted, spans: Spans, lookup: Lookup, budget: float) -> tuple[Layout, Mask]:
    """The layout with the fewest keys, and for each span whether it is within `budget`."""
    nodes = candidate_nodes(needed_nodes(wanted, spans, budget), wanted, spans, lookup, budget)
    graph, count = _Graph(nodes, spans, lookup, budget), len(spans)
    path = graph.checked_path()
    met, layout = graph.worst_strain(path) <= 1, graph.layout(path)
    if len(near := graph.near_misses(path)):
        tilted, error = tilt(graph.layout(near), spans, lookup, plain(count), budget, FINE)
        tried = np.bincount(tilted.span, minlength=count) > 0
        won = tried & (largest(error, tilted.span, count) <= budget)
        layout, met = Layout.join([tilted[won[tilted.span]], layout[~won[layout.span]]]), met | won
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

    A *path* is the numbers of pieces that lead through spans from end to end. A piece's `strain` is
    its error as a share of the budget, in the curve where it is largest: up to 1, it may be used.

    Few curves decide where the keys go. So all pieces are fitted to the first curve only, and to
    another when that one proves too much for the best path.
    """

    def __init__(self, nodes: Nodes, spans: Spans, lookup: Lookup, budget: float) -> None:
        self.nodes, self.spans, self.lookup, self.budget = nodes, spans, lookup, budget
        (self.a, self.b), self.curves = _pairs(nodes), nodes.y.shape[1]
        self.span = nodes.span[self.a]
        self.to_subframe = ((nodes.frame % 1 != 0) & ~nodes.needed)[self.b]
        self.duration_cost = (nodes.frame[self.b] - nodes.frame[self.a]) ** 0.25
        self.bounds = np.searchsorted(nodes.span, np.arange(len(spans) + 1))
        self.strain, self.lengths = np.zeros(len(self.a)), np.zeros((2, self.curves, len(self.a)))

    def _pieces(self, rows: Ints, curves: Ints) -> tuple[Layout, Beziers]:
        """These pieces for each of the curves in turn."""
        rows, curve = np.tile(rows, len(curves)), np.repeat(curves, len(rows))
        layout = Layout.between(self.nodes, self.a[rows], self.b[rows], curve, self.spans)
        return layout, layout.beziers(self.spans, self.lookup, plain(len(self.spans)))

    def _search(self, rows: Ints, curves: Ints) -> None:
        """Find these pieces' handles in these curves, roughly."""
        if len(rows) and len(curves):
            lengths, error = search(self._pieces(rows, curves)[1], self.lookup, self.budget)
            self.lengths[:, curves[:, None], rows] = lengths.reshape(2, len(curves), -1)
            strain = error.reshape(len(curves), -1).max(axis=0) / self.budget
            self.strain[rows] = np.maximum(self.strain[rows], strain)

    def _polish(self, rows: Ints) -> Ints:
        """Improve these pieces, and measure them finely. Gives the curve where each is worst."""
        pieces = self._pieces(rows, np.arange(self.curves))[1]
        rough = self.lengths[..., rows].reshape(2, -1)
        lengths, error = polish(pieces, rough, self.lookup, FINE, steps=4)
        self.lengths[..., rows] = lengths.reshape(2, self.curves, -1)
        strain = error.reshape(self.curves, -1) / self.budget
        self.strain[rows] = strain.max(axis=0)
        return strain.argmax(axis=0)

    def layout(self, path: Ints) -> Layout:
        layout, pieces = self._pieces(path, np.arange(self.curves))
        return layout.with_lengths(pieces, self.lengths[..., path].reshape(2, -1))

    def checked_path(self) -> Ints:
        """Choose the best path, check its pieces in every curve, and if one fails choose again.

        A span is `unsure` until its path passes. The `deciding` curves are those that failed it.
        """
        checked, settled = self.nodes.holds[self.a], []
        unsure, unsearched = np.ones(len(self.spans), bool), np.arange(self.curves)
        deciding = unsearched if self.curves <= _FEW_CURVES else unsearched[:1]
        while unsure.any():
            self._search(np.flatnonzero(~checked), deciding)
            unsearched = np.setdiff1d(unsearched, deciding, assume_unique=True)
            path = self.shortest_path(self.strain, unsure)
            new, unsure[:] = path[~checked[path]], False
            if len(new):
                self._search(new, unsearched)
                worst, failed = self._polish(new), self.strain[new] > 1
                deciding = unsearched[np.isin(unsearched, worst[failed])]
                checked[new], unsure[self.span[new[failed]]] = True, True
            settled.append(path[~unsure[self.span[path]]])
        return np.sort(np.concatenate(settled))

    def near_misses(self, path: Ints) -> Ints:
        """A path through the spans where tilted tangents may give a better one than `path`."""
        pieces = np.bincount(self.span[path], minlength=len(self.spans))
        tiltable = (pieces > 1) & (pieces <= MOST_PIECES) & (self.curves == 1)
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
        cost += over * 1e3 * np.minimum(strain, 1e5) ** 2 * self.duration_cost
        left, path = spans.copy(), []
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


def _pairs(nodes: Nodes) -> tuple[Ints, Ints]:
    """Pairs of nodes with no needed one between them, in order of their first."""
    first, needed = nodes.starts(), np.flatnonzero(nodes.needed)
    stop = needed[np.searchsorted(needed, first, side="right")]
    ahead = np.minimum(stop - first, np.where(nodes.needed[first], 4 * _WINDOW, _WINDOW))
    far = (stop - first > ahead) & (stop - first <= 4 * _WINDOW)
    a = np.concatenate([np.repeat(first, ahead), first[far]])
    b = np.concatenate([ranges(first + 1, ahead), stop[far]])
    order = np.argsort(a, kind="stable")
    return a[order], b[order]
