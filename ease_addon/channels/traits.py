"""Asking Blender what planning must know of each channel beside its keys."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from ..core.arrays import Ints
from ..core.plan.traits import Cycle, Traits
from .channel import Channel, is_quaternion
from .properties import follow


def describe(channels: Sequence[Channel]) -> Traits:
    owner, property_ = owners_and_properties(channels)
    return Traits(
        data_paths=[c.data_path for c in channels],
        indices=np.array([c.index for c in channels], int),
        owner=owner,
        property=property_,
        quaternion=np.array([is_quaternion(c.data_path) for c in channels], bool),
        cyclic=np.array(
            [any(m.type == "CYCLES" for m in c.curve.modifiers) for c in channels], bool
        ),
        cycles=np.array([_cycles(c) for c in channels], int).reshape(-1, 2),
        extended=np.array([c.curve.extrapolation == "LINEAR" for c in channels], bool),
        counting=np.array([c.kind == "int" and not c.named for c in channels], bool),
        untyped=np.array([c.kind == "unknown" for c in channels], bool),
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


def owners_and_properties(channels: Sequence[Channel]) -> tuple[Ints, Ints]:
    """For each channel, a number for its data-block or bone, and one for its property."""
    property_ = _numbered((c.action, c.slot, c.data_path) for c in channels)
    firsts = (channels[at] for at in np.unique(property_, return_index=True)[1].tolist())
    return _numbered((c.action, c.slot, c.bone) for c in firsts)[property_], property_


def _numbered(names: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)
