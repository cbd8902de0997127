"""Follow or leave: which segments an edit has changed in a way that their ends do not explain.

Leaving loses nothing, so it is the default. A segment is followed only if every one of its keys
is explained by one of the rules here.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..arrays import Floats, Mask
from ..keys import BEZIER, SAME_FRAME, rounding
from ..rows import hash_rows
from ..traits import Traits
from .identify import Trace
from .marks import MarkedKeys, Neighbours, State, Use
from .motions import Motions

_NO_CHANGE = 1e-4  # As a share of the move: a key this near to the curve was set on it.


class Command(Enum):
    """What the keys alone cannot tell of an edit."""

    DELETE = auto()
    INSERT_KEY = auto()  # It also keys what has not changed.
    POSE = auto()  # Anything done outside the editors of keys, which changes keys by keying.
    OTHER = auto()
    UNSEEN = auto()  # Any number of edits that following did not see, as Refresh finds them.


@dataclass(frozen=True)
class Circumstances:
    """What is known of an edit beside the keys. Arrays have a row for each channel."""

    command: Command
    traits: Traits
    edited: Mask  # It, or another of its property or its run, is not as the record left it.
    loop_changed: Mask  # It has gained or lost a loop, or another extrapolation.
    playhead: Floats  # In the channel's own time.


def keyed_over(keys: MarkedKeys, trace: Trace, motions: Motions, facts: Circumstances) -> Mask:
    """The added keys that the animator has keyed, which makes them new keys of theirs."""
    then, channel = trace.then, keys.channel
    in_place = keys.added & ~trace.copied & (keys.frame == then.frame)
    if facts.command is Command.UNSEEN:
        # In doubt a new value is a pose, unless a key beside it has changed by as much.
        shift = keys.value - then.value
        alike = abs(np.diff(shift)) <= 2 * rounding(np.maximum(abs(keys.co), abs(then.co)))[1:, 1]
        keyed = in_place & motions.astray & ~np.append(alike, False) & ~np.append(False, alike)
        # A script may key one axis alone, but a rotation needs all four channels on one frame.
        may_go_along = in_place & facts.traits.quaternion[channel]
    elif facts.command in (Command.INSERT_KEY, Command.POSE):
        at_playhead = abs(keys.frame - facts.playhead[channel]) < SAME_FRAME
        # Recording during playback sets many keys, on frames that the playhead has since left.
        may_go_along = in_place & (at_playhead | keys.channels_with(~trace.known)[channel])
        keyed = may_go_along & motions.astray
        if facts.command is Command.INSERT_KEY:  # Keying it as it stands only selects it.
            keyed |= in_place & at_playhead & keys.select_control_point
    else:
        return np.zeros_like(in_place)
    # Keying a property leaves no trace in a component that is unchanged, so those go along.
    pose = hash_rows(facts.traits.property[channel], keys.frame)
    return keyed | (may_go_along & np.isin(pose, pose[keyed | ~trace.known]))


def judge(
    keys: MarkedKeys, trace: Trace, motions: Motions, gone: Mask, facts: Circumstances
) -> tuple[Mask, Mask]:
    """All keys of the segments that are left, and of those that have lost one of the animator's."""
    near, missing = Neighbours.of(keys), _gone_unexplained(keys, trace, gone, facts.command)
    unexplained = (
        _edited_by_hand(keys, trace, motions)
        | _given_another_interpolation(keys, trace, near)
        | _set_on_the_curve(keys, trace, facts.traits)
        | _beside_gaps(keys, trace, missing)
    )
    lost = _beside_lost_poses(keys, trace, missing & ~trace.source.added)
    return _whole_segments(keys, near, unexplained), _whole_segments(keys, near, lost)


def begins_preview(keys: MarkedKeys, trace: Trace) -> Mask:
    """The start keys that were switched to Constant or Linear, to judge the poses."""
    then = trace.then
    switched = (keys.interpolation != then.interpolation) & (keys.interpolation != BEZIER)
    follows = np.isin(then.state, (State.FITTED, State.OUTDATED))
    return switched & follows & (then.right_use == Use.EASE) & ~trace.replaces


def _edited_by_hand(keys: MarkedKeys, trace: Trace, motions: Motions) -> Mask:
    """The keys after which a key or a handle of an ease has moved on its own."""
    left = motions.handle_edited[:, 0] & (keys.added | (trace.then.left_use == Use.EASE))
    right = motions.handle_edited[:, 1] & (keys.added | (trace.then.right_use == Use.EASE))
    return motions.astray | motions.start_of_astray | right | keys.before(left)


