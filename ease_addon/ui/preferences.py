"""The add-on's preferences, which Blender keeps from one session to the next."""

from typing import Any

import bpy
from bpy.props import BoolProperty

from . import editors, following

SWITCHES = ("follow_edits", "arrows_skip_added_keys", "show_eases")
_ADD_ON = __name__.removesuffix(".ui.preferences")


def is_on(name: str) -> bool:
    preferences = _preferences()
    return preferences is None or getattr(preferences, name)


def draw(layout: Any, *names: str) -> None:
    if preferences := _preferences():
        for name in names:
            layout.prop(preferences, name)


def start_following() -> None:
    if is_on("follow_edits"):
        following.start()


def _preferences() -> Any:
    """None where a script has registered Ease without enabling it as an add-on."""
    context: Any = bpy.context
    add_on = context.preferences.addons.get(_ADD_ON)
    return add_on and add_on.preferences


def _changed(self: Any, context: Any) -> None:
    context.preferences.is_dirty = True  # Or Blender would not save them on quitting.
    editors.redraw()


def _following_changed(self: Any, context: Any) -> None:
    _changed(self, context)
    following.stop()
    start_following()


class EasePreferences(bpy.types.AddonPreferences):
    bl_idname = _ADD_ON

    __annotations__ = {
        "follow_edits": BoolProperty(
            name="Follow Edits",
            description="Fit an ease again whenever you have moved, added or deleted its keys",
            default=True,
            update=_following_changed,
        ),
        "arrows_skip_added_keys": BoolProperty(
            name="Arrows Skip Added Keys",
            description="The Up and Down arrows jump between your own keys, past those of a bake",
            default=True,
            update=_changed,
        ),
        "show_eases": BoolProperty(
            name="Show Eases on Curves",
            description="On the Graph Editor's selected curves, name each ease, mark your own "
            "keys, and draw the eases that are muted or about to follow",
            default=True,
            update=_changed,
        ),
    }

    def draw(self, context: Any) -> None:
        draw(self.layout, *SWITCHES)
