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
from ..rows import groups
from .format import Eases
from .identify import Trace
from .marks import MarkedKeys, State
from .snapping import may_be_snapped

_SNAP = 0.5  # Any edit may snap a key to the nearest frame, which is no drag.
_LEAST_APART = 0.1  # Frames between the own frame of a new key and those of its neighbours.


def find_own_frames(
    keys: MarkedKeys, trace: Trace, left: Mask, owner: Ints, eases: Eases
) -> tuple[Floats, Mask]:
    """Returns the stretch on either side of each key, and the rows of runs that must be left.

    Keys that were dragged past one another go back to their own frames, so sort them afterwards.
    """
    stretch, stuck = np.full((len(keys), 2), np.nan), np.zeros(len(keys), bool)
    source, before = trace.source, trace.around[0]
    run_of = source.run * source.is_baked()
    runs = np.column_stack([run_of[before], run_of[trace.row]])
    left = left | (trace.then.state == State.LEFT)
    rows, side = np.nonzero(runs)
    pasted, found = source.channel[trace.row[rows]] != keys.channel[rows], []
    for each in groups(runs[rows, side], owner[keys.channel[rows]], pasted):
        members = np.unique(rows[each])
        follows = not left[rows[each][side[each] == 1]].any()
        factor, pinned = _retime(keys, trace, members)
        stretch[rows[each], side[each]] = factor[np.searchsorted(members, rows[each]), side[each]]
        if follows:
            keys.move_in_time(pinned, keys.own_frame[pinned])
            keys.roving[pinned], keys.own_frame[pinned] = False, 0
            _key_anew(keys, trace, members)
        _take_in_new_keys(keys, trace, members, eases)
        found.append((members, follows))
    for members, follows in found:
        stuck[members] |= _settle_order(keys, members, follows)
    return stretch, stuck & (runs[:, 1] != 0)


def _retime(keys: MarkedKeys, trace: Trace, rows: Ints) -> tuple[Floats, Ints]:
    """Give one run's keys their new own frames.

    Returns the stretch on either side of each key, and the rows that a drag has pinned.
    """
    then, channel, roving = trace.then, keys.channel[rows], keys.roving[rows]
    now, was = keys.frame[rows].astype(float), then.frame[rows].astype(float)
    anchor, factor = ~roving & ~keys.added[rows], np.ones((len(rows), 2))
    old = np.where(anchor, was, then.own_frame[rows])
    if (now == was).all():
        return factor, rows[:0]
    if not anchor.any() or len(set(zip(trace.row[rows], channel, strict=True))) < len(rows):
        keys.own_frame[rows[~anchor]] += (now - was)[~anchor]  # Copies, each moved as a whole.
        return factor, rows[:0]

    # A channel whose first or last key roves is anchored by the ends of the whole run.
    ends = np.flatnonzero(anchor)[[was[anchor].argmin(), was[anchor].argmax()]]
    curves = []
    pins: dict[float, float] = {}
    for each in groups(channel):
        knots = dict(zip(was[ends], now[ends], strict=True))
        if (own := each[anchor[each]]).size:
            outside = was[each].min() < was[own].min(), was[each].max() > was[own].max()
            knots = {
                was[end]: now[end] for end, needed in zip(ends, outside, strict=True) if needed
            }
            knots |= zip(was[own], now[own], strict=True)
        inner = each[roving[each]]
        shifts = [0.0, *(new - frame for frame, new in knots.items())]
        expected = [_stretched(was[inner], knots), *(was[inner] + shift for shift in shifts)]
        # Snapping may have shifted the anchors as much again.
        slack = SAME_FRAME + _SNAP * may_be_snapped(now[inner], was[inner]) * (1 + any(shifts))
        dragged = inner[abs(now[inner] - expected).min(axis=0) > slack]
        pins |= zip(old[dragged], now[dragged], strict=True)
        curves.append((each, knots))

    for each, knots in curves:
        knots |= pins
        new = _stretched(old[each], knots)
        factor[each, 0] = (new - _stretched(old[each] - 1e-3, knots)) / 1e-3
        factor[each, 1] = (_stretched(old[each] + 1e-3, knots) - new) / 1e-3
        new = np.where(abs(new - np.rint(new)) < 1e-3, np.rint(new), new)
        keys.own_frame[rows[each]] = new * ~anchor[each]
    pinned = np.flatnonzero(roving & np.isin(old, list(pins)))
    keys.own_frame[rows[pinned]] = [pins[frame] for frame in old[pinned]]
    return np.where(factor == 0, 1, factor.round(6)), rows[pinned]


def _stretched(frames: Floats, knots: dict[float, float]) -> Floats:
    """Where frames go when each of the `knots` moves. Beyond them, frames go with the last."""
    old, new = np.array(sorted(knots.items())).T
    return frames + np.interp(frames, old, new - old)


def _settle_order(keys: MarkedKeys, run: Ints, follows: bool) -> bool:
    """Make the order of the keys that of their own frames. True if the run has to be left.

    A key may have been dragged past roving ones, which keep their order all the same. But where
    two keys would come back to one frame, as after a paste, all stay where they stand.
    """
    own = np.flatnonzero(~keys.added & keys.any(run)[keys.channel])
    frame, channel = keys.own_frames()[own], keys.channel[own]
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
    own, is_new = run[~keys.added[run]], ~trace.known & ~keys.added
    if not is_new[run.min() : run.max()].any():
        return []
    return [
        (row, theirs)
        for theirs in (own[each] for each in groups(keys.channel[own]))
        for row in (theirs.min() + np.flatnonzero(is_new[theirs.min() : theirs.max()])).tolist()
    ]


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
    for row, theirs in _new_keys(keys, trace, run):
        if ease := eases.get(int(keys.ease[before := theirs[theirs < row].max()])):
            leaves, rests = keys.waits[before].tolist()
            easing = During(ease.easing, leaves, 1 - rests)
            keys.own_frame[row] = _played_at(keys, run, float(keys.frame[row]), easing)
            keys.roving[row] = True
            run = np.append(run, row)  # The next new key has to keep clear of this one.


def _played_at(keys: MarkedKeys, run: Ints, at: float, easing: Easing) -> float:
    """The own frame that the run shows at the frame `at`, from those that its keys show.

    Between them it goes with the eased progress: exactly across time, and nearly across distance.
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
