"""A layout put on real frames, rounded as Blender stores it, and measured as it plays."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BEZIER, CONSTANT
from ..rows import Rows
from . import playback
from .bends import Bends, Points
from .beziers import INWARD, clamp
from .layout import Layout
from .spans import Spans
from .wanted import STRIDE, VERTICAL

_BLOCK = 16_000  # Probes measured at a time: few enough to stay in the processor's cache.


@dataclass(frozen=True)
class Placed(Rows):
    """A row for each piece, in order of span, curve and time."""

    span: Ints
    frame: Floats  # (n, 4): the key, its right handle, the next key's left handle, the next key.
    point: Points  # (n, 4), likewise: the value y, or with a bend exp(bend · y).
    interpolation: Ints
    error: Floats  # Infinite where the keys are too close for Blender.


def place(
    layout: Layout,
    spans: Spans,
    bends: Bends,
    truth: Callable[[Floats], Floats],
    rising: bool,
    probes: int = 63,
) -> Placed:
    """The layout's keys as Blender would store them, with each piece's error at its `probes`.

    `truth` gives the wanted values at progress x + curve * STRIDE. `bends` has a row a span.
    With `rising`, no handle is left beyond its piece's end values.
    """
    spans, bends = spans[layout.span], bends[layout.span]
    frame, point = _rounded(layout, spans, bends, rising)
    width, held = frame[3] - frame[0], layout.interpolation == CONSTANT
    crowded = (width < 0.7 * spans.gap) & ~layout.ends().all(axis=1)

    # How each piece plays: its time as a cubic, and its four points. A hold is a level line, and
    # is not measured over its last gap, which is the time that its jump takes.
    times, played = playback.time_coefficients(frame), point.T.copy()
    width = width - held * spans.gap
    times[held], played[held] = width[held, None] * [1, 0, 0], played[held, :1]
    snap = np.maximum(playback.SNAP, abs(frame[3]) * 1.2e-7)  # So near, Blender plays the key.
    length = spans.length
    start = (frame[0] - spans.start) / length + STRIDE * layout.curve

    error = np.zeros(len(layout))
    for rows, count in _blocks((layout.interpolation != BEZIER) & (width < length / 12), probes):
        (powers, weights), each = playback.probes(count), rows[:, None]
        after = times[rows] @ powers  # The frames from each piece's start to its probes.
        wanted = truth((after / length[each] + start[each]).ravel()).reshape(after.shape)
        miss = abs(bends[each].miss(played[rows] @ weights, wanted))
        miss *= (after > snap[each]) & (after < width[each] - snap[each])
        error[rows] = miss.max(axis=1)
    error[crowded] = np.inf
    return Placed(layout.span, frame.T, point.T, layout.interpolation, error)


def _blocks(short_line: Mask, probes: int) -> Iterator[tuple[Ints, int]]:
    """Some pieces at a time, with their number of probes. Short lines need fewer."""
    for rows, count in ((np.flatnonzero(~short_line), probes), (np.flatnonzero(short_line), 15)):
        for at in range(0, len(rows), _BLOCK // count):
            yield rows[at : at + _BLOCK // count], count


def _rounded(layout: Layout, spans: Spans, bends: Bends, rising: bool) -> tuple[Floats, Points]:
    """The frames and the points, (4, n), of keys and handles. All arguments have a row a piece."""
    length, curved = spans.length, layout.interpolation == BEZIER
    exact = (spans.start + layout.x.T * length).round(9)
    grain = playback.grain(spans.first, spans.last)  # A key that is free to move goes on this grid.
    keys = np.where(layout.needed.T, exact, np.rint(exact / grain) * grain)
    keys = keys.astype(np.float32).astype(float)
    width = keys[1] - keys[0]
    reach = np.where(curved, layout.reach.T * length, width / 3)
    right, left = playback.handle_frames(
        keys[0], keys[1], keys[0] + reach[0], keys[1] - reach[1], grain
    )
    frame = np.array([keys[0], right, left, keys[1]])

    # A key or handle that rounding has moved in time slides along its tangent, unless vertical.
    slope = (layout.slope * (~layout.vertical & (abs(layout.slope) <= VERTICAL))).T / length
    y = layout.y.T + slope * (keys - exact) * ~layout.needed.T
    run = frame[1:3] - keys
    offset = layout.offset.T + slope * (run - reach * INWARD)
    if rising:
        offset = clamp(y + offset, y[0], y[1]) - y
    ends, handles = bends.points(y, offset, layout.swell.T)
    if not curved.all():  # Handles that do not play lie on the line that does.
        rise = (ends[1] - ends[0]) * (layout.interpolation != CONSTANT)
        handles = np.where(curved, handles, ends + rise * run / np.maximum(width, 1e-9))
    return frame, np.concatenate([ends[:1], handles, ends[1:]])
