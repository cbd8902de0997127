"""Taking back the part of a refit that undo misses.

Undo loads only the data-blocks that differ between two of its steps, and a refit is in no step
until the next is pushed. So where the edit of one action has retimed another on its clock, undoing
that edit would leave the other retimed.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import bpy

from ... import channels


class _State(NamedTuple):
    keys: int
    addresses: list[int]  # Of its curves. They change whenever undo loads the action.

    @classmethod
    def of(cls, action: Any) -> "_State":
        slots = channels.slots(action).values()
        return cls(channels.fingerprint(action), [c.as_pointer() for slot in slots for c in slot])


class SharedRefit:
    """One that may write to several actions. They go by their `session_uid`."""

    def __init__(self) -> None:
        self._before: dict[int, channels.Snapshot] = {}
        self._after: dict[int, _State] = {}

    def begin(self, actions: Iterable[Any]) -> None:
        self._before = {action.session_uid: channels.Snapshot.of(action) for action in actions}

    def end(self) -> dict[int, int]:
        """Returns the fingerprint of each action."""
        self._after = self._states()
        return {uid: state.keys for uid, state in self._after.items()}

    def undo(self) -> bool:
        """If undo or redo has changed the keys of any, put back those that it did not load."""
        now = self._states()
        if all(state.keys == self._after[uid].keys for uid, state in now.items()):
            return False
        for uid, action in self._actions().items():
            if now[uid] == self._after[uid]:
                self._before[uid].put_back(action)
        return True

    def _actions(self) -> dict[int, Any]:
        actions: Any = bpy.data.actions if self._before else ()
        return {each.session_uid: each for each in actions if each.session_uid in self._before}

    def _states(self) -> dict[int, _State]:
        return {uid: _State.of(action) for uid, action in self._actions().items()}
