"""One drag, from its first preview to its confirmation or its undoing."""

import re
from dataclasses import replace
from typing import Any

import bpy

from ...channels import Session
from ...core import CubicBezier, EaseError
from ...core.easing import Parameter
from ...core.options import Ease, Stagger
from .. import caches, editors, fields, selection, settings
from ..controls import Controls, label, why_no_drag
from ..leads import Leads
from ..preview import ghost
from .handles import BezierHandles
from .slider import Slider

_CONFIRM, _CANCEL = ("LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"), ("RIGHTMOUSE", "ESC")
_KEYS = (("EVENT_SHIFT", "Precision"), ("EVENT_CTRL", "Snap"), ("EVENT_ESC", "Cancel"))
_AMOUNT = Parameter("stagger", 0.0, "The stagger's amount", (0, 0.99), (0, fields.MOST_STAGGER))

Tool = BezierHandles | Slider


def easing_tool(
    context: Any, event: Any, session: Session, ease: Ease, stagger: Stagger | None
) -> Tool:
    """A Bézier's handles where they lie on the curve, or else a slider for the main parameter."""
    controls, segment = Controls.of(ease.easing), selection.leading(context, session)
    if not (controls and controls.main):
        raise EaseError(why_no_drag(ease.easing))
    segments = session.segments()
    moves = segments.start[segment, 1] != segments.end[segment, 1]
    on_curve = editors.is_graph(context) and moves and ghost.is_plain(ease, stagger)
    if on_curve and isinstance(controls.base, CubicBezier):
        return BezierHandles(context, ease, controls, session, segment)
    return Slider(
        event,
        controls.main,
        controls.value(controls.main.name),
        lambda number: (replace(ease, easing=controls.easing_at(number)), stagger),
    )


def stagger_tool(event: Any, ease: Ease, stagger: Stagger) -> Tool:
    return Slider(event, _AMOUNT, stagger.amount, lambda n: (ease, replace(stagger, amount=n)))


class Drag:
    """It previews a bake whenever the tool or a typed number changes the ease."""

    def __init__(self, context: Any, session: Session, tool: Tool) -> None:
        self.session, self.tool, self.leads = session, tool, Leads(session)
        self.area, self.workspace, state = context.area, context.workspace, settings.of(context)
        self.before, self.typed = (state.easing(), state.stagger), ""
        self._preview(*tool.wanted(tool.number))
        editors.drags.append(self)
        self.workspace.status_text_set(lambda bar, context: self._draw_keys(bar))
        self._show(context, "")
        space, (region, stage) = type(context.space_data), _where_drawn(context, tool)
        handler = space.draw_handler_add(self._draw_tool, (), region, stage)
        self._stop_drawing = lambda: space.draw_handler_remove(handler, region)

    def handle(self, context: Any, event: Any) -> str:
        """Returns what the modal operator is to do."""
        pressed = event.value == "PRESS"
        if pressed and event.type in _CANCEL:
            return "CANCELLED"
        if pressed:
            self._type(event)
        outcome = None if self.typed else self.tool.handle(context, event)
        problem = self._follow()
        self._show(context, problem)
        confirmed = pressed and event.type in _CONFIRM and not problem
        return outcome or ("FINISHED" if confirmed else "RUNNING_MODAL")

    def cancel(self) -> None:
        if self in editors.drags:
            self.session.restore()
            state = settings.of(bpy.context)
            state.show(self.before[0])
            state.stagger = self.before[1]
            self.close()

    def close(self) -> None:
        editors.drags.remove(self)
        self._stop_drawing()
        self.area.header_text_set(None)
        self.workspace.status_text_set(None)
        editors.redraw()

    def _type(self, event: Any) -> None:
        if event.type == "BACK_SPACE":
            self.typed = self.typed[:-1]
        elif event.unicode == "-":
            self.typed = self.typed[1:] if self.typed.startswith("-") else f"-{self.typed}"
        elif re.fullmatch(r"[0-9.,]", event.unicode):
            self.typed += event.unicode.replace(",", ".")

    def _follow(self) -> str:
        """Bake what the tool or the typed number says, or else return why not."""
        try:
            ease, stagger = self.tool.wanted(self._number())
            if (ease, stagger) != (self.ease, self.stagger):
                self._preview(ease, stagger)
        except EaseError as error:
            return str(error)
        return ""

    def _preview(self, ease: Ease, stagger: Stagger | None) -> None:
        self.session.preview(ease, stagger=stagger, lead=self.leads.named(ease.lead))
        self.ease, self.stagger = ease, stagger
        editors.redraw()

    def _number(self) -> float:
        if not self.typed:
            return self.tool.number
        is_number = re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", self.typed)
        return self.tool.parameter.checked(float(self.typed) if is_number else self.typed, "It")

    def _show(self, context: Any, problem: str) -> None:
        state = settings.of(context)
        state.show(self.ease.easing)
        if self.stagger:
            state.stagger = self.stagger.amount
        # The slider's bar would lie over a typed number, or over a message.
        self._hides_tool = isinstance(self.tool, Slider) and (self.typed or problem)
        text = f"{label(self.tool.parameter)}: [{self.typed}|]" if self.typed else self.tool.text()
        self.area.header_text_set(f"{text}   {problem}")
        editors.redraw_tabs()

    def _draw_tool(self) -> None:
        if bpy.context.area == self.area and not self._hides_tool:
            self.tool.draw(bpy.context)

    def _draw_keys(self, status_bar: Any) -> None:
        for icon, action in (*self.tool.KEYS, *_KEYS):
            wide = icon in ("EVENT_CTRL", "EVENT_ESC")  # These icons run into their text.
            status_bar.layout.label(text="  " * wide + action, icon=icon)
        status_bar.layout.label(text=f"Or type a number for {label(self.tool.parameter)}")


def _where_drawn(context: Any, tool: Tool) -> tuple[str, str]:
    """Handles lie on the curves. A slider is beside the drag's text, in the header that has it."""
    if isinstance(tool, BezierHandles):
        return "WINDOW", "POST_VIEW"
    has_tool_header = getattr(context.space_data, "show_region_tool_header", False)
    return "TOOL_HEADER" if has_tool_header else "HEADER", "POST_PIXEL"


@caches.dropped
def _cancel_drag() -> None:
    for drag in editors.drags[:]:
        drag.cancel()
