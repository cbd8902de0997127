"""Which of Blender's commands made an edit: keys alone cannot tell Delete from Clean."""

from typing import TYPE_CHECKING, Any

import bpy

if TYPE_CHECKING:
    from ...core.record.outcomes import Command

_DELETES = ("GRAPH_OT_delete", "ACTION_OT_delete", "ANIM_OT_keyframe_delete")


class History:
    """The operators that have finished since `clear`."""

    def __init__(self) -> None:
        self._last: list[tuple[str, int]] = []

    def names(self) -> list[str]:
        finished = _finished()
        known = (n for n in range(len(finished), 0, -1) if finished[n - 1 : n] == self._last)
        return [name for name, _ in finished[next(known, 0) :]]

    def clear(self) -> None:
        self._last = _finished()[-1:]


def kind(names: list[str], over_keys: bool) -> "Command":
    """Of an edit that these operators made, in an editor of keys or elsewhere."""
    from ...core.record.outcomes import Command

    edits = [name for name in names if "select" not in name and not name.startswith("SCREEN_OT")]
    if edits and all(name.startswith(_DELETES) for name in edits):
        return Command.DELETE
    if edits and "_OT_keyframe_insert" in edits[-1]:
        return Command.INSERT_KEY
    return Command.OTHER if over_keys else Command.POSE


def _finished() -> list[tuple[str, int]]:
    manager: Any = bpy.context.window_manager
    return [(operator.bl_idname, operator.as_pointer()) for operator in manager.operators]
