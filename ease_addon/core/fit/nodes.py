"""Nodes: the places where a key must go, or may go."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..rows import Rows
from .beziers import INWARD
from .playback import SNAP, weights
from .spans import Spans
from .wanted import BESIDE, STRIDE, VERTICAL, Lookup, Wanted

_STEEP = 10  # No gentler tangent is worth checking for being all but vertical.


@dataclass(frozen=True)
class Nodes(Rows):
    """A row for each node, in order of span and then frame."""

    span: Ints
    frame: Floats
    y: Floats  # (n, curves)
    slope: Floats  # (n, curves, 2): before and after the node.
    vertical: Mask  # Likewise.
    needed: Mask  # An end, a corner or a side of a jump.
    holds: Mask  # Its value is held until the jump at the next node.

    @classmethod
    def on_curve(cls, wanted: Wanted, spans: Spans, span: Ints, frame: Floats) -> "Nodes":
        x, no = spans.progress(span, frame), np.zeros(len(span), bool)
        slope = np.repeat(wanted.slope_at(x).T[..., None], 2, axis=2)
        return cls(span, frame, wanted.at(x).T, slope, np.zeros(slope.shape, bool), no, no)

    def including(self, others: "Nodes") -> "Nodes":
        both = Nodes.join([self, others])
        return both[np.lexsort((both.frame, both.span))]

    def starts(self) -> Ints:
        """The nodes that are not the last of their span."""
        return np.flatnonzero(self.span[1:] == self.span[:-1])


def needed_nodes(wanted: Wanted, spans: Spans, budget: float) -> Nodes:
    """The ends, each corner, and both sides of each jump, as far as there is room for keys."""
    # At the ends and breaks: each curve's value, and its limits and slopes from either side.
    x = np.concatenate([[0], wanted.breaks, [1]])
    sides = np.minimum(np.maximum(x[:, None] + [-BESIDE, BESIDE], 0), 1)
    slope = wanted.slope_at(sides.ravel()).reshape(-1, len(x), 2).swapaxes(0, 1)
    values = wanted.values(np.column_stack([sides, x]).ravel()).reshape(-1, len(x), 3)
    values, vertical = values.swapaxes(0, 1), abs(slope) > VERTICAL
    limits, y = np.where(vertical, values[..., 2:], values[..., :2]), values[..., 2].copy()
    if wanted.jumps:
        jumps = np.searchsorted(x, wanted.jumps)
        y[jumps] = limits[jumps, :, 1]
    y[0], y[-1] = wanted.end_values.T

    span, at = np.nonzero(_have_room(x, spans))
    frame, opens, closes = spans.start[span] + x[at] * spans.length[span], at == 0, at == len(x) - 1
    frame = np.where(abs(frame - np.rint(frame)) < 1e-9, np.rint(frame), frame)
    frame[opens], frame[closes] = spans.first, spans.last
    yes = np.ones(len(span), bool)
    nodes = Nodes(span, frame, y[at], slope[at], vertical[at], yes, ~yes)
    if abs(slope).max() > _STEEP:
        nodes.vertical[:] |= _leaves_tangent(nodes, wanted, spans, limits[at], budget)
    # After a wait too short for a key of its own, the end key lies a sliver outside the span.
    # Its handle is level, unless the sliver is too thin for the slope to matter.
    for rows, sliver in ((opens, spans.start - spans.first), (closes, spans.last - spans.end)):
        if (sliver > SNAP).any():
            level = abs(nodes.slope[rows]) * (sliver / spans.length)[:, None, None] > budget / 2
            keep = ~(level & (sliver > SNAP)[:, None, None])
            nodes.slope[rows] *= keep
            nodes.vertical[rows] &= keep

    # A jump is a key that holds its value for the least time that Blender allows. So a node that
    # the curve `arrives` at by a jump gets one before it, and a first that it `leaves` one after.
    gap, roomy = spans.gap[span], (spans.length >= 3 * spans.gap)[span]
    arrives = roomy & ~opens & (abs(limits[..., 0] - y).max(axis=1) > budget / 4)[at]
    leaves = roomy & opens & (abs(limits[0, :, 1] - y[0]).max() > budget / 4)
    nodes.holds[leaves] = True
    for rows, side in ((arrives, -1), (leaves, 1)):
        if rows.any():
            more = Nodes.on_curve(wanted, spans, span[rows], (frame + side * gap)[rows])
            nodes = nodes.including(replace(more, needed=yes[rows], holds=yes[rows] & (side < 0)))
    return nodes


def _leaves_tangent(
    nodes: Nodes, wanted: Wanted, spans: Spans, limits: Floats, budget: float
) -> Mask:
    """Where a curve flattens out within the shortest handle, so that its tangent is no guide."""
    reach = (spans.shortest / spans.length)[nodes.span, None] * [-1, 1]
    x = spans.progress(nodes.span, nodes.frame)[:, None] + reach
    rise = wanted.at(x.ravel()).reshape(-1, *x.shape).swapaxes(0, 1) - limits
    along = nodes.slope * reach[:, None]
    return abs(along) > np.maximum(1.5 * abs(rise), budget)


def _have_room(x: Floats, spans: Spans) -> Mask:
    """(spans, len(x)): which of the ends and breaks in `x` get keys.

    Keys are at least a gap apart, and a jump puts a second key one gap from its own. So a break
    needs two gaps to the one before it and to the last key, and three to the first, which may have
    a jump after it. Breaks are taken in order, and left out where they lack that room.
    """
    kept = np.ones((len(spans), len(x)), bool)
    if len(x) == 2:
        return kept
    crowded = np.diff(x).min() * spans.length < 3.01 * spans.gap  # In other spans all have room.
    for span in np.flatnonzero(crowded):
        gap, length = float(spans.gap[span]), float(spans.length[span])
        earliest = 3 * gap
        for number, frame in enumerate((x[1:-1] * length).tolist(), 1):
            if earliest <= frame <= length - 2 * gap:
                earliest = frame + 2 * gap
            else:
                kept[span, number] = False
    return kept


def candidate_nodes(
    needed: Nodes, wanted: Wanted, spans: Spans, lookup: Lookup, budget: float
) -> Nodes:
    """Add nodes by halving, until a plain Hermite piece between neighbours is well in budget.

    They then lie several to a final piece, thickest where the curves are hardest to follow.
    """
    starts = needed.starts()
    starts = starts[~needed.holds[starts]]
    span, ends = needed.span[starts], needed.frame[np.array([starts, starts + 1])]
    found_spans, found_frames = [span[:0]], [needed.frame[:0]]
    shift = STRIDE * np.arange(needed.y.shape[1])[:, None]
    while len(span):
        (a, b), gap = ends, spans.gap[span]
        x = (spans.progress(span, ends) + 2 * BESIDE * INWARD)[:, None] + shift
        error = _hermite_error(x.reshape(2, -1), lookup).reshape(-1, len(span)).max(axis=0)
        middle, on_frame, has_room = halfway(a, (a + b) / 2, b, gap)
        # Nodes on whole frames are welcome. Between frames they come only where they are needed.
        limit = np.where(on_frame, budget / 16, np.where(b - a > 0.9, budget, budget / 4))
        split = np.flatnonzero((error > limit) & has_room)
        span, middle = span[split], middle[split]
        found_spans.append(span)
        found_frames.append(middle)
        ends = np.concatenate([a[split], middle, middle, b[split]]).reshape(2, -1)
        span = np.concatenate([span, span])
    span, frame = np.concatenate(found_spans), np.concatenate(found_frames)
    return needed.including(Nodes.on_curve(wanted, spans, span, frame)) if len(span) else needed


def halfway(a: Floats, middle: Floats, b: Floats, gap: Floats) -> tuple[Floats, Mask, Mask]:
    """A frame near `middle` for a key between a and b; whether it is whole; whether it fits."""
    whole = np.rint(middle)
    on_frame = np.minimum(whole - a, b - whole) >= gap
    middle = np.where(on_frame, whole, np.rint(middle / gap) * gap)
    return middle, on_frame, np.minimum(middle - a, b - middle) >= gap


def _hermite_error(x: Floats, lookup: Lookup) -> Floats:
    """The error of pieces from x[0] to x[1], with handles a third long."""
    (y, slope), (ends, inner) = lookup(x), weights(7)
    reach = (x[1] - x[0]) / 3 * INWARD
    wanted = lookup(ends @ x + inner @ reach)[0]
    offset = slope * reach
    if lookup.rising:  # As in the fit, where handles stay between their piece's end values.
        offset = np.minimum(np.maximum(y + offset, y[0]), y[1]) - y
    return abs(ends @ y + inner @ offset - wanted).max(axis=0)
