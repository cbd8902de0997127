"""All that the interface hangs into Blender, so that disabling the add-on takes it out again."""

from contextlib import ExitStack
from typing import Any

_removals = ExitStack()

on_removal = _removals.callback  # Takes a function and its arguments.
remove_all = _removals.close  # In the reverse order.


def append(holder: Any, function: Any) -> None:
    """Add a function to a menu, a header or a list of handlers, until the add-on is disabled."""
    holder.append(function)
    on_removal(holder.remove, function)
