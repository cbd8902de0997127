"""The ghost curve over the selected segments of the Graph Editor."""

from typing import Any

import numpy as np

from ...core import Easing
from ...core.arrays import Floats
from ...core.options import Ease, Stagger
from .. import caches, editors
from ..chosen import Chosen
from . import outline, pen

_batches: dict[int, tuple[Any, Any]] = {}  # For each editor: what was drawn, and its lines.


def draw(context: Any, chosen: Chosen, ease: Ease, stagger: Stagger | None) -> None:
    """Panning and zooming reuse the lines, until other segments come into view."""
    numbers = outline.in_view(chosen, ease, stagger, *editors.frames_in_view(context))
    if not len(numbers):
        return
    editor, wanted = context.area.as_pointer(), (chosen, ease, stagger, numbers.tobytes())
    if editor not in _batches or _batches[editor][0] != wanted:
        lines = outline.lines(chosen, ease, stagger, numbers)
        _batches[editor] = wanted, pen.line_batch(lines) if len(lines) else None
    if _batches[editor][1] is None:  # A bake would skip them all.
        return
    # A crowd is drawn thin and faint, so that the real curves show through.
    crowd = np.log10(len(numbers))
    alpha, width = (
        np.interp(crowd, (0.5, 2, 3.5), (0.85, 0.4, 0.08)),
        np.interp(crowd, (1, 2), (1.5, 1)),
    )
    pen.stroke(_batches[editor][1], (*pen.ink(context), alpha), width * editors.ui_scale(context))


def draw_bezier(context: Any, easing: Easing, points: Floats, lit: int | None) -> None:
    """`points` are a Bézier's first key, two handles and last key; handle `lit` is at the mouse."""
    scale, view = editors.ui_scale(context), context.region.view2d
    pixel = np.subtract(view.region_to_view(100, 100), view.region_to_view(0, 0)) / 100 * scale
    plain = (*pen.ink(context), 1.0)
    bright = (*context.preferences.themes[0].graph_editor.vertex_select[:3], 1.0)
    x = outline.telling_points(easing)
    curve = points[0] + np.column_stack([x, easing(x)]) * (points[3] - points[0])
    pen.stroke(pen.line_batch([curve]), (*plain[:3], 0.85), 1.5 * scale)
    for handle, (key, tip) in enumerate((points[:2], points[:1:-1])):
        colour = bright if handle == lit else plain
        pen.stroke(pen.line_batch([[key, tip]]), colour, 1.5 * scale)
        pen.dot(tip, 7 * pixel, colour, scale)
        pen.dot(tip, 4 * pixel, (*pen.accent(context), 1), scale)


@caches.dropped
def _forget() -> None:
    _batches.clear()
