"""Borrowing the handles of the animator's keys, and giving them back.

Inserting keys makes Blender solve automatic handles again, which would move the neighbouring
segments. So a borrowed key is *frozen*: its handles are made free where they stand, until no bake
needs it.
"""

import numpy as np

from ..arrays import Ints, Mask
from ..keys import ALIGNED, BEZIER, CONSTANT, FREE, LINEAR
from ..record.marks import MarkedKeys, Neighbours, Side, State, Use
from .curves import Curves


def give_back(keys: MarkedKeys, near: Neighbours, channels: Mask) -> Mask:
    """Undo, in `channels`, all that no ease accounts for any longer. Returns the rows to keep."""
    touched, eased_after = channels[keys.channel], keys.is_baked()
    eased_before = near.from_before(eased_after)
    # A key that roved goes back to its own frame, once neither of its segments is eased.
    home = np.flatnonzero(touched & keys.roving & ~eased_after & ~eased_before)
    keys.frame[home] = keys.own_frame[home]
    keys.stop_roving(home)

    # A borrowed handle is still needed for the ease on its side, or at a curve's end for the
    # extrapolation beyond the ease on its other side.
    left, right = keys.sides
    for side, for_ease, for_extrapolation in (
        (left, eased_before, eased_after & (near.before < 0)),
        (right, eased_after, eased_before & (near.after < 0)),
    ):
        side.handle[home] = side.was_handle[home]
        needed = np.where(side.use == Use.EASE, for_ease, for_extrapolation) | keys.roving
        rows = np.flatnonzero(touched & (side.use != Use.OWN) & ~needed)
        side.handle[rows], side.use[rows] = side.was_handle[rows], Use.OWN
        if side is right:
            keys.interpolation[rows] = keys.was_interpolation[rows]

    # Added keys go if they are in no ease. An ease that is switched to Constant has to hold its
    # pose, so its keys go too, and it gets them back later.
    in_hold = near.from_before((keys.state == State.PREVIEW) & (keys.interpolation == CONSTANT))
    return near.own | ~((touched & ~eased_before) | in_hold)


def follow_neighbours(keys: MarkedKeys, curves: Curves, channels: Mask) -> Mask:
    """Do for the outer handles of frozen keys what Blender does for automatic ones after an edit.

    `keys` has the rows of `curves`. Returns the channels in which Blender must solve the others.
    """
    near, traits = curves.near, curves.traits
    stale = channels[keys.channel] & keys.unsolved & ~keys.roving
    plays_on, leaving = traits.extended[keys.channel], keys.is_baked()
    outer = [
        stale
        & ((side.use == Use.OWN) | ((side.use == Use.EASE) & ~eased))  # An edit may take an ease.
        & ((neighbour >= 0) | plays_on)
        & ~np.isin(side.was_kind, (FREE, ALIGNED))
        for side, neighbour, eased in zip(
            keys.sides, (near.before, near.after), (near.from_before(leaving), leaving), strict=True
        )
    ]
    found = keys.channels_with(outer[0] | outer[1])
    if found.any():
        own, rows = curves.own_keys(np.flatnonzero(found))
        for side, solved, mask in zip(keys.sides, own.sides, outer, strict=True):
            side.handle[mask] = side.was_handle[mask] = solved.handle[mask[rows]]
    return found


def borrow(keys: MarkedKeys, starts: Ints) -> None:
    """Note that the inner handles of these segments, which have no added keys, are to be eased."""
    for rows, side in zip((starts + 1, starts), keys.sides, strict=True):
        _borrow_side(keys, rows, side, Use.EASE)


def freeze_loop_ends(keys: MarkedKeys, cyclic: Mask) -> None:
    """A Cycles modifier solves the first and last keys' handles as one: freeze both or neither."""
    ends = _loop_ends(keys, cyclic)
    rows = ends[~keys.frozen[ends] & keys.frozen[ends[::-1]] & ~keys.added[ends]]
    keys.freeze(rows)
    keys.unsolved[rows] = keys.channels_with(keys.unsolved)[keys.channel[rows]]


def release_spare(keys: MarkedKeys, channels: Mask, cyclic: Mask) -> Mask:
    """Leave frozen just the keys that need it. Returns the channels that Blender must solve."""
    needed = (keys.left_use != Use.OWN) | (keys.right_use != Use.OWN)
    ends = _loop_ends(keys, cyclic)
    needed[ends] = needed[ends].any(axis=0)
    released = np.flatnonzero(keys.frozen & ~needed & channels[keys.channel])
    # That its automatic handles are out of date is true of a whole curve, but is marked on its
    # frozen keys. So the mark goes to all those that stay frozen.
    stale = keys.channels_with(keys.unsolved)
    for side in keys.sides:
        side.kind[released] = side.was_kind[released]
        side.was_handle[released] = side.was_kind[released] = 0
    keys.was_interpolation[released] = keys.frozen[released] = False
    keys.unsolved[:] = stale[keys.channel] & keys.frozen
    return stale & keys.channels_with(released)


def keep_extrapolation(keys: MarkedKeys, starts: Ints, extended: Mask) -> Ints:
    """Aim the outermost handles so that linear extrapolation goes on as it did before the bake.

    Blender goes by the interpolation of the first or last key itself: Bézier goes on along the
    outer handle, Linear along the line to the next key, and Constant stays level. A bake changes
    the first key's interpolation and both ends' next keys, but a Constant last key plays as it did.

    Returns the first keys, whose interpolation must stay Bézier.
    """
    channel, interpolation, (left, right) = keys.channel[starts], keys.interpolation, keys.sides
    first = starts[extended[channel] & (starts == keys.bounds[channel])]
    last = starts[extended[channel] & (starts + 2 == keys.bounds[channel + 1])] + 1
    for rows, inward, side in (
        (first[np.isin(interpolation[first], (CONSTANT, LINEAR))], 1, left),
        (last[interpolation[last] == LINEAR], -1, right),
    ):
        _borrow_side(keys, rows, side, Use.EXTRAPOLATION)
        # A whole segment long: a shorter handle would lose digits of the slope.
        reach = keys.co[rows].astype(float) - keys.co[rows + inward]
        reach[interpolation[rows] == CONSTANT, 1] = 0
        side.handle[rows], interpolation[rows] = keys.co[rows] + reach, BEZIER
    return first


def _borrow_side(keys: MarkedKeys, rows: Ints, side: Side, use: Use) -> None:
    keys.freeze(rows[~keys.frozen[rows]])
    for each in keys.sides:  # The animator may have changed them on a key that was frozen.
        each.kind[rows] = FREE
    side.use[rows] = use


def _loop_ends(keys: MarkedKeys, cyclic: Mask) -> Ints:
    """The rows of the first and last keys, (2, loops)."""
    loops = np.flatnonzero(cyclic & (keys.counts > 1))
    return np.array([keys.bounds[loops], keys.bounds[loops + 1] - 1])
