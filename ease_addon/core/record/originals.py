"""Keeping the remembered handles of frozen keys in step with the animator's edits.

What Remove gives back should be what the curve would be, had it been edited without a bake.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import ALIGNED, FREE
from .identify import Trace
from .inheriting import Pairs
from .marks import MarkedKeys, Neighbours, Use


def carry(keys: MarkedKeys, trace: Trace, pairs: Pairs, scale: Floats) -> None:
    """Move, scale and mirror in time each frozen key's remembered handles, as its own were."""
    near, rows = pairs.near, np.flatnonzero(keys.frozen)
    mirrored = keys.frozen & (pairs.mirrored | near.from_before(pairs.mirrored))
    _swap_sides(keys, np.flatnonzero(mirrored))
    new, old = (np.column_stack([each.own_frames(), each.value]) for each in (keys, trace.then))
    # In a run, time is scaled as the distance between each segment's two own frames was.
    new_length, old_length = (abs(each[near.after, 0] - each[:, 0]) for each in (new, old))
    same_ends = (pairs.kept | pairs.mirrored) & (trace.copied == trace.copied[near.after])
    run_scale = np.where(same_ends, new_length / old_length, 1)
    in_run = (keys.run != 0) & keys.is_baked()

    for side, segment in zip(keys.sides, (near.before[rows], rows), strict=True):
        factor = scale[rows]
        in_time = np.where((segment >= 0) & in_run[segment], run_scale[segment], abs(factor[:, 0]))
        factor[:, 0] = np.where(mirrored[rows], -in_time, in_time)
        reach = side.was_handle[rows] - old[rows].astype(float)
        side.was_handle[rows] = new[rows] + reach * factor
        # The Dope Sheet mirrors keys without their handles.
        outer = mirrored & ~keys.roving & (side.use == Use.OWN)
        side.handle[outer] = side.was_handle[outer]


def adopt_edits(keys: MarkedKeys, handle_edited: Mask) -> None:
    """Copy edits of a frozen key's handle types, outer handles and interpolation into `was_…`."""
    edited = keys.frozen & ~keys.has_free_handles()  # Any other type is the animator's choice.
    for side, by_hand in zip(keys.sides, handle_edited.T, strict=True):
        outer = np.flatnonzero(keys.frozen & ~keys.roving & (side.use == Use.OWN))
        side.was_handle[outer] = side.handle[outer]
        edited[outer] |= by_hand[outer]
    theirs = keys.frozen & (keys.right_use == Use.OWN)
    keys.was_interpolation[theirs] = keys.interpolation[theirs]
    for side in keys.sides:
        side.was_kind[edited] = side.kind[edited]
    keys.unsolved[edited] = True


def hand_over(keys: MarkedKeys, rows: Mask) -> None:
    """Make the pieces that start at these rows the animator's, with their keys and handles."""
    arriving, leaving = keys.frozen & keys.after(rows), keys.frozen & rows & keys.has_next
    keys.left_use[arriving], keys.right_use[leaving] = Use.OWN, Use.OWN
    keys.roving[arriving | leaving] = False
    for side in keys.sides:
        side.was_kind[arriving | leaving] = side.kind[arriving | leaving]
    keys.forget_marks(rows & keys.added)


def adopt_new_ends(keys: MarkedKeys, is_new: Mask) -> None:
    """Freeze the keys that an edit has made the ends of a baked segment.

    One that `is_new` gets the originals that it would have got without the bake. Blender has given
    it the interpolation of the added key before it, and aligned handles cut to fit between those.
    """
    leaving = keys.is_baked()
    arriving = Neighbours.of(keys).from_before(leaving) & ~keys.added
    rows = np.flatnonzero((leaving | arriving) & ~keys.frozen)
    model = Neighbours.among(keys, keys.frozen).before[rows]
    keys.freeze(rows)
    for side in keys.sides:
        side.was_handle[rows, 0] += keys.own_frames()[rows] - keys.frame[rows]
    keys.unsolved[rows] = True
    keys.left_use[arriving], keys.right_use[leaving] = Use.EASE, Use.EASE

    inside = is_new[rows] & arriving[rows] & (model >= 0)
    rows, model = rows[inside], model[inside]
    inherited = keys.interpolation[rows] == keys.interpolation[rows - 1]
    keys.was_interpolation[rows[inherited]] = keys.was_interpolation[model[inherited]]
    usual = keys.was_handle_right_type[model]
    for side in keys.sides:
        cut = np.isin(side.was_kind[rows], (ALIGNED, FREE)) & ~np.isin(usual, (ALIGNED, FREE))
        side.was_kind[rows[cut]] = usual[cut]


def _swap_sides(keys: MarkedKeys, rows: Ints) -> None:
    ours = keys.right_use[rows] != Use.OWN
    keys.interpolation[rows[ours]] = keys.was_interpolation[rows[ours]]
    keys.was_interpolation[rows[~ours]] = keys.interpolation[rows[~ours]]
    left, right = ((side.was_handle, side.was_kind, side.use) for side in keys.sides)
    for one, other in zip(left, right, strict=True):
        one[rows], other[rows] = other[rows], one[rows]
