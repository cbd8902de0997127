"""From a target, such as an object, a bone or an F-curve, to the channels that it stands for.

Every refresh of a rig starts here, so Blender is asked once for a property or a group where that
will do, and labels are made only for what is left out.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import bpy

from ..core.errors import EaseError
from . import actions, properties
from .actions import SlotUse
from .channel import Channel, is_quaternion
from .groups import grouped
from .report import Skip

_DRIVER = "it is a driver, whose curve does not run over time"
_LINKED = "its action is linked from a library; make the action local"
_LOCKED = "it is locked; unlock the channel and its group"
_SAMPLED = "it is sampled; convert it with Samples to Keys"
_PARTNER = "another channel of its rotation is locked or sampled"
_STRIP = "it belongs to an NLA strip, which cannot keep a bake; shape it with its own handles"


@dataclass(frozen=True)
class Found:
    channels: tuple[Channel, ...]
    skipped: tuple[Skip, ...]
    shared: dict[Channel, list[Any]]  # The data-blocks outside the target that a channel animates.


def find(
    target: Any, *, data_path: str | None = None, index: int | None = None, nla: bool = False
) -> Found:
    """Each channel once, with every quaternion whole."""
    if not (data_path is None or isinstance(data_path, str)):
        raise EaseError(f"data_path must be text such as 'location', not {data_path!r}")
    if not (index is None or (hasattr(index, "__index__") and index >= 0)):
        raise EaseError(f"index must be a whole number from 0 up, not {index!r}")
    if isinstance(nla, str):
        raise EaseError(f"nla must be True or False, not {nla!r:.60}")
    search = _Search(data_path, index, nla)
    try:
        search.add(target)
    except ReferenceError:
        raise EaseError("The target has been removed from the file; look it up again") from None
    return search.result()


def _not_a_target(target: Any) -> EaseError:
    return EaseError(
        f"Cannot ease {target!r:.60}: pass an F-curve, an action, an animated data-block, "
        "a pose bone, or a list of these"
    )


class _SlotCurves:
    """The curves of one slot of an action, and which of them are taken. Curves go by position."""

    def __init__(self, action: Any, handle: int) -> None:
        self.action, self.handle = action, handle
        self.curves = actions.curves_in(action, handle)[:]
        self.paths: list[str] = [curve.data_path for curve in self.curves]
        self.indices: list[int] = [curve.array_index for curve in self.curves]
        self.ranks: dict[int, int] = {}  # For the position of each curve taken: `Channel.rank`.
        self.owner: Any = None
        self.holders: dict[Any, None] = {}

    @cached_property
    def at_path(self) -> dict[str, list[int]]:
        return grouped((path, at) for at, path in enumerate(self.paths))

    @cached_property
    def under(self) -> dict[str, list[int]]:
        """The curves under each thing on the way to their property, such as a pose bone."""
        found: dict[str, list[int]] = defaultdict(list)
        for path, positions in self.at_path.items():
            for prefix in properties.prefixes(path):
                found[prefix] += positions
        return found

    def channels(self, named: bool) -> list[Channel]:
        """Those taken, property by property, with the rest of each quaternion."""
        ranks, found = self.ranks, []
        place = self.action, self.handle, self.owner, list(self.holders)
        for path, rank in {self.paths[at]: rank for at, rank in ranks.items()}.items():
            kind, whole = properties.kind(self.owner, path), is_quaternion(path)
            for at in self.at_path[path]:
                if (taken := at in ranks) or whole:
                    curve, index = self.curves[at], self.indices[at]
                    found.append(Channel(curve, *place, path, index, kind, rank, taken, named))
        return found

    def uneditable(self, channels: list[Channel]) -> dict[Any, str]:
        """The reason, for each curve that must not be changed."""
        if self.action.library or self.action.override_library:
            return dict.fromkeys(self.curves, _LINKED)
        reasons = {c.curve: _SAMPLED for c in channels if c.curve.sampled_points}
        reasons |= {c.curve: _LOCKED for c in channels if c.curve.lock}
        for group in actions.groups_in(self.action, self.handle):
            if group.lock:
                reasons |= dict.fromkeys(group.channels, _LOCKED)
        for path in filter(is_quaternion, {curve.data_path for curve in reasons}):
            for at in self.at_path[path]:
                reasons.setdefault(self.curves[at], _PARTNER)
        return reasons


class _Search:
    def __init__(self, data_path: str | None, index: int | None, nla: bool) -> None:
        self.data_path, self.index, self.nla = data_path, index, nla
        self.slots: dict[SlotUse, _SlotCurves] = {}
        self.places: dict[Any, tuple[_SlotCurves, int]] = {}  # Of the curves of actions met so far.
        self.others: dict[Any, list[tuple[str, int, str]]] = {}  # See `_other_curves`, by owner.
        self.skipped: dict[Skip, None] = {}
        self.rank = 0
        self.only_curves = True

    @cached_property
    def users(self) -> dict[SlotUse, list[Any]]:
        return actions.users({action for action, _ in self.slots})

    def add(self, target: Any) -> None:
        if isinstance(target, bpy.types.FCurve):
            self._add_curve(target)
        elif isinstance(target, bpy.types.bpy_struct):
            self._add_struct(target, _data_block(target))
        elif isinstance(target, Iterable) and not isinstance(target, (str, bytes)):
            for item in target:
                self.add(item)
        else:
            raise _not_a_target(target)

    def result(self) -> Found:
        slots = [slot for slot in self.slots.values() if slot.ranks]
        alone = self.only_curves and len({s.paths[at] for s in slots for at in s.ranks}) == 1
        channels: list[Channel] = []
        shared: dict[Channel, list[Any]] = {}
        for slot in slots:
            if not slot.holders:
                slot.holders = dict.fromkeys(self.users[slot.action, slot.handle])
                slot.owner = next(iter(slot.holders), None)
            kept = self._editable(slot, slot.channels(alone or self.data_path is not None))
            channels += kept
            if outsiders := self._outsiders(slot):
                shared |= dict.fromkeys(kept, outsiders)
        return Found(tuple(channels), tuple(self.skipped), shared)

    def _slot(self, action: Any, handle: int) -> _SlotCurves:
        if (action, handle) not in self.slots:
            self.slots[action, handle] = _SlotCurves(action, handle)
        return self.slots[action, handle]

    def _add_curve(self, curve: Any) -> None:
        if curve not in self.places:
            block = _data_block(curve)
            if not isinstance(block, bpy.types.Action):
                name = properties.label(block, curve.data_path, curve.array_index)
                self.skipped[Skip(name, _DRIVER if curve.driver else _STRIP)] = None
                return
            for handle in actions.slots(block):
                slot = self._slot(block, handle)
                self.places |= {each: (slot, at) for at, each in enumerate(slot.curves)}
        if place := self.places.get(curve):
            self._take(place[0], place[1:])

    def _add_struct(self, item: Any, block: Any) -> None:
        self.only_curves = False
        if isinstance(item, bpy.types.Action):
            for handle in actions.slots(item):
                slot = self._slot(item, handle)
                self._take(slot, range(len(slot.curves)))
        elif isinstance(item, bpy.types.ID):
            for owner in actions.owners(item):
                self._add_owner(owner, item, "")
        elif isinstance(item, bpy.types.NlaStrip):
            raise EaseError(actions.STRIP_REFUSAL)
        else:
            try:
                prefix = item.path_from_id()
            except ValueError:
                raise _not_a_target(item) from None
            self._add_owner(block, block, prefix)

    def _add_owner(self, owner: Any, holder: Any, prefix: str) -> None:
        for use in actions.assigned(owner, self.nla):
            slot = self._slot(*use)
            slot.owner, slot.holders[holder] = slot.owner or owner, None
            self._take(slot, slot.under[prefix] if prefix else range(len(slot.curves)), prefix)
        if owner not in self.others:
            self.others[owner] = list(_other_curves(owner, self.nla))
        for path, index, reason in self.others[owner]:
            if path.startswith(prefix) and self._wants(path, index, prefix):
                self.skipped[Skip(properties.label(owner, path, index), reason)] = None

    def _wants(self, path: str, index: int, prefix: str) -> bool:
        own_path = path[len(prefix) :].removeprefix(".")
        return self.data_path in (None, path, own_path) and self.index in (None, index)

    def _take(self, slot: _SlotCurves, positions: Iterable[int], prefix: str = "") -> None:
        if self.data_path is not None or self.index is not None:
            positions = [
                at for at in positions if self._wants(slot.paths[at], slot.indices[at], prefix)
            ]
        for at in positions:
            self.rank += 1
            slot.ranks.setdefault(at, self.rank)

    def _editable(self, slot: _SlotCurves, channels: list[Channel]) -> list[Channel]:
        reasons, kept = slot.uneditable(channels), []
        for channel in channels:
            if channel.kind in ("boolean", "enum"):
                reason = f"{channel.kind} values have nothing in between"
                self.skipped[Skip(channel.label, reason)] = None
            elif reasons and channel.curve in reasons:
                self.skipped[Skip(channel.label, reasons[channel.curve])] = None
            else:
                kept.append(channel)
        return kept

    def _outsiders(self, slot: _SlotCurves) -> list[Any]:
        """What else plays a slot that was reached through a data-block."""
        if slot.action.users < 2 or slot.owner not in self.others:
            return []
        return [user for user in self.users[slot.action, slot.handle] if user not in self.others]


def _data_block(item: Any) -> Any:
    block = item.id_data
    if block is None:
        raise _not_a_target(item)
    if block.is_evaluated:
        raise EaseError(f"'{block.name}' is an evaluated copy; pass its .original")
    return block


def _other_curves(owner: Any, nla: bool) -> Iterator[tuple[str, int, str]]:
    """The path, index and reason for skipping of a data-block's curves that are in no action."""
    data = getattr(owner, "animation_data", None)
    for driver in data.drivers if data else ():
        yield driver.data_path, driver.array_index, _DRIVER
    for strip in actions.strips(data) if data and nla else ():
        for curve in strip.fcurves:
            if len(curve.keyframe_points) > 1:
                yield strip.path_from_id(curve.data_path), 0, _STRIP
