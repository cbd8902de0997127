"""Dragging one parameter sideways, in the manner of Blender's own key sliders."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.easing import Parameter
from ...core.options import Ease, Stagger
from .. import editors
from ..controls import label
from ..preview import pen

TRAVEL = 400  # Pixels, at a UI scale of 1, across the soft range.
PRECISION = 0.1  # Of the mouse's movement, while Shift is held.


class Slider:
    KEYS = (("MOUSE_LMB", "Confirm"), ("MOUSE_MOVE", "Adjust"), ("EVENT_E", "Past the Ends"))

    def __init__(
        self,
        event: Any,
        parameter: Parameter,
        number: float,
        wanted: Callable[[float], tuple[Ease, Stagger | None]],  # What a number stands for.
    ) -> None:
        self.parameter, self.wanted, self.extended = parameter, wanted, False
        self.number = self.value = number  # `number` is `value`, rounded and snapped.
        self.mouse = event.mouse_x
        self.span = parameter.soft[1] - parameter.soft[0]
        self.ends = min(parameter.soft[0], self.value), max(parameter.soft[1], self.value)

    def handle(self, context: Any, event: Any) -> str | None:
        """Returns what the modal operator is to do; None leaves that to the drag."""
        if event.type == "E" and event.value == "PRESS":
            self.extended = not self.extended
        elif event.type == "MOUSEMOVE" and event.mouse_x != self.mouse:
            pixels = self._travelled(context, event) / editors.ui_scale(context)
            self.value += pixels / TRAVEL * self.span * (PRECISION if event.shift else 1)
        else:
            return None
        low, high = self.parameter.hard if self.extended else self.ends
        self.value = min(max(self.value, low), high)
        step = 10.0 ** math.floor(math.log10(self.span / 5))
        step /= (1 if event.ctrl else 100) * (10 if event.shift else 1)
        snapped = round(round(self.value / step) * step, 6)
        shown = round(self.value) if self.parameter.integer else snapped
        self.number = min(max(shown, low), high)
        return "RUNNING_MODAL"

    def text(self) -> str:
        return f"{label(self.parameter)}: {self.number:g}"

    def draw(self, context: Any) -> None:
        scale, region = editors.ui_scale(context), context.region
        theme = context.preferences.themes[0].user_interface
        ink = (*theme.wcol_regular.text[:3], 0.6)
        # Clear of the header's text, which Blender 5.2 puts in the middle.
        left, level = region.width / 2 + 80 * scale, region.height / 2
        width = np.clip(region.width - left - 16 * scale, 0, TRAVEL * scale)
        rises = np.where(np.arange(11) % 5, 3, 6) * scale
        ticks = [
            [(x, level - r), (x, level + r)]
            for x, r in zip(np.linspace(left, left + width, 11), rises, strict=True)
        ]
        pen.stroke(pen.line_batch([[(left, level), (left + width, level)], *ticks]), ink, scale)
        at = np.interp(self.number, self.ends, (left, left + width))
        accent = (*pen.accent(context), 1)
        pen.stroke(pen.line_batch([[(left, level), (at, level)]]), accent, 3 * scale)
        pen.dot(np.array([at, level]), np.full(2, 5 * scale), (*ink[:3], 1), scale)

    def _travelled(self, context: Any, event: Any) -> int:
        """The pointer wraps round at the editor's sides, so the drag never runs out of screen."""
        area, moved, self.mouse = context.area, event.mouse_x - self.mouse, event.mouse_x
        left, right = area.x + 4, area.x + area.width - 4
        if not left <= event.mouse_x <= right:
            context.window.cursor_warp(
                right - 4 if event.mouse_x < left else left + 4, event.mouse_y
            )
        return moved if abs(moved) < area.width * 0.8 else 0
