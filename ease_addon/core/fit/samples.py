"""An exact key every few frames, with straight lines between."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..keys import CONSTANT, LINEAR
from ..rows import ranges
from .layout import Layout
from .spans import Spans
from .wanted import BESIDE, Wanted


def _grid(spans: Spans, origin: Floats, step: float) -> tuple[Floats, Ints, Floats]:
    """For each span: its first sample's frame, the count of samples, and the step between them.

    Samples lie whole steps from `origin`, and no nearer to an end key than keys may be.
    """
    steps = np.maximum(step, spans.gap)
    first = np.ceil((spans.first + spans.gap - origin) / steps - 1e-9)
    last = np.floor((spans.last - spans.gap - origin) / steps)
    return origin + first * steps, np.maximum(last - first + 1, 0).astype(int), steps


def sampled(wanted: Wanted, spans: Spans, origin: Floats, step: float, corners: Floats) -> Layout:
    """Keys on the grid and at the progress `corners`. A piece with a jump in it holds."""
    first, count, steps = _grid(spans, origin, step)
    span = np.repeat(np.arange(len(spans)), count + 2)
    number = ranges(np.full(len(spans), -1), count + 2)
    frame = first[span] + steps[span] * number
    opens, closes = number == -1, number == count[span]
    frame[opens], frame[closes] = spans.first, spans.last
    x = spans.progress(span, frame)
    if len(corners):  # There is one span, and samples make way.
        after = np.searchsorted(corners, x - 0.99 * spans.gap / spans.length)
        crowded = after < np.searchsorted(corners, x + 0.99 * spans.gap / spans.length)
        x = np.sort(np.append(x[~crowded | opens | closes], corners))
        span, opens, closes = np.zeros(len(x), int), x == x[0], x == x[-1]
    y = wanted.at(x)
    y[:, opens], y[:, closes] = wanted.end_values.T[..., None]
    start = np.flatnonzero(~closes)
    ends = np.array([start, start + 1]).T

    holds = np.zeros(len(start), bool)
    if wanted.jumps:
        jumps = np.array(wanted.jumps)
        before, at, after = (wanted.values(jumps + side) for side in (-BESIDE, 0, BESIDE))
        # A sample right on a jump may have the old value; then the piece after it holds.
        late = abs(at - before).max(axis=0) < abs(at - after).max(axis=0)
        passed = np.searchsorted(jumps + np.where(late, BESIDE, -BESIDE), x, side="right")
        holds = passed[start] != passed[start + 1]
    off_key = abs(wanted.values(np.array([BESIDE, 1 - BESIDE])) - wanted.end_values).max(axis=0)
    holds |= (opens[start] & (off_key[0] > 0.01)) | (closes[start + 1] & (off_key[1] > 0.01))

    rows, curve = np.tile(np.arange(len(start)), len(y)), np.repeat(np.arange(len(y)), len(start))
    interpolation, ends = np.where(holds, CONSTANT, LINEAR)[rows], ends[rows]
    layout = Layout.through(span[start][rows], interpolation, x[ends], y[curve[:, None], ends])
    return replace(layout, curve=curve)
