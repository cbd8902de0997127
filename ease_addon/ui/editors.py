"""The editors that Ease works in."""

import math
from collections.abc import Iterator
from typing import Any

import bpy

from . import caches

TAB = "Ease"
_MODES = {
    "GRAPH_EDITOR": {"FCURVES"},
    "DOPESHEET_EDITOR": {"DOPESHEET", "ACTION", "SHAPEKEY", "TIMELINE"},
}

drags: list[Any] = []  # Holds the drag that is under way, if there is one.

# Areas, by pointer: those that show the tab, and those that drew it in the redraw under way.
_showing: set[int] = set()
_just_drawn: set[int] = set()
caches.dropped(_showing.clear)


def shows_keys(context: Any) -> bool:
    """Whether this is an editor of F-curve keys, and not of drivers, masks or drawings."""
    space = context.space_data
    return space is not None and space.type in _MODES and space.mode in _MODES[space.type]


def shows_other_keys(context: Any) -> bool:
    """Whether this is such an editor in a mode for drivers, masks or drawings."""
    return getattr(context.space_data, "type", "") in _MODES and not shows_keys(context)


def is_graph(context: Any) -> bool:
    return shows_keys(context) and context.space_data.type == "GRAPH_EDITOR"


def is_viewport(context: Any) -> bool:
    return context.space_data is not None and context.space_data.type == "VIEW_3D"


def has_tab(context: Any) -> bool:
    return shows_keys(context) or is_viewport(context)


def in_sidebar(context: Any) -> bool:
    """Whether this is a sidebar that shows the Ease tab: if so, a poll is for its buttons."""
    in_any = context.region is not None and context.region.type == "UI"
    return in_any and has_tab(context) and shows_tab(context.area)


def region(area: Any, kind: str) -> Any:
    return next(each for each in area.regions if each.type == kind)


def shown_curves(context: Any) -> list[Any]:
    """The curves whose keys the editor shows."""
    curves = list(context.visible_fcurves or ())
    if is_graph(context) and context.preferences.edit.show_only_selected_curve_keyframes:
        return [curve for curve in curves if curve.select]
    return curves


def frames_in_view(context: Any) -> tuple[float, float]:
    if not shows_keys(context):
        return -math.inf, math.inf
    main = region(context.area, "WINDOW")
    return main.view2d.region_to_view(0, 0)[0], main.view2d.region_to_view(main.width, 0)[0]


def shows_tab(area: Any) -> bool:
    """Whether the Ease panel was there when this area's sidebar was last drawn.

    Never ask `Region.active_panel_category`: in a sidebar with one tab, reading it crashes Blender.
    """
    return area.as_pointer() in _showing and area.spaces.active.show_region_ui


def note_tab(area: Any) -> None:
    """The panel calls this as it starts to draw."""
    _just_drawn.add(area.as_pointer())
    _set_showing(area, True)


def note_sidebar() -> None:
    """A draw handler calls this after a sidebar has been drawn, whichever tab it shows."""
    area: Any = bpy.context.area
    _set_showing(area, area.as_pointer() in _just_drawn)
    _just_drawn.clear()


def areas() -> Iterator[tuple[Any, Any]]:
    """Each area of each window, with that window."""
    for manager in bpy.data.window_managers:
        for window in manager.windows:
            yield from ((window, area) for area in window.screen.areas)


def update_scenes() -> None:
    context: Any = bpy.context
    for window in context.window_manager.windows:
        window.view_layer.update()


def redraw() -> None:
    """After a change of keys, which Blender does not notice: any editor may show their effect."""
    for _, area in areas():
        area.tag_redraw()


def redraw_tabs() -> None:
    """After a change in the panel, which affects only the tabs and the ghost."""
    for _, area in areas():
        redraw_tab(area)


def redraw_tab(area: Any) -> None:
    """In the 3D viewport only the sidebar, since the scene may be slow to draw."""
    if area.type == "VIEW_3D":
        region(area, "UI").tag_redraw()
    elif area.type in _MODES:
        area.tag_redraw()


def ui_scale(context: Any) -> float:
    return context.preferences.system.ui_scale or 1.0  # It is 0 without a window.


def _set_showing(area: Any, showing: bool) -> None:
    if showing != (area.as_pointer() in _showing):
        _showing.symmetric_difference_update({area.as_pointer()})
        region(area, "WINDOW").tag_redraw()  # The ghost comes and goes with the tab.
