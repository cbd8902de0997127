"""The first half of every operation: reading channels' keys, and what the records say of them."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.keys import ATTRIBUTES, DYNAMICS, GENERATED, SAME_FRAME, Keys
from ..core.plan import runs
from ..core.plan.curves import Curves
from ..core.record import stamps
from ..core.record.format import Eases, Summary, UnreadableRecordError
from ..core.record.marks import MarkedKeys, State
from ..core.record.outcomes import Circumstances, Command
from ..core.record.recognise import recognise
from ..core.rows import hash_rows, look_up
from ..core.traits import Traits
from . import bulk, describing, records
from .channel import Channel
from .finding import Found, find
from .groups import grouped
from .records import StoredRecord
from .report import Skip
from .rest_of_runs import RestOfRuns

Due = Callable[[Summary], bool]  # Whether an operation has work on a curve that is not edited.

# Reading is slow, so the columns that show an edit come first, and the others only where needed.
_OTHERS = [name for name in ATTRIBUTES if name not in stamps.DIGESTED]


@dataclass(frozen=True)
class Edit:
    """What the animator has done since the records were written."""

    command: Command = Command.UNSEEN
    playhead: float = 0.0  # The scene's frame at the time.


class Reading:
    """`channels` are those found and the rest of their runs, less any whose record is unreadable.

    Given `only`, unedited curves that it does not want are left out too, having cost little more
    than a look at their keys. Their summaries are in `current`.
    """

    def __init__(self, found: Found, edit: Edit, only: Due | None = None) -> None:
        self.skipped, self.shared = list(found.skipped), dict(found.shared)
        self.current: list[Summary] = []
        self.records: dict[Any, StoredRecord] = {}
        self.edit = edit
        self._eases: Eases = {}
        self.channels: list[Channel] = []
        self._found = set(found.channels)
        self._add(found.channels)
        self._rest = RestOfRuns(self.channels, self.records)
        self._add_rest_of_runs()
        self._beside_locked = self._rest.beside_locked(self.channels)

        # As read from Blender: a failure writes these back.
        self.keys = bulk.read(self.blender_curves(), stamps.DIGESTED)
        self.beyond = [records.beyond(channel.curve) for channel in self.channels]
        if only:
            self._keep(self._wanted(only))
        bulk.read_into(self.keys, self.blender_curves(), _OTHERS)
        self._find_moved_version_1_slots()
        self._drop_unreadable()
        self.curves = self._recognise()

    def blender_curves(self) -> list[Any]:
        return [channel.curve for channel in self.channels]

    def those(self, channels: Mask) -> list[Channel]:
        return [self.channels[number] for number in np.flatnonzero(channels).tolist()]

    def taken(self) -> Mask:
        """The channels that were found, as opposed to those that came with a run."""
        return np.array([channel in self._found for channel in self.channels], bool)

    def numbers(self) -> dict[Any, Ints]:
        """The channels of each action."""
        found = grouped((channel.action, number) for number, channel in enumerate(self.channels))
        return {action: np.array(numbers) for action, numbers in found.items()}

    def action_frames(self, scene_frame: float) -> Floats:
        """A frame of the scene in each channel's own time, which differs in NLA tweak mode."""
        frames = {}
        for owner in {channel.owner for channel in self.channels}:
            data = getattr(owner, "animation_data", None)
            if data and data.use_tweak_mode:
                frames[owner] = data.nla_tweak_strip_time_to_scene(scene_frame, invert=True)
        return np.array([frames.get(channel.owner, scene_frame) for channel in self.channels])

    def _add(self, channels: Iterable[Channel]) -> None:
        for action, theirs in grouped((channel.action, channel) for channel in channels).items():
            try:
                if action not in self.records:
                    self.records[action] = StoredRecord(action, self._eases)
                self.channels += theirs
            except UnreadableRecordError as error:
                self._skip(theirs, error)

    def _add_rest_of_runs(self) -> None:
        if self._rest.curves:
            found, rank = find(self._rest.curves), max(channel.rank for channel in self.channels)
            self.skipped += [skip for skip in found.skipped if skip not in self.skipped]
            have = set(self.blender_curves())
            new = [channel for channel in found.channels if channel.curve not in have]
            self._add([replace(channel, asked_for=False, rank=rank) for channel in new])

    def _summaries(self) -> list[Summary | None]:
        return [self.records[channel.action].summary(channel.name) for channel in self.channels]

    def _looped(self, summaries: list[Summary | None]) -> Mask:
        """The curves whose extrapolation or Cycles modifier has changed."""
        pairs = zip(summaries, self.beyond, strict=True)
        return np.array([bool(each and each.beyond != now) for each, now in pairs], bool)

    def _edited(self, summaries: list[Summary | None]) -> Mask:
        """The curves that differ from their entries, or have stamped keys and no entry."""
        filed = np.array([summary is not None for summary in summaries], bool)
        stamped = self.keys.channels_with(stamps.looks_stamped(self.keys))
        return np.where(filed, self._differ(summaries), stamped)

    def _differ(self, summaries: list[Summary | None]) -> Mask:
        """Of the curves that have entries. It needs only the columns that are read first."""
        digests = np.array([summary.digest if summary else 0 for summary in summaries], np.uint64)
        differs = (digests != stamps.digests(self.keys)) | self._looped(summaries)
        if self.edit.command is Command.INSERT_KEY:  # It may have keyed an added key as it stood.
            playhead = self.action_frames(self.edit.playhead)[self.keys.channel]
            differs |= self.keys.channels_with(abs(self.keys.frame - playhead) < SAME_FRAME)
        return differs

    def _wanted(self, due: Due) -> Mask:
        """The curves that are edited or due, with their companions."""
        summaries = self._summaries()
        property_, _, clock = describing.groupings(self.channels, self._rest.clocks)
        wanted = self._differ(summaries) | np.array([bool(s and due(s)) for s in summaries], bool)
        unfiled = np.array([summary is None for summary in summaries], bool)
        wanted[unfiled] = records.have_stamps([channel.curve for channel in self.those(unfiled)])
        wanted = _with_companions(wanted, summaries, property_, clock)
        self.current = [summary for summary in compress(summaries, ~wanted) if summary]
        return wanted

    def _keep(self, wanted: Mask) -> None:
        if not wanted.all():
            self.channels, self.beyond = self.those(wanted), list(compress(self.beyond, wanted))
            self.keys = self.keys.channels(np.flatnonzero(wanted))

    def _skip(self, channels: list[Channel], error: UnreadableRecordError) -> None:
        reason = f"the record '{records.PROPERTY}' on action '{channels[0].action.name}' {error}"
        self.skipped += [Skip(channel.label, reason) for channel in channels]

    def _find_moved_version_1_slots(self) -> None:
        """Version 1 had no stamps, and a slot that was moved here left its record behind."""
        unstamped = (self.keys.type == GENERATED) & ~stamps.looks_stamped(self.keys)
        holders = {channel.action for channel in self.those(self.keys.channels_with(unstamped))}
        bare = [self.records[action] for action in holders if records.PROPERTY not in action]
        others = records.version_1_records() if bare else []
        for stored in bare if others else ():
            with suppress(UnreadableRecordError):
                stored.upgrade(others)

    def _drop_unreadable(self) -> None:
        readable = np.ones(len(self.channels), bool)
        for action, numbers in self.numbers().items():
            channels = [self.channels[number] for number in numbers.tolist()]
            try:
                self.records[action].check([channel.name for channel in channels])
            except UnreadableRecordError as error:
                self._skip(channels, error)
                readable[numbers] = False
        self._keep(readable)

    def _recorded(self) -> MarkedKeys:
        """Each channel's entry."""
        found = [self.records[c.action].entries.get(c.name) for c in self.channels]
        return records.unpacked(found, self._eases)

    def _follow_renames(self, keys: Keys, recorded: MarkedKeys, edited: Mask) -> bool:
        """Where an edited curve has none of its entry's own keys. True if there is such a one."""
        rows, old = edited[keys.channel], edited[recorded.channel] & ~recorded.added
        borne = hash_rows(stamps.of(keys)[rows], keys.channel[rows])
        found = look_up(borne, hash_rows(recorded.stamp[old], recorded.channel[old]))
        strange = edited & ~keys.channels_with(np.flatnonzero(rows)[found >= 0])
        for action in {channel.action for channel in self.those(strange)}:
            with suppress(UnreadableRecordError):
                self.records[action].follow_renames()
        return bool(strange.any())

    def _recognise(self) -> Curves:
        keys = self._with_lent_stamps().in_order()
        traits = describing.describe(
            self.channels, self.beyond, self._rest.clocks, self._beside_locked
        )
        recorded, summaries = self._recorded(), self._summaries()
        if self._follow_renames(keys, recorded, edited := self._edited(summaries)):
            recorded, summaries = self._recorded(), self._summaries()
            edited = self._edited(summaries)
        self.had_no_lead = self._leave_unled(recorded, traits)
        facts = Circumstances(
            self.edit.command,
            traits,
            _with_companions(edited, summaries, traits.property, traits.clock),
            self._looped(summaries),
            self.action_frames(self.edit.playhead),
        )

        def elsewhere(wanted: Ints) -> MarkedKeys:
            return records.with_stamps(wanted, [c.action for c in self.those(edited)], self._eases)

        found = recognise(keys, recorded, elsewhere, self._eases, facts)
        return Curves(found, traits, self._eases, edited, self._solve)

    def _leave_unled(self, recorded: MarkedKeys, described: Traits) -> Mask:
        """Segments that have lost their lead keep their motion. Returns their channels."""
        for number in np.flatnonzero(recorded.channels_with(recorded.leads)).tolist():
            pose = getattr(self.channels[number].owner, "pose", None)
            if pose and (bone := self.channels[number].bone) and bone not in pose.bones:
                recorded.leads[recorded.rows(number)] = False  # A deleted bone's curves linger.
        unled = runs.without_lead(recorded, described, self._eases)
        recorded.state[unled & np.isin(recorded.state, (State.FITTED, State.OUTDATED))] = State.LEFT
        return recorded.channels_with(unled)

    def _with_lent_stamps(self) -> Keys:
        """The keys of a version 1 bake get their stamps only once the record is saved."""
        if not any(stored.stamped for stored in self.records.values()):
            return self.keys
        keys = self.keys.copy()
        for number, channel in enumerate(self.channels):
            stamped = self.records[channel.action].stamped.get(channel.name)
            for name in DYNAMICS if stamped else ():
                getattr(keys, name)[keys.rows(number)] = getattr(stamped, name)
        return keys

    def _solve(self, keys: Keys, channels: Ints) -> Keys:
        return bulk.solved(keys, [self.channels[number].curve for number in channels.tolist()])


def _with_companions(
    channels: Mask, summaries: list[Summary | None], property_: Ints, clock: Ints
) -> Mask:
    """An edit of one channel bears on the others of its run, and of its property."""
    in_run = np.array([bool(summary and summary.runs) for summary in summaries], bool)
    channels = channels | (in_run & np.isin(clock, clock[channels]))
    return np.isin(property_, property_[channels])
