import pytest
from curve_kit import armature, curves, empty, file_snapshot, key, logistic5, miss, users_keys

pytest.importorskip("bpy")
from ease_addon import api, core


def test_keys_and_eases_in_one_call(bpy):
    thing = empty(bpy)
    report = api.animate(thing, "location", {49: (4, 0, 2), 1: (0, 0, 0)}, "logistic(5)")
    assert report.segments == 3
    assert users_keys(curves(thing)[2]) == [(1, 0), (49, 2)]
    bpy.context.scene.frame_set(19)
    assert thing.location[:] == pytest.approx([n * logistic5(18 / 48) for n in (4, 0, 2)], abs=4e-4)


def test_bones_single_values_and_single_components(bpy):
    rig = armature(bpy, ["Arm"])
    bone = rig.pose.bones[0]
    bone["grip"] = 0.0
    api.animate(bone, '["grip"]', {0: 0, 20: 1}, "logistic(5)")
    api.animate(bone, "location", {0: 0, 20: 1}, "logistic(5)", index=1)
    api.animate(rig, 'pose.bones["Arm"].scale', {0: 0, 20: 1}, "logistic(5)", index=2)
    bpy.context.scene.frame_set(7)
    assert [bone["grip"], bone.location.y, bone.scale.z] == pytest.approx(
        [logistic5(0.35)] * 3, abs=1e-4
    )
    assert len(curves(rig)) == 3


def test_animating_again_replaces_the_ease_and_leaves_other_segments(bpy):
    thing = empty(bpy)
    api.animate(thing, "location", {0: 0, 24: 1, 48: 0}, "logistic(5)", index=0)
    api.animate(thing, "location", {24: 1, 48: 5}, "linear", index=0)
    (curve,) = curves(thing)
    assert miss(curve, logistic5, (0, 0), (24, 1)) <= 1e-4
    assert [tuple(point.co) for point in curve.keyframe_points[-2:]] == [(24, 1), (48, 5)]


def test_a_key_that_is_set_on_an_added_key_is_the_animators(bpy):
    thing = empty(bpy)
    api.animate(thing, "location", {0: 0, 24: 1}, "quad-in", index=0, mode="sample", step=12)
    api.animate(thing, "location", {12: 5, 24: 1}, "linear", index=0)
    api.unbake(thing)
    assert users_keys(curves(thing)[0]) == [(0, 0), (12, 5), (24, 1)]


@pytest.mark.parametrize("keyed", [False, True])
@pytest.mark.parametrize(
    ("path", "keys", "options", "cause"),
    [
        ("locaton", {0: 0, 9: 1}, {}, "no property"),
        ("location.x", {0: 0, 9: 1}, {}, "an index"),
        ("location[0]", {0: 0, 9: 1}, {}, "an index"),
        ("name", {0: 0, 9: 1}, {}, "not an animatable number"),
        ("hide_render", {0: 0, 9: 1}, {}, "not an animatable number"),
        ("users", {0: 0, 9: 1}, {}, "not an animatable number"),
        ("location", {0: (0, 0, 0)}, {}, "two or more"),
        ("location", {0: 0, 9: 1}, {}, "3 numbers"),
        ("location", {0: 0, 9: 1}, {"index": 3}, "index"),
        ("location", {0: 0, 9: float("nan")}, {"index": 0}, "finite"),
        ("location", {0: 0, 0.001: 1}, {"index": 0}, "merges"),
        ("color", {0: [0] * 4, 1e6: [1] * 4}, {"mode": "sample", "step": 0.1}, "limit"),
    ],
)
def test_a_refusal_leaves_no_key_or_action_behind(bpy, keyed, path, keys, options, cause):
    thing = empty(bpy)
    if keyed:
        key(thing, "location", {1: (1, 2, 3)})
    before = file_snapshot(bpy)
    with pytest.raises(core.EaseError, match=cause):
        api.animate(thing, path, keys, "ease", **options)
    assert file_snapshot(bpy) == before
    assert bool(thing.animation_data) == keyed
