"""Where objects and bones are at a frame, found without changing the scene's frame.

Changing it would lose unkeyed changes. Most things are placed by their own curves and their
parents', which are quick to work out. Blender places the others (constraints, drivers, NLA) in
a scratch scene, whose results are not written back to the objects.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Matrix, Quaternion, Vector

from ..core.arrays import Floats
from . import actions
from .groups import grouped


def positions(
    items: Sequence[tuple[Any, str]], frames: Sequence[float], *, drawing: bool = False
) -> Floats:
    """The world position of each (object, bone's name or "") at its frame, (items, 3).

    While `drawing` no scratch scene may be made, so things that need one count where they are
    now. What is not an object is at the origin.
    """
    points, keyed = np.zeros((len(items), 3)), _Keyed()
    others: dict[float, list[int]] = defaultdict(list)
    for at, ((thing, bone), frame) in enumerate(zip(items, frames, strict=True)):
        if not isinstance(thing, bpy.types.Object):
            continue
        if keyed.is_enough(thing, bool(bone)):
            points[at] = keyed.position(thing, bone, frame)
        else:
            points[at] = _present_position(thing, bone)
            others[frame].append(at)
    if drawing or not others:
        return points
    scratch = bpy.data.scenes.new("Ease")
    try:
        for thing in {items[at][0] for group in others.values() for at in group}:
            scratch.collection.objects.link(thing)
        for frame, group in others.items():
            scratch.frame_set(math.floor(frame), subframe=frame % 1)
            graph = scratch.view_layers[0].depsgraph
            for at in group:
                points[at] = _present_position(items[at][0].evaluated_get(graph), items[at][1])
    finally:
        bpy.data.scenes.remove(scratch)
    return points


def _present_position(thing: Any, bone_name: str) -> Any:
    bone = thing.pose.bones.get(bone_name) if thing.pose else None
    return thing.matrix_world @ (bone.head if bone else Vector())


class _Keyed:
    """Places things by their transform curves alone. Each parent is worked out once a frame."""

    def __init__(self) -> None:
        self.is_enough = cache(self._is_enough)
        self.curves = cache(self._curves)
        self.matrix = cache(self._matrix)
        self.pose = cache(self._pose)

    def position(self, thing: Any, bone_name: str, frame: float) -> Any:
        if thing.pose and bone_name in thing.pose.bones:
            return self.matrix(thing, frame) @ self.pose(thing, bone_name, frame).translation
        own = Vector(self._value(thing, "location", frame))
        own += Vector(self._value(thing, "delta_location", frame))
        return self._parent_matrix(thing, frame) @ own if thing.parent else own

    def _is_enough(self, thing: Any, with_bones: bool) -> bool:
        data, parent = thing.animation_data, thing.parent
        if data and (data.drivers or data.nla_tracks or data.action_influence < 1):
            return False
        bones = thing.pose.bones if with_bones and thing.pose else ()
        if thing.constraints or any(bone.constraints for bone in bones):
            return False
        if bones and thing.data.pose_position == "REST":
            return False
        return parent is None or (
            thing.parent_type == "OBJECT"
            and parent.type != "CURVE"  # It may carry its children along its path.
            and self.is_enough(parent, False)
        )

    def _curves(self, thing: Any) -> dict[str, list[Any]]:
        playing = (c for c in actions.curves_of(thing) if not (c.is_empty or actions.is_muted(c)))
        return grouped((curve.data_path, curve) for curve in playing)

    def _value(self, owner: Any, name: str, frame: float) -> list[float]:
        value = list(getattr(owner, name))
        for curve in self.curves(owner.id_data).get(owner.path_from_id(name), ()):
            if curve.array_index < len(value):
                value[curve.array_index] = curve.evaluate(frame)
        return value

    def _rotation(self, owner: Any, frame: float, delta: str = "") -> Any:
        if owner.rotation_mode == "QUATERNION":
            return Quaternion(self._value(owner, f"{delta}rotation_quaternion", frame)).normalized()
        if owner.rotation_mode == "AXIS_ANGLE":
            angle, *axis = self._value(owner, "rotation_axis_angle", frame)
            return Quaternion() if delta else Quaternion(axis, angle)
        angles = self._value(owner, f"{delta}rotation_euler", frame)
        return Euler(angles, owner.rotation_mode).to_quaternion()

    def _parent_matrix(self, thing: Any, frame: float) -> Any:
        return self.matrix(thing.parent, frame) @ thing.matrix_parent_inverse

    def _matrix(self, thing: Any, frame: float) -> Any:
        location, shift, scale, stretch = (
            Vector(self._value(thing, name, frame))
            for name in ("location", "delta_location", "scale", "delta_scale")
        )
        turn = self._rotation(thing, frame, "delta_") @ self._rotation(thing, frame)
        own = Matrix.LocRotScale((location + shift)[:], turn, (scale * stretch)[:])
        return self._parent_matrix(thing, frame) @ own if thing.parent else own

    def _pose(self, rig: Any, name: str, frame: float) -> Any:
        posed, bone = rig.pose.bones[name], rig.data.bones[name]
        location = None if bone.use_connect else self._value(posed, "location", frame)
        turn, scale = self._rotation(posed, frame), self._value(posed, "scale", frame)
        above = {}
        if bone.parent:
            above["parent_matrix"] = self.pose(rig, bone.parent.name, frame)
            above["parent_matrix_local"] = bone.parent.matrix_local
        own = Matrix.LocRotScale(location, turn, scale)
        return bone.convert_local_to_pose(own, bone.matrix_local, **above)
