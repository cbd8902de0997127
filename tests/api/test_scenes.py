"""Real scenes and a production rig: eased, otherwise unchanged, and restored."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from curve_kit import (
    all_curves,
    file_snapshot,
    key,
    logistic5,
    miss,
    play,
    reload,
    rotation_miss,
    snapshot,
    subframes,
    users_keys,
)

pytest.importorskip("bpy")
from ease_addon import api, channels

SCENES = [
    "00_looping_animation",
    "06_parent-inverse-anim",
    "07_nla-anim",
    "28_shapekeys_anim",
    "35_broadcast_slots",
]


def every_curve(bpy):
    return [curve for action in bpy.data.actions for curve in all_curves(action)]


def poses(bpy, frames):
    """Every object's and bone's matrix, and every shape key's value, at each frame."""
    found = []
    for frame in frames:
        bpy.context.scene.frame_set(frame)
        for thing in bpy.context.scene.objects:
            found += np.ravel(thing.matrix_world).tolist()
            for bone in thing.pose.bones if thing.pose else ():
                found += np.ravel(bone.matrix).tolist()
        found += [block.value for keys in bpy.data.shape_keys for block in keys.key_blocks]
    return np.array(found)


def segments_by_property(action):
    """For each property and pair of frames, the curves with a segment there."""
    found, slot, seen = defaultdict(list), 0, set()
    for curve in all_curves(action):
        if (curve.data_path, curve.array_index) in seen:
            slot, seen = slot + 1, set()
        seen.add((curve.data_path, curve.array_index))
        for first, last in itertools.pairwise(users_keys(curve)):
            found[slot, curve.data_path, first[0], last[0]].append(curve)
    return found


def is_rotation(path, group):
    return path.endswith("rotation_quaternion") and len(group) == 4


def key_the_truth(bpy):
    """Without Ease: replace every curve with the eased value at each whole frame."""
    truth = defaultdict(dict)
    for action in bpy.data.actions:
        for (_, path, start, end), group in segments_by_property(action).items():
            a, b = (np.array([dict(users_keys(c))[f] for c in group]) for f in (start, end))
            angle = 0
            if is_rotation(path, group):
                angle = np.arccos(min(a @ b / np.linalg.norm(a) / np.linalg.norm(b), 1))
            for frame in subframes(start, end, int(2 * (end - start)) + 1):
                u = logistic5((frame - start) / (end - start))
                weights = (
                    np.sin([(1 - u) * angle, u * angle]) / np.sin(angle) if angle else (1 - u, u)
                )
                for curve, value in zip(group, weights[0] * a + weights[1] * b, strict=True):
                    truth[curve][frame] = value
    for curve, values in truth.items():
        curve.keyframe_points.clear()
        curve.keyframe_points.add(len(values))
        curve.keyframe_points.foreach_set("co", np.ravel(sorted(values.items())))
        curve.update()


def prove(bpy, tmp_path, frames):
    before, posed = file_snapshot(bpy), poses(bpy, frames)
    report = api.bake(channels.animated(), "logistic(5)", nla=True)
    api.bake(bpy.data.actions, "logistic(5)")
    assert report.segments > 0
    assert report.max_error <= 1e-4
    assert all("driver" in skip.reason for skip in report.skipped)
    for action in bpy.data.actions:
        for (_, path, start, end), group in segments_by_property(action).items():
            if is_rotation(path, group):
                error, angle = rotation_miss(group, logistic5, start, end, 41)
                assert error <= 1e-4 * angle + 2e-6
                continue
            for curve in group:
                ends = [(frame, dict(users_keys(curve))[frame]) for frame in (start, end)]
                if ends[0][1] != ends[1][1]:
                    assert miss(curve, logistic5, *ends, count=41) <= 1e-4
    eased = poses(bpy, frames)
    assert abs(eased - posed).max() > 0.01

    reload(bpy, tmp_path)
    api.unbake(bpy.data.actions)
    after = file_snapshot(bpy)
    assert after == {name: before[name] for name in after}
    key_the_truth(bpy)
    assert eased == pytest.approx(poses(bpy, frames), abs=2e-3)


@pytest.mark.parametrize("name", SCENES)
def test_a_real_scene_is_eased_and_restored(bpy, shared, tmp_path, name):
    bpy.ops.wm.open_mainfile(filepath=str(shared / "scenes" / f"{name}.blend"))
    prove(bpy, tmp_path, range(1, 60, 3))


@pytest.mark.parametrize("name", SCENES)
def test_one_segment_of_a_real_scene_leaves_the_rest(bpy, shared, name):
    bpy.ops.wm.open_mainfile(filepath=str(shared / "scenes" / f"{name}.blend"))
    tried = 0
    for curve in every_curve(bpy):
        frames = [frame for frame, _ in users_keys(curve)]
        for start, end in itertools.pairwise(frames):
            times = subframes(frames[0], frames[-1], 101)
            times = times[(times <= start) | (times >= end)]
            others = [c for c in every_curve(bpy) if c.data_path != curve.data_path]
            played, before = play(curve, times), [snapshot(c) for c in others]
            tried += api.bake(curve, "back-out", frames=(start, end)).segments
            assert play(curve, times) == pytest.approx(played, abs=1e-6)
            assert [snapshot(c) for c in others] == before
            api.unbake(curve)
    assert tried


@pytest.fixture
def human(bpy):
    import addon_utils

    addon_utils.enable("rigify", default_set=True)
    try:
        bpy.ops.object.armature_human_metarig_add()
        bpy.ops.pose.rigify_generate()
        yield bpy.data.objects["rig"]
    finally:
        addon_utils.disable("rigify", default_set=True)


@pytest.mark.once
def test_a_rigify_human_is_eased_and_restored(bpy, human, tmp_path):
    from mathutils import Quaternion

    random = np.random.default_rng(1)
    for bone in human.pose.bones:
        if bone.custom_shape and not bone.name.startswith(("MCH", "VIS", "ORG", "DEF")):
            frames = (1, 13, 37)
            key(bone, "location", {f: random.normal(0, 0.004, 3) for f in frames})
            if bone.rotation_mode == "QUATERNION":
                turns = {f: Quaternion(random.normal(0, 0.1, 3)) for f in frames}
                key(bone, "rotation_quaternion", turns)
            else:
                key(bone, "rotation_euler", {f: random.normal(0, 0.1, 3) for f in frames})
    drivers = [snapshot(driver) for driver in human.animation_data.drivers]
    assert len(human.pose.bones) > 700
    assert len(api.inspect(human).skipped) >= len(drivers) > 50
    prove(bpy, tmp_path, (4, 8, 22, 30))
    assert [snapshot(d) for d in bpy.data.objects["rig"].animation_data.drivers] == drivers
