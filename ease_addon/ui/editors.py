"""The editors that Ease works in."""

from collections.abc import Iterator
from typing import Any

import bpy

TAB = "Ease"
_MODES = {
    "GRAPH_EDITOR": {"FCURVES"},
    "DOPESHEET_EDITOR": {"DOPESHEET", "ACTION", "SHAPEKEY", "TIMELINE"},
}


def shows_keys(context: Any) -> bool:
    """Whether this is an editor of F-curve keys, and not of drivers, masks or drawings."""
    space = context.space_data
    return space is not None and space.type in _MODES and space.mode in _MODES[space.type]


def is_graph(context: Any) -> bool:
    return shows_keys(context) and context.space_data.type == "GRAPH_EDITOR"


def in_sidebar(context: Any) -> bool:
    return shows_keys(context) and context.region is not None and context.region.type == "UI"


def region(area: Any, kind: str) -> Any:
    return next(each for each in area.regions if each.type == kind)


def frames_in_view(area: Any) -> tuple[float, float]:
    main = region(area, "WINDOW")
    return main.view2d.region_to_view(0, 0)[0], main.view2d.region_to_view(main.width, 0)[0]


def shows_tab(area: Any) -> bool:
    return area.spaces.active.show_region_ui and region(area, "UI").active_panel_category == TAB


def areas() -> Iterator[tuple[Any, Any]]:
    """Each Graph Editor and Dope Sheet, with its window."""
    for manager in bpy.data.window_managers:
        for window in manager.windows:
            yield from ((window, area) for area in window.screen.areas if area.type in _MODES)


def redraw() -> None:
    for _, area in areas():
        area.tag_redraw()


def ui_scale(context: Any) -> float:
    return context.preferences.system.ui_scale or 1.0  # It is 0 without a window.
