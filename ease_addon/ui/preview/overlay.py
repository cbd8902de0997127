"""The draw handlers: the ghost, the speed and the labels in the Graph Editor."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import bpy

from ...core import EaseError
from ...core.options import Ease, Stagger
from .. import editors, hooks, preferences, settings, summary
from ..chosen import Chosen
from . import eased, ghost, labels, speed


def attach() -> None:
    graph = bpy.types.SpaceGraphEditor
    _add(graph, lambda: _over_curves(_draw_ghost), "WINDOW", "POST_VIEW")
    _add(graph, lambda: _over_curves(_draw_speed), "WINDOW")
    _add(graph, lambda: _over_curves(_draw_labels), "WINDOW")
    for space in (graph, bpy.types.SpaceView3D, bpy.types.SpaceDopeSheetEditor):
        _add(space, editors.note_sidebar, "UI")


def _add(space: Any, draw: Callable[[], None], region: str, stage: str = "POST_PIXEL") -> None:
    handler = space.draw_handler_add(draw, (), region, stage)
    hooks.on_removal(space.draw_handler_remove, handler, region)


def _over_curves(draw: Callable[[Any], None]) -> None:
    """Nothing is drawn for a bake that would be refused, or for an object just deleted."""
    if editors.is_graph(bpy.context):
        with suppress(EaseError, ReferenceError):
            draw(bpy.context)


def _draw_ghost(context: Any) -> None:
    if _shows_ghost(context) and (chosen := summary.for_overlays(context)):
        ghost.draw(context, chosen, *_ghost_wanted(context, chosen))


def _draw_speed(context: Any) -> None:
    is_on = settings.of(context).show_speed and editors.shows_tab(context.area)
    if is_on and (chosen := summary.for_overlays(context)):
        wanted = _ghost_wanted(context, chosen) if _shows_ghost(context) else None
        speed.draw(context, chosen, wanted)


def _draw_labels(context: Any) -> None:
    """Not during a drag, whose keys have no record yet."""
    is_on = preferences.is_on("show_eases") and not editors.drags
    if is_on and (curves := eased.in_editor(context)):
        labels.draw(context, curves)


def _shows_ghost(context: Any) -> bool:
    """Not during a drag, when the curves themselves show the ease."""
    state = settings.of(context)
    is_on = state.show_ghost and editors.shows_tab(context.area)
    return is_on and not editors.drags and not state.obstacle()


def _ghost_wanted(context: Any, chosen: Chosen) -> tuple[Ease, Stagger | None]:
    state = settings.of(context)
    return state.wanted(chosen.leads.usual(context, state))
