"""The grid of thumbnails that opens from the panel's picture."""

from typing import Any

import bpy

from ...core import Easing
from . import library

CURRENT = 0  # The first cell is the panel's own picture.

_items: list[tuple[Any, ...]] = []  # Blender reads their text after the callback has returned.


def items(current: Easing) -> list[tuple[Any, ...]]:
    from ..preview import icons

    about = "The easing in the panel: its value as a line, and its speed shaded"
    found = [("CURRENT", "Current", about, icons.live(bpy.context, current), CURRENT)]
    for number, preset in enumerate(library.load().presets, 1):
        icon = icons.thumbnail(bpy.context, str(number), preset.easing)
        found.append((str(number), preset.name, preset.tooltip, icon, number))
    if found != _items:
        _items[:] = found
    return _items


def choose(state: Any, number: int) -> None:
    presets = library.load().presets
    if 0 < number <= len(presets):
        use(state, presets[number - 1])


def use(state: Any, preset: library.Preset) -> None:
    """Put it in the panel. A join that came with the last preset goes with it."""
    last = library.load().matching(state.easing(), state.join)
    if last and last.join != "none":
        state.join = "none"
    if preset.join != "none":  # Follow Through eases the hold after the selected key.
        state.join, state.lone = preset.join, "leaving"
    state.show(preset.easing)
