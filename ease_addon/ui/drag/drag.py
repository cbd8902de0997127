"""One drag, from its first preview to its confirmation or its undoing."""

import re
from dataclasses import replace
from typing import Any

import bpy

from ...channels import Session
from ...core import CubicBezier, EaseError, Easing
from ...core.options import Ease
from .. import caches, editors, selection, settings
from ..controls import Controls, label
from ..preview import overlay
from .handles import Handles
from .slider import Slider

_CONFIRM, _CANCEL = ("LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"), ("RIGHTMOUSE", "ESC")
_KEYS = (("EVENT_SHIFT", "Precision"), ("EVENT_CTRL", "Snap"), ("EVENT_ESC", "Cancel"))


def why_not(easing: Easing) -> str | None:
    controls = Controls.of(easing)
    if controls and controls.main:
        return None
    return (
        f"{controls.base.label if controls else 'This easing'} has no parameter to drag: use Bake"
    )


class Drag:
    def __init__(self, context: Any, event: Any, session: Session, ease: Ease) -> None:
        controls = Controls.of(ease.easing)
        if not (controls and controls.main):
            raise EaseError(why_not(ease.easing))
        self.session, self.ease, self.parameter = session, ease, controls.main
        self.area, self.workspace = context.area, context.workspace
        self.before, self.typed = settings.of(context).easing(), ""
        segment = selection.leading(context, session)
        segments = session.segments()
        moves = segments.start[segment, 1] != segments.end[segment, 1]
        self.tool: Handles | Slider
        if isinstance(controls.base, CubicBezier) and editors.is_graph(context) and moves:
            self.tool = Handles(context, controls, session, segment)
        else:
            self.tool = Slider(context, event, controls, self.parameter)
        session.bake(ease, preview=True)
        overlay.drags.append(self)
        self.workspace.status_text_set(lambda bar, context: self._draw_keys(bar))
        self._show(context, "")

    def handle(self, context: Any, event: Any) -> str:
        """Returns what the modal operator is to do."""
        pressed = event.value == "PRESS"
        if pressed and event.type in _CANCEL:
            return "CANCELLED"
        if pressed and self._type(event):
            outcome: str | None = "RUNNING_MODAL"
        else:
            outcome = None if self.typed else self.tool.handle(context, event)
        confirmed = outcome is None and pressed and event.type in _CONFIRM
        problem = self._follow()
        self._show(context, problem)
        return "FINISHED" if confirmed and not problem else outcome or "RUNNING_MODAL"

    def cancel(self) -> None:
        if self in overlay.drags:
            self.session.restore()
            settings.of(bpy.context).show(self.before)
            self.close()

    def close(self) -> None:
        overlay.drags.remove(self)
        self.area.header_text_set(None)
        self.workspace.status_text_set(None)
        editors.redraw()

    def _type(self, event: Any) -> bool:
        if event.type == "BACK_SPACE":
            self.typed = self.typed[:-1]
        elif event.unicode == "-":
            self.typed = self.typed[1:] if self.typed.startswith("-") else f"-{self.typed}"
        elif re.fullmatch(r"[0-9.,]", event.unicode):
            self.typed += event.unicode.replace(",", ".")
        else:
            return False
        return True

    def _follow(self) -> str:
        """Bake what the tool or the typed number says, or else return why not."""
        try:
            controls = self.tool.controls
            if self.typed:
                number = (
                    float(self.typed)
                    if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", self.typed)
                    else self.typed
                )
                number = self.parameter.checked(number, "It")
                controls = controls.with_value(self.parameter.name, number)
            ease = replace(self.ease, easing=controls.easing())
            if ease != self.ease:
                self.session.bake(ease, preview=True)
                self.ease = ease
        except EaseError as error:
            return str(error)
        return ""

    def _show(self, context: Any, problem: str) -> None:
        settings.of(context).show(self.ease.easing)
        self.tool.visible = not (self.typed or problem)
        text = f"{label(self.parameter)}: [{self.typed}|]" if self.typed else self.tool.text()
        self.area.header_text_set(f"{text}   {problem}")
        editors.redraw()

    def _draw_keys(self, status_bar: Any) -> None:
        for icon, action in (*self.tool.KEYS, *_KEYS):
            status_bar.layout.label(text=action, icon=icon)
        status_bar.layout.label(text=f"Or type the {label(self.parameter).lower()}")


@caches.dropped
def _cancel_drag() -> None:
    for drag in overlay.drags[:]:
        drag.cancel()