def _given_another_interpolation(keys: MarkedKeys, trace: Trace, near: Neighbours) -> Mask:
    """The keys of an ease with a new interpolation, unless that begins or ends a preview."""
    then = trace.then
    changed = trace.known & ~trace.replaces & (keys.interpolation != then.interpolation)
    changed &= keys.added | (then.right_use == Use.EASE)
    return changed & ~near.from_head(begins_preview(keys, trace) | (then.state == State.PREVIEW))


def _set_on_the_curve(keys: MarkedKeys, trace: Trace, traits: Traits) -> Mask:
    """The keys around a new one inside an ease, unless it is one new pose.

    A key with the value that played there asks for no change. Several at once are a tool's work.
    """
    if trace.known.all():
        return ~trace.known
    old, ends = (
        Neighbours.among(keys, trace.known),
        Neighbours.among(keys, trace.known & ~keys.added),
    )
    its_end = trace.around.after
    turned_round = (trace.row[ends.before] == its_end) & (trace.row[ends.after] != its_end)
    inside = ends.from_before(trace.then.is_baked() & ~turned_round) & (ends.after >= 0)
    new = np.flatnonzero(~trace.known & inside)
    start, channel, frame = ends.before[new], keys.channel[new], keys.frame[new]

    # Compare each with what its recorded segment played there.
    source, first, last = trace.source, trace.row[start], its_end[start]
    piece = trace.row[old.before[new]]
    piece += (source.frame[piece + 1] <= frame) & (piece + 1 < last)  # It was keyed over.
    change = abs(source.value[last] - source.value[first])
    off = abs(keys.value[new] - source.played(piece, frame))
    posed = off > _NO_CHANGE * change + rounding(keys.co[new])[:, 1]

    # One changed component makes a new pose of its whole property, or its whole run.
    run = source.run[first]
    whole = np.where(run != 0, ~traits.runs(channel, run), traits.property[channel])
    pose = hash_rows(whole, frame)
    posed = np.isin(pose, pose[posed])
    # Where nothing moves, following plays the same as leaving.
    level = (change == 0) & (last == first + 1) & (source.state[first] == State.FITTED)
    several = np.bincount(start)[start] > 1
    unexplained = keys.mask(new[several | ~(posed | level)])
    return unexplained | keys.before(unexplained)


def _gone_unexplained(keys: MarkedKeys, trace: Trace, gone: Mask, command: Command) -> Mask:
    """A key may be deleted, another may land on its frame, or keys may be pasted over it.

    But an added key has no right to the place of one of the animator's.
    """
    source, missing = trace.source, gone & (command is not Command.DELETE)
    if missing.any():
        first, last = keys.frame_range(trace.copied)[:, source.channel[missing]]
        pasted_over = (first <= source.frame[missing]) & (source.frame[missing] <= last)
        successor = keys.on_frames_of(source, missing, among=keys.channel >= 0)
        usurped = keys.added[successor] & ~source.added[missing]
        missing[missing.copy()] = np.where(successor >= 0, usurped, ~pasted_over)
    return missing


def _beside_gaps(keys: MarkedKeys, trace: Trace, missing: Mask) -> Mask:
    """The keys after which recorded ones are missing, and added ones that have lost their start."""
    original = trace.known & ~trace.copied
    gap_after = original & trace.source.before(missing)[trace.row]
    gap_before = original & trace.source.after(missing)[trace.row]
    return gap_after | (gap_before & keys.added) | keys.before(gap_before)


def _beside_lost_poses(keys: MarkedKeys, trace: Trace, lost: Mask) -> Mask:
    """The keys that were next to these rows of the source, or have landed on their frames."""
    lost_before, lost_after = lost[trace.around.before], lost[trace.around.after]
    beside = (lost_after | keys.before(lost_before & ~keys.added)) & ~trace.copied
    return beside | (trace.source.on_frames_of(keys, keys.channel >= 0, among=lost) >= 0)


def _whole_segments(keys: MarkedKeys, near: Neighbours, rows: Mask) -> Mask:
    """With the other rows of their segments. Keys before a curve's first own key count as one."""
    segment = np.where(near.head >= 0, near.head, keys.bounds[keys.channel])
    return keys.mask(segment[rows])[segment]
