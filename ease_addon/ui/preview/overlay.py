"""The draw handlers: the ghost in the Graph Editor, or whatever a drag has to show."""

from typing import Any

import bpy

from .. import editors, settings

drags: list[Any] = []  # The drag that is under way, if one is.
_handlers: list[tuple[Any, Any, str]] = []


def start() -> None:
    graph, dope_sheet = bpy.types.SpaceGraphEditor, bpy.types.SpaceDopeSheetEditor
    for space, draw, region, stage in (
        (graph, _draw_over_curves, "WINDOW", "POST_VIEW"),
        (graph, _draw_in_header, "HEADER", "POST_PIXEL"),
        (dope_sheet, _draw_in_header, "HEADER", "POST_PIXEL"),
    ):
        _handlers.append((space, space.draw_handler_add(draw, (), region, stage), region))


def stop() -> None:
    while _handlers:
        space, handler, region = _handlers.pop()
        space.draw_handler_remove(handler, region)


def _draw_over_curves() -> None:
    context = bpy.context
    if drags:
        if context.area == drags[0].area:
            drags[0].tool.draw_over_curves(context)
        return
    state = settings.of(context)
    wanted = state.show_ghost and not state.mistyped
    if wanted and editors.is_graph(context) and editors.shows_tab(context.area):
        from .. import survey
        from . import ghost

        if reading := survey.recent(context).reading:
            ghost.draw(context, reading, state.easing())


def _draw_in_header() -> None:
    if drags and bpy.context.area == drags[0].area:
        drags[0].tool.draw_in_header(bpy.context)
