"""The bake record on an action: reading its entries for some curves, and writing them back."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import bpy
import numpy as np

from ..core.arrays import Ints, Mask
from ..core.keys import DYNAMICS, Keys
from ..core.options import Ease
from ..core.record import format, legacy, stamps
from ..core.record.format import PART_SIZE, Eases, Name, Part, Summary, UnreadableRecordError
from ..core.record.marks import MarkedKeys, State
from . import actions, bulk

PROPERTY = "ease_record"
Entry = tuple[Part, int]  # A curve's part of the record, and its place there.

# Parts that were lately replaced, with their action's `session_uid`. Keys that were copied before
# that may still be on Blender's clipboard.
_replaced: deque[tuple[int, dict[str, str]]] = deque(maxlen=512)


def stored_data(action: Any) -> Any:
    """The action's record as plain data, unchecked; None if it has none."""
    stored = action.get(PROPERTY)
    return stored.to_dict() if hasattr(stored, "to_dict") else stored


def is_baked(action: Any) -> bool:
    return PROPERTY in action


def store(action: Any, data: Any) -> None:
    """None takes the record off."""
    if PROPERTY in action:
        del action[PROPERTY]
    if data is not None:
        action[PROPERTY] = data


def recorded_eases(action: Any) -> list[Ease]:
    """Empty if its record is missing or unreadable."""
    with suppress(UnreadableRecordError):
        return [ease for part in StoredRecord(action, {}).parts for ease in part.eases.values()]
    return []


def summaries(action: Any) -> list[tuple[Name, Summary]]:
    """Of each recorded curve. Empty if the record is missing, unreadable or of an older format."""
    with suppress(UnreadableRecordError):
        if (data := stored_data(action)) is not None and format.version(data) == format.VERSION:
            parts = format.unpack(data)
            return [each for part in parts for each in zip(part.names, part.summaries, strict=True)]
    return []


def muted_names(action: Any) -> list[Name]:
    """The slot, data path and index of each curve that has a muted ease."""
    return [name for name, summary in summaries(action) if State.MUTED in summary.states]


def has_muted(action: Any) -> bool:
    return bool(muted_names(action))


def have_stamps(curves: Sequence[Any]) -> Mask:
    """Baked keys may have been pasted into a curve that has no entry, or an action with none."""
    keys = bulk.read(curves, ("back", "amplitude"))
    return keys.channels_with(stamps.looks_stamped(keys))


def beyond(curve: Any) -> str:
    """What the curve plays beyond its keys."""
    modifiers = curve.modifiers
    loops = len(modifiers) and any(modifier.type == "CYCLES" for modifier in modifiers)
    return "CYCLES" if loops else str(curve.extrapolation)


