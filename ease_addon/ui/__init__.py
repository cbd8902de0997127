"""Operators, panel, previews and presets. Registering them does not import NumPy."""

from typing import Any

import bpy

from . import arrows, caches, following, menus, muted, operators, panel, preferences, settings
from .preview import overlay

__all__ = ["register", "unregister"]

classes: tuple[Any, ...] = (
    *settings.classes,
    *operators.classes,
    *menus.classes,
    *panel.classes,
    *following.classes,
    preferences.EasePreferences,
)


def register() -> None:
    for each in classes:
        bpy.utils.register_class(each)
    settings.attach()
    menus.attach()
    muted.start()
    arrows.start()
    overlay.start()
    preferences.start_following()
    bpy.app.handlers.load_pre.append(_leave_file)


def unregister() -> None:
    caches.drop()
    bpy.app.handlers.load_pre.remove(_leave_file)
    following.stop()
    overlay.stop()
    arrows.stop()
    muted.stop()
    menus.detach()
    settings.detach()
    for each in reversed(classes):
        bpy.utils.unregister_class(each)


@bpy.app.handlers.persistent
def _leave_file(*_: Any) -> None:
    caches.drop()
