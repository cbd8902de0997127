"""What a click works on: the selected keys in an editor, or else the selected objects or bones."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np

from .. import channels
from ..core import EaseError
from ..core.arrays import Ints
from ..core.words import count
from . import editors
from .preview import placement

NO_SEGMENT = {
    "leaving": "Select a key that has another key after it",
    "arriving": "Select a key that has another key before it",
    "both": "Select a key that has another key beside it",
}


@dataclass(frozen=True)
class Selection:
    """It holds Blender's own data, so it is not to be kept across an edit or an undo."""

    target: list[Any]  # Curves with selected keys, or objects, or pose bones.
    playhead: float | None = None  # A frame, if only the segments under it are meant.
    # The rest is for a selection of keys.
    listed: list[Any] | None = None  # All of the editor's curves.
    hidden: list[Any] = field(default_factory=list)  # Hidden curves that have selected keys.
    by_name: Any = None  # The objects, where the channel list sorts them by name.

    @classmethod
    def of(cls, context: Any, scope: str = "selection") -> "Selection":
        """The scope "selection" is the selected keys of an editor, or else the selected objects.

        "playhead" and "all" are the viewport's, and in Pose Mode take the selected bones.
        """
        if scope == "selection" and editors.shows_keys(context):
            return cls._by_keys(context)
        posing = scope != "selection" and context.mode == "POSE"
        target = context.selected_pose_bones if posing else context.view_layer.objects.selected
        playhead = context.scene.frame_current_final if scope == "playhead" else None
        return cls(list(target or ()), playhead=playhead)

    @classmethod
    def _by_keys(cls, context: Any) -> "Selection":
        curves, listed = editors.shown_curves(context), list(context.visible_fcurves or ())
        keys = channels.read_keys(curves, ["select_control_point"])
        picked = keys.channels_with(keys.select_control_point).tolist()
        keyed = [curve for curve, has_keys in zip(curves, picked, strict=True) if has_keys]
        shown, hidden = [c for c in keyed if not c.hide], [c for c in keyed if c.hide]
        is_sorted = context.space_data.dopesheet.use_datablock_sort
        by_name = context.view_layer.objects if is_sorted else None
        return cls(shown, listed=listed, hidden=hidden, by_name=by_name)

    def curves(self) -> tuple[list[Any], list[Any], str]:
        """The curves taken, all those listed with them, and whose they are: "Cube", "3 bones"."""
        if self.listed is not None:
            return self.target, self.listed, ""
        own = {
            block: [c for owner in channels.owners(block) for c in channels.curves_of(owner)]
            for block in dict.fromkeys(item.id_data for item in self.target)
        }
        listed = [curve for curves in own.values() for curve in curves]
        are_bones = bool(self.target) and isinstance(self.target[0], bpy.types.PoseBone)
        if are_bones:
            under = defaultdict(list)  # For each rig and path, such as pose.bones["Arm"].
            for block, curves in own.items():
                for curve in curves:
                    under[block, curve.data_path.partition('"]')[0] + '"]'].append(curve)
            own = {bone: under[bone.id_data, bone.path_from_id()] for bone in self.target}
        items = [item for item, curves in own.items() if curves]
        noun = "bone" if are_bones else "object"
        name = items[0].name if len(items) == 1 else count(len(items), noun)
        return [curve for item in items for curve in own[item]], listed, name

    def open(
        self, lone: str = "leaving", nla: bool = False, staggered: bool = False
    ) -> channels.Session:
        found = channels.find(self._as_listed() if staggered else self.target, nla=nla)
        by_keys = self.listed is not None
        session = channels.Session(found, selected=by_keys, lone=lone, playhead=self.playhead)
        # The Dope Sheet lists hidden curves too, so say why they stay as they are.
        taken = {channel.curve for channel in session.channels} if self.hidden else set()
        for curve in self.hidden:
            if curve not in taken:
                label = channels.label(curve.id_data, curve.data_path, curve.array_index)
                session.skipped.append(channels.Skip(label, "it is hidden in the Graph Editor"))
        return session

    def _as_listed(self) -> list[Any]:
        """The curves in the channel list's order. Blender hands them over in the scene's.

        A sorted list goes letter by letter, with "Box 10" before "Box 2" (seen in Blender 4.3).
        """
        places: dict[Any, int] = {}
        for place, thing in enumerate(sorted(self.by_name or (), key=lambda each: each.name)):
            for owner in channels.owners(thing):
                for curve in channels.curves_of(owner):
                    places.setdefault(curve, place)
        return sorted(self.target, key=lambda curve: places.get(curve, -1))


def lone_handles(curve: Any) -> Ints:
    """The numbers of the keys that have just one handle selected, as after a polish."""
    keys = channels.read_keys([curve], ["select_left_handle", "select_right_handle"])
    return np.flatnonzero(keys.select_left_handle != keys.select_right_handle)


def leading(context: Any, session: channels.Session) -> int:
    """The number of the segment that best stands for the selection.

    Those that move come first, then those in view, then those of the active curve, then the
    nearest to the playhead.
    """
    segments, active = session.segments(), context.active_editable_fcurve
    if not segments.eases:
        raise EaseError(NO_SEGMENT["leaving"])
    first, last = placement.scene_frames(session.channels, segments)
    left, right = editors.frames_in_view(context)
    now, change = context.scene.frame_current, abs(segments.end[:, 1] - segments.start[:, 1])
    inactive = np.array([channel.curve != active for channel in session.channels])
    away = np.maximum(np.maximum(first - now, now - last + 0.5), 0)
    unseen = (last <= left) | (first >= right)
    return int(np.lexsort((-change, away, inactive[segments.channel], unseen, change == 0))[0])
