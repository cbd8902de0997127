"""Edits of a move across keys, read as edits of the animator's own keys.

A roving key stands where the move reaches it, and remembers its *own frame*. The keys that do
not rove are the anchors: when they move, the own frames between them are stretched to match. A
roving key that is dragged in time becomes an anchor, and a key set inside the run starts to rove.
No key of a run that is left is moved here.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..easing import During, Easing
from ..keys import GENERATED, SAME_FRAME
from ..rows import groups, ranges
from .format import Eases
from .identify import Trace
from .marks import MarkedKeys, State
from .outcomes import Circumstances
from .run_numbers import is_led
from .snapping import may_be_snapped
from .stamps import hash_rows

_SNAP = 0.5  # Any edit may snap a key to the nearest frame, which is no drag.
_LEAST_APART = 0.1  # Frames between the own frame of a new key and those of its neighbours.

Moves = dict[float, float]  # The frame that each of some frames has gone to.


def bring_poses(
    keys: MarkedKeys, trace: Trace, left: Mask, facts: Circumstances, eases: Eases
) -> tuple[bool, Mask]:
    """In a run with a lead, an anchor that was moved takes along the others of its frame.

    Returns whether any was taken along; and the rows of runs that must be left, since their anchors
    were moved apart, or would pass other keys.
    """
    brought, torn = False, np.zeros(len(keys), bool)
    was, fixed = trace.then.frame, ~keys.added & ~keys.roving
    for run in _runs(keys, trace, left, facts, eases) if is_led(keys.ease, eases).any() else ():
        anchors = run.rows[fixed[run.rows] & ~trace.copied[run.rows]]
        moved = abs(keys.frame[anchors] - was[anchors]) > SAME_FRAME
        if not (run.led and run.follows and moved.any()):
            continue
        poses, pose = np.unique(was[anchors], return_inverse=True)
        poses[pose[moved]] = keys.frame[anchors[moved]]
        behind = abs(keys.frame[anchors] - poses[pose]) > SAME_FRAME
        if not behind.any():
            continue
        frame = keys.frame.copy()
        frame[anchors] = poses[pose]
        rows = np.flatnonzero(fixed & keys.channels_with(anchors[behind])[keys.channel])
        passes = (np.diff(frame[rows]) <= SAME_FRAME) & (np.diff(keys.channel[rows]) == 0)
        if passes.any() or (behind & moved).any():
            torn[run.inside] = True
        else:
            keys.move_in_time(anchors[behind], frame[anchors[behind]])
            brought = True
    return brought, torn


def update_own_frames(
    keys: MarkedKeys, trace: Trace, left: Mask, facts: Circumstances, eases: Eases
) -> tuple[Floats, Mask]:
    """Give the keys of each edited run their new own frames.

    Returns the stretch on either side of each key, and the rows of runs that must be left.
    Keys that were dragged past one another go back to their own frames, so sort them afterwards.
    """
    stretch, stuck = np.full((len(keys), 2), np.nan), np.zeros(len(keys), bool)
    changed = keys.channels_with((keys.frame != trace.then.frame) | ~trace.known | trace.copied)
    for run in _runs(keys, trace, left, facts, eases):
        stretch[run.sides] = 1
        if not changed[keys.channel[run.rows]].any():
            continue
        factor, pinned = _retime(keys, trace, run.rows, run.led)
        stretch[run.sides] = factor[run.rows.searchsorted(run.sides[0]), run.sides[1]]
        if run.follows:
            keys.move_in_time(pinned, keys.own_frame[pinned])
            keys.roving[pinned], keys.own_frame[pinned] = False, 0
            _key_anew(keys, trace, run.rows)
        _take_in_new_keys(keys, trace, run.rows, eases)
        stuck[run.inside] = _settle_order(keys, run.rows, run.follows)
    return stretch, stuck


class _RecordedRun(NamedTuple):
    rows: Ints  # Its keys, wherever they are now.
    inside: Ints  # Those of them that it goes on from.
    sides: tuple[Ints, Ints]  # Each row with 0 if the run arrives there, and with 1 if it goes on.
    led: bool
    follows: bool


def _runs(
    keys: MarkedKeys, trace: Trace, left: Mask, facts: Circumstances, eases: Eases
) -> Iterator[_RecordedRun]:
    source, heads = trace.source, np.column_stack([trace.around[0], trace.row])
    number = (source.run * source.is_baked())[heads]
    led, left = is_led(source.ease, eases)[heads], left | (trace.then.state == State.LEFT)
    rows, side = np.nonzero(number)
    for each in groups(facts.runs(keys.channel[rows], number[rows, side])):
        sides, inside = (rows[each], side[each]), rows[each[side[each] == 1]]
        follows = not left[inside].any()
        yield _RecordedRun(np.unique(sides[0]), inside, sides, bool(led[sides].any()), follows)


def _retime(keys: MarkedKeys, trace: Trace, rows: Ints, led: bool) -> tuple[Floats, Ints]:
    """Stretch the own frames of one run's keys, as its anchors and its dragged keys have moved.

    Returns the stretch on either side of each key, and the rows that a drag has pinned.
    """
    run, recorded = keys[rows], trace.then[rows]
    now, was = run.frame.astype(float), recorded.frame.astype(float)
    anchor, factor = ~run.roving & ~run.added, np.ones((len(rows), 2))
    if (now == was).all():
        return factor, rows[:0]
    has_copies = len(np.unique(run.channel << 32 | trace.row[rows])) < len(rows)
    if has_copies or not anchor.any():  # Each copy has moved as a whole.
        keys.own_frame[rows[~anchor]] += (now - was)[~anchor]
        return factor, rows[:0]

    old_own_frame = np.where(anchor, was, recorded.own_frame)
    sets = [np.arange(len(rows))] if led else _channels_moved_alike(run, recorded, anchor)
    moves = [_anchor_moves(was, now, anchor, each) for each in sets]
    pins: Moves = {}
    for each, move in zip(sets, moves, strict=True):
        inner = each[run.roving[each]]
        dragged = inner[_moved_otherwise(was[inner], now[inner], move)]
        pins |= zip(old_own_frame[dragged], now[dragged], strict=True)

    for each, move in zip(sets, moves, strict=True):
        before, new, after = (
            _stretched(old_own_frame[each] + step, move | pins) for step in (-1e-3, 0, 1e-3)
        )
        factor[each] = np.column_stack([new - before, after - new]) / 1e-3
        new = np.where(abs(new - np.rint(new)) < 1e-3, np.rint(new), new)
        keys.own_frame[rows[each]] = new * ~anchor[each]
    pinned = np.flatnonzero(run.roving & np.isin(old_own_frame, list(pins)))
    keys.own_frame[rows[pinned]] = [pins[frame] for frame in old_own_frame[pinned]]
    return np.where(factor == 0, 1, factor.round(6)), rows[pinned]


def _channels_moved_alike(run: MarkedKeys, recorded: MarkedKeys, anchor: Mask) -> list[Ints]:
    """The rows of each set of channels whose anchors went from the same frames to the same."""
    channel = run.channel - run.channel[0]
    journeys = np.zeros(channel[-1] + 1, np.uint64)
    np.add.at(journeys, channel[anchor], hash_rows(recorded.frame, run.frame)[anchor])
    return groups(journeys[channel])


def _anchor_moves(was: Floats, now: Floats, anchor: Mask, rows: Ints) -> Moves:
    """Of the anchors among `rows`. Where the first or last row roves, the run's end stands in."""
    own = rows[anchor[rows]]
    ends = np.flatnonzero(anchor)[[was[anchor].argmin(), was[anchor].argmax()]]
    if len(own):
        ends = ends[[was[rows].min() < was[own].min(), was[rows].max() > was[own].max()]]
    return {was[row]: now[row] for row in (*ends, *own)}


