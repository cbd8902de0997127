"""While muted, the keys are those of a twin that was never baked."""

import numpy as np
import pytest
from curve_kit import (
    added_keys,
    curves,
    empty,
    key,
    key_at,
    logistic5,
    make_curve,
    miss,
    play,
    reload,
    snapshot,
    subframes,
    users_keys,
)

pytest.importorskip("bpy")
import editing
from editing import between

from ease_addon import api, channels

POINTS = [(1, 0), (30, 1), (60, 8), (97, 6)]
POSES = {1: (0, 0, 0), 30: (1, 2, 0), 60: (8, 3, 1), 97: (6, 7, 0)}
TIMES = subframes(-10, 140, 301)
BAKES = {
    "segments": {},
    "sampled": {"mode": "sample", "step": 2},
    "joined": {"join": "both"},
    "whole move": {"across": "time"},
    "steady speed": {"across": "distance"},
}
EDITS = {
    "none": lambda curve: None,
    "move": lambda curve: editing.move(curve, between(30, 30), 9, 1),
    "move past another": lambda curve: editing.move(curve, between(30, 30), 40),
    "move all": lambda curve: editing.move(curve, between(0, 99), 20, 1),
    "delete": lambda curve: editing.delete(curve, between(60, 60)),
    "new key": lambda curve: curve.keyframe_points.insert(44, 5),
    "mirror": lambda curve: editing.mirror(curve, between(0, 99), 50),
    "handle": lambda curve: setattr(key_at(curve, 30), "handle_right_type", "VECTOR"),
}


def segments(curve):
    return api.inspect(curve).channels[0].segments


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("bake", BAKES)
def test_a_muted_object_is_its_twin_and_unmutes_to_the_twin_baked(bpy, bake, edit):
    thing, twin = empty(bpy), empty(bpy, "Twin")
    for each in (thing, twin):
        key(each, "location", POSES)
    api.bake(thing, "quart-in", **BAKES[bake])
    assert api.mute(thing).segments == 9
    for curve in curves(thing) + curves(twin):
        EDITS[edit](curve)
    for curve, plain in zip(curves(thing), curves(twin), strict=True):
        assert [row[:7] for row in snapshot(curve)] == [row[:7] for row in snapshot(plain)]
    assert not api.unmute(thing).skipped
    api.bake(twin, "quart-in", **BAKES[bake])
    for curve, baked in zip(curves(thing), curves(twin), strict=True):
        assert play(curve, TIMES) == pytest.approx(play(baked, TIMES), abs=1e-5)


@pytest.mark.once
@pytest.mark.parametrize("held", [np.s_[:], np.s_[:1], np.s_[4:5]], ids=["all", "axis", "rotation"])
@pytest.mark.parametrize("frame", POSES)
@pytest.mark.parametrize("bake", BAKES)
def test_a_hold_set_while_muted_costs_only_what_it_costs_the_twin(bpy, bake, frame, held):
    thing, twin = empty(bpy), empty(bpy, "Twin")
    for each in (thing, twin):
        each.rotation_mode = "QUATERNION"
        key(each, "location", POSES)
        key(each, "rotation_quaternion", {at: (9, *pose) for at, pose in POSES.items()})
    api.bake(thing, "quart-in", **BAKES[bake])
    api.mute(thing)
    for curve in curves(thing)[held] + curves(twin)[held]:
        key_at(curve, frame).interpolation = "CONSTANT"
    unmuted, baked = api.unmute(thing), api.bake(twin, "quart-in", **BAKES[bake])
    assert unmuted.segments == baked.segments > 0
    assert [skip.reason for skip in unmuted.skipped] == [skip.reason for skip in baked.skipped]
    for curve, twins in zip(curves(thing), curves(twin), strict=True):
        assert play(curve, TIMES) == pytest.approx(play(twins, TIMES), abs=1e-5)
    for each in (thing, twin):
        api.unbake(each)
    assert [snapshot(curve) for curve in curves(thing)] == [snapshot(c) for c in curves(twin)]


def test_each_ease_stays_with_its_start_key_and_a_new_key_shares_it(bpy):
    curve = make_curve(bpy, POINTS)
    for text, frames in (("quart-in", (1, 30)), ("back-out", (60, 97))):
        api.bake(curve, text, frames=frames)
    api.mute(curve)
    for frame in (10, 44, 80):
        curve.keyframe_points.insert(frame, 3)
    api.unmute(curve)
    assert [s.easing for s in segments(curve)] == [*["quart-in"] * 2, None, None, *["back-out"] * 2]


