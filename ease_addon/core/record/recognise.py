"""Reading edited keys: which are Ease's, which ease each segment has, and what is due for it.

Each key is traced to its row in a record, and takes that row's marks with it, as a key takes its
interpolation in Blender. Then each segment is followed or left.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Mask
from ..keys import BEZIER, KEYFRAME, Keys
from . import originals, outcomes, roving, stamps
from .format import Eases
from .identify import Elsewhere, Trace, identify, take_marks
from .inheriting import Pairs, hand_out_eases
from .marks import MarkedKeys, Neighbours, State
from .motions import Motions
from .outcomes import Circumstances, Command
from .shapes import Shapes


@dataclass(frozen=True)
class Recognised:
    """The keys with marks and without stamps, and what the edit has done."""

    keys: MarkedKeys
    left: Mask  # The segments that have to play just as the edit made them.
    just_left: Mask  # Those of them that played their named ease until now.
    unmerged: Mask  # The keys whose values snapping had changed.
    taken_along: Mask  # The keys that were moved with another channel's key of the same pose.
    to_stretch: Shapes  # For the left segments whose ends have moved.


def recognise(
    keys: Keys, recorded: MarkedKeys, elsewhere: Elsewhere, eases: Eases, facts: Circumstances
) -> Recognised:
    """Unedited channels just take their recorded marks. The others are compared with the record.

    `recorded` has the same channels, empty where none was baked. `eases` gains reversed ones.
    """
    marked, edited = MarkedKeys.blank(keys), facts.edited[keys.channel]
    if len(keys) and edited.all():
        return _read_edit(marked, recorded, elsewhere, eases, facts)

    if (same := ~edited & (recorded.counts > 0)[keys.channel]).any():
        row = np.arange(len(keys)) + (recorded.bounds - keys.bounds)[keys.channel]
        with_blank_last = MarkedKeys.stack([recorded, MarkedKeys.zeros([1])])
        take_marks(marked, with_blank_last[np.where(same, row, -1)])
        # A handle's type may change, and nothing move.
        originals.adopt_edits(marked, np.zeros((len(keys), 2), bool))
    left, just_left, unmerged, along = np.zeros((4, len(keys)), bool)
    if not len(rows := np.flatnonzero(edited)):
        return Recognised(marked, left, just_left, unmerged, along, Shapes.none())

    part = _read_edit(
        marked[rows], recorded[facts.edited[recorded.channel]], elsewhere, eases, facts
    )
    for name, column in part.keys.columns().items():
        getattr(marked, name)[rows] = column
    left[rows], just_left[rows] = part.left, part.just_left
    unmerged[rows], along[rows] = part.unmerged, part.taken_along
    shapes = replace(part.to_stretch, starts=rows[part.to_stretch.starts])
    return Recognised(marked, left, just_left, unmerged, along, shapes)


@np.errstate(all="ignore")  # Keys that are not finite are skipped later.
def _read_edit(
    keys: MarkedKeys, recorded: MarkedKeys, elsewhere: Elsewhere, eases: Eases, facts: Circumstances
) -> Recognised:
    # Which key is which, how has each moved, and which segments does that leave?
    trace, gone = identify(keys, recorded, elsewhere)
    motions = Motions.of(keys, trace)
    if (keyed := outcomes.keyed_over(keys, trace, motions, facts)).any():
        keys.forget_marks(keyed)
        keys.type[keyed], trace = KEYFRAME, replace(trace, row=np.where(keyed, -1, trace.row))
        motions = Motions.of(keys, trace)
    left, lost_key = outcomes.judge(keys, trace, motions, gone, facts)

    # Runs take keys along, and these may pass others.
    along = roving.follow_runs(keys, trace, left, facts.traits, eases)
    motions.moved[along] = True
    if (order := keys.order()) is not None:
        keys, trace, motions = keys[order], trace[order], motions[order]
        left, lost_key, along = left[order], lost_key[order], along[order]

    # Each segment gets its ease, and each frozen key its original handles where they now belong.
    pairs, previews = Pairs(keys, trace, motions, left), outcomes.begins_preview(keys, trace)
    hand_out_eases(keys, trace, pairs, eases)
    originals.carry(keys, trace, pairs, motions.scale)

    # What is due: a fit for a segment that has changed, or a stretch if it was left earlier.
    near = Neighbours.of(keys)
    moved = motions.moved | trace.copied | (motions.scale != 1).any(axis=1)
    same_ends = (pairs.kept | pairs.mirrored) & near.from_after(trace.known)
    stretched = (keys.state == State.LEFT) & same_ends & (moved | near.from_after(moved)) & ~left
    starts = np.flatnonzero(stretched)
    ends = trace.row[starts], trace.row[near.after[starts]]
    to_stretch = Shapes.recorded(starts, trace.source, ends, motions.scale[starts, 1])
    changed = _changed(keys, trace, near, moved, facts.loop_changed)
    just_left = _set_states(keys, near, left, lost_key, changed, previews)

    # Left keys may belong to no ease, as when their start key is gone. They become the animator's.
    orphans = left & ~near.from_head(keys.ease != 0)
    if facts.command is Command.UNSEEN:  # Refresh and Remove delete them, but for pasted ones.
        keys.forget_marks(orphans & keys.added & trace.copied)
    else:
        originals.hand_over(keys, orphans)
    originals.adopt_edits(keys, motions.handle_edited)
    originals.adopt_new_ends(keys, ~trace.known | trace.replaces)
    reshaped = stamps.digests(keys) != stamps.digests(recorded)
    reshaped |= keys.channels_with(motions.moved) | facts.loop_changed
    keys.unsolved[keys.frozen & reshaped[keys.channel]] = True
    return Recognised(keys, left, just_left, trace.unmerged, along, to_stretch)


def _changed(keys: MarkedKeys, trace: Trace, near: Neighbours, moved: Mask, loops: Mask) -> Mask:
    """The segments that are not just their recorded keys, in their order and in their places.

    Where the `loops` of a channel have changed, so have the segments at its seam, and its runs.
    """
    # A run may have lost the segment on the far side of a roving key.
    row = np.append(trace.row, -1)  # Where there is no neighbour, it finds that −1.
    beside_new = (trace.around.before != row[near.before]) | (trace.around.after != row[near.after])
    touched = moved | ~trace.known | trace.replaces | (keys.roving & beside_new)
    piece_changed = touched | keys.before(touched) | (np.roll(trace.row, -1) != trace.row + 1)
    at_seam = (near.before < 0) | near.starts_last | (keys.run != 0)
    return piece_changed | near.containing(piece_changed) | (at_seam & loops[keys.channel])


def _set_states(
    keys: MarkedKeys, near: Neighbours, left: Mask, lost_key: Mask, changed: Mask, previews: Mask
) -> Mask:
    """Returns the segments that have just been left."""
    state, eased = keys.state, keys.ease != 0
    # A muted ease, and one that is previewed as a hold, has no keys of its own to leave.
    dormant = (state == State.MUTED) | ((state == State.PREVIEW) & ~near.containing(keys.added))
    just_left = eased & left & ~dormant & (state != State.LEFT)
    resumed = (state == State.PREVIEW) & (keys.interpolation == BEZIER)
    state[eased & (resumed | (changed & (state == State.FITTED)))] = State.OUTDATED
    state[eased & previews] = State.PREVIEW
    state[just_left] = State.LEFT
    keys.lost_key[lost_key & ~dormant & near.own] = True
    return just_left
