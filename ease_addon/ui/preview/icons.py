"""Pictures of easings as Blender icons, drawn again when the theme or the UI scale changes."""

from typing import Any

import bpy
import bpy.utils.previews

from ...core import Easing
from .. import caches, editors
from . import pen, picture

UNIT = 20  # Pixels to a row of the interface.
PICTURE_ROWS, THUMBNAIL_ROWS = 8, 4
_PADDING = 8  # Blender keeps this many pixels of a preview's button empty.

_collections: list[Any] = []
_shown: dict[str, tuple[Easing, picture.Style]] = {}


def live(context: Any, easing: Easing) -> int:
    """The panel's picture: one icon, painted over as the easing changes."""
    colours = context.preferences.themes[0].user_interface.wcol_menu
    return _icon("live", easing, _style(context, PICTURE_ROWS, colours.text, colours.inner[:]))


def thumbnail(context: Any, name: str, easing: Easing) -> int:
    colours = context.preferences.themes[0].user_interface.wcol_menu_item
    return _icon(f"preset {name}", easing, _style(context, THUMBNAIL_ROWS, colours.text, None))


@caches.dropped
def _forget() -> None:
    _shown.clear()
    while _collections:
        bpy.utils.previews.remove(_collections.pop())


def _style(context: Any, rows: int, ink: Any, paper: picture.Colour | None) -> picture.Style:
    scale = editors.ui_scale(context)
    size = round(rows * UNIT * scale) - _PADDING
    return picture.Style(size, scale, tuple(ink), pen.accent(context), paper)


def _icon(name: str, easing: Easing, style: picture.Style) -> int:
    if not _collections:
        _collections.append(bpy.utils.previews.new())
    previews = _collections[0]
    preview = previews[name] if name in previews else previews.new(name)
    if _shown.get(name) != (easing, style):
        preview.image_size = style.size, style.size
        preview.image_pixels_float.foreach_set(picture.draw(easing, style).ravel())
        _shown[name] = easing, style
    return int(preview.icon_id)
