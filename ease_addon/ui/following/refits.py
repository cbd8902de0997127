"""Following the actions that were edited, and remembering enough to do the same after a redo.

A refit pushes no undo step. The animator's own step therefore holds the keys as they were before
the refit, and whenever undo or redo comes back to it, the same refit is made again.
"""

from contextlib import nullcontext
from typing import Any

import bpy

from ... import channels
from ...core.record.outcomes import Command
from .. import editors, unkeyed
from . import notices
from .machine import Event, Machine
from .undo import SharedRefit

_UNKNOWN = channels.Edit(Command.OTHER)


class Refits:
    """Actions go by their `session_uid`, and their keys by a fingerprint."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.as_opened = {action.session_uid: channels.fingerprint(action) for action in baked()}
        self.as_left: dict[int, int] = {}  # By the last refit.
        self.journal: dict[tuple[int, int], channels.Edit] = {}  # What led to some keys.
        self.poses: dict[int, channels.Edit] = {}  # For keys that wait, whatever is selected.
        self.unsaid: set[int] = set()  # New edits. Undo and redo do not say it all again.
        self.shared: list[SharedRefit] = []  # Those made since the last new edit.

    def undone(self) -> None:
        self.as_left.clear()  # The record may have changed under the same keys.
        while self.shared and self.shared[-1].undo():
            self.shared.pop()

    def follow(self, action_edits: dict[Any, channels.Edit | None], may_wait: bool) -> None:
        """An action that comes with no edit was reached by undo, or has waited."""
        due: dict[channels.Edit, list[Any]] = {}
        for action, told in action_edits.items():
            uid, keys = action.session_uid, channels.fingerprint(action)
            # Keying an added key as it stands changes nothing but the selection.
            state = keys, channels.selection_fingerprint(action)
            edit = self.poses.pop(keys, told) or self.journal.get(state, _UNKNOWN)
            if edit.command is not Command.INSERT_KEY and keys == self.as_opened.get(uid):
                self.machine.tell(Event.FOUND_AS_OPENED, uid)
                continue
            if edit.command is Command.INSERT_KEY or keys != self.as_left.get(uid):
                if told:
                    self.journal[state] = edit
                    self.unsaid.add(uid)
                    self.shared.clear()  # This edit's undo step holds them.
                if may_wait and _keyed_this_frame(edit) and _has_steady_speed(action):
                    self.poses[keys] = edit
                    self.machine.tell(Event.FOUND_POSE, uid)
                    continue
                due.setdefault(edit, []).append(action)
            self.machine.tell(Event.REFIT, uid)
        # An action that was not edited reads those on its clock, and must not be first to do so.
        for edit, actions in sorted(due.items(), key=lambda each: each[0] is _UNKNOWN):
            on_pose = _keyed_this_frame(edit)
            if on_pose and any(action_edits[each] for each in actions):
                editors.update_scenes()  # But not after undo, where that would drop the pose.
            with unkeyed.pose_kept(actions) if on_pose else nullcontext():
                self._refit(actions, edit)
            for action in actions if on_pose else ():
                # The next step will hold the refit. Redo loads it, which would drop the pose too.
                state = self.as_left[action.session_uid], channels.selection_fingerprint(action)
                self.journal.setdefault(state, channels.Edit(Command.POSE, edit.playhead))

    def _refit(self, actions: list[Any], edit: channels.Edit) -> None:
        linked: dict[Any, channels.Snapshot] = {}
        try:
            report = channels.follow(actions, edit, linked.update)
        finally:  # Also after a failure, or putting the keys back would count as a new edit.
            self.as_left |= {a.session_uid: channels.fingerprint(a) for a in {*actions, *linked}}
        if linked:
            self.shared.append(SharedRefit(linked, self.as_left))
        uids = {action.session_uid for action in actions}
        if report:
            editors.redraw()  # The Active Keyframe panel's buttons point at the old keys till then.
            _update_motion_paths(actions)
            if uids & self.unsaid:
                notices.say([*report.warnings, *map(str, report.skipped)])
        self.unsaid -= uids


def baked() -> list[Any]:
    return [action for action in bpy.data.actions if channels.is_baked(action)]


def _update_motion_paths(actions: list[Any]) -> None:
    """Blender has drawn them as the edit ended, from the keys before the refit."""
    context: Any = bpy.context
    for owner in channels.players(actions):
        bones = owner.pose.bones if getattr(owner, "pose", None) else ()
        if any(getattr(each, "motion_path", None) for each in (owner, *bones)):
            with context.temp_override(window=context.window_manager.windows[0]):
                bpy.ops.object.paths_update_visible()
            return


def _keyed_this_frame(edit: channels.Edit) -> bool:
    scene: Any = bpy.context.scene
    keying = edit.command in (Command.INSERT_KEY, Command.POSE)
    return keying and edit.playhead == scene.frame_current_final


def _has_steady_speed(action: Any) -> bool:
    return any(ease.across == "distance" for ease in channels.recorded_eases(action))
