"""The draw handlers: the ghost, speed and labels in the Graph Editor, and what a drag shows."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy

from ...core import EaseError
from ...core.options import Ease, Stagger
from .. import editors, fields, hooks, preferences, settings
from ..editors import drags

if TYPE_CHECKING:
    from ..chosen import Chosen

# Nothing is drawn for a bake that would be refused, or for an object just deleted.
_WHERE_POSSIBLE = suppress(EaseError, ReferenceError)


def attach() -> None:
    graph, viewport = bpy.types.SpaceGraphEditor, bpy.types.SpaceView3D
    _add(graph, _draw_over_curves, "WINDOW", "POST_VIEW")
    _add(graph, _draw_speed, "WINDOW")
    _add(graph, _draw_labels, "WINDOW")
    _add(viewport, _draw_in_header, "TOOL_HEADER")
    for space in (graph, viewport, bpy.types.SpaceDopeSheetEditor):
        _add(space, _draw_in_header, "HEADER")
        _add(space, editors.note_sidebar, "UI")


def _add(space: Any, draw: Callable[[], None], region: str, stage: str = "POST_PIXEL") -> None:
    handler = space.draw_handler_add(draw, (), region, stage)
    hooks.on_removal(space.draw_handler_remove, handler, region)


def _draw_over_curves() -> None:
    context = bpy.context
    if drags:
        if context.area == drags[0].area and drags[0].shows_handles:
            drags[0].tool.draw(context)
    elif settings.of(context).show_ghost and (chosen := _chosen(context)):
        from . import ghost

        with _WHERE_POSSIBLE:
            if wanted := _ghost_wanted(context, chosen):
                ghost.draw(context, chosen, *wanted)


def _draw_speed() -> None:
    context = bpy.context
    if settings.of(context).show_speed and (chosen := _chosen(context)):
        from . import speed

        with _WHERE_POSSIBLE:
            speed.draw(context, chosen, None if drags else _ghost_wanted(context, chosen))


def _draw_labels() -> None:
    """Not during a drag, whose keys have no record yet."""
    context = bpy.context
    if preferences.is_on("show_eases") and editors.is_graph(context) and not drags:
        from . import eased, labels

        with _WHERE_POSSIBLE:
            if curves := eased.in_editor(context):
                labels.draw(context, curves)


def _ghost_wanted(context: Any, chosen: "Chosen") -> tuple[Ease, Stagger | None] | None:
    state = settings.of(context)
    if not state.show_ghost or state.obstacle():
        return None
    ease, stagger = state.wanted()
    lead = chosen.leads.usual(context) if fields.moves_together(state) else ""
    return replace(ease, lead=lead), stagger


def _chosen(context: Any) -> "Chosen | None":
    if not (editors.is_graph(context) and editors.shows_tab(context.area)):
        return None
    from .. import summary

    return summary.for_overlays(context)


def _draw_in_header() -> None:
    """Beside the drag's text, which Blender puts in the tool settings' header if that is shown."""
    context: Any = bpy.context
    if drags and context.area == drags[0].area and drags[0].shows_bar:
        has_tools = getattr(context.space_data, "show_region_tool_header", False)
        if (context.region.type == "TOOL_HEADER") == has_tools:
            drags[0].tool.draw(context)
