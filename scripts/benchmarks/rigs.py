"""Animated rigs to measure on, and their error as Blender plays them."""

from typing import Any

import bpy
import numpy as np

from ease_addon import channels, core
from ease_addon.core.keys import Array

LENGTH = 24
PATHS = (("location", 3), ("rotation_quaternion", 4), ("scale", 3))


def make_rig(bones: int, segments: int) -> Any:
    """Ten channels a bone, every pose different, with turns of up to 180° between poses."""
    bpy.ops.wm.read_homefile(use_empty=True)
    rig: Any = bpy.data.objects.new("Rig", bpy.data.armatures.new("Rig"))
    context: Any = bpy.context
    context.scene.collection.objects.link(rig)
    context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    for number in range(bones):
        rig.data.edit_bones.new(f"Bone{number}").tail = (0, 1, 0)
    bpy.ops.object.mode_set(mode="OBJECT")
    for bone in rig.pose.bones:
        for path, _ in PATHS:
            bone.keyframe_insert(path, frame=1)

    poses = np.random.default_rng(1).normal(size=(bones, 10, segments + 1))
    turns = poses[:, 3:7]
    turns /= np.linalg.norm(turns, axis=1, keepdims=True)
    turns[..., 1:] *= np.cumprod(np.sign((turns[..., 1:] * turns[..., :-1]).sum(axis=1)), 1)[
        :, None
    ]
    frames = 1 + LENGTH * np.arange(segments + 1)
    for curve, values in zip(channels.curves_of(rig), poses.reshape(bones * 10, -1), strict=True):
        set_keys(curve, frames, values)
    return rig


def set_keys(curve: Any, frames: Array, values: Array) -> None:
    curve.keyframe_points.clear()
    curve.keyframe_points.add(len(frames))
    curve.keyframe_points.foreach_set("co", np.column_stack([frames, values]).ravel())
    curve.update()


def wanted(first: Array, last: Array, progress: Array) -> Array:
    """One bone's ten channels at each progress, by straight blending and textbook slerp."""
    u = progress[:, None]
    values = first + (last - first) * u
    angle = np.arccos(first[3:7] @ last[3:7])
    values[:, 3:7] = np.sin((1 - u) * angle) * first[3:7] + np.sin(u * angle) * last[3:7]
    values[:, 3:7] /= np.sin(angle)
    return values


def played_error(rig: Any, easing: core.Easing) -> float:
    """The worst error at subframes in the first segment of up to 20 bones."""
    curves, worst = channels.curves_of(rig)[:200], 0.0
    x = np.linspace(0, 1, 8 * LENGTH + 1)
    for at in range(0, len(curves), 10):
        played = np.array([[c.evaluate(1 + LENGTH * u) for c in curves[at : at + 10]] for u in x])
        played[:, 3:7] /= np.linalg.norm(played[:, 3:7], axis=1, keepdims=True)
        first, last = played[0], played[-1]
        error = abs(played - wanted(first, last, easing(x)))
        turning = np.linalg.norm(error[:, 3:7], axis=1) / np.arccos(first[3:7] @ last[3:7])
        # Small changes are left out: there the 32-bit floor is all that one would measure.
        change = np.where(abs(last - first) > 0.1, abs(last - first), np.inf)
        worst = max(worst, turning.max(), np.delete(error / change, np.s_[3:7], axis=1).max())
    return worst
