"""Ease: bake easing into F-curve keyframes. Importing this package does not import bpy."""

__all__ = ["register", "unregister"]


def register() -> None:
    from . import cli, ui

    ui.register()
    cli.register()


def unregister() -> None:
    from . import cli, ui

    cli.unregister()
    ui.unregister()
