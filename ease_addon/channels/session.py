"""One operation on some channels: read once, choose segments, plan, and write."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.errors import EaseError
from ..core.keys import Keys
from ..core.options import Ease, Stagger, conflict
from ..core.plan import choose, operations, runs, view
from ..core.plan.refitting import Plan
from ..core.plan.request import Request
from ..core.plan.segments import Progress, unwatched
from ..core.record.format import Summary
from ..core.record.marks import State
from . import forgetting, reporting, staggering
from .clocks import Member, reaching_out
from .finding import Found
from .leading import Leading
from .reading import Due, Edit, Reading
from .report import Report
from .writing import Writer

_PART_OF_RUN = "it is part of a move across keys; take all keys of that move, or Remove it first"


def due_for_following(summary: Summary) -> bool:
    return State.OUTDATED in summary.states


def due_for_refresh(summary: Summary) -> bool:
    if summary.error < 0 or any(summary.states):  # Any state but `FITTED`.
        return True
    return bool(summary.runs and set(reaching_out(summary.runs)).difference(summary.leads))


class Session:
    """Every operation starts from the keys as they were when the session was opened.

    So a drag can bake again and again, and `restore` cancels it exactly.

    It takes the segments inside `frames`, those `selected`, or those under the `playhead`, a frame
    of the scene. A lone key stands for the segment "leaving" it, "arriving" at it, or "both".
    With `only`, it is quicker and good for that operation alone.
    """

    def __init__(
        self,
        found: Found,
        *,
        frames: tuple[float, float] = choose.ALL_FRAMES,
        selected: bool = False,
        lone: str = "leaving",
        playhead: float | None = None,
        only: Due | None = None,
        edit: Edit = Edit(),  # noqa: B008
    ) -> None:
        self._reading = Reading(found, edit, only)
        self.channels, self.skipped = self._reading.channels, self._reading.skipped
        self._curves = self._reading.curves
        keys, near = self._curves.keys, self._curves.near
        chosen = choose.within(keys, near, frames) & self._reading.taken()[keys.channel]
        if selected:
            asked_for = np.array([channel.asked_for for channel in self.channels], bool)
            chosen &= choose.selected(keys, near, lone) & asked_for[keys.channel]
        if playhead is not None:
            chosen &= choose.under_playhead(keys, near, self._reading.action_frames(playhead), lone)
        self._asked = self._curves.rotations.spread(chosen)
        self._in_editor = selected or playhead is not None
        self._leading = Leading(self.channels, self._curves)
        # An object or bone can leave a run with a lead. Anything else is done to the whole run.
        self._chosen = self._leading.whole_members(self._asked)
        self._whole = self._curves.whole_runs(self._asked)
        self._starts = np.flatnonzero(self._chosen & near.starts)
        self._places: tuple[object, Floats] | None = None

    def segments(self, *, own_frames: bool = False) -> view.Listing:
        """With `own_frames`, roving keys are listed where they belong, as `values` takes them."""
        return view.listing(self._curves, self._starts, own_frames)

    def leads(self) -> list[str]:
        """For each of `segments`, the present name of its lead; "" if it was baked without one."""
        eases, numbers = self._curves.eases, self._curves.keys.ease[self._starts].tolist()
        leads = self._leading.leads(self._starts)
        names = {lead: lead.name for lead in set(leads) if lead}
        gone = {number: f"{ease.lead} (gone)" for number, ease in eases.items() if ease.lead}
        return [
            names[lead] if lead else gone.get(number, "")
            for lead, number in zip(leads, numbers, strict=True)
        ]

    def can_lead(self, thing: Any) -> bool:
        """Whether this object or pose bone is taken, and moves."""
        try:
            self._leading.together(Member.of(thing), self._chosen)
        except EaseError:
            return False
        return True

    def has_bakes(self) -> bool:
        return bool((self._chosen & choose.baked(self._curves.keys, self._curves.near)).any())

    def outdated(self) -> int:
        return int(self.outdated_segments().sum())

    def outdated_segments(self) -> Mask:
        """For each of `segments`, whether following would change it."""
        return operations.outdated(self._curves)[self._starts]

    def polished(self) -> int:
        return int((self._curves.keys.state[self._starts] == State.LEFT).sum())

    def has_lost_its_lead(self) -> bool:
        return bool(self._unled[self._starts].any())

    def muted(self) -> int:
        return int((self._curves.keys.state[self._starts] == State.MUTED).sum())

    def followed_keys(self) -> Keys:
        """What following would write now, with a channel for each of `channels`."""
        return operations.follow(self._curves, unwatched).keys

    def unmuted_keys(self) -> Keys:
        return operations.unmute(self._curves, self._whole, unwatched).keys

    def values(
        self,
        ease: Ease,
        x: Floats,
        segments: Ints | None = None,
        stagger: Stagger | None = None,
        lead: Any = None,
    ) -> Floats:
        """What each segment would play at each progress in `x`; NaN where it would be skipped."""
        starts = self._starts if segments is None else self._starts[segments]
        request = self._request(ease, stagger, lead, drawing=True)
        return view.values(self._curves, request, starts, ease, np.asarray(x, float))

    def waits(self, ease: Ease, stagger: Stagger | None) -> Floats:
        """The shares that each segment would wait before and after its move, (segments, 2)."""
        if not (stagger and stagger.amount):
            return np.zeros((len(self._starts), 2))
        return self._request(ease, stagger, None, drawing=True).waits[self._starts]

    def handles(self, segment: int) -> tuple[float, float, float, float]:
        return view.handles(self._curves, self._starts[segment])

    def bake(
        self,
        ease: Ease,
        *,
        stagger: Stagger | None = None,
        lead: Any = None,
        progress: Progress = unwatched,
    ) -> Report:
        request = self._request(ease, stagger, lead, drawing=False)
        plan = operations.bake(self._curves, request, _half(progress, 0))
        self._note_rest_of_runs(plan, self._asked, "got this ease too")
        self._note_lost_leads(plan, plan.changed)
        return self._commit("bake", plan, {}, progress)

    def preview(self, ease: Ease, *, stagger: Stagger | None = None, lead: Any = None) -> None:
        """A bake that writes only what plays: follow it with `bake` or `restore`."""
        request = self._request(ease, stagger, lead, drawing=False)
        self._writer.preview(operations.bake(self._curves, request, unwatched))

    def refresh(self, progress: Progress = unwatched) -> Report:
        plan = operations.refresh(self._curves, self._whole & ~self._unled, _half(progress, 0))
        self._note_lost_leads(plan, self._curves.keys.channels_with(self._chosen))
        return self._commit("refresh", plan, forgetting.spent(self._reading, plan.keys), progress)

    def follow(self) -> Report:
        """The report speaks only of what was fitted now."""
        self._reading.current.clear()
        self.skipped.clear()
        self._reading.shared.clear()
        plan = operations.follow(self._curves, unwatched)
        self._note_lost_leads(plan, plan.changed)
        return self._commit("refresh", plan, {})

    def mute(self) -> Report:
        plan = operations.mute(self._curves, self._whole)
        self._note_rest_of_runs(plan, self._asked, "was muted too")
        return self._commit("mute", plan, {})

    def unmute(self, progress: Progress = unwatched) -> Report:
        plan = operations.unmute(self._curves, self._whole, _half(progress, 0))
        return self._commit("unmute", plan, forgetting.lost_while_muted(self._reading), progress)

    def unbake(self) -> Report:
        return self._unbake(self._asked)

    def unbake_runs(self, first: float, last: float) -> Report:
        """Take off just the runs that reach in between these frames."""
        keys, after = self._curves.keys, self._curves.near.after
        frame, in_run = self._curves.own_frames, self._asked & (keys.run != 0)
        return self._unbake(in_run & (frame < last) & (frame[after] > first))

    def restore(self) -> None:
        self._writer.restore()

    @cached_property
    def _unled(self) -> Mask:
        return runs.without_lead(self._curves.keys, self._curves.traits, self._curves.eases)

    @cached_property
    def _writer(self) -> Writer:
        return Writer(self._reading)

    def _unbake(self, asked: Mask) -> Report:
        plan = operations.unbake(self._curves, self._leading.whole_members(asked))
        self._note_rest_of_runs(plan, asked, "lost its ease too")
        self._note_lost_leads(plan, plan.changed)
        return self._commit("unbake", plan, forgetting.spent(self._reading, plan.keys))

    def _request(self, ease: Ease, offsets: Stagger | None, thing: Any, drawing: bool) -> Request:
        """What a bake asks for. `thing` is its lead, if any. For `drawing`, see `positions`."""
        lead, taken = None if thing is None else Member.of(thing), self._chosen
        staggered, ease = bool(offsets and offsets.amount), replace(ease, lead="")
        if reason := conflict(ease.mode, ease.across, ease.zoom, staggered, ease.join, bool(lead)):
            raise EaseError(reason)
        if ease.across == "segment":
            # Any part of a run stands for the whole move, but not for each of its segments.
            taken = taken & ~self._leading.whole_members(taken & ~self._asked)
            request = operations.new_request(self._curves, taken, ease)
        elif staggered:
            request = self._leading.request_apart(taken, ease)
        else:
            taken, request = self._leading.request(self._asked, ease, lead)
        request.skipped.append((self._asked & ~taken, _PART_OF_RUN))
        if offsets and staggered and request.wanted.any():
            request.waits[:] = self._waits(request.wanted, offsets, drawing)
        return request

    def _waits(self, segments: Mask, offsets: Stagger, drawing: bool) -> Floats:
        """A row for each key. The last answer is kept, since a drag asks at every step."""
        keys, asked = self._curves.keys, (offsets, drawing, segments.tobytes())
        if not (self._places and self._places[0] == asked):
            taken, waits = keys.channels_with(segments), np.zeros((len(self.channels), 2))
            first = np.unique(keys.channel[segments], return_index=True)[1]
            frames = keys.frame[segments][first].tolist()
            firsts = dict(zip(self._reading.those(taken), frames, strict=True))
            waits[taken] = staggering.waits(firsts, offsets, drawing)
            self._places = asked, waits[keys.channel]
        return self._places[1]

    def _note_lost_leads(self, plan: Plan, remind: Mask) -> None:
        """Of channels that had no lead before, it is said again only for those in `remind`."""
        self._leading.warn_of_lost_leads(plan, ~self._reading.had_no_lead | remind)

    def _note_rest_of_runs(self, plan: Plan, asked: Mask, what: str) -> None:
        """Tell a script that more was changed than it asked for. An editor shows that itself."""
        rest = plan.done & ~asked
        if rest.any() and not self._in_editor:
            channel = self._curves.keys.channel
            text = f"{what}, with all the rest of its move across keys"
            plan.warnings.append((rest & (channel == channel[rest.argmax()]), text))

    def _commit(
        self, name: str, plan: Plan, forget: forgetting.Entries, progress: Progress = unwatched
    ) -> Report:
        """Write all of the plan of the operation `name`, or nothing."""
        report = reporting.report(name, plan, self._reading)
        self._writer.write(plan, _half(progress, 0.5), forget)
        return report


def _half(progress: Progress, start: float) -> Progress:
    """Planning and writing each take half of the progress bar."""
    return lambda fraction: progress(start + fraction / 2)
