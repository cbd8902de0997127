"""Everything that the interface remembers, so that it can all be dropped at once."""

from collections.abc import Callable

from bpy.app.handlers import persistent

_droppers: list[Callable[[], None]] = []


def dropped(function: Callable[[], None]) -> Callable[[], None]:
    """Have this called when another file is loaded, and when the add-on is disabled."""
    _droppers.append(function)
    return function


@persistent
def drop(*_: object) -> None:
    for function in _droppers:
        function()
