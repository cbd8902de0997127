"""One ease across several keys: which segments form a run, and where its keys go.

A *run* is the segments that are baked together on one clock. Its *stops* are the frames that stay
put: its two ends, any key that the animator has pinned, and the ends of holds. Its other keys
rove. The mathematics is in `path`.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..easing import During
from ..keys import CONSTANT
from ..options import Ease
from ..record.format import Eases, is_led
from ..record.marks import MarkedKeys
from ..rows import groups, hash_rows, ranges
from ..traits import Traits, new_run_number, reaches_out
from . import path
from .curves import Curves
from .request import Request, Timing
from .segments import Pieces, Progress
from .skips import Notes

_UNEVEN = (
    "its channels leave the move on different frames; take the same first and last frame in all "
    "of them, or key them all there"
)
RUSHED = (
    "it snaps where the path that times it rests, since a pause takes no time at a steady speed; "
    "ease it across time (Whole Move), or on its own"
)
_NO_LEAD = "its lead is gone, locked or no longer eased; bake it again"


@dataclass(frozen=True)
class RetimedRuns:
    """Arrays have a row for each key."""

    pieces: list[Pieces]
    skipped: Notes
    done: Mask
    rushed: Mask  # It moves while its lead rests.
    roves: Mask
    frame: Floats  # Where it roves to.


@dataclass(frozen=True)
class _Job:
    """A run, or several that play at the same times and can so be fitted as one."""

    starts: Ints  # Of its segments.
    roves: Ints
    stops: Floats
    ease: Ease


class _Ends:
    """The two keys of each of some segments. Arrays are (segments, 2)."""

    def __init__(self, curves: Curves, chosen: Mask, group: Ints) -> None:
        """Segments that follow one another in one `group` are eased as one move."""
        near, traits, starts = curves.near, curves.traits, np.flatnonzero(chosen)
        self.rows = np.column_stack([starts, near.after[starts]])
        self.frame = curves.own_frames[self.rows]
        before, last = near.before[starts], self.rows[:, 1]
        beside = np.column_stack([before, last])  # The segments on either side.
        self.inner = chosen[beside] & (beside >= 0) & (group[beside] == group[starts, None])
        # A channel's first or last key may rove too, if nothing plays beyond it.
        open_ended = ~(traits.extended | traits.cyclic)[curves.keys.channel[starts], None]
        self.can_rove = self.inner | (np.column_stack([before, near.after[last]]) < 0) & open_ended


def as_runs(curves: Curves, request: Request, ease: Ease, timing: Timing) -> Request:
    """The request of a new bake, with all its segments that have one clock as one run."""
    keys, near, traits = curves.keys, curves.near, curves.traits
    clock = timing.clock[keys.channel]
    ends = _Ends(curves, request.wanted, clock)
    run, uneven = np.zeros(len(keys), "<u4"), np.zeros(len(keys), bool)
    holds = near.starts & (curves.own_interpolation == CONSTANT)
    held = (holds | near.from_before(holds))[ends.rows]
    for group in groups(clock[ends.rows[:, 0]]):
        starts, frame, fixed = ends.rows[group, 0], ends.frame[group], ~ends.can_rove[group]
        # A run is uneven if one channel leaves it at a key that must stay, while others go on.
        cuts = np.setdiff1d(frame[fixed & ~held[group]], frame[fixed & held[group]])[:, None]
        first, last = (frame[~ends.inner[group, side], side] for side in (0, 1))
        uneven[starts] = ((first < cuts) & (cuts < last)).any()

        channels = np.unique(keys.channel[starts])
        names = [ease.lead, *(traits.data_paths[each] for each in channels.tolist())]
        content = repr(names).encode() + frame.tobytes() + keys.value[starts].tobytes()
        run[starts] = new_run_number(content, bool(ease.lead or np.ptp(traits.owner[channels])))
    wanted, skipped = request.wanted & ~uneven, [*request.skipped, (uneven, _UNEVEN)]
    leads = timing.leads[keys.channel] & reaches_out(run)
    return replace(request, wanted=wanted, skipped=skipped, run=run, clock=clock, leads=leads)


def without_lead(keys: MarkedKeys, traits: Traits, eases: Eases) -> Mask:
    """The segments that were baked with a lead that their run no longer has."""
    unled = is_led(keys.ease, eases) & ~traits.beside_locked[keys.channel]
    run = traits.runs(keys.channel[unled], keys.run[unled])
    unled[unled.copy()] = ~np.isin(run, run[keys.leads[unled]])
    return unled


def retime(curves: Curves, request: Request, progress: Progress) -> RetimedRuns:
    """Fit the runs that are asked for."""
    size, chosen = len(curves.keys), request.wanted & (request.run != 0)
    done, rushed, roves = np.zeros((3, size), bool)
    found = RetimedRuns([], [], done, rushed, roves, np.zeros(size, "<f4"))
    if not chosen.any():
        return found
    skipped: dict[str, Mask] = {}
    total, count, paths = int(chosen.sum()), 0, _Paths(curves, request, chosen)
    queue = _batches(curves, _jobs(curves, chosen, request))
    for batch in queue:
        job = _as_one(batch)
        try:
            run, rows = paths.of(job)
            retimed = path.retime(run, job.ease)
        except path.CannotRetimeError as error:
            if len(batch) > 1:  # The others need not suffer for it.
                queue += [[each] for each in batch]
            else:
                skipped.setdefault(str(error), np.zeros(size, bool))[job.starts] = True
            continue
        found.pieces.append(replace(retimed.pieces, segment=rows[retimed.pieces.segment]))
        done[job.starts] = roves[job.roves] = True
        found.frame[job.roves] = retimed.frame[np.searchsorted(rows, job.roves)]
        rushed[rows] |= retimed.rushed
        count += len(job.starts)
        progress(count / total)
    return replace(found, skipped=[(mask, reason) for reason, mask in skipped.items()])


def preview(curves: Curves, request: Request, starts: Ints, frames: Floats, out: Floats) -> None:
    """Fill `out` with what the segments at `starts` would play at their rows of `frames`."""
    channel, chosen = curves.keys.channel, np.isin(request.clock, request.clock[starts])
    chosen &= request.wanted
    paths = _Paths(curves, request, chosen)
    for job in _jobs(curves, chosen, request):
        shown = np.flatnonzero(np.isin(starts, job.starts))
        which = np.searchsorted(np.unique(channel[job.starts]), channel[starts[shown]])
        with suppress(path.CannotRetimeError):
            out[shown] = path.values(paths.of(job)[0], job.ease, which, frames[shown])


def _jobs(curves: Curves, chosen: Mask, request: Request) -> Iterator[_Job]:
    """One for each clock and ease. A frame is a stop if a key there is pinned, or cannot rove."""
    ends = _Ends(curves, chosen, hash_rows(request.clock, request.ease))
    fixed, segments = ~(ends.can_rove & request.may_rove[ends.rows]), ends.rows[:, 0]
    for group in groups(request.clock[segments], request.ease[segments]):
        starts, frame = segments[group], ends.frame[group]
        stops = np.unique(np.append(frame[fixed[group]], [frame.min(), frame.max()]))
        roves = ends.rows[group][~np.isin(frame, stops)]
        ease = curves.eases[int(request.ease[starts[0]])]
        before, after = request.waits[starts[0]].tolist()
        if before or after:
            ease = replace(ease, easing=During(ease.easing, before, 1 - after))
        yield _Job(starts, roves, stops.astype(float), ease)


def _batches(curves: Curves, jobs: Iterator[_Job]) -> list[list[_Job]]:
    """Across time, runs with keys on the same frames have one timing, and many share a fit."""
    batches, alike = [], defaultdict(list)
    for job in jobs:
        if job.ease.across == "time" and not job.ease.lead:
            frames = np.unique(curves.own_frames[job.roves])
            alike[job.ease, job.stops.tobytes(), frames.tobytes()].append(job)
        else:
            batches.append([job])
    for batch in alike.values():
        many = len(np.unique(curves.keys.channel[_as_one(batch).starts])) > path.FEW_CHANNELS
        batches += [batch] if many else [[job] for job in batch]
    return batches


def _as_one(jobs: list[_Job]) -> _Job:
    starts, roves = np.hstack([job.starts for job in jobs]), np.hstack([job.roves for job in jobs])
    return replace(jobs[0], starts=starts, roves=roves)


class _Paths:
    """The animator's own keys in the channels of the chosen segments, ready to be retimed."""

    def __init__(self, curves: Curves, request: Request, chosen: Mask) -> None:
        self._curves, self._leads = curves, request.leads
        self._channels = np.flatnonzero(curves.keys.channels_with(chosen))
        self._own, self._rows = curves.own_keys(self._channels)

    def of(self, job: _Job) -> tuple[path.Run, Ints]:
        """The job's run, and the rows that its keys have among all."""
        channel, traits, own = self._curves.keys.channel, self._curves.traits, self._own
        theirs = leads = np.unique(channel[job.starts])
        if job.ease.lead:
            leads = np.unique(channel[job.starts[self._leads[job.starts]]])
        if not len(leads):
            raise path.CannotRetimeError(_NO_LEAD)
        which = np.searchsorted(self._channels, theirs)
        rows = self._rows[ranges(own.bounds[which], own.counts[which])]
        run = path.Run(
            keys=own.channels(which),
            taken=np.isin(rows, job.starts),
            stops=job.stops,
            data_paths=[traits.data_paths[each] for each in theirs.tolist()],
            indices=traits.indices[theirs],
            leads=np.isin(theirs, leads),
            euler_order=max(traits.euler_orders[each] for each in leads.tolist()) or "XYZ",
        )
        return run, rows
