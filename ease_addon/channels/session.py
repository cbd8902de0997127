"""One operation on some channels: read once, choose segments, plan, and write."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.errors import EaseError
from ..core.keys import Keys
from ..core.options import Ease, Stagger, conflict
from ..core.plan import choose, operations, runs, view
from ..core.plan.refitting import Plan
from ..core.plan.request import Request, Timing
from ..core.plan.segments import Progress
from ..core.record.format import Name, Summary
from ..core.record.marks import State
from ..core.record.run_numbers import is_led
from . import properties, reporting, stagger
from .clocks import Member
from .finding import Found
from .leading import Leading
from .reading import Due, Edit, Reading
from .report import Report, Skip, quoted
from .writing import Writer

_REPLACED = "its curve was deleted or replaced while muted, so its ease is gone; bake it again"
_UNLED = (
    "its lead {} is gone or no longer eased, so it keeps its motion; bake it again to retime it"
)
_PART_OF_RUN = "it is part of a move across keys; take all keys of that move, or Remove it first"


def _unwatched(_: float) -> None:
    """The progress of work that nobody waits for."""


def due_for_following(summary: Summary) -> bool:
    return State.OUTDATED in summary.states


def due_for_refresh(summary: Summary) -> bool:
    follows = any(run % 2 == 0 and run not in summary.leads for run in summary.runs)
    return follows or summary.error < 0 or any(state != State.FITTED for state in summary.states)


class _Bake(NamedTuple):
    """What a bake comes to, once it is settled what it takes and who leads."""

    taken: Mask
    ease: Ease
    timing: Timing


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
        frames: tuple[float, float] | None = None,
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
        due = operations.due(self._curves)
        due[self._curves.edit.to_stretch.starts] = True
        return int(due[self._starts].sum())

    def polished(self) -> int:
        return int((self._curves.keys.state[self._starts] == State.LEFT).sum())

    def muted(self) -> int:
        return int((self._curves.keys.state[self._starts] == State.MUTED).sum())

    def followed_keys(self) -> Keys:
        """What following would write now, with a channel for each of `channels`."""
        return operations.follow(self._curves, _unwatched).keys

    def unmuted_keys(self) -> Keys:
        return operations.unmute(self._curves, self._whole, _unwatched).keys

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
        bake = self._settle(ease, stagger, lead)
        request = self._request(bake, self._waits(bake, stagger, drawing=True))
        return view.values(self._curves, request, starts, ease, np.asarray(x, float))

    def waits(self, ease: Ease, stagger: Stagger | None) -> Floats:
        """The shares that each segment would wait before and after its move, (segments, 2)."""
        return self._waits(self._settle(ease, stagger, None), stagger, drawing=True)[self._starts]

    def handles(self, segment: int) -> tuple[float, float, float, float]:
        return view.handles(self._curves, self._starts[segment])

    def bake(
        self,
        ease: Ease,
        *,
        stagger: Stagger | None = None,
        lead: Any = None,
        preview: bool = False,
        progress: Progress = _unwatched,
    ) -> Report:
        """A `preview` writes no record: follow it with a plain bake, or with `restore`."""
        taken, ease, timing = bake = self._settle(ease, stagger, lead)
        waits = self._waits(bake, stagger, drawing=False)
        plan = operations.bake(self._curves, taken, ease, waits, timing, _half(progress, 0))
        plan.skipped.append((self._asked & ~taken, _PART_OF_RUN))
        self._note_rest_of_runs(plan, self._asked, "got this ease too")
        self._note_lost_leads(plan, plan.changed)
        report = reporting.report("bake", plan, self._reading, preview)
        writer, writing = self._writer, _half(progress, 0.5)
        write = partial(
            writer.preview if preview else partial(writer.write, forget={}), plan, writing
        )
        return self._all_or_nothing(write, report)

    def refresh(self, progress: Progress = _unwatched) -> Report:
        unled = runs.without_lead(self._curves.keys, self._curves.traits, self._curves.eases)
        plan = operations.refresh(self._curves, self._whole & ~unled, _half(progress, 0))
        self._note_lost_leads(plan, self._curves.keys.any(self._chosen))
        return self._commit("refresh", plan, self._spent_entries(plan), progress)

    def follow(self) -> Report:
        """The report speaks only of what was fitted now."""
        self._reading.current.clear()
        self.skipped.clear()
        self._reading.shared.clear()
        plan = operations.follow(self._curves, _unwatched)
        self._note_lost_leads(plan, plan.changed)
        return self._commit("refresh", plan, {})

    def mute(self) -> Report:
        plan = operations.mute(self._curves, self._whole)
        self._note_rest_of_runs(plan, self._asked, "was muted too")
        return self._commit("mute", plan, {})

    def unmute(self, progress: Progress = _unwatched) -> Report:
        plan = operations.unmute(self._curves, self._whole, _half(progress, 0))
        return self._commit("unmute", plan, self._lost_muted_entries(), progress)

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
    def _writer(self) -> Writer:
        return Writer(self._reading)

    def _unbake(self, asked: Mask) -> Report:
        plan = operations.unbake(self._curves, self._leading.whole_members(asked))
        self._note_rest_of_runs(plan, asked, "lost its ease too")
        self._note_lost_leads(plan, plan.changed)
        return self._commit("unbake", plan, self._spent_entries(plan))

    def _settle(self, ease: Ease, stagger: Stagger | None, thing: Any) -> _Bake:
        """`thing` is the lead that was asked for, if any."""
        lead, taken = None if thing is None else Member.of(thing), self._chosen
        staggered, ease = bool(stagger and stagger.amount), replace(ease, lead="")
        if lead and ease.across == "segment":
            raise EaseError("A lead times a move across keys: ease across time or distance")
        if lead and staggered:
            raise EaseError("A stagger times each item on its own: use no lead, or no stagger")
        if ease.across == "segment":
            # Any part of a run stands for the whole move, but not for each of its segments.
            taken = taken & ~self._leading.whole_members(taken & ~self._asked)
            nobody = np.zeros(len(self.channels), int)
            return _Bake(taken, ease, Timing(nobody, nobody > 0))
        if (self._whole & ~taken).any() and not staggered:
            # A part of a run with a lead stands for all of it, unless it is given another lead.
            leads = set(self._leading.leads(self._starts))
            leads = leads - {None} | {lead} if lead else leads
            if len(leads) == 1 and None not in leads:
                lead, taken = leads.pop(), self._whole
        if not lead:
            return _Bake(taken, ease, self._leading.apart())
        return _Bake(taken, replace(ease, lead=lead.name), self._leading.together(lead, taken))

    def _note_lost_leads(self, plan: Plan, remind: Mask) -> None:
        """Of channels that had no lead before, it is said again only for those in `remind`."""
        keys, traits, eases = self._curves.keys, self._curves.traits, self._curves.eases
        if not any(ease.lead for ease in eases.values()):
            return
        lost = plan.keys.any(runs.without_lead(plan.keys, traits, eases))
        lost &= ~self._reading.had_no_lead | remind
        one_each = np.flatnonzero(lost)[np.unique(traits.owner[lost], return_index=True)[1]]
        lost = np.isin(keys.channel, one_each) & is_led(keys.ease, eases)
        names = (eases[number].lead for number in np.unique(keys.ease[lost]).tolist())
        plan.warnings.append((lost, _UNLED.format(quoted(names))))

    def _note_rest_of_runs(self, plan: Plan, asked: Mask, what: str) -> None:
        """In an editor that is there to see. One line stands for all that came along."""
        rest = plan.done & ~asked
        if rest.any() and not self._in_editor:
            channel = self._curves.keys.channel
            text = f"{what}, with all the rest of its move across keys"
            plan.warnings.append((rest & (channel == channel[rest.argmax()]), text))

    def _request(self, bake: _Bake, waits: Floats) -> Request:
        return operations.new_request(self._curves, bake.taken, bake.ease, waits, bake.timing)[0]

    def _waits(self, bake: _Bake, wanted: Stagger | None, drawing: bool) -> Floats:
        """For each key, the shares that its segment is to wait before and after the move."""
        keys, ease = self._curves.keys, bake.ease
        if not (wanted and wanted.amount):
            return np.zeros((len(keys), 2), np.float32)
        if reason := conflict(ease.mode, ease.across, ease.zoom, staggered=True, join=ease.join):
            raise EaseError(reason)
        starts = np.flatnonzero(self._request(bake, keys.waits).wanted)[::-1]
        asked = wanted, drawing, starts.tobytes()
        if not (self._places and self._places[0] == asked):
            first = np.full(len(self.channels), np.nan)
            first[keys.channel[starts]] = keys.co[starts, 0]
            waits = stagger.waits(self.channels, first, wanted, drawing=drawing)
            self._places = asked, waits.astype(np.float32)[keys.channel]
        return self._places[1]

    def _spent_entries(self, plan: Plan) -> dict[Any, set[Name]]:
        """Those of curves that have no bake left; with the last one, those of deleted curves."""
        has_bake = plan.keys.any(plan.keys.frozen | plan.keys.added | (plan.keys.ease != 0))
        spent = {}
        for action, numbers in self._reading.numbers().items():
            stored, unbaked = self._reading.records[action], numbers[~has_bake[numbers]]
            spent[action] = {self.channels[number].name for number in unbaked.tolist()}
            if len(unbaked) == len(numbers) and stored.entries.keys() - spent[action]:
                deleted = stored.of_deleted_curves()
                spent[action] |= (
                    deleted if stored.entries.keys() <= spent[action] | deleted else set()
                )
        return spent

    def _lost_muted_entries(self) -> dict[Any, set[Name]]:
        """The muted curves of these objects and bones that a tool has deleted or keyed anew."""
        keys = self._curves.keys
        lost: dict[Any, set[Name]] = {}
        has_ease = keys.any(keys.ease != 0)
        for action, numbers in self._reading.numbers().items():
            stored, channels = self._reading.records[action], [self.channels[n] for n in numbers]
            owners = {(channel.slot, channel.bone): channel.owner for channel in channels}
            names = stored.of_deleted_curves() | {
                self.channels[n].name for n in numbers[~has_ease[numbers]]
            }
            lost[action] = set()
            for name in sorted(names):
                whose, summary = (name[0], properties.bone_name(name[1])), stored.summary(name)
                if whose in owners and summary and State.MUTED in summary.states:
                    lost[action].add(name)
                    label = properties.label(owners[whose] or action, *name[1:])
                    self.skipped.append(Skip(label, _REPLACED))
        return lost

    def _commit(
        self,
        operation: str,
        plan: Plan,
        forget: dict[Any, set[Name]],
        progress: Progress = _unwatched,
    ) -> Report:
        report = reporting.report(operation, plan, self._reading, False)
        write = partial(self._writer.write, plan, _half(progress, 0.5), forget)
        return self._all_or_nothing(write, report)

    def _all_or_nothing(self, write: Callable[[], None], report: Report) -> Report:
        try:
            write()
            return report
        except BaseException:
            self._writer.restore()
            raise


def _half(progress: Progress, start: float) -> Progress:
    """Planning and writing each take half of the progress bar."""
    return lambda fraction: progress(start + fraction / 2)
