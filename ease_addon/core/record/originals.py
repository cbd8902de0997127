"""Keeping the remembered handles of frozen keys in step with the animator's edits.

What Remove gives back should be what the curve would be, had it been edited without a bake.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import ALIGNED, FREE
from .identify import Trace
from .marks import MarkedKeys, Neighbours, Use
from .motions import Motions


def carry(
    keys: MarkedKeys, trace: Trace, motions: Motions, mirrored: Mask, stretch: Floats
) -> None:
    """Move, scale and mirror in time the remembered handles, with their keys.

    `stretch` (rows, 2) is by how much a run was retimed on either side of a key; else NaN.
    """
    then, mirrored = trace.then, mirrored & keys.frozen
    _swap_sides(keys, np.flatnonzero(mirrored))
    new, old = (np.column_stack([each.own_frames(), each.value]) for each in (keys, then))
    changed = (new != old) | (motions.scale != 1) | (np.nan_to_num(stretch, nan=1) != 1)
    rows = np.flatnonzero(keys.frozen & (changed.any(axis=1) | mirrored))
    is_new = np.pad(~trace.known, 1)
    for number, (side, beside_new) in enumerate(
        zip(keys.sides, (is_new[:-2], is_new[2:]), strict=True)
    ):
        scale = motions.scale[rows]
        in_time = np.where(np.isnan(stretch[rows, number]), scale[:, 0], stretch[rows, number])
        scale[:, 0] = abs(in_time) * np.where(mirrored[rows], -1, 1)
        side.was_handle[rows] = (
            new[rows] + (side.was_handle[rows] - old[rows].astype(float)) * scale
        )
        outer = keys.frozen & ~keys.roving & (side.use == Use.OWN)
        # The Dope Sheet mirrors keys without their handles.
        side.handle[outer & mirrored] = side.was_handle[outer & mirrored]
        # Blender shortens a free handle to make way for a new neighbour. That is no edit of it.
        unedited = outer & (motions.handles_kept[:, number] | beside_new)
        side.was_handle[unedited] = side.handle[unedited]


def adopt_edits(keys: MarkedKeys) -> None:
    """What the animator did to a frozen key's types or outer side is what comes back later."""
    rows = np.flatnonzero(keys.frozen)
    edited = ~keys.has_free_handles()[rows]
    for side in keys.sides:
        outer = (side.use[rows] == Use.OWN) & ~keys.roving[rows]
        present, before = side.handle[rows[outer]], side.was_handle[rows[outer]]
        # Blender itself may lengthen a handle by 0.001 frame.
        edited[outer] |= ~np.isclose(present, before, rtol=1e-6, atol=[2e-3, 0]).all(axis=1)
        side.was_handle[rows[outer]] = present
    theirs = rows[keys.right_use[rows] == Use.OWN]
    keys.was_interpolation[theirs] = keys.interpolation[theirs]
    for side in keys.sides:
        side.was_kind[rows[edited]] = side.kind[rows[edited]]
    keys.unsolved[rows[edited]] = True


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
    left, right = keys.sides
    for one, other in (
        (left.was_handle, right.was_handle),
        (left.was_kind, right.was_kind),
        (left.use, right.use),
    ):
        one[rows], other[rows] = other[rows], one[rows]
