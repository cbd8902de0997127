"""Follow or leave: which segments an edit has changed in a way that their ends do not explain.

Leaving loses nothing, so it is the default. A segment is followed only if every one of its keys
is explained by one of the rules here.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Self

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BEZIER, CONSTANT, KEYFRAME, LINEAR, SAME_FRAME
from ..rows import Rows
from .identify import Trace, on_frames
from .marks import MarkedKeys, Neighbours, State, Use
from .motions import Motions, rounding
from .run_numbers import identities
from .stamps import hash_rows

_NO_CHANGE = 1e-4  # As a share of the move: a key this near to the curve was set on it.


class Command(Enum):
    """What the keys alone cannot tell of an edit."""

    DELETE = auto()
    INSERT_KEY = auto()  # It also keys what has not changed.
    POSE = auto()  # Anything done outside the editors of keys, which changes keys by keying.
    OTHER = auto()
    UNSEEN = auto()  # Any number of edits, with nobody watching.


@dataclass(frozen=True, eq=False)
class Circumstances(Rows):
    """What is known of each channel beside its keys."""

    edited: Mask  # It is not just as the record left it.
    looped: Mask  # It has gained or lost a loop, or another extrapolation.
    owner: Ints  # These two say which channels can share a run: see `run_numbers`.
    clock: Ints
    property: Ints  # The same for the channels of one property.
    quaternion: Mask
    playhead: Floats  # In the channel's own time.
    command: Command

    def runs(self, channel: Ints, run: Ints) -> Ints:
        """For segments in these channels, with these run numbers: equal for those of one run."""
        return identities(run, self.owner[channel], self.clock[channel])


@dataclass(frozen=True, eq=False)
class Verdict(Rows):
    """A row for each key, which speaks of the segment that the key starts or lies in."""

    left: Mask
    has_gap: Mask  # Keys of it are gone, with or without an explanation.
    lost_key: Mask  # One of the animator's keys is gone without one.

    @classmethod
    def of(
        cls, keys: MarkedKeys, trace: Trace, motions: Motions, gone: Mask, facts: Circumstances
    ) -> Self:
        near = Neighbours.of(keys)
        missing = _gone_unexplained(keys, trace, gone, facts.command)
        gap = _around_gaps(keys, trace, missing)
        odd = _edited_by_hand(keys, trace, motions) | _set_on_the_curve(keys, trace, near, facts)
        odd |= _given_another_interpolation(keys, trace, near) | gap
        left = _with_companions(keys, trace, _whole_segments(keys, near, odd), facts)
        lost = _beside_lost_poses(keys, trace, near, missing & ~trace.source.added)
        gaps = (_whole_segments(keys, near, m) for m in (_around_gaps(keys, trace, gone), lost))
        return cls(left, *gaps)


def give_keyed_over(
    keys: MarkedKeys, trace: Trace, motions: Motions, facts: Circumstances
) -> Trace:
    """An added key that the animator has keyed is a new key of theirs. Returns the new trace."""
    then, channel = trace.then, keys.channel
    in_place = keys.added & ~trace.copied & (keys.frame == then.frame)
    keyed = in_place & ~motions.with_ends
    if facts.command is Command.UNSEEN:
        # In doubt a new value is a pose, unless a key beside it has changed by as much.
        shift = keys.value - then.value
        alike = abs(np.diff(shift)) <= 2 * rounding(np.maximum(abs(keys.co), abs(then.co)))[1:, 1]
        keyed &= ~(np.append(alike, False) | np.append(False, alike))
        in_place &= facts.quaternion[channel]
    elif facts.command in (Command.INSERT_KEY, Command.POSE):
        at_playhead = abs(keys.frame - facts.playhead[channel]) < SAME_FRAME
        # Recording during playback sets many keys, on frames that the playhead has since left.
        in_place &= at_playhead | keys.channels_with(~trace.known)[channel]
        keyed &= in_place
        if facts.command is Command.INSERT_KEY:  # Keying it as it stands only selects it.
            keyed |= in_place & at_playhead & keys.select_control_point
    else:
        return trace
    # Keying a property leaves no trace in a component that is unchanged.
    rows, new = np.flatnonzero(in_place), np.flatnonzero(keyed | ~trace.known)
    column, new_columns = (
        hash_rows(facts.property[channel[r]], keys.frame[r]) for r in (rows, new)
    )
    keyed[rows] |= np.isin(column, new_columns)
    keys.forget_marks(keyed)
    keys.type[keyed] = KEYFRAME
    return replace(trace, row=np.where(keyed, -1, trace.row)) if keyed.any() else trace


def _edited_by_hand(keys: MarkedKeys, trace: Trace, motions: Motions) -> Mask:
    """The keys after which a key or a handle has moved on its own."""
    then, astray = trace.then, keys.added & ~motions.with_ends
    # Blender shortens a handle to make way for a new key.
    is_new = np.pad(~trace.known | trace.replaces, 1)
    left, right = (
        ~kept & ~is_new[1:-1] & ~beside & (keys.added | (side.use == Use.EASE))
        for kept, beside, side in zip(
            motions.handles_kept.T, (is_new[:-2], is_new[2:]), then.sides, strict=True
        )
    )
    odd = astray | right | _row_before(keys, left)
    odd[motions.start[astray & ~trace.copied & (motions.start >= 0)]] = True  # It may have left.
    return odd


def _given_another_interpolation(keys: MarkedKeys, trace: Trace, near: Neighbours) -> Mask:
    """Unless that begins or ends a preview: animators switch to Constant to judge the poses."""
    then = trace.then
    changed = trace.known & ~trace.replaces & (keys.interpolation != then.interpolation)
    changed &= keys.added | (then.right_use == Use.EASE)
    previews = near.own & (begins_preview(keys, trace) | (then.state == State.PREVIEW))
    return changed & ~np.append(previews, False)[near.head]


def begins_preview(keys: MarkedKeys, trace: Trace) -> Mask:
    then = trace.then
    switched = (keys.interpolation != then.interpolation) & (keys.interpolation != BEZIER)
    follows = np.isin(then.state, (State.FITTED, State.OUTDATED))
    return switched & follows & (then.right_use == Use.EASE) & ~trace.replaces


def _set_on_the_curve(
    keys: MarkedKeys, trace: Trace, near: Neighbours, facts: Circumstances
) -> Mask:
    """The keys around a new one inside an ease, unless it is one new pose.

    A key with the value that played there asks for no change. Several at once are a tool's work.
    """
    old, ends = Neighbours.among(keys, trace.known), Neighbours.among(keys, trace.known & near.own)
    its_end = trace.around[1]
    turned_round = (trace.row[ends.before] == its_end) & (trace.row[ends.after] != its_end)
    inside = ends.from_before(trace.then.is_baked() & ~turned_round) & (ends.after >= 0)
    new = np.flatnonzero(~trace.known & inside)
    odd, start, channel = np.zeros(len(keys), bool), ends.before[new], keys.channel[new]
    if not len(new):
        return odd
    source, first, last = trace.source, trace.row[start], its_end[start]
    piece = trace.row[old.before[new]]
    piece += (source.frame[piece + 1] <= keys.frame[new]) & (piece + 1 < last)  # It was keyed over.
    change = abs(source.value[last] - source.value[first])
    off = abs(keys.value[new] - _played(source, piece, keys.frame[new]))
    posed = off > _NO_CHANGE * change + rounding(keys.co[new])[:, 1]
    # One changed component makes a new pose of its whole property, or its whole run.
    run = source.run[first]
    whole = np.where(run != 0, ~facts.runs(channel, run), facts.property[channel])
    column = hash_rows(whole, keys.frame[new])
    posed = np.isin(column, column[posed])
    # Where nothing moves, following plays the same as leaving.
    level = (change == 0) & (last == first + 1) & (source.state[first] == State.FITTED)
    odd[new] = ~(posed | level) | (np.bincount(start)[start] > 1)
    return odd | _row_before(keys, odd)


def _played(keys: MarkedKeys, pieces: Ints, frames: Floats) -> Floats:
    """What the pieces that start at these rows play at a frame each."""
    a, d, kind = keys.co[pieces].astype(float), keys.co[pieces + 1], keys.interpolation[pieces]
    b = np.where((kind == LINEAR)[:, None], a, keys.handle_right[pieces])
    c = np.where((kind == LINEAR)[:, None], d, keys.handle_left[pieces + 1])
    t, step = np.full((len(pieces), 1), 0.5), 0.25
    for _ in range(30):  # Time never runs backwards in a piece, so halving finds its parameter.
        point = (1 - t) ** 2 * ((1 - t) * a + 3 * t * b) + t * t * (3 * (1 - t) * c + t * d)
        t, step = t + np.where(point[:, :1] < frames[:, None], step, -step), step / 2
    return np.where(kind == CONSTANT, a[:, 1], point[:, 1])


def _gone_unexplained(keys: MarkedKeys, trace: Trace, gone: Mask, command: Command) -> Mask:
    """A key may be deleted, another may land on its frame, or keys may be pasted over it.

    But an added key has no right to the place of one of the animator's.
    """
    source, rows = trace.source, np.flatnonzero(gone & (command is not Command.DELETE))
    missing = np.zeros(len(source), bool)
    if not len(rows):
        return missing
    successor = on_frames(source, rows, keys, np.arange(len(keys)))
    missing[rows] = (successor >= 0) & keys.added[successor] & ~source.added[rows]
    rows = rows[successor < 0]
    first, last = np.full((2, source.channel_count), [[np.inf], [-np.inf]])
    np.minimum.at(first, keys.channel[trace.copied], keys.frame[trace.copied])
    np.maximum.at(last, keys.channel[trace.copied], keys.frame[trace.copied])
    frame, channel = source.frame[rows], source.channel[rows]
    missing[rows] = (frame < first[channel]) | (frame > last[channel])
    return missing


def _around_gaps(keys: MarkedKeys, trace: Trace, gone: Mask) -> Mask:
    """The keys after which recorded ones are missing, and added ones that have lost their start."""
    channel, row = trace.source.channel, trace.row
    before, after = (
        trace.known & ~trace.copied & gone[beside] & (channel[beside] == channel[row])
        for beside in (np.maximum(row - 1, -1), row + 1)
    )
    return after | (before & keys.added) | _row_before(keys, before)


def _beside_lost_poses(keys: MarkedKeys, trace: Trace, near: Neighbours, lost: Mask) -> Mask:
    """The keys that were next to these rows of the source, or have landed on their frames."""
    before, after = (lost[row] for row in trace.around)
    beside = (after | _row_before(keys, before & near.own)) & ~trace.copied
    return beside | (on_frames(keys, np.arange(len(keys)), trace.source, np.flatnonzero(lost)) >= 0)


def _with_companions(keys: MarkedKeys, trace: Trace, left: Mask, facts: Circumstances) -> Mask:
    """The four channels of a rotation are left together, and so is all of a run."""
    if not left.any():
        return left
    near, channel = Neighbours.of(keys), keys.channel
    rows = np.flatnonzero(facts.quaternion[channel])
    rotation = hash_rows(facts.property[channel[rows]], keys.frame[near.head[rows]])
    left[rows] = np.isin(rotation, rotation[left[rows]])
    # Each key, even a new one, is in the run that its segment's start key was recorded in.
    start = Neighbours.among(keys, trace.known & near.own).head
    number = np.where(start >= 0, trace.then.run[start], 0)
    rows = np.flatnonzero(number)
    run = facts.runs(channel[rows], number[rows])
    left[rows] = np.isin(run, run[left[rows]])
    return left


def _whole_segments(keys: MarkedKeys, near: Neighbours, rows: Mask) -> Mask:
    """With the other rows of their segments. Keys before a curve's first own key count as one."""
    segment = np.where(near.head >= 0, near.head, keys.bounds[keys.channel])
    return np.bincount(segment[rows], minlength=len(keys))[segment] > 0


def _row_before(keys: MarkedKeys, rows: Mask) -> Mask:
    return np.append(rows[1:] & (np.diff(keys.channel) == 0), False)
