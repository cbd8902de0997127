"""The items of a stagger, and how long each of their channels waits.

An item is a bone, or an object with its data, shape keys and materials. A data-block that no
object holds, such as a world, is an item by itself.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import bpy
import numpy as np

from ..core.arrays import Floats, Ints
from ..core.errors import EaseError
from ..core.options import Stagger
from ..core.plan import stagger as places
from . import actions
from .channel import Channel
from .positions import positions


class _Item(NamedTuple):
    block: Any
    bone: str


def waits(
    channels: Sequence[Channel], first_frames: Floats, stagger: Stagger, *, drawing: bool = False
) -> Floats:
    """The shares of a segment that each channel waits before and after its move, (channels, 2).

    `first_frames` has each channel's first key taken, in its action's time, and NaN where none
    is. A draw callback must pass `drawing`: see `positions`.
    """
    result = np.zeros((len(channels), 2))
    taken = np.flatnonzero(~np.isnan(first_frames)).tolist()
    if not (stagger.amount and taken):
        return result
    taken.sort(key=lambda at: channels[at].rank)
    blocks, frames = _blocks([channels[at] for at in taken]), first_frames.tolist()
    members: dict[_Item, list[int]] = defaultdict(list)
    for at, block in zip(taken, blocks, strict=True):
        members[_Item(block, channels[at].bone)].append(at)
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
        firsts = [min(own, key=frames.__getitem__) for own in members.values()]
        times = [_scene_frame(channels[at], frames[at]) for at in firsts]
        points = np.nan_to_num(positions(items, times, drawing=drawing))
        size = float(abs(points).max())
        if stagger.order == "cursor":
            scene: Any = bpy.context.scene
            measures = np.linalg.norm(points - scene.cursor.location, axis=1)
            size = max(size, float(measures.max()))
        else:
            measures = points[:, "xyz".index(stagger.order)]

    rows = [at for own in members.values() for at in own]
    counts = [len(own) for own in members.values()]
    result[rows] = np.repeat(places.waits(measures, stagger, size), counts, axis=0)
    return result


def _blocks(channels: list[Channel]) -> list[Any]:
    """The object that each channel moves with, or else its own data-block."""
    slots = {id(channel.holders): channel for channel in channels}  # A slot has one such list.
    holders = {key: channel.holders or [channel.action] for key, channel in slots.items()}
    blocks = {block for each in holders.values() for block in each}
    objects = {block for block in blocks if isinstance(block, bpy.types.Object)}
    wearers = defaultdict(list)  # The objects that each mesh, material and the like is under.
    for thing in bpy.data.objects if blocks - objects else ():
        for owner in actions.owners(thing):
            wearers[owner].append(thing)

    found = {}
    for key, channel in slots.items():
        things: list[Any] = []
        for block in holders[key]:
            under = [] if block in objects else wearers[block]
            things += [thing for thing in under if thing in objects] or under[:1] or [block]
        found[key], *others = dict.fromkeys(things)
        if others:
            raise EaseError(
                f"'{found[key].name}' and '{others[0].name}' share action '{channel.action.name}', "
                "so they cannot be staggered: give each its own, with Object > Relations > "
                "Make Single User"
            )
    return [found[id(channel.holders)] for channel in channels]


def _names(items: list[_Item]) -> list[tuple[str, ...]]:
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
