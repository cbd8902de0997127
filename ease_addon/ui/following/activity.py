"""What the animator is doing: whether an edit is still under way, and where it is made.

A transform, a slider and a number field of the Active Keyframe panel all hold pointers to keys,
which a refit would free. Blender lists the first two as modal operators. Of a field it tells only
that the pointer is on it, held or not.

The mouse settles what is left open. A held field or a slider swallows every mouse move, and
Blender sends one more as it lets go. So a move that reaches the window's keymap proves that no
field is held, and that any operator still running is only listening, as some add-ons' do for ever.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import bpy

from .. import editors

KEY_OPERATORS = ("TRANSFORM_OT_", "GRAPH_OT_", "ACTION_OT_")
# These hold keys even while they let the mouse through, to navigate for instance.
_HOLDERS = (*KEY_OPERATORS, "NLA_OT_", "POSE_OT_", "EASE_OT_bake", "EASE_OT_stagger")
_EDITING_OPTIONS = {"UNDO", "BLOCKING", "GRAB_CURSOR", "GRAB_CURSOR_X", "GRAB_CURSOR_Y"}


@dataclass
class Mouse:
    """What was true at the last mouse move that nothing swallowed."""

    since_edit: bool = False
    over_keys: bool = False  # It was in an editor of keys.
    listeners: set[tuple[str, int]] = field(default_factory=set)  # Operators that let it pass.


mouse = Mouse()


class EASE_OT_watch_pointer(bpy.types.Operator):
    """Lets Follow Edits see that a number field has been let go. It never runs"""

    bl_idname = "ease.watch_pointer"
    bl_label = "Follow Edits (Ease)"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Any) -> bool:
        mouse.since_edit, mouse.over_keys = True, editors.shows_keys(context)
        mouse.listeners = set(map(_identity, _running()))
        return False

    def execute(self, context: Any) -> Any:
        return {"PASS_THROUGH"}


def holds_keys() -> bool:
    """Whether adding or removing keys now could free memory that Blender or an add-on is using."""
    return any(map(_may_hold_keys, _running())) or (not mouse.since_edit and _on_a_keys_field())


def _running() -> Iterator[Any]:
    manager: Any = bpy.context.window_manager
    return (operator for window in manager.windows for operator in window.modal_operators)


def _identity(operator: Any) -> tuple[str, int]:
    return operator.bl_idname, operator.as_pointer()


def _may_hold_keys(operator: Any) -> bool:
    if operator.bl_idname.startswith(_HOLDERS):
        return True
    if operator.bl_idname == "ANIM_OT_change_frame":  # Scrubbing should show the refit.
        return False
    edits = not _EDITING_OPTIONS.isdisjoint(operator.bl_options)
    return edits and _identity(operator) not in mouse.listeners


def _on_a_keys_field() -> bool:
    context: Any = bpy.context
    for window, area in editors.areas():
        if area.type == "GRAPH_EDITOR" and area.spaces.active.show_region_ui:
            sidebar = editors.region(area, "UI")
            with context.temp_override(window=window, area=area, region=sidebar):
                # The poll is true on any property's button. Blender may not say whose it is.
                on_button = bpy.ops.ui.reset_default_button.poll()  # type: ignore[call-arg]
                if on_button and (
                    not context.property or isinstance(context.property[0], bpy.types.Action)
                ):
                    return True
    return False
