"""Asking Blender what planning must know of each channel beside its keys."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..core.arrays import Ints
from ..core.traits import Cycle, Traits
from .actions import SlotUse
from .channel import Channel, is_quaternion
from .groups import group_numbers
from .properties import follow


def describe(
    channels: Sequence[Channel],
    beyond: list[str],
    clocks: Mapping[SlotUse, SlotUse],
    beside_locked: set[Channel],
) -> Traits:
    """`beyond` has `records.beyond` of each channel."""
    property_, owner, clock = groupings(channels, clocks)
    cyclic = np.array([each == "CYCLES" for each in beyond], bool)
    cycles = np.zeros((len(channels), 2), int)
    for number in np.flatnonzero(cyclic).tolist():
        cycles[number] = _cycles(channels[number])
    return Traits(
        data_paths=[c.data_path for c in channels],
        indices=np.array([c.index for c in channels], int),
        property=property_,
        owner=owner,
        clock=clock,
        quaternion=np.array([is_quaternion(c.data_path) for c in channels], bool),
        cyclic=cyclic,
        cycles=cycles,
        extended=np.array([c.curve.extrapolation == "LINEAR" for c in channels], bool),
        counting=np.array([c.kind == "int" and not c.named for c in channels], bool),
        untyped=np.array([c.kind == "unknown" for c in channels], bool),
        beside_locked=np.array([c in beside_locked for c in channels], bool),
        euler_orders=[_euler_order(c) for c in channels],
    )


def _cycles(channel: Channel) -> tuple[Cycle, Cycle]:
    for modifier in channel.curve.modifiers:
        if modifier.type == "CYCLES" and not modifier.mute:
            modes = modifier.mode_before, modifier.mode_after
            before, after = (Cycle[mode.removesuffix("_OFFSET")] for mode in modes)
            return before, after
    return Cycle.NONE, Cycle.NONE


def _euler_order(channel: Channel) -> str:
    if not (channel.data_path.endswith("rotation_euler") and channel.owner):
        return ""
    struct = follow(channel.owner, channel.data_path.rpartition(".")[0])
    mode = getattr(struct, "rotation_mode", "")
    return mode if len(mode) == 3 else ""


def groupings(
    channels: Sequence[Channel], clocks: Mapping[SlotUse, SlotUse]
) -> tuple[Ints, Ints, Ints]:
    """For each channel, the numbers of its property, its owner and its clock: see `Traits`."""
    property_ = group_numbers((c.action, c.slot, c.data_path) for c in channels)
    firsts = [channels[at] for at in np.unique(property_, return_index=True)[1].tolist()]
    owners = [(c.action, c.slot, c.bone) for c in firsts]
    clock = group_numbers(clocks.get(owner[:2], owner) for owner in owners)
    return property_, group_numbers(owners)[property_], clock[property_]
