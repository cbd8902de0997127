"""The `ease` command. Importing this package loads neither NumPy nor the subcommands."""

from collections.abc import Sequence

__all__ = ["main", "register", "unregister"]

_handles: list[object] = []


def main(argv: Sequence[str] | None = None) -> int:
    """Run one `ease` command line and return its exit code."""
    from .dispatch import dispatch

    return dispatch(argv)


def register() -> None:
    """Offer the command as `blender --command ease`."""
    import bpy

    _handles.append(bpy.utils.register_cli_command("ease", main))


def unregister() -> None:
    import bpy

    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())
