"""The grid of thumbnails that opens from the panel's picture."""

from typing import Any

import bpy

from ...core import Easing
from .. import caches

CURRENT = 0  # The first cell is the panel's own picture.

_items: list[tuple[Any, ...]] = []  # Blender reads their text after the callback has returned.
caches.dropped(_items.clear)


def items(current: Easing) -> list[tuple[Any, ...]]:
    from ..preview import icons
    from . import library

    about = "The easing in the panel: its value as a line, and its speed shaded"
    found = [("CURRENT", "Current", about, icons.live(bpy.context, current), CURRENT)]
    for number, preset in enumerate(library.load().presets, 1):
        icon = icons.thumbnail(bpy.context, str(number), preset.easing)
        found.append((str(number), preset.name, preset.tooltip, icon, number))
    if found != _items:
        _items[:] = found
    return _items


def chosen(number: int, current: Easing) -> Easing:
    from . import library

    presets = library.load().presets
    return presets[number - 1].easing if 0 < number <= len(presets) else current
