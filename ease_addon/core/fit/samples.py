"""An exact key every few frames, with straight lines between."""

import numpy as np

from ..arrays import Floats, Ints
from ..keys import CONSTANT, LINEAR
from ..rows import ranges
from .layout import Layout
from .playback import CLOSEST_KEYS
from .spans import Spans
from .wanted import BESIDE, Wanted


def fewest_samples(spans: Spans, step: float) -> Ints:
    """For each span, a quick lower bound on the keys that samples `step` apart add."""
    return np.maximum((spans.length - 2 * CLOSEST_KEYS) // step, 0).astype(int)


def sampled(wanted: Wanted, spans: Spans, origin: Floats, step: float) -> Layout:
    """Keys at whole steps from `origin`, but no nearer to an end key than keys may be."""
    steps = np.maximum(step, spans.gap)
    first = np.ceil((spans.first + spans.gap - origin) / steps - 1e-9)
    last = np.floor((spans.last - spans.gap - origin) / steps)
    count = np.maximum(last - first + 1, 0).astype(int)
    span = np.repeat(np.arange(len(spans)), count + 2)
    number = ranges(np.full(len(spans), -1), count + 2)  # The end keys are -1 and `count`.
    frame = (origin + first * steps)[span] + steps[span] * number
    opens, closes = number == -1, number == count[span]
    frame[opens], frame[closes] = spans.first, spans.last
    x = spans.progress(span, frame)
    y = wanted.first_at(x)
    y[opens], y[closes] = wanted.end_values[0]

    # A piece with a jump in it holds, as does one beside an end key that the curve is far from.
    start, passed = np.flatnonzero(~closes), _jumps_passed(wanted, x)
    far = abs(wanted.first_at(np.array([BESIDE, 1 - BESIDE])) - wanted.end_values[0]) > 0.01
    holds = passed[start] != passed[start + 1]
    holds |= (opens[start] & far[0]) | (closes[start + 1] & far[1])
    ends = np.array([start, start + 1]).T
    return Layout.through(span[start], np.where(holds, CONSTANT, LINEAR), x[ends], y[ends])


def _jumps_passed(wanted: Wanted, x: Floats) -> Ints:
    """How many jumps lie behind each sample. One right on a jump may still have the old value."""
    if not wanted.jumps:
        return np.zeros(len(x), int)
    jumps = np.array(wanted.jumps)
    before, at, after = (wanted.first_at(jumps + side) for side in (-BESIDE, 0, BESIDE))
    late = abs(at - before) < abs(at - after)
    return np.searchsorted(jumps + np.where(late, BESIDE, -BESIDE), x, side="right")
