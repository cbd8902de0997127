"""Bake, Refresh and Remove, as pure functions from one table of keys to the next.

Each of them takes the old ease off some segments; Bake and Refresh then fit a new one. Whatever
else an edit has left behind on those curves is cleared away too.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import EaseError
from ..keys import Table
from ..options import Ease
from ..record import marks
from ..record.format import ease_id
from ..record.marks import flagged
from ..record.segments import forget
from ..rows import groups
from . import choose, doubts, ends, runs, shaping, skips
from .curves import Curves
from .insert import insert, start_with_bezier
from .segments import Pieces, Progress
from .skips import Notes

_POLISH = "your shaping is kept, so this ease no longer follows edits; Refresh fits it anew"


@dataclass
class Plan:
    """The new keys, and what to say of them. Masks of segments are those of the old keys."""

    keys: Table
    changed: Mask  # The channels to write,
    solve: Mask  # and those whose automatic handles Blender must then solve.
    done: Mask  # The segments to count.
    keys_removed: int
    keys_added: int = 0
    max_error: float = 0.0
    missed: bool = False  # Whether a segment is over its tolerance.
    skipped: Notes = field(default_factory=list)
    warnings: Notes = field(default_factory=list)


def bake(curves: Curves, chosen: Mask, ease: Ease, waits: Floats, progress: Progress) -> Plan:
    """`waits` (rows, 2) has the shares of each segment that a stagger leaves level."""
    curves.eases[ease_id(ease)] = ease
    chosen = chosen & curves.near.starts
    numbers = chosen * np.uint32(ease_id(ease))
    selected = choose.enclosed(curves.keys, curves.near)
    return _fit(curves, chosen, numbers, waits, selected, progress, tidied=None)


def refresh(curves: Curves, chosen: Mask, progress: Progress) -> Plan:
    """Fit again the eases that are out of date or polished. The others count as done already."""
    keys = curves.keys
    stale = flagged(keys, marks.OUTDATED | marks.POLISHED) | np.isnan(keys["error"])
    plan = _fit_again(curves, chosen & _with_companions(curves, stale), chosen, progress)
    divides = plan.done & flagged(keys, marks.DIVIDES) & (keys["run"] == 0)
    plan.warnings.append((divides, "a new key divides the baked segment, so each part is eased"))
    current = chosen & (keys["ease"] != 0) & ~_with_companions(curves, stale)
    plan.done = plan.done | current
    plan.max_error = max(plan.max_error, float(keys["error"][current].max(initial=0)))
    return plan


def follow(curves: Curves, chosen: Mask, progress: Progress) -> Plan:
    """Fit again the eases that are out of date, but for those that the animator has polished."""
    keys = curves.keys
    stale = _with_companions(curves, flagged(keys, marks.OUTDATED))
    plan = _fit_again(curves, stale & ~polished(curves), chosen, progress)
    edited = curves.edited[keys.channel]  # Of the others, all this has been said before.
    plan.skipped = [(mask & edited, reason) for mask, reason in plan.skipped]
    plan.warnings.insert(0, (flagged(keys, marks.JUST_POLISHED), _POLISH))
    return plan


def polished(curves: Curves) -> Mask:
    return curves.together(flagged(curves.keys, marks.POLISHED))


def unbake(curves: Curves, chosen: Mask) -> Plan:
    baked = chosen & choose.baked(curves.keys, curves.near)
    changed = curves.keys.any(baked)
    keys, kept, solve = _without_eases(curves, baked, changed, adapt=False)
    stepped = baked & flagged(curves.keys, marks.STEPPED)  # That was the animator's own choice.
    keys["interpolation"][stepped[kept]] = curves.keys["interpolation"][stepped]
    solve |= ends.freeze_as_needed(keys, changed, curves.traits.cyclic)
    warnings = doubts.of_keys(curves, chosen, changed)
    done, removed = baked & curves.near.own, len(curves.keys) - len(keys)
    return Plan(keys, changed, solve, done, removed, warnings=warnings)


def _with_companions(curves: Curves, stale: Mask) -> Mask:
    """A key moved in one channel of a quaternion spoils the arcs of the other three."""
    rotations = curves.rotations
    broken = np.isin(rotations.rotation, rotations.rotation[stale & rotations.unshared])
    return curves.together(stale | (broken & rotations.unshared & (curves.keys["ease"] != 0)))


def _fit_again(curves: Curves, stale: Mask, chosen: Mask, progress: Progress) -> Plan:
    keys, near, quads = curves.keys, curves.near, curves.rotations.quads
    giver = np.arange(len(keys))  # The four channels of a rotation need one ease.
    giver[quads] = quads[np.arange(len(quads)), keys["ease"][quads].argmax(axis=1), None]
    ease, waits = keys["ease"][giver], keys["waits"].take(giver, axis=0)
    # Added keys stay selected or not. Where there were none, they go with the two ends.
    selected = near.containing(keys["select_control_point"])
    selected |= choose.enclosed(keys, near) & ~near.containing(keys["added"])
    tidied = keys.any(chosen) & curves.edited & keys.any(marks.is_marked(keys))
    return _fit(curves, stale & (ease != 0), ease, waits, selected, progress, tidied)


def _fit(
    curves: Curves,
    wanted: Mask,
    ease: Ints,
    waits: Floats,
    selected: Mask,
    progress: Progress,
    tidied: Mask | None,
) -> Plan:
    """Give the `wanted` segments the ease and waits in their rows.

    `tidied` is None in a bake. Otherwise it has channels to write even if nothing is fitted there.
    """
    old, fresh = curves.keys, tidied is None
    chosen, skipped = skips.sift(curves, wanted, ease, fresh)
    chosen &= ~curves.whole_runs(wanted & ~chosen)  # Half a run cannot be taken off.
    across = chosen & np.isin(ease, [n for n, e in curves.eases.items() if e.across != "segment"])
    moves = runs.retime(curves, across, ease, waits, fresh, progress)
    parts = _shape(curves, np.flatnonzero(chosen & ~across), ease, waits, progress)
    chosen &= ~across | (moves.run != 0)
    pieces, error = Pieces.join([*parts, moves.pieces]), np.zeros(len(old))
    opens = np.flatnonzero(np.diff(pieces.segment, prepend=-1))
    error[pieces.segment[opens]] = np.maximum.reduceat(pieces.error, opens) if len(opens) else 0
    if np.isinf(pieces.value).any():
        raise EaseError("The eased values are too large for Blender's keys: use less overshoot")

    changed = old.any(chosen) if tidied is None else old.any(chosen) | tidied
    keys, kept, solve = _without_eases(curves, chosen, changed, adapt=not fresh)
    row = np.cumsum(kept) - 1  # Of each old key, in `keys`.
    starts, roving = row[chosen], row[moves.roves]
    for name, column in (("ease", ease), ("waits", waits), ("run", moves.run), ("error", error)):
        keys[name][starts] = column[chosen]
    ends.borrow(keys, starts, marks.RIGHT)
    ends.borrow(keys, starts + 1, marks.LEFT)
    leading = ends.keep_extrapolation(keys, starts, curves.traits.extended)
    solve |= ends.freeze_as_needed(keys, changed, curves.traits.cyclic)
    keys["own_frame"][roving] = keys["co"][roving, 0]
    keys["flags"][roving] |= marks.ROVING
    marks.move_in_time(keys, roving, moves.frame[moves.roves])
    pieces = replace(pieces, segment=row[pieces.segment])
    new, moved = insert(keys, pieces, moves.own_frame, selected[kept])
    new = start_with_bezier(new, moved[leading])

    misses, missed = doubts.of_errors(curves, ease, error)
    warnings = doubts.of_keys(curves, chosen, changed)
    warnings += doubts.of_rotations(curves, chosen & ~across) + moves.warnings + misses
    counts = len(old) - len(keys), len(new) - len(keys)
    worst = float(error.max(initial=0))
    return Plan(
        new, changed, solve, chosen, *counts, worst, missed, skipped + moves.skipped, warnings
    )


def _shape(
    curves: Curves, starts: Ints, ease: Ints, waits: Floats, progress: Progress
) -> list[Pieces]:
    parts = []
    for rows in (starts[group] for group in groups(ease[starts])):
        segments = curves.segments(rows, waits[rows])
        pieces = shaping.shape(segments, curves.eases[int(ease[rows[0]])], progress)
        parts.append(replace(pieces, segment=rows[pieces.segment]))
    return parts


def _without_eases(
    curves: Curves, segments: Mask, channels: Mask, adapt: bool
) -> tuple[Table, Mask, Mask]:
    """The keys with these segments' eases taken off; the old rows left; the channels to solve.

    With `adapt`, the unbaked segments beside an ease catch up with the animator's edits.
    """
    keys, near = curves.keys.copy(), curves.near
    # Blender has shaped automatic handles around any added key that was left in their segment.
    solve = channels & keys.any(keys["added"] & ~near.from_before(keys["ease"] != 0))
    if adapt:
        solve |= ends.follow_neighbours(keys, curves, channels)
    forget(keys, np.flatnonzero(segments))
    kept = ends.give_back(keys, near, channels)
    return keys.where(kept), kept, solve
