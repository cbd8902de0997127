"""A layout: keys and handles in progress and value, before they are put on frames and rounded."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BEZIER, CONSTANT
from ..rows import Rows
from .beziers import INWARD, Beziers
from .grouping import rows_of
from .nodes import Nodes
from .problem import Problem
from .spans import Spans
from .wanted import STRIDE

_TALLEST = 4  # The longest vertical handle, in heights of its piece.


@dataclass(frozen=True)
class Layout(Rows):
    """A row for each piece, in order of span, curve and time.

    The fields from `x` on are (n, 2): for the key at either end, or for its handle on this side.
    """

    span: Ints
    curve: Ints
    interpolation: Ints
    x: Floats
    y: Floats
    slope: Floats
    vertical: Mask  # The handle's offset does not follow from its reach and the slope.
    needed: Mask  # The key is an end, a corner or a side of a jump.
    reach: Floats  # From the key into the piece, along x.
    offset: Floats  # From the key, along y.
    swell: Floats  # See the module `bends`.

    @classmethod
    def between(cls, nodes: Nodes, a: Ints, b: Ints, curve: Ints, spans: Spans) -> "Layout":
        """Pieces from the nodes `a` to the nodes `b`, with handles yet to be found."""
        ends, span, column = np.array([a, b]).T, nodes.span[a], curve[:, None]
        x, unset = spans.progress(span[:, None], nodes.frame[ends]), np.zeros(ends.shape)
        inward = ends, column, [1, 0]  # The side after the first node, and that before the second.
        slope, vertical = nodes.slope[inward], nodes.vertical[inward]
        interpolation = np.where(nodes.holds[a], CONSTANT, BEZIER)
        y, needed = nodes.y[ends, column], nodes.needed[ends]
        return cls(span, curve, interpolation, x, y, slope, vertical, needed, unset, unset, unset)

    @classmethod
    def through(cls, span: Ints, interpolation: Ints, x: Floats, y: Floats) -> "Layout":
        """Pieces of the first curve that follow no tangents, with handles yet to be found."""
        unset, yes = np.zeros(x.shape), np.ones(x.shape, bool)
        return cls(span, 0 * span, interpolation, x, y, unset, yes, yes, unset, unset, unset)

    def of_spans(self, spans: Ints) -> "Layout":
        """The pieces of each of these spans in turn, which are numbered anew."""
        rows, span = rows_of(self.span, spans)
        return replace(self[rows], span=span)

    def beziers(self, problem: Problem) -> Beziers:
        """The pieces, ready to have their handles' lengths optimised."""
        spans, end_handle = problem.spans, problem.wanted.end_handle
        made = Beziers(np.zeros((Beziers.FIELDS, 2, len(self))), problem.bends[self.span])
        made.x[:] = self.x.T + STRIDE * self.curve  # The lookup holds the curves side by side.
        made.y[:], made.swell[:] = self.y.T, self.swell.T
        made.shortest[:] = (spans.shortest / spans.length)[self.span]

        # A handle lies along its key's tangent, and at length 1 it is as wide as its piece.
        # `low` and `high` are the least and the greatest length that it may have.
        width, height = made.x[1] - made.x[0], abs(made.y[1] - made.y[0])
        slope, vertical, low = self.slope.T, self.vertical.T, made.shortest / width
        made.run[:], made.rise[:], made.high[:] = width, slope * width * INWARD, 1
        if end_handle:
            at_curve_end = (self.x == [0, 1]).T
            low = np.maximum(low, end_handle * at_curve_end)
        if vertical.any():  # Such a handle has no width: at length 1 it is as high as its piece.
            np.copyto(made.rise, np.sign(slope) * height * INWARD, where=vertical)
            made.run[vertical], made.high[vertical], low[vertical] = 0, _TALLEST, 0
        if problem.lookup.rising:  # Handles between a piece's end values cannot overshoot.
            made.high[:] = height / np.maximum(abs(made.rise), height + 1e-300)
            made.high[made.rise == 0] = 1
        np.minimum(low, made.high, out=made.low)
        return made

    def lengths(self, beziers: Beziers) -> Floats:
        """The handles' lengths as `beziers` measures them, (2, n)."""
        along = np.where(self.vertical.T, beziers.rise, beziers.run)
        extent = np.where(self.vertical, self.offset, self.reach).T
        return beziers.clip(extent / np.where(along == 0, 1, along))

    def with_lengths(self, beziers: Beziers, lengths: Floats) -> "Layout":
        reach, offset = beziers.handles(lengths)
        return replace(self, reach=reach.T, offset=offset.T)

    def ends(self) -> Mask:
        """(n, 2): whether the key is the first, or the last, of its curve."""
        ends = np.ones(self.x.shape, bool)
        apart = (self.span[1:] != self.span[:-1]) | (self.curve[1:] != self.curve[:-1])
        ends[1:, 0] = ends[:-1, 1] = apart
        return ends
