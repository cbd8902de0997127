"""The steps that all operations share: take the old eases off, fit the new ones, put them in."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..record.marks import MarkedKeys
from ..rows import Column, groups
from . import doubts, ends, runs, shaping
from .curves import Curves
from .insert import insert, start_with_bezier
from .request import Request
from .segments import Pieces, Progress
from .skips import Notes


@dataclass
class Plan:
    """The new keys, and what to say of them. Masks of segments are those of the old keys."""

    keys: MarkedKeys
    changed: Mask  # The channels to write,
    solve: Mask  # and those whose automatic handles Blender must then solve.
    done: Mask  # The segments to count.
    keys_removed: int
    keys_added: int = 0
    max_error: float = 0.0
    missed: bool = False  # Whether a segment is over its tolerance.
    skipped: Notes = field(default_factory=list)
    warnings: Notes = field(default_factory=list)

    def rows(self, curves: Curves, old: Mask) -> Ints:
        """Where some of the animator's keys are in the new table. No plan adds or deletes one."""
        return np.flatnonzero(~self.keys.added)[old[curves.near.own]]

    def on_old_rows(self, curves: Curves, column: Column) -> Column:
        """What a column of the new table has for the animator's keys, in their old rows."""
        old = np.zeros(len(curves.keys), column.dtype)
        old[curves.near.own] = column[~self.keys.added]
        return old

    def note_errors(self, curves: Curves, ease: Ints, error: Floats) -> None:
        """Take in what some segments were fitted with, and how far off they are; 0 for the rest."""
        misses, missed = doubts.of_errors(curves, ease, error)
        self.max_error = max(self.max_error, float(error.max(initial=0)))
        self.missed |= missed
        self.warnings += misses


def take_off(curves: Curves, segments: Mask) -> Plan:
    changed = curves.keys.channels_with(segments)
    keys, kept, solve = _cleared(curves, segments, changed, np.zeros_like(changed))
    solve |= ends.release_spare(keys, changed, curves.traits.cyclic)
    return Plan(keys, changed, solve, segments & curves.near.own, int((~kept).sum()))


def refit(curves: Curves, request: Request, progress: Progress) -> Plan:
    """Give the segments the eases that are asked for."""
    # Fit the runs, and the segments that are eased on their own.
    old, traits = curves.keys, curves.traits
    alone = request.wanted & (request.run == 0)
    retimed = runs.retime(curves, request, progress)
    pieces = Pieces.join(
        [*_shape(curves, np.flatnonzero(alone), request, progress), *retimed.pieces]
    )
    pieces.check_range()
    done, error = alone | retimed.done, pieces.errors(len(old))

    # Take their old eases off, and mark them with the new.
    changed = old.channels_with(done) | request.adapting
    keys, kept, solve = _cleared(curves, done, changed, request.adapting)
    row = np.cumsum(kept) - 1  # Of each old key, in `keys`.
    starts, roving = row[done], row[retimed.roves]
    keys.ease[starts], keys.waits[starts] = request.ease[done], request.waits[done]
    keys.run[starts], keys.leads[starts] = request.run[done], request.leads[done]
    keys.error[starts] = error[done]

    # Freeze the keys at their ends, so that the segments beside them stay still.
    ends.borrow(keys, starts)
    leading = ends.keep_extrapolation(keys, starts, traits.extended)
    ends.freeze_loop_ends(keys, traits.cyclic & changed)
    solve |= ends.release_spare(keys, changed, traits.cyclic)

    # Move the keys that rove, and add the new ones.
    keys.own_frame[roving], keys.roving[roving] = keys.frame[roving], True
    keys.move_in_time(roving, retimed.frame[retimed.roves])
    pieces = replace(pieces, segment=row[pieces.segment])
    new, moved = insert(keys, pieces, request.selected[kept])
    new = start_with_bezier(new, moved[leading])

    plan = Plan(new, changed, solve, done, len(old) - len(keys), len(new) - len(keys))
    plan.skipped = request.skipped + retimed.skipped
    plan.warnings = doubts.of_keys(curves, done) + doubts.of_rotations(curves, alone)
    plan.warnings.append((retimed.rushed, runs.RUSHED))
    plan.note_errors(curves, request.ease, error)
    return plan


def _shape(curves: Curves, starts: Ints, request: Request, progress: Progress) -> list[Pieces]:
    parts = []
    for rows in (starts[group] for group in groups(request.ease[starts])):
        ease = curves.eases[int(request.ease[rows[0]])]
        pieces = shaping.shape(curves.segments(rows, request.waits[rows]), ease, progress)
        # A joined ease's keys only stand in until `rejoining`, so their error does not count.
        error = pieces.error if ease.join == "none" else np.zeros(len(pieces))
        parts.append(replace(pieces, segment=rows[pieces.segment], error=error))
    return parts


def _cleared(
    curves: Curves, segments: Mask, channels: Mask, adapting: Mask
) -> tuple[MarkedKeys, Mask, Mask]:
    """The keys with these segments' eases taken off; the old rows left; the channels to solve."""
    keys, near = curves.keys.copy(), curves.near
    # Blender has shaped automatic handles around any added key that was left in their segment.
    solve = channels & keys.channels_with(keys.added & ~near.from_before(keys.ease != 0))
    if adapting.any():
        ends.freeze_loop_ends(keys, curves.traits.cyclic & adapting)
        solve |= ends.follow_neighbours(keys, curves, adapting)
    keys.forget_eases(segments)
    kept = ends.give_back(keys, near, channels)
    return keys[kept], kept, solve
