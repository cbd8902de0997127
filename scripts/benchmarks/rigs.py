"""Animated rigs to measure on, and their error as Blender plays them."""

from typing import Any

import bpy
import numpy as np

from ease_addon import api, channels, core
from ease_addon.core import fit
from ease_addon.core.arrays import Floats
from ease_addon.core.record import format

LENGTH = 24
PATHS = (("location", 3), ("rotation_quaternion", 4), ("scale", 3))


def forget() -> None:
    """Empty every cache of fits and records."""
    fit.forget()
    format.forget()


def make_rig(bones: int, segments: int, timing: str = "even") -> Any:
    """Ten channels a bone, every pose different, with turns of up to 180° between poses.

    With "whole" or "fractional" `timing`, each bone has its own random lengths of 3 to 40 frames.
    """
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
    lengths = np.random.default_rng(2).uniform(3, 41, (bones, segments))
    lengths = {"even": lengths * 0 + LENGTH, "whole": lengths // 1, "fractional": lengths}[timing]
    frames = np.repeat(np.insert(lengths, 0, 1, axis=1).cumsum(axis=1), 10, axis=0)
    for keys in zip(channels.curves_of(rig), frames, poses.reshape(bones * 10, -1), strict=True):
        set_keys(*keys)
    return rig


def make_objects(count: int, keys: int = 2) -> list[Any]:
    """Each with its own action, in which its location passes through random places."""
    bpy.ops.wm.read_homefile(use_empty=True)
    context: Any = bpy.context
    objects: list[Any] = [bpy.data.objects.new(f"Thing{n}", None) for n in range(count)]
    random = np.random.default_rng(3)
    for thing in objects:
        context.scene.collection.objects.link(thing)
        thing.keyframe_insert("location", frame=1)
        for curve in channels.curves_of(thing):
            set_keys(curve, np.linspace(1, 121, keys), random.normal(size=keys))
    return objects


def set_keys(curve: Any, frames: Floats, values: Floats) -> None:
    curve.keyframe_points.clear()
    curve.keyframe_points.add(len(frames))
    curve.keyframe_points.foreach_set("co", np.column_stack([frames, values]).ravel())
    curve.update()


def wanted(first: Floats, last: Floats, progress: Floats) -> Floats:
    """One bone's ten channels at each progress, by straight blending and textbook slerp."""
    u = progress[:, None]
    values = first + (last - first) * u
    angle = np.arccos(first[3:7] @ last[3:7])
    values[:, 3:7] = np.sin((1 - u) * angle) * first[3:7] + np.sin(u * angle) * last[3:7]
    values[:, 3:7] /= np.sin(angle)
    return values


def played_error(rig: Any, easing: core.Easing, segment_end: float | None = None) -> float:
    """The worst error at subframes in the first segment of up to 20 bones.

    Give its end where the next key does not tell it.
    """
    curves, worst = channels.curves_of(rig)[:200], 0.0
    for at in range(0, len(curves), 10):
        start, end = [key.co.x for key in curves[at].keyframe_points if key.type != "GENERATED"][:2]
        end = segment_end or end
        times = np.linspace(start, end, 8 * LENGTH + 1).astype(np.float32).astype(float)
        x = (times - start) / (end - start)
        played = np.array([[c.evaluate(time) for c in curves[at : at + 10]] for time in times])
        played[:, 3:7] /= np.linalg.norm(played[:, 3:7], axis=1, keepdims=True)
        first, last = played[0], played[-1]
        error = abs(played - wanted(first, last, easing(x)))
        turning = np.linalg.norm(error[:, 3:7], axis=1) / np.arccos(first[3:7] @ last[3:7])
        # Small changes are left out: there the 32-bit floor is all that one would measure.
        change = np.where(abs(last - first) > 0.1, abs(last - first), np.inf)
        worst = max(worst, turning.max(), np.delete(error / change, np.s_[3:7], axis=1).max())
    return worst


def retimed_error(rig: Any, easing: core.Easing, across: str) -> float:
    """The worst error of a move across all keys, as a share of each channel's range.

    It removes the ease, to see the path. The first bone's location gives that its length.
    """
    curves = channels.curves_of(rig)
    start, end = curves[0].range()

    def played(some: list[Any], frames: Floats) -> Floats:
        return np.array([list(map(curve.evaluate, frames.tolist())) for curve in some])

    x = np.linspace(0, 1, 513)
    eased = played(curves, start + (end - start) * x)
    api.unbake(rig)
    way = frames = np.linspace(start, end, 2**14 + 1)
    if across == "distance":
        way = np.append(0, np.linalg.norm(np.diff(played(curves[:3], frames)), axis=0).cumsum())
    path = played(curves, np.interp(easing(x), (way - way[0]) / np.ptp(way), frames))
    return float((abs(eased - path).max(axis=1) / np.ptp(path, axis=1)).max())
