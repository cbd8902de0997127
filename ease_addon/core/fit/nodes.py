"""Nodes: the places where a key must go, or may go."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..rows import Rows
from .beziers import INWARD, clamp
from .playback import SNAP, weights
from .problem import Problem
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
        """Nodes that are not needed, at frames where the curves are smooth."""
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
    x = np.concatenate([[0], wanted.breaks, [1]])
    y, limits, slope = _at_breaks(wanted, x)
    span, at = np.nonzero(_have_room(x, spans))
    frame, opens, closes = spans.start[span] + x[at] * spans.length[span], at == 0, at == len(x) - 1
    frame = np.where(abs(frame - np.rint(frame)) < 1e-9, np.rint(frame), frame)
    frame[opens], frame[closes] = spans.first, spans.last
    yes = np.ones(len(span), bool)
    nodes = Nodes(span, frame, y[at], slope[at], abs(slope[at]) > VERTICAL, yes, ~yes)
    if abs(slope).max() > _STEEP:
        nodes.vertical[:] |= _leaves_tangent(nodes, wanted, spans, limits[at], budget)
    _level_outside(nodes, opens, spans.start - spans.first, spans, budget)
    _level_outside(nodes, closes, spans.last - spans.end, spans, budget)

    # A jump is a key that holds its value for the least time that Blender allows. So a node that
    # the curve `arrives` at by a jump gets one before it, and a first that it `leaves` one after.
    gap, roomy = spans.gap[span], (spans.length >= 3 * spans.gap)[span]
    jumps_before, jumps_after = (abs(limits - y[..., None]).max(axis=1) > budget / 4)[at].T
    arrives, leaves = roomy & ~opens & jumps_before, roomy & opens & jumps_after
    nodes.holds[leaves] = True
    for rows, side in ((arrives, -1), (leaves, 1)):
        if rows.any():
            more = Nodes.on_curve(wanted, spans, span[rows], (frame + side * gap)[rows])
            nodes = nodes.including(replace(more, needed=yes[rows], holds=yes[rows] & (side < 0)))
    return nodes


def _at_breaks(wanted: Wanted, x: Floats) -> tuple[Floats, Floats, Floats]:
    """The values of keys at `x`, (n, curves); the limits and slopes either side, (n, curves, 2)."""
    sides = (x[:, None] + [-BESIDE, BESIDE]).clip(0, 1)
    slope = wanted.slope_at(sides.ravel()).reshape(-1, len(x), 2).swapaxes(0, 1)
    values = wanted.values(np.column_stack([sides, x]).ravel()).reshape(-1, len(x), 3)
    beside, y = values.swapaxes(0, 1)[..., :2], values[..., 2].T.copy()
    # At a vertical tangent even the value right beside differs, though the curve does not jump.
    limits = np.where(abs(slope) > VERTICAL, y[..., None], beside)
    jumps = np.searchsorted(x, wanted.jumps)
    y[jumps] = limits[jumps, :, 1]  # The key on a jump has the new value.
    y[0], y[-1] = wanted.end_values.T
    return y, limits, slope


def _level_outside(nodes: Nodes, ends: Mask, outside: Floats, spans: Spans, budget: float) -> None:
    """After a wait too short for a key of its own, an end key lies some frames `outside` its span.

    Make its handle level, unless that is too short a way for its slope to matter.
    """
    if (outside > SNAP).any():
        share = (outside * (outside > SNAP) / spans.length)[:, None, None]
        keeps_slope = abs(nodes.slope[ends]) * share <= budget / 2
        nodes.slope[ends] *= keeps_slope
        nodes.vertical[ends] &= keeps_slope


def _leaves_tangent(
    nodes: Nodes, wanted: Wanted, spans: Spans, limits: Floats, budget: float
) -> Mask:
    """Where a curve flattens out within the shortest handle, so that its tangent is no guide."""
    reach = (spans.shortest / spans.length)[nodes.span, None] * [-1, 1]
    x = spans.progress(nodes.span, nodes.frame)[:, None] + reach
    curve_rise = wanted.at(x.ravel()).reshape(-1, *x.shape).swapaxes(0, 1) - limits
    tangent_rise = nodes.slope * reach[:, None]
    return abs(tangent_rise) > np.maximum(1.5 * abs(curve_rise), budget)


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


def candidate_nodes(problem: Problem) -> Nodes:
    """The needed nodes, and more by halving, until a plain piece between neighbours fits well.

    They then lie several to a final piece, thickest where the curves are hardest to follow.
    """
    wanted, spans, budget = problem.wanted, problem.spans, problem.budget
    needed = needed_nodes(wanted, spans, budget)
    starts = needed.starts()
    starts = starts[~needed.holds[starts]]
    # The pieces yet to be checked, each from frame a to frame b.
    span, a, b = needed.span[starts], needed.frame[starts], needed.frame[starts + 1]
    found_spans, found_frames = [span[:0]], [a[:0]]
    each_curve = STRIDE * np.arange(needed.y.shape[1])[:, None]
    while len(span):
        inside = spans.progress(span, np.array([a, b])) + 2 * BESIDE * INWARD
        errors = _hermite_error((inside[:, None] + each_curve).reshape(2, -1), problem.lookup)
        middle, on_frame, has_room = halfway(a, (a + b) / 2, b, spans.gap[span])
        # Nodes on whole frames are welcome. Between frames they come only where they are needed.
        limit = np.where(on_frame, budget / 16, np.where(b - a > 0.9, budget, budget / 4))
        split = (errors.reshape(-1, len(span)).max(axis=0) > limit) & has_room
        span, middle = span[split], middle[split]
        found_spans.append(span)
        found_frames.append(middle)
        a, b = np.concatenate([a[split], middle]), np.concatenate([middle, b[split]])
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
    (y, slope), (of_keys, of_handles) = lookup(x), weights(7)
    reach = (x[1] - x[0]) / 3 * INWARD
    wanted, offset = lookup(of_keys @ x + of_handles @ reach)[0], slope * reach
    if lookup.rising:  # As in the fit, where handles stay between their piece's end values.
        offset = clamp(y + offset, y[0], y[1]) - y
    return abs(of_keys @ y + of_handles @ offset - wanted).max(axis=0)
