"""Operators, panel, previews and presets.

A headless Blender, as on a render farm, is not made to load NumPy until Ease is used. So the
modules listed here import `channels`, and whatever else needs NumPy, inside their functions.
"""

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
    for part in (settings, menus, muted):
        part.attach()
    if not bpy.app.background:
        from .preview import overlay

        overlay.attach()
        arrows.attach()
    preferences.start_following()
    hooks.append(bpy.app.handlers.load_pre, caches.drop)


def unregister() -> None:
    caches.drop()
    following.stop()
    hooks.remove_all()
