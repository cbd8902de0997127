"""Operators, panel, previews and presets. Registering them does not import NumPy."""

from typing import Any

import bpy

from . import (
    arrows,
    caches,
    following,
    hooks,
    menus,
    muted,
    operators,
    panel,
    preferences,
    settings,
)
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
        hooks.on_removal(bpy.utils.unregister_class, each)
    for part in (settings, menus, muted, arrows, overlay):
        part.attach()
    preferences.start_following()
    hooks.append(bpy.app.handlers.load_pre, caches.drop)


def unregister() -> None:
    caches.drop()
    following.stop()
    hooks.remove_all()
