"""What Ease adds to each redraw and each idle moment, in a large file beside a small one."""

from collections.abc import Callable, Iterator
from typing import Any

import bpy

import ease_addon
from ease_addon import api, channels
from ease_addon.ui import editors, summary
from ease_addon.ui.following import watch
from ease_addon.ui.preview import eased, labels

from .row import Row, best_times

_FEW, _MANY = 10, 10_000


def rows() -> Iterator[Row]:
    ease_addon.register()
    try:
        few, many = _costs(_FEW), _costs(_MANY)
    finally:
        ease_addon.unregister()
    for work in many:
        yield Row.within(2, f"{_MANY:,} objects: {work}", f"{_FEW} objects", many[work], few[work])


def _costs(objects: int) -> dict[str, float]:
    """With one object selected and baked. The wheels cannot draw, so the GPU's part is left out."""
    bpy.ops.wm.read_homefile(use_empty=True)
    context: Any = bpy.context
    for number in range(objects):
        obj: Any = bpy.data.objects.new(f"Object{number}", None)
        context.scene.collection.objects.link(obj)
    obj.select_set(True)
    for frame, place in ((1, 0), (25, 4), (49, 1)):
        obj.location = (place,) * 3
        obj.keyframe_insert("location", frame=frame)
    api.bake(obj, "back-out")
    first_key = channels.curves_of(obj)[0].keyframe_points[0]

    def redraw() -> None:
        summary.recent(context)
        summary.for_overlays(context)
        if curves := eased.in_editor(context):
            labels.placed(context, curves)

    def redraw_after_a_move() -> None:
        first_key.co.y += 0.01
        redraw()

    window = context.window_manager.windows[0]
    area = max(window.screen.areas, key=lambda each: each.width * each.height)
    jobs: dict[str, tuple[str, Callable[[], object]]] = {
        "the idle timer": ("VIEW_3D", watch._tick),
        "a redraw of the viewport's tab": ("VIEW_3D", lambda: summary.recent(context)),
        "a redraw of the Graph Editor": ("FCURVES", redraw),
        "the same while a key is moved": ("FCURVES", redraw_after_a_move),
    }
    costs = {}
    for work, (area.ui_type, job) in jobs.items():
        with context.temp_override(window=window, area=area, region=editors.region(area, "WINDOW")):
            (costs[work],) = best_times(job, rounds=30)
    return costs
