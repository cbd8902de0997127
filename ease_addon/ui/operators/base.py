"""What the operators have in common: refusing in one line, progress, and reporting."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import bpy

from ...core import EaseError
from .. import editors
from ..preview import overlay

if TYPE_CHECKING:
    from ...channels import Report

_LISTED = 20  # Skips and warnings that go to the Info editor.
_QUIET_SECONDS = 0.2  # Shorter work shows no progress, which would only flicker.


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
        return {"FINISHED"} if report.segments else {"CANCELLED"}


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


def selection_obstacle(context: Any, *, baked: bool = False) -> str | None:
    """Why the selection gives nothing to work on; with `baked`, nothing that has been baked."""
    if not editors.shows_keys(context):
        if context.area and context.area.ui_type == "DRIVERS":
            return "Drivers cannot be eased: their curves do not run over time"
        return None if context.view_layer.objects.selected else "Select an animated object"
    if overlay.drags:
        return "Confirm or cancel the drag first"
    from .. import survey

    on_tab = editors.in_sidebar(context) and editors.shows_tab(context.area)
    found = survey.as_drawn(context) if on_tab else survey.current(context)
    reading = found.reading
    if not found.keyed:
        return (
            "The selected keys are on hidden curves: unhide them in the Graph Editor"
            if found.hidden
            else "Select keys first"
        )
    if reading and not reading.segments.eases and not reading.has_bakes:
        if reading.skipped:
            return f"Cannot ease {reading.skipped[0]}"
        return "Select a key that has another key after it"
    if baked and not (reading.has_bakes if reading else found.recorded):
        return "None of the selected segments is baked"
    return None
