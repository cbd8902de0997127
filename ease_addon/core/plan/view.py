"""Segments as they are and as they would be, for inspection and previews."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..easing import During
from ..errors import EaseError
from ..keys import BEZIER, LINEAR
from ..options import Ease, ShapedEase
from . import rejoining, runs, shaping
from .curves import Curves
from .refitting import refit
from .request import Request
from .segments import unwatched


@dataclass(frozen=True)
class Listing:
    """A row for each segment."""

    channel: Ints
    start: Floats  # Frame and value, in the action's own time.
    end: Floats
    eases: list[Ease | None]  # As recorded.
    waits: Floats  # (n, 2): the shares that a stagger leaves level, before and after.
    state: Ints  # A `State`, where there is an ease.

    def played_eases(self) -> list[Ease | None]:
        """With a stagger's waits as a part of the easing."""
        return [
            replace(ease, easing=During(ease.easing, round(before, 6), round(1 - after, 6)))
            if ease and (before or after)
            else ease
            for ease, (before, after) in zip(self.eases, self.waits.tolist(), strict=True)
        ]


def listing(curves: Curves, starts: Ints, own_frames: bool) -> Listing:
    keys = curves.keys
    frame = curves.own_frames if own_frames else keys.frame
    start, end = (
        np.column_stack([frame[rows], keys.value[rows]]).astype(float)
        for rows in (starts, curves.near.after[starts])
    )
    named = {n: e.named() if isinstance(e, ShapedEase) else e for n, e in curves.eases.items()}
    recorded = [named.get(number) for number in keys.ease[starts].tolist()]
    waits = keys.waits[starts].astype(float)
    return Listing(keys.channel[starts], start, end, recorded, waits, keys.state[starts])


def values(curves: Curves, request: Request, starts: Ints, ease: Ease, x: Floats) -> Floats:
    """What the segments at `starts` would play at each progress in `x`, after a bake of `ease`.

    A segment that would be skipped gives NaN.
    """
    played = np.full((len(starts), len(x)), np.nan)
    segments = curves.segments(starts, request.waits[starts])
    shown = request.wanted[starts]
    if ease.across != "segment":
        frames = segments.start[:, None] + (segments.end - segments.start)[:, None] * x
        runs.preview(curves, request, starts, frames, played)
    elif shown.any() and ease.join == "none":
        played[shown] = shaping.values(segments[shown], ease, x)
    elif shown.any():
        plan = refit(curves, request, unwatched)
        played[shown] = rejoining.values(curves, plan, starts[shown], ease, x)
    return played


def handles(curves: Curves, start: int) -> tuple[float, float, float, float]:
    """The control points of the cubic Bézier that a segment's two keys play."""
    keys, end = curves.keys, curves.near.after[start]
    origin = keys.co[start].astype(float)
    change = keys.co[end] - origin
    if end != start + 1:
        raise EaseError("This segment has keys in between: pick one between two neighbouring keys")
    if not change.all():
        raise EaseError("This segment is flat: pick one whose value changes")
    if keys.interpolation[start] == LINEAR:
        return 0.0, 0.0, 1.0, 1.0
    if keys.interpolation[start] != BEZIER:
        raise EaseError("This segment does not use its handles: pick one with Bézier interpolation")
    right = (keys.handle_right[start] - origin) / change
    left = 1 - (keys.handle_left[end] - origin) / change
    # Blender shortens a handle that is longer than its segment.
    (x1, y1), (x2, y2) = right / max(right[0], 1), 1 - left / max(left[0], 1)
    return max(float(x1), 0.0), float(y1), min(float(x2), 1.0), float(y2)
