"""Making, playing and comparing real F-curves, without the code under test."""

import math

import numpy as np

KEY_FIELDS = [
    "co",
    "handle_left",
    "handle_right",
    "handle_left_type",
    "handle_right_type",
    "interpolation",
    "type",
    "easing",
    "back",
    "amplitude",
    "period",
    "select_control_point",
    "select_left_handle",
    "select_right_handle",
]
HANDLE_TYPES = ("AUTO_CLAMPED", "AUTO", "VECTOR", "ALIGNED", "FREE")


def logistic5(x):
    """The textbook sigmoid, rescaled to pass through both ends."""
    low = 1 / (1 + math.exp(10))
    return (1 / (1 + np.exp(-10 * (2 * np.asarray(x) - 1))) - low) / (1 - 2 * low)


def all_curves(action):
    if not getattr(action, "layers", None):
        return list(getattr(action, "fcurves", ()))
    return [curve for bag in action.layers[0].strips[0].channelbags for curve in bag.fcurves]


def curves(owner):
    return all_curves(owner.animation_data.action)


def clear(bpy):
    """Between a property test's examples: quicker than loading an empty file."""
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])


def empty(bpy, name="Empty"):
    thing = bpy.data.objects.new(name, None)
    bpy.context.scene.collection.objects.link(thing)
    return thing


def key(owner, path, poses):
    for frame, value in poses.items():
        if path.startswith("["):
            owner[path[2:-2]] = value
        else:
            setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)


def make_curve(bpy, points, handles=None):
    """A new object's X location, keyed at `points`."""
    thing = empty(bpy)
    thing.keyframe_insert("location", index=0)
    (curve,) = curves(thing)
    curve.keyframe_points.clear()
    for frame, value in points:
        curve.keyframe_points.insert(frame, value)
    for point, kind in zip(curve.keyframe_points, handles or (), strict=False):
        point.handle_left_type = point.handle_right_type = kind
    curve.update()
    return curve


def armature(bpy, names):
    rig = bpy.data.objects.new("Rig", bpy.data.armatures.new("Rig"))
    bpy.context.scene.collection.objects.link(rig)
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    for name in names:
        rig.data.edit_bones.new(name).tail = (0, 1, 0)
    bpy.ops.object.mode_set(mode="OBJECT")
    return rig


def snapshot(curve):
    """Everything about every key, read one attribute at a time."""
    values = ([getattr(point, name) for name in KEY_FIELDS] for point in curve.keyframe_points)
    return [[tuple(v) if hasattr(v, "x") else v for v in row] for row in values]


def file_snapshot(bpy):
    return {
        action.name: (
            [(c.data_path, c.array_index, snapshot(c)) for c in all_curves(action)],
            {k: v.to_dict() if hasattr(v, "to_dict") else v for k, v in action.items()},
        )
        for action in bpy.data.actions
    }


def users_keys(curve):
    return [tuple(point.co) for point in curve.keyframe_points if point.type != "GENERATED"]


def added_keys(curve):
    return [tuple(point.co) for point in curve.keyframe_points if point.type == "GENERATED"]


def key_at(curve, frame):
    return next(point for point in curve.keyframe_points if point.co.x == np.float32(frame))


def subframes(start, end, count=601):
    """Times that 32 bits hold exactly, since `evaluate` rounds its argument."""
    return np.linspace(start, end, count).astype(np.float32).astype(float)


def play(curve, times):
    return np.array([curve.evaluate(time) for time in times])


def miss(curve, easing, first, last, count=601, spare=()):
    """The worst error between two keys as a fraction of their change, above the 32-bit floor.

    Times within 0.02 frame of a progress in `spare` are left out.
    """
    (start, low), (end, high) = np.float32([first, last]).astype(float)
    times = subframes(start, end, count)
    keys = np.array([point.co.x for point in curve.keyframe_points])
    near = abs(times[:, None] - keys).min(axis=1)
    times = times[(near == 0) | (near > 1.3e-4)]  # Blender plays the key's own value in there.
    for x in spare:
        times = times[abs(times - start - x * (end - start)) > 0.02]
    wanted = low + (high - low) * easing((times - start) / (end - start))
    floor = 2e-6 * abs(wanted).max() + 2.4e-7  # Blender plays a change under 1.2e-7 as none.
    return max(abs(play(curve, times) - wanted).max() - floor, 0) / abs(high - low)


def rotation_miss(four, easing, start, end, count=201):
    """The worst angle between playback and slerp, and the angle between the keys."""
    times = subframes(start, end, count)
    played = np.array([play(curve, times) for curve in four]).T
    played /= np.linalg.norm(played, axis=1, keepdims=True)
    a, b = played[0], played[-1]
    angle = 2 * math.atan2(np.linalg.norm(a - b), np.linalg.norm(a + b))
    if angle < 1e-6:
        return np.linalg.norm(played - a, axis=1).max(), angle
    u = easing((times - start) / (end - start))[:, None]
    slerp = (np.sin((1 - u) * angle) * a + np.sin(u * angle) * b) / math.sin(angle)
    return np.linalg.norm(played - slerp, axis=1).max(), angle


def reload(bpy, folder):
    path = str(folder / "reloaded.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
