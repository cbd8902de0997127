"""Taking back the part of a refit that undo misses.

Undo loads only the data-blocks that differ between two of its steps, and a refit is in no step
until the next is pushed. So where the edit of one action has retimed another on its clock, undoing
that edit would leave the other retimed.
"""

from typing import Any

import bpy

from ... import channels


class SharedRefit:
    """One that has just written to several actions. They go by their `session_uid`."""

    def __init__(self, before: dict[Any, channels.Snapshot], fingerprints: dict[int, int]) -> None:
        self._before = {action.session_uid: snapshot for action, snapshot in before.items()}
        self._keys = {uid: fingerprints[uid] for uid in self._before}
        self._addresses = {action.session_uid: _addresses(action) for action in before}

    def undo(self) -> bool:
        """If undo or redo has changed the keys of any, put back those that it did not load."""
        present = {a.session_uid: a for a in bpy.data.actions if a.session_uid in self._before}
        same = [uid for uid in present if channels.fingerprint(present[uid]) == self._keys[uid]]
        if len(same) == len(present):
            return False
        for uid in same:
            if _addresses(present[uid]) == self._addresses[uid]:
                self._before[uid].put_back(present[uid])
        return True


def _addresses(action: Any) -> list[int]:
    """Of its curves. They change whenever undo loads the action."""
    return [curve.as_pointer() for curve in channels.all_curves(action)]
