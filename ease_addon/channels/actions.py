"""Where F-curves live: in an action, which a data-block plays directly or in an NLA strip.

Since Blender 4.4 an action has slots, each with its own curves. Before, it had one set of curves,
which counts here as a single slot. The two kinds differ only in this file.
"""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

import bpy

from .groups import grouped

SlotUse = tuple[Any, int]  # An action, and the handle of one of its slots.

NO_SLOT = 0  # The slot handle of a legacy action's curves.
_LIKELY_PLAYERS = 100  # Selected objects, at most, that `players` tries first.
STRIP_REFUSAL = (  # A bake's record is kept on the action, and these curves are in none.
    "An NLA strip's own curves cannot be eased: shape them with their handles, "
    "or ease the strip's action"
)


def slots(action: Any) -> dict[int, Any]:
    """The action's F-curve collections, by slot handle."""
    return {handle: bag.fcurves for handle, bag in _channelbags(action).items()}


def all_curves(action: Any) -> list[Any]:
    return [curve for slot in slots(action).values() for curve in slot]


def curves_in(action: Any, handle: int) -> Any:
    return getattr(_channelbags(action).get(handle), "fcurves", ())


def groups_in(action: Any, handle: int) -> Any:
    return getattr(_channelbags(action).get(handle), "groups", ())


def _channelbags(action: Any) -> dict[int, Any]:
    """What holds each slot's curves and groups. A legacy action holds its own."""
    if not getattr(action, "layers", None):
        return {NO_SLOT: action} if hasattr(action, "fcurves") else {}
    return {
        bag.slot_handle: bag
        for layer in action.layers
        for strip in layer.strips
        for bag in strip.channelbags
    }


def played_by(player: Any) -> SlotUse:
    """The action (or None) and slot of an NLA strip, or of a data-block's animation data."""
    action = player.action
    return action, player.action_slot_handle if getattr(action, "layers", None) else NO_SLOT


def assigned(owner: Any, nla: bool) -> list[SlotUse]:
    """The action and slot that animate a data-block, and with `nla` those of its strips."""
    data = getattr(owner, "animation_data", None)
    players = [] if data is None else [data, *strips(data)] if nla else [data]
    return [played_by(player) for player in players if player.action]


def strips(animation_data: Any) -> list[Any]:
    return unpacked([strip for track in animation_data.nla_tracks for strip in track.strips])


def unpacked(outer: list[Any]) -> list[Any]:
    """These NLA strips, and those that meta strips among them hold."""
    return [each for strip in outer for each in (strip, *unpacked(strip.strips))]


def curves_of(owner: Any) -> list[Any]:
    """The F-curves of a data-block's active action, in its own slot."""
    return [curve for use in assigned(owner, False) for curve in curves_in(*use)]


def is_muted(curve: Any) -> bool:
    """Blender 4.5 and 5.3 play a muted group all the same, but 4.2 does not."""
    return bool(curve.mute or ((group := curve.group) and group.mute))


def owners(block: Any) -> list[Any]:
    """A data-block and those the Graph Editor lists under it, where they have animation."""
    found = {block: None}
    queue = [block]
    for each in queue:
        for child in _children(each):
            if isinstance(child, bpy.types.ID) and child not in found:
                found[child] = None
                queue.append(child)
    return [each for each in queue if getattr(each, "animation_data", None)]


def compositor_trees(scene: Any) -> list[Any]:
    """A scene's compositor nodes: embedded before Blender 5.0, then one group, from 5.3 many."""
    if hasattr(scene, "compositor_effects"):
        trees = [effect.node_group for effect in scene.compositor_effects]
    else:
        trees = [getattr(scene, name, None) for name in ("compositing_node_group", "node_tree")]
    return [tree for tree in trees if tree]


def _children(block: Any) -> Iterator[Any]:
    for name in ("data", "shape_keys", "node_tree", "world"):
        yield getattr(block, name, None)
    if isinstance(block, bpy.types.Scene):
        yield from compositor_trees(block)
    for many, one in (
        ("material_slots", "material"),
        ("modifiers", "node_group"),
        ("modifiers", "texture"),
        ("particle_systems", "settings"),
        ("nodes", "node_tree"),
    ):
        yield from (getattr(item, one, None) for item in getattr(block, many, ()))


def players(actions: Collection[Any]) -> list[Any]:
    """The data-blocks that play these actions, directly or in a strip, and perhaps some others.

    It looks through the whole file only as a last resort, which takes long in a large one.
    """
    if all(hasattr(slot, "users") for each in actions for slot in getattr(each, "slots", [None])):
        users = (user for action in actions for slot in action.slots for user in slot.users())
        return sorted(dict.fromkeys(users), key=lambda user: user.name)
    # Before Blender 4.4, an action only counts its users. Mostly they are among the selected.
    context: Any = bpy.context
    selected = islice(context.view_layer.objects.selected, _LIKELY_PLAYERS)
    likely = list(dict.fromkeys(owner for obj in selected for owner in owners(obj)))
    uses = sum(action in actions for owner in likely for action, _ in assigned(owner, True))
    complete = uses == sum(action.users - action.use_fake_user for action in actions)
    return likely if complete else animated()


def users(actions: Collection[Any]) -> dict[SlotUse, list[Any]]:
    """The data-blocks that play each slot of these actions; an empty list for a spare slot."""
    return grouped((use, each) for each in players(actions) for use in set(assigned(each, True)))


def animated() -> list[Any]:
    """Every data-block of the file that has animation, embedded node trees included."""
    found: dict[Any, None] = {}
    for collection in bpy.data.bl_rna.properties:
        if collection.type != "COLLECTION":
            continue
        blocks = getattr(bpy.data, collection.identifier)
        for block in blocks if collection.identifier != "actions" else ():
            for each in (block, getattr(block, "node_tree", None)):
                if getattr(each, "animation_data", None):
                    found[each] = None
    return list(found)


def owner_name(owner: Any) -> str:
    """An embedded node tree goes by the name of the material, light or world that holds it."""
    if owner.is_embedded_data:
        for blocks in (bpy.data.materials, bpy.data.lights, bpy.data.worlds, bpy.data.scenes):
            for block in blocks:
                if getattr(block, "node_tree", None) == owner:
                    return str(block.name)
    return str(owner.name)
