"""Ease: bake easing into F-curve keyframes. Importing this package does not import bpy."""

import atexit
import importlib.util
from types import ModuleType

__all__ = ["register", "unregister"]

_registered: list[ModuleType] = []


def register() -> None:
    import bpy

    from . import ui

    parts: list[ModuleType] = [ui]
    if importlib.util.find_spec(".cli", __name__):  # The zip for the extensions site has none.
        from . import cli

        parts.append(cli)
    for part in parts:
        part.register()
        _registered.append(part)
    if not bpy.app.binary_path:  # The wheel crashes or hangs on exit with classes registered.
        atexit.register(unregister)


def unregister() -> None:
    atexit.unregister(unregister)
    while _registered:
        _registered.pop().unregister()
