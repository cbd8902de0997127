"""Which channels keep time together.

A *member* is what a move across keys takes or leaves as one: a bone, or an object with its data,
shape keys and materials. Each member has a clock of its own, unless a bake puts several on the
clock of one, their *lead*.

Nothing stores who the others are, so no rename can lose them. They are found by their run's
number, which is even if the run reaches beyond one slot and bone: see `core.traits`.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

import bpy

from ..core.errors import EaseError
from . import actions, records
from .actions import SlotUse
from .channel import Channel
from .groups import grouped


class Member(NamedTuple):
    block: Any  # An object; or a data-block that no object holds, such as a world.
    bone: str

    @classmethod
    def of(cls, thing: Any) -> "Member":
        """From what a script gives as the lead."""
        try:
            if isinstance(thing, bpy.types.PoseBone) and thing.id_data:
                return cls(thing.id_data.original, thing.name)
            if isinstance(thing, bpy.types.Object):
                return cls(thing.original, "")
        except ReferenceError:
            raise EaseError("The lead has been removed from the file; look it up again") from None
        raise EaseError(f"The lead must be an object or a pose bone, not {thing!r:.60}")

    @property
    def name(self) -> str:
        return actions.owner_name(self.block) + (f": {self.bone}" if self.bone else "")


def reaching_out(runs: Iterable[int]) -> list[int]:
    """Those of these run numbers that may reach beyond one slot and bone."""
    return [run for run in runs if run % 2 == 0]


def objects_of(channels: Sequence[Channel]) -> list[list[Any]]:
    """The objects that each channel moves with, or else just its own data-block.

    Data that is shared counts under those objects that have channels here, or else the first.
    """
    slots = {id(channel.holders): channel for channel in channels}  # A slot has one such list.
    holders = {key: channel.holders or [channel.action] for key, channel in slots.items()}
    blocks = {block for each in holders.values() for block in each}
    objects = {block for block in blocks if isinstance(block, bpy.types.Object)}
    wearers = _wearers(blocks)

    found = {}
    for key in slots:
        things: list[Any] = []
        for block in holders[key]:
            under = [block] if block in objects else wearers[block]
            things += [thing for thing in under if thing in objects] or under[:1] or [block]
        found[key] = list(dict.fromkeys(things))
    return [found[id(channel.holders)] for channel in channels]


def _wearers(blocks: Iterable[Any]) -> dict[Any, list[Any]]:
    """The objects that each of these meshes, materials and the like is under."""
    only_objects = all(isinstance(block, bpy.types.Object) for block in blocks)
    things = () if only_objects else bpy.data.objects  # Looking through them all takes time.
    return grouped((owner, thing) for thing in things for owner in actions.owners(thing))


def clocks(uses: Collection[SlotUse]) -> dict[SlotUse, SlotUse]:
    """Each slot that shares a clock with one of `uses`, and a slot that stands for that clock."""
    runs = _runs_that_reach_out()
    linked: dict[SlotUse, set[SlotUse]] = defaultdict(set)
    users = actions.users({action for slots in runs.values() for action, _ in slots})
    owners = {use: blocks[0] for use, blocks in users.items()}
    wearers = _wearers(owners.values())
    objects = {use: wearers[owner] or [owner] for use, owner in owners.items()}
    for slots in runs.values():
        for first, *others in _copies_apart(slots, owners, objects):
            linked[first].update(others)
            for other in others:
                linked[other].add(first)

    clock: dict[SlotUse, SlotUse] = {}
    for use in uses:
        queue = [use]
        for each in queue:
            if each not in clock:
                clock[each] = use
                queue += linked[each]
    return clock


def _runs_that_reach_out() -> dict[int, dict[SlotUse, bool]]:
    """For each even run number in the file: the slots that have it, and whether they lead it."""
    found: dict[int, dict[SlotUse, bool]] = defaultdict(dict)
    for action in bpy.data.actions:
        for (slot, _, _), summary in records.summaries(action):
            for run in reaching_out(summary.runs):
                found[run][action, slot] = found[run].get((action, slot)) or run in summary.leads
    return found


def _copies_apart(
    slots: dict[SlotUse, bool], owners: dict[SlotUse, Any], objects: dict[SlotUse, list[Any]]
) -> list[list[SlotUse]]:
    """The slots of each run that has this number. There are several where things were duplicated.

    Each copy of the lead times itself, and the others go by the original. A spare action is on its
    own: one that nothing plays, or the second of one data-block.
    """
    chosen: dict[Any, SlotUse] = {}
    for use in slots:
        owner = owners.get(use)
        if owner and (owner not in chosen or use in actions.assigned(owner, False)):
            chosen[owner] = use
    # The data of a deleted object lingers until the file is closed, and must not lead.
    leading = [objects[use] for use in chosen.values() if slots[use]]
    leading = [each for each in leading if isinstance(each[0], bpy.types.Object)]
    # A material that several objects share does not show which of them leads.
    heads = {each[0] for each in leading if len(each) == 1} or {each[0] for each in leading}
    runs = defaultdict(list)
    for use in chosen.values() if heads else ():
        head = next((thing for thing in objects[use] if thing in heads), None)
        runs[head or (use if slots[use] else _original(heads, objects[use][0], use[0]))].append(use)
    return list(runs.values())


def _original(leads: Collection[Any], follower: Any, action: Any) -> Any:
    """Of a lead and its copies, the one in the follower's scene that has kept its name."""
    if len(leads) == 1:
        return next(iter(leads))
    scenes = set(getattr(follower, "users_scene", ()))
    names = [ease.lead for ease in records.recorded_eases(action)]

    def doubts(lead: Any) -> tuple[bool, bool, str]:
        named = any(f"{name}: ".startswith(f"{lead.name}: ") for name in names)
        return scenes.isdisjoint(lead.users_scene), not named, lead.name

    return min(leads, key=doubts)