class StoredRecord:
    """One action's record. Its methods raise UnreadableRecordError where it cannot be trusted.

    The eases of whatever is read are put into `eases`. An older record is upgraded as it is read.
    """

    def __init__(self, action: Any, eases: Eases) -> None:
        self.action, self.eases, self.original = action, eases, stored_data(action)
        self.stamped: dict[Name, Keys] = {}  # See `legacy.Upgrade`. Saving writes these stamps.
        self._unstamped: list[tuple[Any, Keys]] = []
        self.parts: list[Part] = []
        self.entries: dict[Name, Entry] = {}
        if self.original is not None and format.version(self.original) < format.VERSION:
            self.upgrade(version_1_records() if self.original["version"] == 1 else [])
        else:
            self._use(self.original)

    def upgrade(self, others: list[Any]) -> None:
        """`others` are the records that its curves may have been copied from."""
        curves = self._curves()
        keys, ends = bulk.read(list(curves.values())), list(map(beyond, curves.values()))
        upgraded = legacy.upgrade(self.original, others, list(curves), keys, ends)
        self.stamped = upgraded.stamped
        self._use(upgraded.data)

    def summary(self, name: Name) -> Summary | None:
        entry = self.entries.get(name)
        return entry[0].summaries[entry[1]] if entry else None

    def runs(self) -> dict[Name, tuple[int, ...]]:
        """The recorded curves that have runs, with the numbers of those."""
        return {n: of for n, (part, at) in self.entries.items() if (of := part.summaries[at].runs)}

    def recorded(self, names: Sequence[Name]) -> MarkedKeys:
        """A channel for each name, empty where there is no entry."""
        return unpacked([self.entries.get(name) for name in names], self.eases)

    def check(self, names: Sequence[Name]) -> None:
        """Unpack these entries now, so that any damage shows."""
        for part in {self.entries[name][0] for name in names if name in self.entries}:
            _keys_of(part, self.eases)

    def follow_renames(self) -> None:
        """File each entry under the present name of the curve that bears its stamps."""
        curves, filed = self._curves(), list(self.entries)
        keys, recorded = bulk.read(list(curves.values()), list(DYNAMICS)), self.recorded(filed)
        borne = dict(zip(curves, _by_channel(stamps.of(keys), keys), strict=True))
        listed = dict(zip(filed, map(set, _by_channel(recorded.stamp, recorded)), strict=True))
        at_home = {name for name in filed if not listed[name].isdisjoint(borne.get(name, ()))}
        # Equal curves bear equal stamps, so pair only the entries and curves that are left over.
        entry_of = {stamp: n for n in reversed(filed) if n not in at_home for stamp in listed[n]}
        moved = [(n, s) for n in borne if n not in at_home for s in borne[n] if s in entry_of]
        renamed = {name: self.entries[entry_of[stamp]] for name, stamp in reversed(moved)}
        # An entry whose keys are nowhere stays as it was filed: they may be pasted back.
        found = {stamp for _, stamp in moved}
        staying = [name for name in filed if name in at_home or listed[name].isdisjoint(found)]
        self.entries = {name: self.entries[name] for name in staying} | renamed

    def of_deleted_curves(self) -> set[Name]:
        if self.entries.keys() - self._curves().keys():
            self.follow_renames()  # A renamed curve is not a deleted one.
        return self.entries.keys() - self._curves().keys()

    def save(self, summaries: dict[Name, Summary], keys: MarkedKeys, drop: set[Name]) -> None:
        """Forget the entries in `drop`, and file the channels of `keys` under their summaries."""
        staying = {name: entry for name, entry in self.entries.items() if name not in drop}
        kept = [
            part
            for part in self.parts
            if len(part.names) == PART_SIZE
            and all(staying.get(name) == (part, at) for at, name in enumerate(part.names))
        ]
        _replaced.extend((self.action.session_uid, p.data) for p in self.parts if p not in kept)
        moving = {n: part.summaries[at] for n, (part, at) in staying.items() if part not in kept}
        if moving:
            summaries = moving | summaries
            keys = MarkedKeys.stack([self.recorded(list(moving)), keys])
        parts = [part.data for part in kept] + list(format.pack_parts(summaries, keys, self.eases))
        store(self.action, format.pack(parts) if parts else None)
        curves = self._curves() if self.stamped else {}
        for name in self.stamped.keys() - drop:
            self._unstamped.append((curves[name], present := bulk.read([curves[name]])))
            bulk.write_changes(
                [curves[name]], self.stamped[name], np.arange(1), present, list(DYNAMICS)
            )

    def restore(self) -> None:
        store(self.action, self.original)
        while self._unstamped:
            curve, keys = self._unstamped.pop()
            bulk.write([curve], keys, np.arange(1))

    def _use(self, data: Any) -> None:
        self.parts = [] if data is None else format.unpack(data)
        self.entries = {name: (p, at) for p in self.parts for at, name in enumerate(p.names)}

    def _curves(self) -> dict[Name, Any]:
        return {
            (slot, curve.data_path, curve.array_index): curve
            for slot, collection in actions.slots(self.action).items()
            for curve in collection
        }


def unpacked(entries: Sequence[Entry | None], eases: Eases) -> MarkedKeys:
    """A channel for each entry, empty for None."""
    first, tables, total = {}, [], 0
    for part in dict.fromkeys(entry[0] for entry in entries if entry):
        first[part], total = total, total + len(part.names)
        tables.append(_keys_of(part, eases))
    wanted = [first[entry[0]] + entry[1] if entry else total for entry in entries]
    return MarkedKeys.stack([*tables, MarkedKeys.zeros([0])]).channels(np.array(wanted, int))


def with_stamps(wanted: Ints, first: Sequence[Any], eases: Eases) -> MarkedKeys:
    """Recorded curves that have these stamps, from any action. Those in `first` are tried first."""
    missing, tables = set(wanted.tolist()), [MarkedKeys.zeros([])]
    for part in _parts(first) if missing else ():
        with suppress(UnreadableRecordError):
            if found := missing.intersection(part.keys.stamp.tolist()):
                tables.append(_keys_of(part, eases))
                missing -= found
        if not missing:
            break
    return MarkedKeys.stack(tables)


def version_1_records() -> list[Any]:
    stored = (action.get(PROPERTY) for action in bpy.data.actions)
    return [d.to_dict() for d in stored if hasattr(d, "to_dict") and d.get("version") == 1]


def _parts(first: Sequence[Any]) -> Iterator[Part]:
    for action in dict.fromkeys([*first, *bpy.data.actions]):
        with suppress(UnreadableRecordError):
            yield from StoredRecord(action, {}).parts
    present = {action.session_uid for action in bpy.data.actions}
    yield from (Part(**data) for uid, data in [*reversed(_replaced)] if uid in present)


def _by_channel(column: Ints, keys: Keys) -> list[list[int]]:
    return [column[keys.rows(channel)].tolist() for channel in range(keys.channel_count)]


def _keys_of(part: Part, eases: Eases) -> MarkedKeys:
    eases |= part.eases
    return part.keys
