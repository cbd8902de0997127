"""The items of a stagger, which are objects or bones, and how long each of their channels waits."""

from collections.abc import Iterator, Mapping
from typing import Any

import bpy
import numpy as np

from ..core.arrays import Floats, Ints
from ..core.errors import EaseError
from ..core.options import Stagger
from ..core.plan import stagger as places
from . import actions
from .channel import Channel
from .clocks import Member, objects_of
from .groups import grouped
from .positions import positions


def waits(taken: Mapping[Channel, float], stagger: Stagger, drawing: bool) -> Floats:
    """The shares of a segment that each channel waits before and after its move, (channels, 2).

    `taken` has the frame of each one's first key taken. For `drawing`, see `positions`.
    """
    channels = sorted(taken, key=lambda channel: channel.rank)
    item_of = dict(_items(channels))
    members = grouped((item, channel) for channel, item in item_of.items())
    items, size = list(members), 0.0
    measures: Floats | Ints

    if stagger.order == "given":
        measures = np.arange(len(items))
    elif stagger.order == "name":
        measures = places.name_ranks(_names(items))
    elif stagger.order == "random":
        measures = places.random_ranks(_names(items), stagger.seed)
    elif stagger.order == "hierarchy":
        measures = np.array([_depth(*item) for item in items])
    else:
        firsts = [min(own, key=taken.__getitem__) for own in members.values()]
        times = [_scene_frame(channel, taken[channel]) for channel in firsts]
        points = np.nan_to_num(positions(items, times, drawing=drawing))
        size = float(abs(points).max())
        if stagger.order == "cursor":
            scene: Any = bpy.context.scene
            measures = np.linalg.norm(points - scene.cursor.location, axis=1)
            size = max(size, float(measures.max()))
        else:
            measures = points[:, "xyz".index(stagger.order)]

    number = {item: at for at, item in enumerate(items)}
    return places.waits(measures, stagger, size)[[number[item_of[channel]] for channel in taken]]


def _items(channels: list[Channel]) -> Iterator[tuple[Channel, Member]]:
    for channel, (block, *others) in zip(channels, objects_of(channels), strict=True):
        if others:
            raise EaseError(
                f"'{block.name}' and '{others[0].name}' share action '{channel.action.name}', "
                "so they cannot be staggered: give each its own, with Object > Relations > "
                "Make Single User"
            )
        yield channel, Member(block, channel.bone)


def _names(items: list[Member]) -> list[tuple[str, ...]]:
    return [(actions.owner_name(block), bone) for block, bone in items]


def _depth(block: Any, bone_name: str) -> int:
    """How many objects and bones are above this one."""
    depth = -1
    while isinstance(block, bpy.types.Object):
        bone = block.pose.bones.get(bone_name) if block.pose else None
        depth += 1 + (len(bone.parent_recursive) + 1 if bone else 0)
        block, bone_name = block.parent, block.parent_bone if block.parent_type == "BONE" else ""
    return max(depth, 0)


def _scene_frame(channel: Channel, frame: float) -> float:
    """When the scene first plays this frame of the channel's action."""
    data = channel.owner.animation_data if channel.owner else None
    if data is None or (data.action == channel.action and not data.use_tweak_mode):
        return frame
    for strip in actions.strips(data):
        if strip.action == channel.action:
            start, end = strip.action_frame_start, strip.action_frame_end
            passed = end - frame if strip.use_reverse else frame - start
            return float(strip.frame_start + passed * strip.scale)
    return frame
