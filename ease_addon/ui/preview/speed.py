"""The speed overlay: how fast the selected move goes at each frame, along the Graph Editor's foot.

A move is one property of one object or bone, with its channels taken together as a vector.
"""

import math
import re
from typing import Any

import numpy as np

from ... import channels
from ...core.arrays import Floats, Ints
from ...core.options import Ease, Stagger
from .. import editors
from ..chosen import Chosen
from . import pen, placement

_POINTS = 361  # Over the move's frames.
_PROGRESS = np.linspace(0, 1, 2049)  # Where the ghost is asked for its values, in each segment.
_FOOT, _HEIGHT = 22, 0.28  # Pixels left for the scroll bar, and the share of the editor taken.


class Motion:
    """It spans the segments `around` the selected keys, so that it stays while one key is moved."""

    def __init__(self, chosen: Chosen, channel: channels.Channel) -> None:
        # Unlike a curve, its owner is safe to hold while the file changes.
        self.owner, self.data_path = channel.owner, channel.data_path
        self.name = re.sub(r": [WXYZRGBA] ", ": ", channel.label, count=1)  # Without the axis.
        self.segments, self.indices = self._among(chosen.session)
        spanned, (own, _) = chosen.around.segments(own_frames=True), self._among(chosen.around)
        # Even steps over the move, in the action's time.
        self.frames = np.linspace(spanned.start[own, 0].min(), spanned.end[own, 0].max(), _POINTS)
        (self.stretch,), (self.shift,) = placement.time_mapping([channel])

    @classmethod
    def of(cls, context: Any, chosen: Chosen) -> "Motion | None":
        """The active curve's, if it moves; or else a location; or else whichever comes first."""
        spanned, active = chosen.around.segments(), context.active_editable_fcurve
        moving = np.unique(spanned.channel[spanned.start[:, 1] != spanned.end[:, 1]])
        found = [c for c in (chosen.around.channels[number] for number in moving) if c.owner]
        found.sort(key=lambda c: (c.curve != active, not c.data_path.endswith("location")))
        return cls(chosen, found[0]) if found else None

    def _among(self, session: channels.Session) -> tuple[Ints, Ints]:
        """The numbers of the session's segments in this move, and the array index of each."""
        path = self.owner, self.data_path
        index = [c.index if (c.owner, c.data_path) == path else -1 for c in session.channels]
        indices = np.array(index)[session.segments().channel]
        return np.flatnonzero(indices >= 0), indices[indices >= 0]

    def played(self) -> dict[int, Floats]:
        """Each channel's values at the frames, by array index."""
        curves = [c for c in channels.curves_of(self.owner) if c.data_path == self.data_path]
        frames = self.frames.tolist()
        return {c.array_index: np.array([*map(c.evaluate, frames)]) for c in curves}

    def eased(self, chosen: Chosen, ease: Ease, stagger: Stagger | None) -> dict[int, Floats]:
        """As `played`, with the ghost in place of the selected segments."""
        values, segments = self.played(), chosen.segments
        ghosts = chosen.values(ease, stagger, _PROGRESS, self.segments)
        for number, index, ghost in zip(self.segments, self.indices, ghosts, strict=True):
            start, end = segments.start[number, 0], segments.end[number, 0]
            inside = (self.frames >= start) & (self.frames <= end)
            if index in values and not np.isnan(ghost).any():
                progress = (self.frames[inside] - start) / (end - start)
                values[index][inside] = np.interp(progress, _PROGRESS, ghost)
        return values

    def speed(self, values: dict[int, Floats]) -> Floats:
        """Per frame, over each step. A quaternion's is that of its angle, in radians."""
        points = np.array([*values.values()]).reshape(-1, len(self.frames))
        if self.data_path.endswith("quaternion"):
            points = 2 * points / np.maximum(np.linalg.norm(points, axis=0), 1e-9)
        return np.linalg.norm(np.diff(points), axis=0) / np.diff(self.frames)


def draw(context: Any, chosen: Chosen, wanted: tuple[Ease, Stagger | None] | None) -> None:
    """In the region's pixels. `wanted` is what the ghost shows, if it shows."""
    move = Motion.of(context, chosen)
    if not move or move.frames[0] >= move.frames[-1]:  # As when scaled by 0.
        return
    speeds = [move.speed(move.played())]
    if wanted and len(move.segments) and not chosen.baked_with(*wanted)[move.segments].all():
        speeds.append(move.speed(move.eased(chosen, *wanted)))
    region, scale = context.region, editors.ui_scale(context)
    left, right = editors.frames_in_view(context)
    x = (move.frames * move.stretch + move.shift - left) / (right - left) * region.width
    x = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    # The spike at a jump is cut off, or it would flatten all the rest.
    top = max(min(each.max(), 3 * np.percentile(each, 97)) for each in speeds) or 1
    floor, height = _FOOT * scale, region.height * _HEIGHT
    played, *ghost = (
        np.column_stack([x, floor + np.pad(np.minimum(each / top, 1), 1, "edge") * height])
        for each in speeds
    )
    accent, ink = pen.accent(context), pen.ink(context)
    pen.shade(played, floor, (*accent, 0.3))
    pen.stroke(pen.line_batch([played]), (*accent, 1), 1.5 * scale)
    for line in ghost:
        pen.stroke(pen.dashes(line, 4 * scale), (*ink, 0.9), 1.5 * scale)

    rate = context.scene.render.fps / context.scene.render.fps_base / abs(move.stretch)
    tops = [_per_second(move, each.max() * rate) for each in speeds]
    text = f"Speed of {move.name}, top {', ghost '.join(tops)}"
    corner = max(x.min(), 40 * scale), floor + height + 3 * scale
    pen.write(text, *corner, (*ink, 0.9), (*pen.paper(context), 0.85), scale)


def _per_second(move: Motion, speed: float) -> str:
    if "rotation" in move.data_path.rpartition(".")[2]:
        return f"{math.degrees(speed):.0f}°/s"
    return f"{float(f'{speed:.3g}'):g}/s"
