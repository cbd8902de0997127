"""Edits of a move across keys, read as edits of the animator's own keys.

A roving key stands where the move reaches it, and remembers its *own frame*. The keys that do
not rove are the anchors: when they move, the own frames between them are stretched to match. A
roving key that is dragged in time becomes an anchor, and a key set inside the run starts to rove.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..easing import During, Easing
from ..keys import GENERATED, Table
from ..options import Ease
from ..rows import groups
from . import marks
from .marks import ROVING, flagged
from .snapping import may_be_snapped

_SNAP = 0.5  # Any edit may snap a key to the nearest frame, which is no drag.
_ROUNDING = 0.01  # Frames.
_LEAST_APART = 0.1  # Frames between the own frame of a new key and those of its neighbours.


def find_own_frames(
    keys: Table, then: Table, owner: Ints, eases: dict[int, Ease]
) -> tuple[Table, Table, Floats]:
    """Both tables, in the order of the own frames, and the stretch on either side of each key."""
    stretch = np.full((len(keys), 2), np.nan)
    rows, side = np.nonzero(
        np.column_stack([then["run_before"], then["run"]]) * then["known"][:, None]
    )
    if not len(rows):
        return keys, then, stretch
    run = np.where(side, then["run"][rows], then["run_before"][rows])
    for each in groups(run, owner[keys.channel[rows]]):
        members = np.unique(rows[each])
        factor = _retime(keys, then, members)
        stretch[rows[each], side[each]] = factor[np.searchsorted(members, rows[each]), side[each]]
        _note_lost_keys(keys, then, members, run[each[0]])
        _take_in_new_keys(keys, then, members, eases)

    # A key may have been dragged past roving ones. They keep their order all the same.
    own = np.flatnonzero(~keys["added"])
    crossed = (np.diff([marks.own_frames(keys)[own], keys["co"][own, 0]]) <= 0).any(axis=0)
    crossed &= np.diff(keys.channel[own]) == 0
    back = np.flatnonzero(
        flagged(keys, ROVING) & np.isin(keys.channel, keys.channel[own[1:][crossed]])
    )
    marks.move_in_time(keys, back, keys["own_frame"][back])
    order = np.lexsort((keys["co"][:, 0], keys.channel))
    return keys.take(order, keys.counts), then.take(order, keys.counts), stretch[order]


def _retime(keys: Table, then: Table, rows: Ints) -> Floats:
    """Give one run's keys their new own frames. Returns the stretch on either side of each."""
    channel, added = keys.channel[rows], keys["added"][rows]
    now, was = keys["co"][rows, 0].astype(float), then["co"][rows, 0].astype(float)
    roving = flagged(keys, ROVING)[rows]
    anchor, factor = ~roving & ~added, np.ones((len(rows), 2))
    old = np.where(anchor, was, then["own_frame"][rows])
    if (now == was).all():
        return factor
    if not anchor.any() or len(set(zip(then["row"][rows], channel, strict=True))) < len(rows):
        keys["own_frame"][rows[~anchor]] += (now - was)[~anchor]  # Copies, each moved as a whole.
        return factor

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
        slack = _ROUNDING + _SNAP * may_be_snapped(now[inner], was[inner]) * (1 + any(shifts))
        dragged = inner[abs(now[inner] - expected).min(axis=0) > slack]
        pins |= zip(old[dragged], now[dragged], strict=True)
        curves.append((each, knots))

    for each, knots in curves:
        knots |= pins
        new = _stretched(old[each], knots)
        factor[each, 0] = (new - _stretched(old[each] - 1e-3, knots)) / 1e-3
        factor[each, 1] = (_stretched(old[each] + 1e-3, knots) - new) / 1e-3
        new = np.where(abs(new - np.rint(new)) < 1e-3, np.rint(new), new)
        keys["own_frame"][rows[each]] = new * ~anchor[each]
    factor = np.where(factor == 0, 1, factor.round(6))
    pinned = np.flatnonzero(roving & np.isin(old, list(pins)))
    marks.move_in_time(keys, rows[pinned], np.array([pins[frame] for frame in old[pinned]]))
    marks.clear(keys, rows[pinned], ROVING)
    keys["own_frame"][rows[pinned]] = 0
    return factor


def _stretched(frames: Floats, knots: dict[float, float]) -> Floats:
    """Where frames go when each of the `knots` moves. Beyond them, frames go with the last."""
    old, new = np.array(sorted(knots.items())).T
    return frames + np.interp(frames, old, new - old)


def _note_lost_keys(keys: Table, then: Table, run: Ints, number: int) -> None:
    """A run that has lost a key is out of date, even if each segment left is as it was."""
    near = marks.Neighbours.of(keys, then["known"] & ~keys["added"])
    own, place = run[near.own[run]], np.append(then["place"], np.uint64(0))
    lost = (then["run"][own] != 0) & (then["place_after"][own] != place[near.after[own]])
    lost |= (then["run_before"][own] != 0) & (then["place_before"][own] != place[near.before[own]])
    if (lost & flagged(keys, ROVING)[own]).any():
        keys["flags"][own[keys["run"][own] == number]] |= marks.OUTDATED


def _take_in_new_keys(keys: Table, then: Table, run: Ints, eases: dict[int, Ease]) -> None:
    """A key set inside the run gets the own frame that the move was playing there."""
    frame, own = keys["co"][:, 0], run[~keys["added"][run]]
    for theirs in (own[each] for each in groups(keys.channel[own])):
        between = np.arange(theirs.min(), theirs.max())
        for row in between[~then["known"][between] & ~keys["added"][between]].tolist():
            nearest = theirs[abs(frame[theirs] - frame[row]).argmin()]
            if flagged(keys, ROVING)[nearest] and abs(frame[nearest] - frame[row]) <= _SNAP:
                # The playhead cannot stand on a roving key, so this is how it is keyed anew. The
                # new key hands over its value, and goes with the added ones.
                keys["co"][nearest, 1], keys["type"][row] = keys["co"][row, 1], GENERATED
                keys["added"][row] = then["known"][row] = True
                keys["own_frame"][row] = keys["own_frame"][nearest]
            elif ease := eases.get(int(keys["ease"][before := theirs[theirs < row].max()])):
                leaves, rests = keys["waits"][before].tolist()
                easing = During(ease.easing, leaves, 1 - rests)
                keys["own_frame"][row] = _played_at(keys, run, float(frame[row]), easing)
                keys["flags"][row] |= ROVING
                run = np.append(run, row)  # The next new key has to keep clear of this one.


def _played_at(keys: Table, run: Ints, at: float, easing: Easing) -> float:
    """The own frame that the run shows at the frame `at`, from those that its keys show.

    Between them it goes with the eased progress: exactly across time, and nearly across distance.
    """
    run = run[np.argsort(keys["co"][run, 0], kind="stable")]
    frame, added = keys["co"][run, 0].astype(float), keys["added"][run]
    shown = np.where(added, keys["own_frame"][run], marks.own_frames(keys)[run])
    stops = frame[~added & ~flagged(keys, ROVING)[run]]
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
