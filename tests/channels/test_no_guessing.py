"""Edits that following could mistake for others, at the cost of the animator's work."""

import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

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
    snapshot,
    subframes,
    users_keys,
)

pytest.importorskip("bpy")
import editing
from editing import between

from ease_addon import api, channels, core
from ease_addon.core.record.outcomes import Command

POINTS = [(1, 0), (30, 1), (60, 8), (97, 6)]
TIMES = subframes(-20, 120, 561)
SNAPPY = "expo-out"


def follow(*edited, command=Command.OTHER):
    return channels.follow([curve.id_data for curve in edited], channels.Edit(command))


def run(operator, curve, kind="GRAPH_EDITOR", **arguments):
    editing.select(curve, lambda point: True)
    with editing.editor(kind):
        assert operator(**arguments) == {"FINISHED"}


def assert_left(curve):
    made, frames = play(curve, TIMES), [point.co.x for point in curve.keyframe_points]
    report = follow(curve)
    assert list(play(curve, TIMES)) == list(made)
    assert [point.co.x for point in curve.keyframe_points] == frames
    return report


def assert_same_keys(curve, twin):
    for now, plain in zip(snapshot(curve), snapshot(twin), strict=True):
        assert np.array(now[:3]) == pytest.approx(np.array(plain[:3]), abs=1e-4)
        assert now[3:6] == plain[3:6]


