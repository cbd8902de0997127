"""What the operators have in common: the selection, refusing in one line, progress, reports."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty

from ...core import EaseError
from .. import editors, fields, settings

if TYPE_CHECKING:
    from ...channels import Report, Session

_LISTED = 20  # Skips and warnings that go to the Info editor.
_QUIET_SECONDS = 0.2  # Shorter work shows no progress, which would only flicker.

DRAGGING = "Confirm or cancel the drag first"
NLA = BoolProperty(
    name="NLA Strips",
    description="Also take the actions of the selected objects' NLA strips",
    options={"HIDDEN", "SKIP_SAVE"},
)


class EaseOperator(bpy.types.Operator):
    """A subclass has `run`, which may raise EaseError, and `obstacle` if it can be greyed out."""

    if TYPE_CHECKING:
        layout: Any

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None

    def run(self, context: Any) -> Any:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Any) -> bool:
        if reason := cls.obstacle(context):
            cls.poll_message_set(reason)
        return not reason

    def execute(self, context: Any) -> Any:
        return self.attempt(self.run, context)

    def attempt(self, work: Callable[[Any], Any], context: Any) -> Any:
        """Report an EaseError in one line. Work that returns nothing has finished."""
        try:
            return work(context) or {"FINISHED"}
        except EaseError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        finally:
            editors.redraw()

    def conclude(self, report: "Report") -> Any:
        """The status bar shows the last line; the Info editor keeps them all."""
        notes = [*(f"Skipped {skip}" for skip in report.skipped), *report.warnings]
        for note in notes[1:_LISTED]:
            self.report({"WARNING"}, note)
        if notes:
            self.report({"WARNING"}, f"{report.summary()}. {notes[0].removeprefix('Skipped ')}")
        else:
            self.report({"INFO"}, report.summary())
        return {"FINISHED"} if report.segments or report.keys_removed else {"CANCELLED"}


class EditOperator(EaseOperator):
    """Changes keys. That plays the action anew, so it has to keep a pose that is not keyed yet."""

    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    def invoke(self, context: Any, event: Any) -> Any:
        from ... import channels
        from ..unkeyed import pose_kept

        selected = context.view_layer.objects.selected
        editors.update_scenes()
        with pose_kept([action for obj in selected for action, _ in channels.assigned(obj, False)]):
            return self.execute(context)


class SelectionOperator(EditOperator):
    """Works on the selected keys, objects or bones; see `Selection.of`."""

    needs_a_bake = False  # Whether it can do nothing where no selected segment is baked.
    takes_both_sides = False  # Of a lone key, whatever the panel says, or of a lone handle's key.

    nla: NLA  # type: ignore[valid-type]
    scope: EnumProperty(  # type: ignore[valid-type]
        name="Segments",
        description="What to work on",
        items=(
            ("selection", "Selection", "An editor's selected keys, or the selected objects"),
            *settings.SCOPES,
        ),
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        if editors.in_sidebar(context) or editors.shows_keys(context):
            return DRAGGING if editors.drags else cls._why_no_segments(context)
        if context.area and context.area.ui_type == "DRIVERS":
            return "Drivers cannot be eased: their curves do not run over time"
        selected = context.view_layer.objects.selected or context.mode == "POSE"
        return None if selected else "Select an animated object"

    @classmethod
    def _why_no_segments(cls, context: Any) -> str | None:
        from .. import selection, summary

        on_tab, in_viewport = editors.in_sidebar(context), editors.is_viewport(context)
        found = summary.as_drawn(context) if on_tab else summary.current(context)
        if found.handles and cls.takes_both_sides:
            return None
        if not found.curves:
            if found.hidden:
                return "The selected keys are on hidden curves: unhide them in the Graph Editor"
            return "Select an animated object or bone" if in_viewport else "Select keys first"
        has_bakes = found.recorded  # All that is known until the segments have been read.
        if chosen := found.chosen:
            # Away from the tab, the call itself may yet say which side of a lone key it means.
            lone = "both" if cls.takes_both_sides or not on_tab else settings.of(context).lone
            session = chosen.around if lone == "both" else chosen.session
            has_bakes = session.has_bakes()
            if not (has_bakes or session.segments().eases):
                if session.skipped:
                    return f"Cannot ease {session.skipped[0]}"
                if in_viewport:
                    return "Move the playhead between two keys"
                return selection.NO_SEGMENT[lone]
        if cls.needs_a_bake and not has_bakes:
            return "None of the selected segments is baked"
        return None

    def invoke(self, context: Any, event: Any) -> Any:
        self.follow_panel(context)
        return super().invoke(context, event)

    def follow_panel(self, context: Any) -> None:
        """Take the panel's value for each option that the caller has not set."""
        state = settings.of(context)
        for name in ("easing", *fields.NAMES):
            if hasattr(self.properties, name) and not self.properties.is_property_set(name):
                setattr(self, name, getattr(state, "text" if name == "easing" else name))

    def open(self, context: Any, lone: str, staggered: bool = False) -> "Session":
        """Adjust Last Operation takes what the first run took, from whichever editor and frame."""
        from ..selection import Selection

        if not (self.options.is_repeat and hasattr(self, "_first_run")):
            self._first_run = context.area, context.scene.frame_current_final
        area, frame = self._first_run
        others = {each: window for window, each in editors.areas() if each != context.area}
        there = {"window": others[area], "area": area} if area in others else {}
        with context.temp_override(**there):
            selection = Selection.of(context, self.scope)
        if selection.playhead is not None:
            selection = replace(selection, playhead=frame)
        return selection.open(lone, self.nla, staggered)


@contextmanager
def progress(context: Any) -> Iterator[Callable[[float], None]]:
    """Count up on the mouse pointer, as Blender's own long operators do."""
    manager, started = context.window_manager, time.monotonic()

    def show(fraction: float) -> None:
        if time.monotonic() - started >= _QUIET_SECONDS:
            manager.progress_update(fraction)

    manager.progress_begin(0, 1)
    try:
        yield show
    finally:
        manager.progress_end()
