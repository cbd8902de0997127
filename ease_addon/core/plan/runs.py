"""One ease across several keys: which segments form a run, and where its keys go.

A *run* is the segments of one owner that are baked together. Its *stops* are the frames that stay
put: its two ends, any key that the animator has pinned, and the ends of holds. Its other keys
rove. The mathematics is in `path`.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..easing import During
from ..keys import CONSTANT
from ..options import Ease
from ..record import marks
from ..record.marks import flagged
from ..rows import groups, ranges
from . import path
from .curves import Curves
from .segments import Pieces, Progress
from .skips import Notes

_UNEVEN = (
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
    run: Ints  # 0 where a segment is in none.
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
    uneven: bool


def retime(
    curves: Curves, chosen: Mask, ease: Ints, waits: Floats, fresh: bool, progress: Progress
) -> Moves:
    """A `fresh` bake makes one run of all that an owner has chosen. Others are as recorded."""
    size, done, total = len(curves.keys), 0, int(chosen.sum())
    run, roves, frame = np.zeros(size, "<u4"), np.zeros(size, bool), np.zeros(size, "<f4")
    parts, own_frames = [], [np.zeros(0)]
    skipped: dict[str, Mask] = {}
    rushed = np.zeros(size, bool)
    for job in _jobs(curves, chosen, ease, waits, fresh) if total else ():
        try:
            if job.uneven:
                raise path.CannotRetimeError(_UNEVEN)
            retimed = path.retime(job.run, job.ease)
        except path.CannotRetimeError as error:
            skipped.setdefault(str(error), np.zeros(size, bool))[job.starts] = True
            continue
        parts.append(replace(retimed.pieces, segment=job.rows[retimed.pieces.segment]))
        own_frames.append(retimed.own_frame)
        run[job.starts] = _number(job.run) if fresh else curves.keys["run"][job.starts]
        roves[job.roves] = True
        frame[job.roves] = retimed.frame[np.searchsorted(job.rows, job.roves)]
        rushed[job.rows] |= retimed.rushed
        done += len(job.starts)
        progress(done / total)
    notes = [(mask, reason) for reason, mask in skipped.items()]
    pieces, own_frame = Pieces.join(parts), np.concatenate(own_frames)
    return Moves(pieces, own_frame, run, roves, frame, notes, [(rushed, _RUSHED)])


def preview(
    curves: Curves,
    chosen: Mask,
    ease: Ease,
    waits: Floats,
    starts: Ints,
    frames: Floats,
    out: Floats,
) -> None:
    """Fill `out` with what the segments at `starts` would play at their rows of `frames`."""
    channel, owner = curves.keys.channel, curves.traits.owner[curves.keys.channel]
    chosen = chosen & np.isin(owner, owner[starts])
    for job in _jobs(replace(curves, eases={1: ease}), chosen, chosen * 1, waits, True):
        shown = np.flatnonzero(np.isin(starts, job.starts))
        which = np.searchsorted(np.unique(channel[job.rows]), channel[starts[shown]])
        try:
            if not job.uneven:
                out[shown] = path.values(job.run, job.ease, which, frames[shown])
        except path.CannotRetimeError:
            continue


def _jobs(curves: Curves, chosen: Mask, ease: Ints, waits: Floats, fresh: bool) -> Iterator[_Job]:
    keys, near, traits, frame = curves.keys, curves.near, curves.traits, curves.own_frames
    channels = np.flatnonzero(keys.any(chosen))
    own, own_rows = curves.own_keys(channels)
    # A channel's first or last key may rove too, if nothing plays beyond it.
    open_ended = ~(traits.extended | traits.cyclic)[keys.channel]
    holds = near.starts & (curves.own_interpolation == CONSTANT)
    beside_hold = holds | near.from_before(holds)
    may_rove = np.ones(len(keys), bool) if fresh else flagged(keys, marks.ROVING)

    rows = np.flatnonzero(chosen)
    for group in groups(
        keys["run"][rows] * (not fresh), ease[rows], traits.owner[keys.channel[rows]]
    ):
        starts, ends = rows[group], near.after[rows[group]]
        members = np.union1d(starts, ends)
        free = np.isin(members, ends) | ((near.before[members] < 0) & open_ended[members])
        free &= np.isin(members, starts) | ((near.after[members] < 0) & open_ended[members])
        at, fixed = frame[members], ~(free & may_rove[members])
        stops = np.unique([at.min(), at.max(), *at[fixed]])
        # Where one channel's part of the run ends, the others would have to stop dead.
        cuts = at[fixed & ~beside_hold[members]] if fresh else at[:0]
        first, last = frame[np.setdiff1d(starts, ends)], frame[np.setdiff1d(ends, starts)]
        cuts = np.setdiff1d(cuts, at[fixed & beside_hold[members]])
        uneven = bool(((first < cuts[:, None]) & (cuts[:, None] < last)).any())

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
        used, (before, after) = curves.eases[int(ease[starts[0]])], waits[starts[0]].tolist()
        if before or after:
            used = replace(used, easing=During(used.easing, before, 1 - after))
        yield _Job(starts, key_rows, members[~np.isin(at, stops)], run, used, uneven)


def _number(run: path.Run) -> int:
    """Tells a run from the others of its owner."""
    return zlib.crc32(repr((run.data_paths, run.indices.tolist(), run.stops.tolist())).encode()) | 1
