"""Getting about among the animator's own keys, past those that a bake has added."""

import math
from typing import Any

from bpy.props import BoolProperty, StringProperty

from .. import arrows, editors, following, preferences
from .common import EaseOperator

_SAME_FRAME = 0.01  # Blender merges keys that are closer.


class JumpOperator(EaseOperator):
    bl_options = {"UNDO_GROUPED"}  # noqa: RUF012
    bl_undo_group = "Frame Change"  # As Blender's own jumps.

    def jump(self, context: Any, curves: list[Any], forwards: bool) -> Any:
        scene, sign = context.scene, 1 if forwards else -1
        now, stops = scene.frame_current + scene.frame_subframe, _own_frames(curves)
        stops |= _drawing_frames(context)
        ahead = [frame for frame in stops if (frame - now) * sign > _SAME_FRAME]
        if not ahead:
            self.report({"INFO"}, f"No {'later' if forwards else 'earlier'} key of your own")
            return {"CANCELLED"}
        frame = min(ahead) if forwards else max(ahead)
        frame = round(_after_sliding(curves, frame) if following.waits_for_playhead() else frame, 4)
        scene.frame_set(math.floor(frame), subframe=frame % 1)
        editors.redraw()
        return {"FINISHED"}


class EASE_OT_jump(JumpOperator):
    """Move the playhead to the next or previous key of your own"""

    bl_idname = "ease.jump"
    bl_label = "Jump to Own Key"

    next: BoolProperty(  # type: ignore[valid-type]
        name="Next", description="Jump forwards", default=True, options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        which = "next" if properties.next else "previous"
        return f"Move the playhead to the {which} key of your own, past those that Ease added"

    def run(self, context: Any) -> Any:
        return self.jump(context, _curves_in_view(context), self.next)


class EASE_OT_arrow_jump(JumpOperator):
    """Stands in for Blender's Jump to Keyframe where something is baked, to pass over added keys"""

    bl_idname = arrows.OPERATOR
    bl_label = "Jump to Keyframe (Ease)"
    bl_options = {"UNDO_GROUPED", "INTERNAL"}  # noqa: RUF012

    keymap: StringProperty(default="Frames", options={"HIDDEN"})  # type: ignore[valid-type]

    @classmethod
    def poll(cls, context: Any) -> bool:
        return preferences.is_on("arrows_skip_added_keys") and not editors.shows_other_keys(context)

    def invoke(self, context: Any, event: Any) -> Any:
        from ... import channels

        if item := arrows.blenders_jump(context, self.keymap, event):
            curves = _curves_in_view(context)
            if any(map(channels.stored_data, {curve.id_data for curve in curves})):
                return self.jump(context, curves, item.properties.next)
        return {"PASS_THROUGH"}

    def run(self, context: Any) -> Any:
        return {"PASS_THROUGH"}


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

        curves = editors.shown_curves(context)
        keys = channels.read_keys(curves, SELECTION)
        for number, own in enumerate(channels.own_keys(curves)):
            rows = keys.rows(number)
            for name in SELECTION:
                chosen = own & getattr(keys, name)[rows] if self.within_selection else own
                curves[number].keyframe_points.foreach_set(name, chosen)
        return {"FINISHED"}


def _after_sliding(curves: list[Any], frame: float) -> float:
    """Make the refit that waits for the playhead, and return where it slides the key at `frame`."""
    keyed = next(([curve] for curve in curves if frame in _own_frames([curve])), [])
    before = sorted(_own_frames(keyed))
    following.leave_frame()
    after = sorted(_own_frames(keyed))
    return after[before.index(frame)] if before and len(after) == len(before) else frame


def _curves_in_view(context: Any) -> list[Any]:
    """An editor's curves. Elsewhere: the scene's, and those of what is active or selected."""
    from ... import channels

    if editors.shows_keys(context):
        return editors.shown_curves(context)
    objects = context.view_layer.objects
    bones = {(bone.id_data, bone.path_from_id()) for bone in context.selected_pose_bones or ()}
    curves = channels.curves_of(context.scene)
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


def _drawing_frames(context: Any) -> set[float]:
    """The frames of the active Grease Pencil object's drawings, where Blender's jump stops too."""
    layers = getattr(getattr(context.object, "data", None), "layers", ())
    shown = () if editors.is_graph(context) else layers
    return {drawing.frame_number for layer in shown for drawing in layer.frames}


def _own_frames(curves: list[Any]) -> set[float]:
    """The frames of own keys in the scene's time, which a tweaked NLA strip shifts and scales."""
    from ... import channels
    from ..preview import placement

    strips = placement.tweaks(channels.players({curve.id_data for curve in curves}))
    keys, found = channels.read_keys(curves, ["co"]), set()
    for number, own in enumerate(channels.own_keys(curves)):
        scale, offset = strips.get(curves[number].id_data, (1, 0))
        found.update((keys.co[keys.rows(number), 0][own].astype(float) * scale + offset).tolist())
    return found
