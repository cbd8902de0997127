"""Getting about among the animator's own keys, past those that a bake has added."""

import math
from typing import Any

from bpy.props import BoolProperty

from .. import editors, following
from .base import EaseOperator

_SAME_FRAME = 0.01  # Blender merges keys that are closer.


class EASE_OT_jump(EaseOperator):
    """Move the playhead to the next or previous key of your own"""

    bl_idname = "ease.jump"
    bl_label = "Jump to Own Key"
    bl_options = {"UNDO_GROUPED"}  # noqa: RUF012
    bl_undo_group = "Frame Change"  # As Blender's own jumps.

    next: BoolProperty(  # type: ignore[valid-type]
        name="Next", description="Jump forwards", default=True, options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        which = "next" if properties.next else "previous"
        return f"Move the playhead to the {which} key of your own, past those that Ease added"

    def run(self, context: Any) -> Any:
        scene, sign = context.scene, 1 if self.next else -1
        now = scene.frame_current + scene.frame_subframe
        curves = _listed_curves(context) if editors.shows_keys(context) else _posed_curves(context)
        ahead = [frame for frame in _own_frames(curves) if (frame - now) * sign > _SAME_FRAME]
        if not ahead:
            self.report({"INFO"}, f"No {'later' if self.next else 'earlier'} key of your own")
            return {"CANCELLED"}
        frame = min(ahead) if self.next else max(ahead)
        frame = round(_after_sliding(curves, frame) if following.waits_for_playhead() else frame, 4)
        scene.frame_set(math.floor(frame), subframe=frame % 1)
        return {"FINISHED"}


class EASE_OT_select_own_keys(EaseOperator):
    """Select your own keys, and none of those that Ease added"""

    bl_idname = "ease.select_own_keys"
    bl_label = "Select Own Keys"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    within_selection: BoolProperty(  # type: ignore[valid-type]
        name="Within Selection", description="Take only keys that are selected already"
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if editors.shows_keys(context) else "Use it in an editor that shows keys"

    def run(self, context: Any) -> Any:
        from ... import channels
        from ...core.keys import SELECTION

        curves = _listed_curves(context)
        keys = channels.read_keys(curves, SELECTION)
        for number, own in enumerate(channels.own_keys(curves)):
            rows = slice(*keys.bounds[number : number + 2])
            for name in SELECTION:
                chosen = own & getattr(keys, name)[rows] if self.within_selection else own
                curves[number].keyframe_points.foreach_set(name, chosen)
        return {"FINISHED"}


def _after_sliding(curves: list[Any], frame: float) -> float:
    """Where the key at `frame` is, once a whole move that was just keyed has been fitted again."""
    curve = next(curve for curve in curves if frame in _own_frames([curve]))
    before = sorted(_own_frames([curve]))
    following.leave_frame()
    after = sorted(_own_frames([curve]))
    return after[before.index(frame)] if len(after) == len(before) else frame


def _listed_curves(context: Any) -> list[Any]:
    """Those whose keys the editor shows."""
    curves = list(context.visible_fcurves or ())
    if editors.is_graph(context) and context.preferences.edit.show_only_selected_curve_keyframes:
        return [curve for curve in curves if curve.select]
    return curves


def _posed_curves(context: Any) -> list[Any]:
    """Those of the active and the selected objects; in Pose Mode, without unselected bones'."""
    from ... import channels

    objects = context.view_layer.objects
    bones = {(bone.id_data, bone.path_from_id()) for bone in context.selected_pose_bones or ()}
    curves = []
    for obj in {*objects.selected, objects.active} - {None}:
        paths = tuple(path for owner, path in bones if owner == obj)
        curves += [
            curve
            for owner in channels.owners(obj)
            for curve in channels.curves_of(owner)
            if obj.mode != "POSE"
            or not curve.data_path.startswith("pose.bones[")
            or curve.data_path.startswith(paths)
        ]
    return list(dict.fromkeys(curves))


def _own_frames(curves: list[Any]) -> set[float]:
    """In the scene's time, which is not the action's while an NLA strip is being tweaked."""
    from ... import channels

    keys = channels.read_keys(curves, ["co"])
    by_action: dict[Any, set[float]] = {}
    for number, own in enumerate(channels.own_keys(curves)):
        frames = keys.co[slice(*keys.bounds[number : number + 2]), 0]
        by_action.setdefault(curves[number].id_data, set()).update(frames[own].tolist())
    players = (owner.animation_data for owner in channels.animated())
    for action, data in {data.action: data for data in players if data.use_tweak_mode}.items():
        by_action[action] = set(map(data.nla_tweak_strip_time_to_scene, by_action.get(action, ())))
    return set().union(*by_action.values())
