"""The arrow keys, which jump between the animator's own keys wherever something is baked.

Which arrow goes which way differs between versions of Blender and between keymaps. So Ease binds
none itself: it listens to both, and does what the user's keymap has on the one pressed.
"""

from typing import Any

import bpy

from . import hooks

OPERATOR = "ease.arrow_jump"
_KEYMAPS = {"Frames": "EMPTY", "Graph Editor": "GRAPH_EDITOR"}  # Those that have Blender's jumps.
_JUMPS = ("screen.keyframe_jump", "graph.keyframe_jump")
_MODIFIERS = ("ctrl", "shift", "alt", "oskey")


def attach() -> None:
    context: Any = bpy.context
    for name, space in _KEYMAPS.items():
        keymap = context.window_manager.keyconfigs.addon.keymaps.new(name=name, space_type=space)
        for arrow in ("UP_ARROW", "DOWN_ARROW"):
            item = keymap.keymap_items.new(OPERATOR, arrow, "PRESS", any=True, repeat=True)
            item.properties.keymap = name
            hooks.on_removal(keymap.keymap_items.remove, item)


def blenders_jump(context: Any, keymap: str, event: Any) -> Any:
    """The keymap's item for this key press if that is a jump to a keyframe, or else None."""
    for item in context.window_manager.keyconfigs.user.keymaps[keymap].keymap_items:
        held = item.any or all(getattr(item, name) == getattr(event, name) for name in _MODIFIERS)
        if item.active and item.type == event.type and held and item.idname != OPERATOR:
            return item if item.idname in _JUMPS else None
    return None
