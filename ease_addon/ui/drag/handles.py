"""Dragging a Bézier's two handles in the Graph Editor."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...channels import Session
from ...core import CubicBezier
from ...core.arrays import Floats
from ...core.options import Ease
from .. import editors, settings
from ..controls import INFLUENCE, Controls
from ..preview import ghost, pen, placement
from .slider import PRECISION

_REACH = 30  # Pixels, at a UI scale of 1, within which a click takes a handle.
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "NDOF", "HOME")


class BezierHandles:
    KEYS = (("MOUSE_LMB_DRAG", "Drag a Handle"), ("EVENT_RETURN", "Confirm"))
    parameter = INFLUENCE  # What a typed number sets.

    def __init__(
        self, context: Any, ease: Ease, controls: Controls, session: Session, segment: int
    ) -> None:
        self.ease, self.controls = ease, controls
        segments = session.segments()
        self.channel = session.channels[segments.channel[segment]]
        self.ends = np.array([segments.start[segment], segments.end[segment]])
        self.region = editors.region(context.area, "WINDOW")
        self.lit: int | None = None  # The handle, 0 or 1, under the mouse or held.
        self.grabbed: Floats | None = None  # While it is held: its place before rounding.
        self.mouse: Floats = np.zeros(2)
        self.pixels: Floats = np.zeros(2)  # The segment's width and height on the screen.

    @property
    def number(self) -> float:
        return self.controls.value(self.parameter.name)

    def wanted(self, number: float) -> tuple[Ease, None]:
        return replace(self.ease, easing=self.controls.easing_at(number)), None

    def handle(self, context: Any, event: Any) -> str | None:
        """Returns what the modal operator is to do; None leaves that to the drag."""
        mouse = np.array([event.mouse_x - self.region.x, event.mouse_y - self.region.y], float)
        if self.grabbed is not None:
            if event.type == "MOUSEMOVE":
                self._move(self.grabbed, mouse, event)
            elif event.type == "LEFTMOUSE" and event.value == "RELEASE":
                self.grabbed = None
            return None
        inside = 0 <= mouse[0] < self.region.width and 0 <= mouse[1] < self.region.height
        if event.type.startswith(_NAVIGATION) and inside:
            return "PASS_THROUGH"
        points = pen.in_pixels(self.region, self._points(context, self.controls.base))
        distances = np.hypot(*(points[1:3] - mouse).T)
        in_reach = distances.min() < _REACH * editors.ui_scale(context)
        self.lit = int(distances.argmin()) if in_reach else None
        if event.type == "LEFTMOUSE" and event.value == "PRESS" and self.lit is not None:
            # The scale is kept too: a normalised view shifts under the mouse as the curve grows.
            self.grabbed = np.reshape(self.controls.base.bezier() or (), (2, 2))[self.lit]
            self.mouse, self.pixels = mouse, points[3] - points[0]
            return "RUNNING_MODAL"
        return None

    def text(self) -> str:
        return str(self.controls.base)

    def draw(self, context: Any) -> None:
        """The panel's easing, which unlike `controls` takes in a typed number."""
        easing, view = settings.of(context).easing(), context.region.view2d
        points, scale = self._points(context, easing), editors.ui_scale(context)
        pixel = np.subtract(view.region_to_view(100, 100), view.region_to_view(0, 0)) / 100 * scale
        ink, lit = pen.ink(context), context.preferences.themes[0].graph_editor.vertex_select[:3]
        x = ghost.telling_points(easing)
        curve = points[0] + np.column_stack([x, easing(x)]) * (points[3] - points[0])
        pen.stroke(pen.line_batch([curve]), (*ink, 0.85), 1.5 * scale)
        for handle, (key, tip) in enumerate((points[[0, 1]], points[[3, 2]])):
            colour = (*(lit if handle == self.lit else ink), 1)
            pen.stroke(pen.line_batch([[key, tip]]), colour, 1.5 * scale)
            pen.dot(tip, 7 * pixel, colour, scale)
            pen.dot(tip, 4 * pixel, (*pen.accent(context), 1), scale)

    def _move(self, grabbed: Floats, mouse: Floats, event: Any) -> None:
        grabbed += (mouse - self.mouse) / self.pixels * (PRECISION if event.shift else 1)
        self.mouse, step = mouse, (0.05 if event.ctrl else 0.001) * (0.2 if event.shift else 1)
        names = CubicBezier.parameters()[2:] if self.lit else CubicBezier.parameters()[:2]
        for parameter, value in zip(names, np.round(grabbed / step) * step, strict=True):
            value = round(float(np.clip(value, *parameter.hard)), 4)
            self.controls = self.controls.with_value(parameter.name, value)

    def _points(self, context: Any, bezier: Any) -> Floats:
        """The first key, the two handles and the last key, on the editor's axes."""
        scale, offset = placement.mapping(context, [self.channel])
        first, last = self.ends * scale + offset
        return first + np.reshape([0, 0, *bezier.bezier(), 1, 1], (4, 2)) * (last - first)
