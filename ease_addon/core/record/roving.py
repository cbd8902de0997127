"""Edits of a move across keys, read as edits of the animator's own keys.

A roving key stands where the move reaches it, and remembers its *own frame*. The keys that do
not rove are the anchors: when they move, the own frames between them are stretched to match. A
roving key that is dragged in time becomes an anchor, and a key set inside the run starts to rove.
No key of a run that is left is moved here.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..easing import During, Easing
from ..keys import GENERATED, SAME_FRAME
from ..rows import groups, hash_rows, ranges
from ..traits import Traits
from .format import Eases, is_led
from .identify import Trace
from .marks import MarkedKeys, State
from .snapping import may_be_snapped

_SNAP = 0.5  # Any edit may snap a key to the nearest frame, which is no drag.
_LEAST_APART = 0.1  # Frames between the own frame of a new key and those of its neighbours.

Moves = dict[float, float]  # The frame that each of some frames has gone to.


def follow_runs(keys: MarkedKeys, trace: Trace, left: Mask, traits: Traits, eases: Eases) -> Mask:
    """Give the keys of each edited run their new own frames. Some may be out of order afterwards.

    Runs that cannot be followed are added to `left`. Returns the anchors that were taken along.
    """
    runs, was_left = _recorded_runs(keys, trace, traits), trace.then.state == State.LEFT
    led, frames = is_led(trace.then.ease, eases), keys.frame.copy()
    for rows, inside in runs:
        left[inside] = left[inside].any()  # A run is left as a whole.
        if led[inside].any() and not (left[inside] | was_left[inside]).any():
            left[inside] = not _bring_poses(keys, trace, rows)
    taken_along = keys.frame != frames

    changed = keys.channels_with((keys.frame != trace.then.frame) | ~trace.known | trace.copied)
    for rows, inside in runs:
        if changed[keys.channel[rows]].any():
            follows = not (left[inside] | was_left[inside]).any()
            pinned = _retime(keys, trace, rows, bool(led[inside].any()))
            if follows:
                keys.move_in_time(pinned, keys.own_frame[pinned])
                keys.stop_roving(pinned)
                _key_anew(keys, trace, rows)
            _take_in_new_keys(keys, trace, rows, eases)
            left[inside] |= not _settle_order(keys, rows, follows)
    return taken_along


def _recorded_runs(keys: MarkedKeys, trace: Trace, traits: Traits) -> list[tuple[Ints, Ints]]:
    """For each: its keys, wherever they are now, and those of them that it goes on from."""
    # A key is in the run of the own key that was before it, and in any that it starts itself.
    heads = np.column_stack([trace.around.before, trace.row])
    number = (trace.source.run * trace.source.is_baked())[heads]
    rows, starts = np.nonzero(number)
    runs = groups(traits.runs(keys.channel[rows], number[rows, starts]))
    return [(np.unique(rows[run]), rows[run[starts[run] == 1]]) for run in runs]


def _bring_poses(keys: MarkedKeys, trace: Trace, run: Ints) -> bool:
    """In a run with a lead, an anchor that was moved takes along the others of its frame.

    False if that cannot be done, since they were moved apart or would pass other keys.
    """
    fixed = ~keys.added & ~keys.roving
    anchors = run[fixed[run] & ~trace.copied[run]]
    was, now = trace.then.frame[anchors], keys.frame[anchors]
    dragged = abs(now - was) > SAME_FRAME
    new_frames, pose = np.unique(was, return_inverse=True)
    new_frames[pose[dragged]] = now[dragged]
    behind = abs(now - new_frames[pose]) > SAME_FRAME

    frame = keys.frame.copy()
    frame[anchors] = new_frames[pose]
    rows = np.flatnonzero(fixed & keys.channels_with(anchors[behind])[keys.channel])
    passes = (np.diff(frame[rows]) <= SAME_FRAME) & (np.diff(keys.channel[rows]) == 0)
    if passes.any() or (behind & dragged).any():
        return False
    keys.move_in_time(anchors[behind], frame[anchors[behind]])
    return True


def _retime(keys: MarkedKeys, trace: Trace, rows: Ints, led: bool) -> Ints:
    """Stretch the own frames of one run's keys, as its anchors and its dragged keys have moved.

    Returns the rows that a drag has pinned.
    """
    run, recorded = keys[rows], trace.then[rows]
    now, was = run.frame.astype(float), recorded.frame.astype(float)
    anchor = ~run.roving & ~run.added
    has_copies = len(np.unique(run.channel << 32 | trace.row[rows])) < len(rows)
    if has_copies or not anchor.any() or (now == was).all():  # It has moved as a whole, if at all.
        keys.own_frame[rows[~anchor]] += (now - was)[~anchor]
        return rows[:0]

    old_own_frame = np.where(anchor, was, recorded.own_frame)
    sets = [np.arange(len(rows))] if led else _channels_moved_alike(run, recorded, anchor)
    moves = [_anchor_moves(was, now, anchor, each) for each in sets]
    pins: Moves = {}
    for each, move in zip(sets, moves, strict=True):
        inner = each[run.roving[each]]
        dragged = inner[_moved_otherwise(was[inner], now[inner], move)]
        pins |= zip(old_own_frame[dragged], now[dragged], strict=True)

    for each, move in zip(sets, moves, strict=True):
        new = _stretched(old_own_frame[each], move | pins)
        new = np.where(abs(new - np.rint(new)) < 1e-3, np.rint(new), new)
        keys.own_frame[rows[each]] = new * ~anchor[each]
    pinned = np.flatnonzero(run.roving & np.isin(old_own_frame, list(pins)))
    keys.own_frame[rows[pinned]] = [pins[frame] for frame in old_own_frame[pinned]]
    return rows[pinned]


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
    """Make the order of the keys that of their own frames. False if the run has to be left.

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
        keys.stop_roving(own)
        return False
    back = own[keys.roving[own] & np.isin(channel, channel[1:][crossed])]
    keys.move_in_time(back, keys.own_frame[back])
    return True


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
