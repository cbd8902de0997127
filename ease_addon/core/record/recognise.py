"""Reading edited keys: which are Ease's, which ease each segment has, and what is due for it.

Each key is traced to its row in a record, and takes that row's marks with it, as a key takes its
interpolation in Blender. Then each segment is followed or left.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Mask
from ..keys import BEZIER, Keys
from . import inheriting, originals, outcomes, roving, stamps
from .format import Eases
from .identify import Elsewhere, Trace, identify
from .inheriting import Pairs
from .marks import MarkedKeys, Neighbours, State, Use
from .motions import Motions
from .outcomes import Circumstances, Command, Verdict
from .shapes import Shapes


@dataclass(frozen=True)
class Recognised:
    """The keys with marks and without stamps, and what the edit has done."""

    keys: MarkedKeys
    left: Mask  # The segments that have to play just as the edit made them.
    just_left: Mask  # Those of them that played their named ease until now.
    unmerged: Mask  # The keys whose values snapping had changed.
    to_stretch: Shapes  # For the left segments whose ends have moved.


def recognise(
    keys: Keys, recorded: MarkedKeys, elsewhere: Elsewhere, eases: Eases, facts: Circumstances
) -> Recognised:
    """`recorded` has the same channels, empty where none was baked. `eases` gains reversed ones."""
    # An edit of one channel bears on the others of its property, and of its run.
    in_run = recorded.channels_with(recorded.run != 0)
    edited = facts.edited | (in_run & np.isin(facts.clock, facts.clock[facts.edited]))
    edited |= np.isin(facts.property, facts.property[edited])
    marked = MarkedKeys.blank(keys)
    if edited.all() and len(keys):
        return _read_edit(marked, recorded, elsewhere, eases, facts)

    same = ~edited & (recorded.counts > 0)
    row = np.where(same[keys.channel], np.arange(len(keys)), -1)
    row[row >= 0] += (recorded.bounds - keys.bounds)[keys.channel[row >= 0]]
    if same.any():
        then = MarkedKeys.stack([recorded, MarkedKeys.zeros([1])])[row]
        stamps.take_off(marked, then)
        _take_marks(marked, then)
        originals.adopt_edits(marked)  # A handle's type may change, and nothing move.
    left, just_left, unmerged = np.zeros((3, len(keys)), bool)
    whole = Recognised(marked, left, just_left, unmerged, Shapes.none())
    if not len(rows := np.flatnonzero(edited[keys.channel])):
        return whole
    which = np.flatnonzero(edited)
    part = _read_edit(
        marked.channels(which), recorded.channels(which), elsewhere, eases, facts[which]
    )
    for name, column in replace(part.keys, channel=keys.channel[rows]).columns().items():
        getattr(marked, name)[rows] = column
    left[rows], just_left[rows], unmerged[rows] = part.left, part.just_left, part.unmerged
    return replace(whole, to_stretch=replace(part.to_stretch, starts=rows[part.to_stretch.starts]))


@np.errstate(all="ignore")  # Keys that are not finite are skipped later.
def _read_edit(
    keys: MarkedKeys, recorded: MarkedKeys, elsewhere: Elsewhere, eases: Eases, facts: Circumstances
) -> Recognised:
    trace, gone = identify(keys, recorded, elsewhere)
    _take_marks(keys, trace.then)
    keys.frozen[trace.replaces] = False
    motions = Motions.of(keys, trace)
    trace = outcomes.give_keyed_over(keys, trace, motions, facts)
    verdict = Verdict.of(keys, trace, motions, gone, facts)

    brought, torn = roving.bring_poses(keys, trace, verdict.left, facts, eases)
    if brought:  # From here on, it is as if the animator had moved those keys too.
        order = np.lexsort((keys.frame, keys.channel))
        keys, trace, torn = keys[order], trace[order], torn[order]
        motions = Motions.of(keys, trace)
        verdict = Verdict.of(keys, trace, motions, gone, facts)
    verdict.left[torn] = True
    stretch, stuck = roving.update_own_frames(keys, trace, verdict.left, facts, eases)
    verdict.left[stuck] = True
    order = np.lexsort((keys.frame, keys.channel))
    if (np.diff(order) != 1).any():  # Roving keys have gone back to their own frames.
        keys, trace, motions, verdict = keys[order], trace[order], motions[order], verdict[order]
        stretch = stretch[order]

    mirrored = inheriting.mirrored(keys, trace, motions) & ~verdict.left
    turned = mirrored | Pairs(keys, trace).near.from_before(mirrored)
    previews = outcomes.begins_preview(keys, trace)
    originals.carry(keys, trace, motions, turned, stretch)
    inheriting.hand_out_eases(keys, trace, mirrored, eases)

    near = Neighbours.of(keys)
    paired = (Pairs(keys, trace).kept | mirrored) & near.from_after(trace.known)
    moved = motions.moved | trace.copied | (motions.scale != 1).any(axis=1)
    ends_moved = moved | near.from_after(moved)
    stretched = np.flatnonzero((keys.state == State.LEFT) & paired & ends_moved & ~verdict.left)
    ends = trace.row[stretched], trace.row[near.after[stretched]]
    to_stretch = Shapes.recorded(stretched, trace.source, ends, motions.scale[stretched, 1])

    changed = ~paired | ends_moved | _disturbed(keys, trace, motions, verdict, facts.looped)
    just_left = _set_states(keys, verdict, changed, previews)
    _release_remains(keys, trace, verdict.left, facts.command)
    originals.adopt_edits(keys)
    originals.adopt_new_ends(keys, ~trace.known | trace.replaces)
    reshaped = keys.channels_with(motions.moved) | (
        stamps.digests(keys) != stamps.digests(recorded)
    )
    keys.unsolved[keys.frozen & (reshaped | facts.looped)[keys.channel]] = True
    return Recognised(keys, verdict.left, just_left, trace.unmerged, to_stretch)


def _take_marks(keys: MarkedKeys, then: MarkedKeys) -> None:
    for column, recorded in zip(keys.marks, then.marks, strict=True):
        column[:] = recorded


def _disturbed(
    keys: MarkedKeys, trace: Trace, motions: Motions, verdict: Verdict, looped: Mask
) -> Mask:
    """The segments that need a new fit even if their ends are as they were."""
    near, then, row = Neighbours.of(keys), trace.then, np.append(trace.row, -1)
    new_before, new_after = trace.around[0] != row[near.before], trace.around[1] != row[near.after]
    strangers = near.containing(motions.moved | trace.copied | new_before)
    # A run may have lost the segment on the far side of a roving key.
    retimed = keys.roving & ((keys.own_frame != then.own_frame) | new_before | new_after)
    retimed |= trace.replaces
    at_an_end = (near.before < 0) | (near.after[near.after] < 0) | (keys.run != 0)
    disturbed = strangers | retimed | near.from_after(retimed) | verdict.has_gap
    return disturbed | (keys.ease != then.ease) | (at_an_end & looped[keys.channel])


def _set_states(keys: MarkedKeys, verdict: Verdict, changed: Mask, previews: Mask) -> Mask:
    """Returns the segments that have just been left."""
    state, eased, near = keys.state, keys.ease != 0, Neighbours.of(keys)
    # A muted ease, and one that is previewed as a hold, has no keys of its own to leave.
    dormant = (state == State.MUTED) | ((state == State.PREVIEW) & ~near.containing(keys.added))
    just_left = eased & verdict.left & ~dormant & (state != State.LEFT)
    resumed = (state == State.PREVIEW) & (keys.interpolation == BEZIER)
    state[eased & (resumed | (changed & (state == State.FITTED)))] = State.OUTDATED
    state[eased & previews] = State.PREVIEW
    state[just_left] = State.LEFT
    keys.lost_key[verdict.lost_key & ~dormant & near.own] = True
    return just_left


def _release_remains(keys: MarkedKeys, trace: Trace, left: Mask, command: Command) -> None:
    """A left stretch that has no ease is the animator's, with its added keys and its handles."""
    near = Neighbours.of(keys)
    loose = left & ~np.append(keys.ease != 0, False)[near.head]
    if command is Command.UNSEEN:  # Refresh and Remove are orders: what a deleted end left, goes.
        keys.forget_marks(loose & keys.added & trace.copied)
        return
    piece = loose & np.append(np.diff(keys.channel) == 0, False)
    for side, rows in zip(keys.sides, (np.roll(piece, 1), piece), strict=True):
        rows = rows & keys.frozen
        side.use[rows], keys.roving[rows] = Use.OWN, False
        for each in keys.sides:
            each.was_kind[rows] = each.kind[rows]
    keys.forget_marks(loose & keys.added)