def _moved_otherwise(was: Floats, now: Floats, moves: Moves) -> Mask:
    """The keys that have neither stayed, nor been shifted or stretched with the anchors."""
    shifts = [0.0, *(new - old for old, new in moves.items())]
    expected = [_stretched(was, moves), *(was + shift for shift in shifts)]
    # Snapping may have shifted the anchors as much again.
    slack = SAME_FRAME + _SNAP * may_be_snapped(now, was) * (1 + any(shifts))
    return abs(now - expected).min(axis=0) > slack


def _stretched(frames: Floats, moves: Moves) -> Floats:
    """Where the frames between the moved ones go. Those beyond go with the nearest."""
    old, new = np.array(sorted(moves.items())).T
    return frames + np.interp(frames, old, new - old)


def _settle_order(keys: MarkedKeys, run: Ints, follows: bool) -> bool:
    """Make the order of the keys that of their own frames. True if the run has to be left.

    A key may have been dragged past roving ones, which keep their order all the same. But where
    two keys would come back to one frame, as after a paste, all stay where they stand.
    """
    curves = np.unique(keys.channel[run])
    own = ranges(keys.bounds[curves], keys.counts[curves])
    own = own[~keys.added[own]]
    frame = np.where(keys.roving[own], keys.own_frame[own], keys.frame[own])
    channel = keys.channel[own]
    in_curve = np.diff(channel) == 0
    crossed = in_curve & (np.diff([frame, keys.frame[own]]) <= 0).any(axis=0)
    collide = (in_curve & (np.diff(frame[np.lexsort((frame, channel))]) <= SAME_FRAME)).any()
    if collide or (crossed.any() and not follows):
        stay = own[keys.roving[own]]
        for side in keys.sides:
            side.was_handle[stay, 0] += keys.frame[stay] - keys.own_frame[stay]
        keys.roving[stay], keys.own_frame[stay] = False, 0
        return True
    back = own[keys.roving[own] & np.isin(channel, channel[1:][crossed])]
    keys.move_in_time(back, keys.own_frame[back])
    return False