def test_the_filters_mute_a_part_and_other_calls_leave_it_muted(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    assert api.mute(curve, frames=(30, 60)).segments == 1
    api.refresh(curve)
    assert [s.muted for s in segments(curve)] == [False, True, False]
    assert not any(30 < frame < 60 for frame, _ in added_keys(curve))
    assert miss(curve, logistic5, *POINTS[:2]) <= 1e-4
    assert api.unmute(curve).segments == 1
    assert miss(curve, logistic5, *POINTS[1:3]) <= 1e-4


def test_it_outlasts_saving_and_undo(bpy, tmp_path):
    def curve():
        return curves(bpy.data.objects["Empty"])[0]

    api.bake(make_curve(bpy, POINTS), "logistic(5)")
    api.mute(curve())
    reload(bpy, tmp_path)
    with editing.editor():
        bpy.ops.ed.undo_push()
        api.unmute(curve())
        bpy.ops.ed.undo_push()
        bpy.ops.ed.undo()
    assert [s.muted for s in segments(curve())] == [True] * 3
    assert not added_keys(curve())
    api.unmute(curve())
    assert miss(curve(), logistic5, *POINTS[1:3]) <= 1e-4


def test_remove_forgets_muted_eases_and_a_bake_replaces_them(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "quart-in")
    api.mute(curve)
    api.bake(curve, "logistic(5)", frames=(1, 30))
    assert miss(curve, logistic5, *POINTS[:2]) <= 1e-4
    api.unbake(curve)
    assert snapshot(curve) == snapshot(make_curve(bpy, POINTS))
    assert not curve.id_data.keys()


def test_a_shape_made_by_hand_comes_back_between_the_new_ends(bpy):
    api.bake(curve := make_curve(bpy, [(0, 0), (24, 1)]), "logistic(5)")
    editing.move(curve, between(*[added_keys(curve)[1][0]] * 2), 0, 0.2)
    channels.follow([curve.id_data])
    x = np.linspace(0, 1, 49)
    shape = play(curve, 24 * x)
    api.mute(curve)
    assert not added_keys(curve)
    editing.move(curve, between(24, 24), 24, 2)
    api.unmute(curve)
    assert play(curve, 48 * x) == pytest.approx(3 * shape, abs=1e-5)
    assert segments(curve)[0].shaped


def test_a_key_that_was_pinned_in_a_run_stays_pinned(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)", across="time")
    frame = users_keys(curve)[1][0]
    editing.move(curve, between(frame, frame), 20 - frame)
    api.refresh(curve)
    pinned = play(curve, TIMES)
    api.mute(curve)
    api.unmute(curve)
    assert users_keys(curve)[1] == (20, 1)
    assert play(curve, TIMES) == pytest.approx(pinned, abs=1e-4)


def test_a_curve_that_a_tool_has_keyed_anew_on_the_same_frames_gets_its_eases_back(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    api.mute(curve)
    curve.keyframe_points.clear()
    for frame, value in POINTS:
        curve.keyframe_points.insert(frame, 2 * value)
    assert api.unmute(curve).segments == 3
    assert miss(curve, logistic5, (30, 2), (60, 16)) <= 1e-4


@pytest.mark.parametrize("tool", ["converts the rotation", "keys other frames"])
def test_unmute_names_the_eases_that_a_tool_has_left_no_place_for(bpy, tool):
    thing = empty(bpy)
    key(thing, "location", POSES)
    key(thing, "rotation_euler", POSES)
    api.bake(thing, "logistic(5)")
    api.mute(thing)
    for frame in POSES:
        thing.keyframe_delete("rotation_euler", frame=frame)
    if tool == "converts the rotation":
        key(thing, "rotation_quaternion", {1: (1, 0, 0, 0), 97: (0, 1, 0, 0)})
    else:
        key(thing, "rotation_euler", {5: (1, 0, 0), 90: (0, 1, 0)})
    report = api.unmute(thing)
    assert report.segments == 9
    assert [skip.channel for skip in report.skipped] == [
        f"Empty: {n} Euler Rotation" for n in "XYZ"
    ]
    assert not any(s.muted for channel in api.inspect(thing).channels for s in channel.segments)