def test_what_decimate_leaves_is_kept_and_refresh_tells_of_the_lost_keys(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    run(bpy.ops.graph.decimate, curve, mode="ERROR", remove_error_margin=0.05)
    assert len(users_keys(curve)) < 4
    assert assert_left(curve).warnings[0].startswith("Ease: keys of yours are gone")
    assert curve.evaluate(60) == pytest.approx(8, abs=0.05)
    assert not follow(curve)  # It is said once.
    assert any("keys of yours are gone" in line for line in api.refresh(curve).warnings)


def test_what_clean_leaves_of_a_small_move_is_kept(bpy):
    api.bake(curve := make_curve(bpy, [(1, 0), (49, 0.04)]), "logistic(5)")
    run(bpy.ops.graph.clean, curve)
    assert_left(curve)
    assert curve.evaluate(49) == pytest.approx(0.04, abs=2e-3)


def test_what_clean_leaves_of_a_staggered_object_is_kept(bpy):
    things = [make_curve(bpy, POINTS) for _ in range(3)]
    api.bake(list(bpy.data.objects), "logistic(5)", stagger=0.4)
    count = sum(len(curve.keyframe_points) for curve in things)
    for curve in things:
        run(bpy.ops.graph.clean, curve, threshold=0.01)
        assert_left(curve)
    assert sum(len(curve.keyframe_points) for curve in things) < count


def test_a_tag_changes_no_motion_and_remove_still_removes_the_added_keys(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    run(bpy.ops.action.keyframe_type, curve, "DOPESHEET_EDITOR", type="EXTREME")
    assert_left(curve)
    api.refresh(curve)
    assert miss(curve, logistic5, *POINTS[1:3]) <= 1e-4
    api.unbake(curve)
    assert_same_keys(curve, make_curve(bpy, POINTS))
    assert {point.type for point in curve.keyframe_points} == {"EXTREME"}


@pytest.mark.parametrize("clean", [False, True])
def test_what_bake_action_makes_over_the_current_action_is_kept(bpy, clean):
    api.bake(make_curve(bpy, POINTS), "logistic(5)")
    thing = bpy.context.view_layer.objects.active = bpy.data.objects["Empty"]
    thing.select_set(True)
    bpy.ops.nla.bake(
        frame_start=1,
        frame_end=97,
        use_current_action=True,
        clean_curves=clean,
        bake_types={"OBJECT"},
    )
    assert_left(curves(thing)[0])


def nudge_the_handle(curve):
    key_at(curve, 25).handle_right.y += 0.05


def lift_an_added_key(curve):
    frame = next(frame for frame, _ in added_keys(curve) if frame > 25)
    editing.move(curve, between(frame, frame), 0, 0.1)


@pytest.mark.parametrize("polish", [nudge_the_handle, lift_an_added_key])
@pytest.mark.parametrize(("by", "lift"), [(0, -2), (15, 0), (-10, -5)])
def test_a_polished_shape_is_stretched_to_its_new_ends(bpy, polish, by, lift):
    api.bake(curve := make_curve(bpy, [(1, 0), (25, 4), (49, 1)]), SNAPPY)
    polish(curve)
    follow(curve)
    x = np.linspace(0, 1, 97)
    shape, inside = (play(curve, 25 + 24 * x) - 1) / 3, sum(f > 25 for f, _ in added_keys(curve))
    editing.move(curve, between(25, 25), by, lift)
    follow(curve)
    start, height = 25 + by, 3 + lift
    assert play(curve, start + (49 - start) * x) == pytest.approx(1 + height * shape, abs=1e-4)
    assert sum(frame > start for frame, _ in added_keys(curve)) == inside


@pytest.mark.parametrize("refit", [follow, api.refresh])
@pytest.mark.parametrize("frames", [(1, 30), (30, 60), (60, 97)])
def test_a_loop_made_after_a_bake_is_as_if_it_had_come_first(bpy, refit, frames):
    points = [(1, 0), (30, 4), (60, -3), (97, 0)]
    late, early, plain = (make_curve(bpy, points) for _ in range(3))
    api.bake(late, "logistic(5)", frames=frames)
    for curve in (late, early, plain):
        run(bpy.ops.graph.extrapolation_type, curve, type="MAKE_CYCLIC")
    api.bake(early, "logistic(5)", frames=frames)
    refit(late)
    assert play(late, TIMES) == pytest.approx(play(early, TIMES), abs=1e-4)
    api.unbake(late)
    assert_same_keys(late, plain)


@pytest.mark.parametrize("frame", [1, 11, 30, 43, 60])
@pytest.mark.parametrize("followed", [False, True])
def test_a_steady_speed_pasted_over_another_leaves_no_two_keys_on_a_frame(bpy, frame, followed):
    source, target = make_curve(bpy, POINTS), make_curve(bpy, [(f, 3 - v) for f, v in POINTS])
    api.bake([source, target], "logistic(5)", across="distance")
    editing.copy(source, lambda point: True)
    editing.paste(target, frame)
    for step in [follow] * followed + [api.refresh, api.unbake]:
        step(target)
        assert all(b.co.x - a.co.x >= 0.01 for a, b in pairwise(target.keyframe_points))
    assert not added_keys(target)


@pytest.mark.parametrize("frame", [11, 30, 43])
def test_keys_that_a_paste_stops_roving_get_back_handles_that_are_beside_them(bpy, frame):
    curve = make_curve(bpy, POINTS)
    for point in curve.keyframe_points:
        point.handle_left_type = point.handle_right_type = "FREE"
        point.handle_left, point.handle_right = ((point.co.x + by, point.co.y) for by in (-3, 3))
    api.bake(curve, "logistic(5)", across="distance")
    editing.copy(curve, lambda point: True)
    editing.paste(curve, frame)
    follow(curve)
    api.unbake(curve)
    for point in curve.keyframe_points:
        assert 0 < point.co.x - point.handle_left.x < 8
        assert 0 < point.handle_right.x - point.co.x < 8


def test_keys_that_clean_leaves_without_their_last_pose_are_kept_and_that_is_said(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    run(bpy.ops.graph.clean, curve, threshold=0.05)
    assert (97, 6) not in users_keys(curve)
    assert any("kept as yours" in line for line in assert_left(curve).warnings)
    assert not follow(curve)
    api.unbake(curve)
    assert not curve.id_data.keys()


@pytest.mark.parametrize(
    ("path", "poses", "across"),
    [
        ("rotation_quaternion", [(1, 0, 0, 0), (0.6, 0.8, 0, 0)], "segment"),
        ("location", [(0, 0, 0), (3, 2, 1)], "time"),
    ],
)
def test_polish_in_one_channel_is_stretched_together_with_the_others(bpy, path, poses, across):
    key(thing := empty(bpy), path, dict(zip((0, 40), poses, strict=True)))
    api.bake(thing, "logistic(5)", across=across)
    first, x = curves(thing)[0], np.linspace(0, 1, 41)
    editing.move(first, between(*[added_keys(first)[1][0]] * 2), 0, 0.05)
    follow(first)
    shapes = [play(curve, 40 * x) for curve in curves(thing)]
    for curve in curves(thing):
        editing.move(curve, between(40, 40), 30)
    assert not follow(first).warnings
    for curve, shape in zip(curves(thing), shapes, strict=True):
        assert play(curve, 70 * x) == pytest.approx(shape, abs=1e-5)


def test_an_arc_that_was_shaped_by_hand_does_not_grow_with_a_small_move_of_its_end(bpy):
    api.bake(curve := make_curve(bpy, [(0, 0), (40, 0.2)]), "logistic(5)")
    editing.move(curve, between(*[apex := added_keys(curve)[1][0]] * 2), 0, 1)
    follow(curve)
    height = curve.evaluate(apex)
    editing.move(curve, between(40, 40), 0, 0.4)
    follow(curve)
    assert curve.evaluate(apex) == pytest.approx(height + 0.4 * apex / 40, abs=1e-5)
    for lift in (2, -2.6, -1, 1.2):  # By way of level ends, and back to where it began.
        editing.move(curve, between(40, 40), 0, lift)
        assert not follow(curve).warnings
    assert curve.evaluate(apex) == pytest.approx(height, abs=1e-5)
    for lift in (3, -3):
        api.mute(curve)
        editing.move(curve, between(40, 40), 0, lift)
        assert api.unmute(curve).max_error <= 1e-4
    assert curve.evaluate(apex) == pytest.approx(height, abs=1e-5)
    assert api.refresh(curve).max_error <= 1e-4


def test_a_handle_that_no_ease_needs_any_more_is_solved_as_on_a_plain_curve(bpy):
    points = [(1, 0), (30, 1), (60, 4), (97, 9), (120, 10)]
    curve, twin = (make_curve(bpy, points) for _ in range(2))
    api.bake(curve, "logistic(5)", frames=(30, 97))
    for each in (curve, twin):
        editing.delete(each, between(30, 30))
    follow(curve, command=Command.DELETE)
    assert play(curve, subframes(1, 60)) == pytest.approx(play(twin, subframes(1, 60)), abs=1e-5)


def test_a_pose_that_is_put_back_after_snapping_is_told_of_in_a_left_segment_too(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)", frames=(1, 30))
    last = added_keys(curve)[-1][0]
    editing.move(curve, between(last, last), 29.7 - last, -0.2)
    follow(curve)
    editing.select(curve, between(29, 30))
    with editing.editor():
        bpy.ops.graph.snap(type="NEAREST_FRAME")
    assert curve.evaluate(30) < 0.95
    assert any("put back" in line for line in follow(curve).warnings)
    assert curve.evaluate(30) == 1


# A key's identity depends on no other curve.

TURN = [(1, 0), (25, 1), (49, 3)]
BAKE_TWO = """
import os, sys, bpy
from ease_addon import api
for number, (names, end) in enumerate((names, end) for names in ("AB", "BA") for end in (1, -1)):
    bpy.ops.wm.read_homefile(use_empty=True)
    for name, points in zip(names, ({points}, [(1, 0), (25, end)])):
        thing = bpy.data.objects.new(name, None)
        bpy.context.scene.collection.objects.link(thing)
        for frame, thing.rotation_euler.z in points:
            thing.keyframe_insert("rotation_euler", index=2, frame=frame)
    api.bake(sorted(bpy.data.objects, key=lambda thing: thing.name), "quart-in")
    bpy.ops.wm.save_as_mainfile(filepath=os.path.join(sys.argv[1], f"{{number}}.blend"))
os._exit(0)
"""


@pytest.fixture(scope="module", params=["2634f28", "ce1cefb", None], ids=["0.2", "0.3.0", "now"])
def two_rotations(request, tmp_path_factory):
    """A folder of four files: the other object's name comes first or last, and it ends at ±1."""
    folder = tmp_path_factory.mktemp("rotations")
    source = root = Path(__file__).parents[2]
    if request.param:
        archive = ["git", "archive", "-o", folder / "old.zip", request.param, "ease_addon"]
        if not shutil.which("git") or subprocess.run(archive, cwd=root, check=False).returncode:
            pytest.skip(f"needs git, and the commit {request.param} in this checkout's history")
        shutil.unpack_archive(folder / "old.zip", source := folder / "old")
    script = BAKE_TWO.format(points=TURN)
    subprocess.run([sys.executable, "-c", script, folder], cwd=source, check=True, timeout=120)
    return folder


@pytest.mark.parametrize("number", range(4))
def test_a_mirror_is_followed_whatever_was_baked_beside_it(bpy, two_rotations, number):
    bpy.ops.wm.open_mainfile(filepath=str(two_rotations / f"{number}.blend"))
    (curve,) = curves(bpy.data.objects["A" if number < 2 else "B"])
    editing.mirror(curve, lambda point: True, 30)
    assert not follow(curve).warnings
    mirrored = [(60 - frame, value) for frame, value in reversed(TURN)]
    for first, last in pairwise(mirrored):
        assert miss(curve, lambda x: 1 - (1 - x) ** 4, first, last) <= 1e-4
    api.unbake(curve)
    assert_same_keys(curve, make_curve(bpy, mirrored))


def test_a_pasted_added_key_that_lands_on_a_pose_is_left_and_the_loss_is_told(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    first = added_keys(curve)[0][0]
    editing.copy(curve, lambda point: True)
    editing.paste(curve, int(61 - first))
    assert (60, 8) not in users_keys(curve)
    made = play(curve, subframes(55, 65))
    follow(curve)
    assert list(play(curve, subframes(55, 65))) == list(made)
    assert any("keys of yours are gone" in line for line in api.refresh(curve).warnings)


def test_plain_keys_between_two_mirrored_eases_are_not_taken_for_new_ones(bpy):
    points = [(1, 0), (20, 1), (33, 4), (41, 2), (60, 8), (97, 6)]
    curve, twin = (make_curve(bpy, points) for _ in range(2))
    for frames in (1, 20), (60, 97):
        api.bake(curve, "logistic(5)", frames=frames)
    editing.mirror(curve, lambda point: True, 50)
    editing.mirror(twin, lambda point: True, 50)
    assert not follow(curve).warnings
    api.unbake(curve)
    assert_same_keys(curve, twin)


@pytest.mark.parametrize(("first", "last"), list(pairwise(POINTS)))
def test_a_segment_pasted_from_one_of_several_equal_curves_brings_its_ease(bpy, first, last):
    equal = [make_curve(bpy, POINTS) for _ in range(5)]
    api.bake(equal, "logistic(5)")
    api.bake(curve := make_curve(bpy, [(1, 3), (50, 2)]), "quart-in")
    editing.copy(equal[2], between(first[0], last[0]))
    editing.paste(curve, 100)
    assert not follow(curve).warnings
    editing.move(curve, between(100, 100), -10)
    follow(curve)
    assert miss(curve, logistic5, (90, first[1]), (100 + last[0] - first[0], last[1])) <= 1e-4


def test_polish_that_level_ends_have_flattened_gives_way_to_the_named_ease(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    polished = next(frame for frame, _ in added_keys(curve) if frame > 30)
    editing.move(curve, between(polished, polished), 0, 0.5)
    assert_left(curve)
    editing.move(curve, between(60, 60), 0, -7)
    assert any("flattened" in line for line in follow(curve).warnings)
    assert play(curve, subframes(30, 60)) == pytest.approx(1, abs=1e-6)
    editing.move(curve, between(60, 60), 0, 4)
    assert not follow(curve).warnings
    assert miss(curve, logistic5, (30, 1), (60, 5)) <= 1e-4


def test_keys_recorded_during_playback_are_all_the_animators(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    added = next(frame for frame, _ in added_keys(curve) if frame > 30)
    recorded = [(added - 3, 2), (added, 2.5), (added + 3, 3)]
    for frame, value in recorded:
        curve.keyframe_points.insert(frame, value)
    key_at(curve, added).type = "GENERATED"  # Auto-keying keeps the type of a key that it replaces.
    channels.follow([curve.id_data], channels.Edit(Command.POSE, recorded[0][0]))
    api.unbake(curve)
    assert users_keys(curve) == sorted(POINTS + recorded)


@pytest.mark.parametrize("at", [5, 29])
def test_a_segment_pasted_across_one_of_its_own_ends_is_followed(bpy, at):
    api.bake(curve := make_curve(bpy, [(1, 0), (24, 2), (48, -1), (60, 1)]), SNAPPY)
    editing.copy(curve, between(24, 48))
    editing.paste(curve, at)
    assert not follow(curve).warnings
    poses = users_keys(curve)
    assert len(poses) == 6
    for first, last in pairwise(poses):
        if first[1] != last[1]:
            assert miss(curve, core.parse(SNAPPY), first, last) <= 1e-4


def test_polish_in_one_segment_does_not_spoil_the_stepped_preview_of_the_others(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    polished = added_keys(curve)[0][0]
    editing.move(curve, between(polished, polished), 0, 0.5)
    follow(curve)
    shape = play(curve, TIMES)
    run(bpy.ops.graph.interpolation_type, curve, type="CONSTANT")
    follow(curve)
    assert set(play(curve, range(30, 100))) == {1, 8, 6}
    run(bpy.ops.graph.interpolation_type, curve, type="BEZIER")
    follow(curve)
    assert play(curve, TIMES) == pytest.approx(shape, abs=1e-5)


def test_a_last_key_shares_the_ease_that_is_pasted_around_it(bpy):
    api.bake(curve := make_curve(bpy, POINTS), "logistic(5)")
    editing.copy(curve, between(1, 30, own_only=True))
    editing.paste(curve, 90)
    follow(curve)
    assert miss(curve, logistic5, (97, 6), (119, 1)) <= 1e-4
