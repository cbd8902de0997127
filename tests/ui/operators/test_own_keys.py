"""Jumping to and selecting the animator's own keys, which are at frames 1, 25, 49 and 73."""

import pytest


@pytest.fixture
def curve(bpy, stage):
    _, curve = stage.animated()
    assert stage.api.bake(curve, "bounce-out").keys_added > 6
    return curve


def stops(bpy, start, forwards=True):
    """Where the playhead lands, jump after jump, until it can go no further."""
    scene, frames = bpy.context.scene, []
    scene.frame_set(start)
    while bpy.ops.ease.jump(next=forwards) == {"FINISHED"}:
        frames.append(round(scene.frame_current_final, 3))
        assert len(frames) < 50
    return frames


def selected(curve):
    return [key.co.x for key in curve.keyframe_points if key.select_control_point]


@pytest.mark.parametrize("editor", ["FCURVES", "DOPESHEET", "TIMELINE", "VIEW_3D"])
def test_jumps_pass_over_added_keys(bpy, enter, curve, editor):
    enter(editor)
    assert stops(bpy, 1) == [25, 49, 73]
    assert stops(bpy, 60, forwards=False) == [49, 25, 1]


@pytest.mark.parametrize("editor", ["FCURVES", "VIEW_3D"])
def test_jumps_go_by_the_scenes_time_while_a_strip_is_tweaked(bpy, stage, enter, curve, editor):
    enter(editor)
    stage.tweak(bpy.context.object, start=101, scale=2)
    assert stops(bpy, 0) == [101, 149, 197, 245]


def test_jumps_stop_between_frames_and_before_frame_zero(bpy, stage, enter):
    enter("VIEW_3D")
    stage.animated(poses={-7.5: 0, 2.25: 1, 9: 2})
    assert stops(bpy, -20) == [-7.5, 2.25, 9]


def test_jumps_in_pose_mode_go_by_the_selected_bones(bpy, stage, enter):
    enter("VIEW_3D")
    bones = stage.rig(2).pose.bones
    bones[1].keyframe_insert("location", frame=30)
    assert stops(bpy, 1) == [25, 30, 49]
    stage.choose(bones[1], False)
    assert stops(bpy, 1) == [25, 49]


def test_with_no_keys_a_jump_says_so_and_stays(bpy, enter, said):
    enter("VIEW_3D")
    assert stops(bpy, 5) == []
    assert said() == "Info: No later key of your own"


@pytest.mark.parametrize("editor", ["FCURVES", "DOPESHEET", "TIMELINE"])
def test_only_the_animators_keys_are_selected(bpy, stage, enter, curve, editor):
    enter(editor)
    stage.select(curve, *(key.co.x for key in curve.keyframe_points if 10 < key.co.x < 60))
    bpy.ops.ease.select_own_keys(within_selection=True)
    assert selected(curve) == [25, 49]
    bpy.ops.ease.select_own_keys(within_selection=False)
    assert selected(curve) == [1, 25, 49, 73]
    handles = [(key.select_left_handle, key.select_right_handle) for key in curve.keyframe_points]
    assert handles == [(key.select_control_point,) * 2 for key in curve.keyframe_points]


def test_a_generated_key_of_another_tool_is_the_animators(bpy, stage, enter):
    enter()
    _, curve = stage.animated()
    curve.keyframe_points[1].type = "GENERATED"
    assert stops(bpy, 1) == [25, 49, 73]


def test_jumps_stop_at_the_scenes_keys_and_at_drawings(bpy, stage, enter):
    enter("VIEW_3D")
    add = getattr(
        bpy.ops.object, "gpencil_add" if bpy.app.version < (4, 3) else "grease_pencil_add"
    )
    add(type="STROKE")
    bpy.context.object.data.layers[0].frames.new(7)
    bpy.context.scene.keyframe_insert("audio_volume", frame=12)
    assert stops(bpy, 3) == [7, 12]