def _new_keys(keys: MarkedKeys, trace: Trace, run: Ints) -> list[tuple[int, Ints]]:
    """Each key that was set inside the run, with the run's own keys in its channel."""
    own = run[~keys.added[run]]
    channel = keys.channel[own]
    between = ranges(own[:-1] + 1, (np.diff(own) - 1) * (np.diff(channel) == 0))
    new = between[(trace.row[between] < 0) & ~keys.added[between]]
    return [(row, own[channel == keys.channel[row]]) for row in new.tolist()]


def _key_anew(keys: MarkedKeys, trace: Trace, run: Ints) -> None:
    """The playhead cannot stand on a roving key, so a key on the nearest frame is meant for it.

    The new key hands over its value, and goes with the added ones.
    """
    for row, theirs in _new_keys(keys, trace, run):
        distance = abs(keys.frame[theirs] - keys.frame[row])
        if keys.roving[nearest := theirs[distance.argmin()]] and distance.min() <= _SNAP:
            keys.value[nearest], keys.own_frame[row] = keys.value[row], keys.own_frame[nearest]
            keys.type[row], keys.added[row] = GENERATED, True


def _take_in_new_keys(keys: MarkedKeys, trace: Trace, run: Ints, eases: Eases) -> None:
    """A key set inside the run gets the own frame that the move was playing there."""
    played: dict[float, float] = {}  # The keys of one new pose stay together.
    for row, theirs in _new_keys(keys, trace, run):
        if ease := eases.get(int(keys.ease[before := theirs[theirs < row].max()])):
            if (frame := float(keys.frame[row])) not in played:
                leaves, rests = keys.waits[before].tolist()
                played[frame] = _own_frame_at(
                    keys, run, frame, During(ease.easing, leaves, 1 - rests)
                )
                run = np.append(run, row)  # The next new key has to keep clear of this one.
            keys.own_frame[row], keys.roving[row] = played[frame], True


def _own_frame_at(keys: MarkedKeys, run: Ints, at: float, easing: Easing) -> float:
    """The frame of the animator's own timing that the retimed run plays at the frame `at`.

    Each key of the run knows that for its own place. Between two keys it is interpolated by the
    easing's progress, which is exact for a Whole Move and nearly so for a Steady Speed.
    """
    run = run[np.argsort(keys.frame[run], kind="stable")]
    frame, added = keys.frame[run].astype(float), keys.added[run]
    shown = np.where(added | keys.roving[run], keys.own_frame[run], keys.frame[run])
    stops = frame[~added & ~keys.roving[run]]
    start, end = stops[stops < at].max(initial=frame[0]), stops[stops > at].min(initial=frame[-1])
    inside = (frame >= start) & (frame <= end)
    progress = easing((np.append(at, frame[inside]) - start) / (end - start))
    order = np.argsort(progress[1:], kind="stable")
    played = np.interp(progress[0], progress[1:][order], shown[inside][order])
    # The new key must stay between its neighbours, though an easing may swing back or rest.
    after = np.searchsorted(frame[~added], at, "right").clip(1, np.count_nonzero(~added) - 1)
    low, high = np.sort(shown[~added][after - 1 : after + 1])
    if frame[~added][after - 1] == at:  # Another channel has a key here.
        return float(shown[~added][after - 1])
    margin = min(_LEAST_APART, (high - low) / 3)
    # A key sits where the move first reaches it. After a swing back or at rest, that is not here.
    so_far = easing(np.linspace(0, (at - start) / (end - start), 64))
    if not (so_far[:-1].max() <= so_far[-1] and low < played < high):
        played = at if low + margin < at < high - margin else (low + high) / 2
    return float(np.clip(played, low + margin, high - margin))
