"""One ease across several keys: which segments form a run, and where its keys go.

A *run* is the segments of one owner that are baked together. Its *stops* are the frames that stay
put: its two ends, any key that the animator has pinned, and the ends of holds. Its other keys
rove. The mathematics is in `path`.
"""

import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..easing import During
from ..keys import CONSTANT
from ..options import Ease
from ..rows import groups, ranges
from . import path
from .curves import Curves
from .request import Request
from .segments import Pieces, Progress
from .skips import Notes

UNEVEN = (
    "its channels leave the move on different frames; take the same first and last frame in all "
    "of them, or key them all there"
)
_RUSHED = (
    "it snaps where the path rests, since a pause takes no time at a steady speed; "
    "ease this channel on its own, or across time (Whole Move)"
)


@dataclass(frozen=True)
class Moves:
    """The retimed runs. All but `pieces` and `own_frame` have a row for each key."""

    pieces: Pieces
    own_frame: Floats  # Of each piece.
    done: Mask
    roves: Mask
    frame: Floats
    skipped: Notes
    warnings: Notes


@dataclass(frozen=True)
class _Job:
    starts: Ints  # Of its segments.
    rows: Ints  # Of the keys of `run`.
    roves: Ints
    run: path.Run
    ease: Ease


def new_runs(curves: Curves, chosen: Mask) -> tuple[Ints, Mask]:
    """A bake makes one run of all that an owner has chosen.

    Returns each segment's run, and the runs in which a channel stops while others go on.
    """
    keys, near, traits, frame = curves.keys, curves.near, curves.traits, curves.own_frames
    run, uneven = np.zeros(len(keys), "<u4"), np.zeros(len(keys), bool)
    holds = near.starts & (curves.own_interpolation == CONSTANT)
    beside_hold, rows = holds | near.from_before(holds), np.flatnonzero(chosen)
    for group in groups(traits.owner[keys.channel[rows]]):
        starts, ends = rows[group], near.after[rows[group]]
        members, free = _members(curves, starts)
        at, held = frame[members], beside_hold[members]
        cuts = np.setdiff1d(at[~free & ~held], at[~free & held])[:, None]
        first, last = frame[np.setdiff1d(starts, ends)], frame[np.setdiff1d(ends, starts)]
        uneven[starts] = ((first < cuts) & (cuts < last)).any()
        theirs = np.unique(keys.channel[starts]).tolist()
        names = [(traits.data_paths[each], int(traits.indices[each])) for each in theirs]
        run[starts] = zlib.crc32(repr((names, float(at.min()), float(at.max()))).encode()) | 1
    return run, uneven


def retime(curves: Curves, request: Request, progress: Progress) -> Moves:
    size, chosen = len(curves.keys), request.wanted & (request.run != 0)
    done, roves, rushed = np.zeros((3, size), bool)
    frame, parts = np.zeros(size, "<f4"), []
    own_frames: list[Floats] = [np.zeros(0)]
    skipped: dict[str, Mask] = {}
    total, count = int(chosen.sum()), 0
    for job in _jobs(curves, chosen, request) if total else ():
        try:
            retimed = path.retime(job.run, job.ease)
        except path.CannotRetimeError as error:
            skipped.setdefault(str(error), np.zeros(size, bool))[job.starts] = True
            continue
        parts.append(replace(retimed.pieces, segment=job.rows[retimed.pieces.segment]))
        own_frames.append(retimed.own_frame)
        done[job.starts] = roves[job.roves] = True
        frame[job.roves] = retimed.frame[np.searchsorted(job.rows, job.roves)]
        rushed[job.rows] |= retimed.rushed
        count += len(job.starts)
        progress(count / total)
    notes = [(mask, reason) for reason, mask in skipped.items()]
    pieces, own_frame = Pieces.join(parts), np.concatenate(own_frames)
    return Moves(pieces, own_frame, done, roves, frame, notes, [(rushed, _RUSHED)])


def preview(curves: Curves, request: Request, starts: Ints, frames: Floats, out: Floats) -> None:
    """Fill `out` with what the segments at `starts` would play at their rows of `frames`."""
    channel, owner = curves.keys.channel, curves.traits.owner[curves.keys.channel]
    for job in _jobs(curves, request.wanted & np.isin(owner, owner[starts]), request):
        shown = np.flatnonzero(np.isin(starts, job.starts))
        which = np.searchsorted(np.unique(channel[job.rows]), channel[starts[shown]])
        with suppress(path.CannotRetimeError):
            out[shown] = path.values(job.run, job.ease, which, frames[shown])


def _members(curves: Curves, starts: Ints) -> tuple[Ints, Mask]:
    """The keys of a run's segments, and which can rove without changing anything outside it."""
    near, traits = curves.near, curves.traits
    members = np.union1d(starts, ends := near.after[starts])
    # A channel's first or last key may rove too, if nothing plays beyond it.
    channel = curves.keys.channel[members]
    open_ended = ~(traits.extended[channel] | traits.cyclic[channel])
    free = np.isin(members, ends) | ((near.before[members] < 0) & open_ended)
    return members, free & (np.isin(members, starts) | ((near.after[members] < 0) & open_ended))


def _jobs(curves: Curves, chosen: Mask, request: Request) -> Iterator[_Job]:
    keys, traits, rows = curves.keys, curves.traits, np.flatnonzero(chosen)
    channels = np.flatnonzero(keys.any(chosen))
    own, own_rows = curves.own_keys(channels)
    for group in groups(request.run[rows], request.ease[rows], traits.owner[keys.channel[rows]]):
        starts = rows[group]
        members, free = _members(curves, starts)
        at = curves.own_frames[members]
        stops = np.unique([at.min(), at.max(), *at[~(free & request.may_rove[members])]])

        theirs = np.unique(keys.channel[starts])
        which = np.searchsorted(channels, theirs)
        key_rows = own_rows[ranges(own.bounds[which], own.counts[which])]
        run = path.Run(
            keys=own.channels(which),
            taken=np.isin(key_rows, starts),
            stops=stops.astype(float),
            data_paths=[traits.data_paths[channel] for channel in theirs.tolist()],
            indices=traits.indices[theirs],
            extended=traits.extended[theirs],
            euler_order=max(traits.euler_orders[channel] for channel in theirs.tolist()) or "XYZ",
        )
        ease = curves.eases[int(request.ease[starts[0]])]
        before, after = request.waits[starts[0]].tolist()
        if before or after:
            ease = replace(ease, easing=During(ease.easing, before, 1 - after))
        yield _Job(starts, key_rows, members[~np.isin(at, stops)], run, ease)
