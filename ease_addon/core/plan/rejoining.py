"""The last step of every operation: fitting the joined eases to the speeds beside them.

Until then a new joined ease has the keys of its plain easing. An end that is not joined has the
same speed either way, so every neighbour can be read from the table as it will play.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..options import Ease
from ..record.marks import MarkedKeys
from ..rows import groups
from . import ends, joining, speeds
from .curves import Curves
from .insert import insert, start_with_bezier
from .refitting import Plan
from .segments import Pieces, Progress

_VERTICAL = "the curve is vertical beside it, so that end is not joined"


def rejoin(curves: Curves, plan: Plan, progress: Progress) -> Mask:
    """Change `plan`: fit the joined eases that it has just made, or whose speeds it has changed.

    Returns those segments, as a mask of the rows of `curves`.
    """
    nothing = np.zeros(len(curves.keys), bool)
    if all(ease.join == "none" for ease in curves.eases.values()):
        return nothing
    planned, fresh = _planned(curves, plan)
    keys, found = planned.keys, speeds.find(planned, plan.changed, fresh)
    # The first channel of a move stands for all of it.
    due = found.astray | fresh[found.joints.rows[:, 0]]
    if not due.any():
        return nothing
    joints, vertical = found.joints[due], found.joints.rows[due & found.vertical, 0]
    number = keys.ease[joints.rows[:, 0]]
    parts: list[Pieces] = []
    for alike in groups(number):
        parts += joining.shape(joints[alike], curves.eases[number[alike[0]]], progress)
    pieces = Pieces.join(parts)
    pieces.check_range()
    taken = keys.mask(joints.rows[joints.rows >= 0])
    error, inner = pieces.errors(len(keys)), keys.added & planned.near.from_before(taken)

    # The keys that stood in for a new ease were never written, and do not count.
    stand_ins = np.count_nonzero(inner & planned.near.from_before(fresh))
    plan.keys_removed += int(np.count_nonzero(inner) - stand_ins)
    plan.keys_added += int(len(pieces) - np.count_nonzero(taken) - stand_ins)
    plan.changed = plan.changed | keys.channels_with(taken)
    rejoined = plan.on_old_rows(curves, taken)
    plan.note_errors(curves, plan.on_old_rows(curves, keys.ease), plan.on_old_rows(curves, error))
    plan.warnings.append((plan.on_old_rows(curves, keys.mask(vertical)), _VERTICAL))
    plan.keys = _with_pieces(planned, taken, ~inner, pieces, error)
    return rejoined


def astray(curves: Curves) -> Mask:
    """The joined eases whose speeds an edit has changed."""
    nothing = np.zeros(len(curves.keys), bool)
    if all(ease.join == "none" for ease in curves.eases.values()):
        return nothing
    found = speeds.find(curves, curves.edited, nothing)
    rows = found.joints.rows[found.astray]
    return curves.keys.mask(rows[rows >= 0])


def values(curves: Curves, plan: Plan, starts: Ints, ease: Ease, x: Floats) -> Floats:
    """What these segments, which the plan gives `ease`, will play at each progress in `x`."""
    planned, fresh = _planned(curves, plan)
    starts = np.flatnonzero(planned.near.own)[np.cumsum(curves.near.own)[starts] - 1]
    joints = speeds.find(planned, planned.keys.channels_with(starts), fresh).joints
    shown = np.unique(np.isin(joints.rows, starts).nonzero()[0])
    rows, played = joining.values(joints[shown], ease.easing, x)
    order = rows.argsort()
    return played[order[rows[order].searchsorted(starts)]]


def _planned(curves: Curves, plan: Plan) -> tuple[Curves, Mask]:
    """The curves as the plan leaves them, and the segments there that it has eased anew."""
    fresh = plan.keys.mask(plan.rows(curves, plan.done)) & plan.keys.is_baked()
    return replace(curves, edit=replace(curves.edit, keys=plan.keys)), fresh


def _with_pieces(
    curves: Curves, segments: Mask, kept: Mask, pieces: Pieces, error: Floats
) -> MarkedKeys:
    """The `kept` keys, with the pieces in these segments."""
    keys, row = curves.keys[kept], np.cumsum(kept) - 1
    starts = row[segments]
    keys.error[starts] = error[segments]
    ends.borrow(keys, starts)
    leading = ends.keep_extrapolation(keys, starts, curves.traits.extended)
    pieces = replace(pieces, segment=row[pieces.segment])
    new, moved = insert(keys, pieces, curves.selected_inside()[kept])
    return start_with_bezier(new, moved[leading])
