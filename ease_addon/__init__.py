"""Ease: bake easing into F-curve keyframes. Importing this package does not import bpy."""

import atexit

__all__ = ["register", "unregister"]

_registered = False


def register() -> None:
    global _registered
    import bpy

    from . import cli, ui

    ui.register()
    cli.register()
    _registered = True
    if not bpy.app.binary_path:  # The wheel crashes or hangs on exit with classes registered.
        atexit.register(unregister)


def unregister() -> None:
    global _registered
    if not _registered:
        return
    from . import cli, ui

    _registered = False
    atexit.unregister(unregister)
    cli.unregister()
    ui.unregister()
