"""Following for a left segment: its shape is stretched to its ends, and no key is added or lost."""

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import rounding
from ..options import Ease, ShapedEase
from ..record.marks import MarkedKeys, Neighbours, State
from ..record.shapes import Shapes
from . import ends
from .insert import insert
from .segments import Pieces

# Ends that differ by less than this share of the shape's height give no scale, as in a jump's arc.
# So no point of a shape moves more than three times as far as its ends do.
_ABOUT_LEVEL = 1 / 3


def stretch(keys: MarkedKeys, starts: Ints, shapes: Shapes) -> MarkedKeys:
    """The keys with a shape in each of the segments at `starts`, in place of what was there."""
    near = Neighbours.of(keys)
    kept = near.own | ~near.from_before(keys.mask(starts))
    selected = near.containing(keys.select_control_point)[kept]
    keys, starts = keys[kept], (np.cumsum(kept) - 1)[starts]
    ends.borrow(keys, starts)
    keys.state[starts], tilts = State.LEFT, _tilts(shapes.keys)
    keys.error[starts[tilts]] = np.inf

    old, segment = shapes.keys, shapes.keys.channel
    first = np.flatnonzero(old.has_next)  # Each key that starts a piece.
    points = np.stack(
        [old.co[first], old.handle_right[first], old.handle_left[first + 1], old.co[first + 1]], 1
    ).astype(float)
    turned = shapes.turned[segment[first]]
    new_ends = keys.co[[starts + shapes.turned, starts + ~shapes.turned]].astype(float)
    points = _between(points, segment[first], shapes, tilts, new_ends)
    points[turned] = points[turned, ::-1]
    frame, value = points.astype(np.float32).transpose(2, 0, 1)
    error, own_frame = np.zeros(len(first)), old.own_frame[first + turned]
    rows = starts[segment[first]]
    pieces = Pieces(rows, frame, value, old.interpolation[first], error, own_frame)
    order = np.lexsort((np.where(turned, -first, first), segment[first]))
    return insert(keys, pieces[order], selected)[0]


def as_ease(named: Ease, keys: MarkedKeys) -> ShapedEase:
    """For Mute. `keys` are those of a left segment, from end to end."""
    rows = np.column_stack([keys.co, keys.handle_left, keys.handle_right, keys.interpolation])
    return ShapedEase(**vars(named), shape=tuple(map(tuple, rows.tolist())))


def of_eases(starts: Ints, eases: list[ShapedEase], errors: Floats) -> Shapes:
    """For Unmute: the shapes that `as_ease` has kept. Their `errors` say which of them tilt."""
    keys = MarkedKeys.zeros([len(ease.shape) for ease in eases])
    rows = np.array([row for ease in eases for row in ease.shape]).reshape(-1, 7)
    keys.co[:], keys.handle_left[:], keys.handle_right[:] = np.hsplit(rows[:, :6], 3)
    keys.interpolation[:], keys.error[:] = rows[:, 6], errors[keys.channel]
    return Shapes(starts, keys, np.zeros(len(eases), bool), np.ones(len(eases)))


def not_level(keys: MarkedKeys) -> Mask:
    """The keys that start a piece which is not level."""
    ahead = [keys.handle_right[:-1, 1], keys.handle_left[1:, 1], keys.value[1:]]
    off = (abs(np.array(ahead) - keys.value[:-1]) > rounding(keys.co[:-1])[:, 1]).any(axis=0)
    return np.append(off, False) & keys.has_next


def _tilts(shapes: MarkedKeys) -> Mask:
    """The shapes whose ends are about level, or once were. Their ends give no scale.

    An arc that was tilted must tilt back, not shrink. So it is marked by an infinite `error`: that
    is a share of the change between the ends, and there is none to go by.
    """
    first, last = shapes.bounds[:-1], shapes.bounds[1:] - 1
    values = np.array([shapes.value, shapes.handle_left[:, 1], shapes.handle_right[:, 1]])
    values[1, first], values[2, last] = shapes.value[first], shapes.value[last]  # Outer handles.
    low, high = values.min(axis=0), values.max(axis=0)
    height = np.maximum.reduceat(high, first) - np.minimum.reduceat(low, first)
    rise = abs(shapes.value[last] - shapes.value[first])
    return (rise <= _ABOUT_LEVEL * height) | np.isinf(shapes.error[first])


def _between(
    points: Floats, segment: Ints, shapes: Shapes, tilts: Mask, new_ends: Floats
) -> Floats:
    """Each piece's four points, (pieces, 4, 2), once its shape's ends are at `new_ends`."""
    old = shapes.keys
    start, end = old.co[[old.bounds[:-1], old.bounds[1:] - 1]].astype(float)
    (length, rise), (new_length, new_rise) = (end - start).T, (new_ends[1] - new_ends[0]).T
    frames, values = (points - start[segment, None]).transpose(2, 0, 1)

    # In time, each point keeps its progress.
    progress = frames / length[segment, None]
    frames = progress * new_length[segment, None]

    # In value, the shape is scaled as its ends were. One that tilts has only the scale that the
    # edit gave its keys, and the rest of its ends' change is spread over the segment.
    scale = np.where(tilts, shapes.level_scale, new_rise / np.where(tilts, 1, rise))
    values = scale[segment, None] * values + progress * (new_rise - scale * rise)[segment, None]
    return new_ends[0][segment, None] + np.stack([frames, values], axis=-1)
