"""Telling the animator something from a timer: in the status bar and the Info editor."""

from collections.abc import Sequence
from typing import Any

import bpy

_LISTED = 20


def say(lines: Sequence[str]) -> None:
    context: Any = bpy.context
    if lines and context.window_manager.windows:
        with context.temp_override(window=context.window or context.window_manager.windows[0]):
            bpy.ops.ease.notify("INVOKE_DEFAULT", text="\n".join(lines))  # type: ignore[attr-defined]


class EASE_OT_notify(bpy.types.Operator):
    """Show what Follow Edits has to say"""

    bl_idname = "ease.notify"
    bl_label = "Follow Edits"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    text: bpy.props.StringProperty(options={"SKIP_SAVE"})  # type: ignore[valid-type]

    def invoke(self, context: Any, event: Any) -> Any:
        # Blender shows the reports of an operator that a script calls only once it is modal.
        self._timer = context.window_manager.event_timer_add(0.01, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        first, *others = self.text.splitlines()
        for line in others[:_LISTED]:
            self.report({"WARNING"}, line)
        more = f" (and {len(others)} more)" if others else ""
        self.report({"WARNING"}, first + more)  # The status bar shows the last report.
        self.cancel(context)
        return {"CANCELLED"}

    def cancel(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)
