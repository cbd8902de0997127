"""Putting fitted pieces into a table of keys."""

import numpy as np

from ..arrays import Ints, Mask
from ..fit.playback import closest_keys
from ..keys import BEZIER, CONSTANT, FREE, GENERATED, SELECTION
from ..record.marks import MarkedKeys
from ..rows import bounds_of
from .segments import Pieces


def insert(keys: MarkedKeys, pieces: Pieces, selected: Mask) -> tuple[MarkedKeys, Ints]:
    """The table with the pieces in place, and the new row of each old one.

    A piece's `segment` is the row of its start key. Keys added after one in `selected` are
    selected.
    """
    extra = np.maximum(np.bincount(pieces.segment, minlength=len(keys)) - 1, 0)
    new, moved = _make_room(keys, extra, selected)
    number = np.arange(len(pieces))
    opens = np.diff(pieces.segment, prepend=-1) != 0
    rows = moved[pieces.segment] + number - np.maximum.accumulate(number * opens)
    for axis, points in enumerate((pieces.frame, pieces.value)):
        new.co[rows[~opens], axis] = points[~opens, 0]
        new.handle_right[rows, axis] = points[:, 1]
        new.handle_left[rows + 1, axis] = points[:, 2]
    new.interpolation[rows] = pieces.interpolation
    new.own_frame[rows[~opens]] = pieces.own_frame[~opens]
    return new, moved


def start_with_bezier(keys: MarkedKeys, rows: Ints) -> MarkedKeys:
    """Make these first keys Bézier, so that Blender extrapolates along their outer handles.

    A Linear piece plays the same, since pieces come with their handles on their line. A hold
    would not, so it is handed to one more key, just after the first.
    """
    frame, end = keys.frame[rows].astype(float), keys.frame[rows + 1].astype(float)
    gap = closest_keys(frame, end)
    holds = keys.interpolation[rows] == CONSTANT
    roomy = holds & (end - frame > 1.7 * gap)  # Blender must not merge that key with the next.
    if roomy.any():
        extra = np.zeros(len(keys), int)
        extra[rows[roomy]] = 1
        keys, moved = _make_room(keys, extra, keys.select_control_point)
        rows, added = moved[rows], moved[rows[roomy]] + 1
        keys.frame[added] = (frame + gap)[roomy]
        keys.handle_left[added] = keys.handle_right[added - 1] = keys.co[added]
        halfway = (frame + gap / 2)[roomy]
        keys.handle_left[added, 0] = keys.handle_right[added - 1, 0] = halfway
    keys.interpolation[rows] = BEZIER
    return keys


def _make_room(keys: MarkedKeys, extra: Ints, selected: Mask) -> tuple[MarkedKeys, Ints]:
    """Follow each row with `extra` copies of it, made into added keys."""
    moved = bounds_of(extra + 1)
    source = np.repeat(np.arange(len(keys)), extra + 1)
    new = keys[source]
    added = np.flatnonzero(np.diff(source, prepend=-1) == 0)
    new.forget_marks(added)
    new.added[added], new.type[added] = True, GENERATED
    new.handle_left_type[added] = new.handle_right_type[added] = FREE
    for name in SELECTION:
        getattr(new, name)[added] = selected[source[added]]
    return new, moved[:-1]
