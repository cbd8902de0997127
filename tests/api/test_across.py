"""One ease across keys, judged against a twin that has the same keys and no bake."""

import numpy as np
import pytest
from curve_kit import (
    HANDLE_TYPES,
    armature,
    curves,
    empty,
    file_snapshot,
    key,
    make_curve,
    play,
    reload,
    snapshot,
    subframes,
    users_keys,
)
from path_kit import (
    CAMERA,
    CAMERA_FRAMES,
    away_from,
    location_steps,
    quaternion_steps,
    straight_steps,
    wanted,
    worst,
)

from ease_addon import api
from ease_addon.core import EaseError, parse

across_both = pytest.mark.parametrize("across", ["time", "distance"])
SHOT = dict(zip(CAMERA_FRAMES, CAMERA, strict=True))
TURNS = dict(zip(CAMERA_FRAMES, np.array(CAMERA)[::-1] / 4, strict=True))


def twins(bpy, prepare=None, **poses):
    pair = empty(bpy, "Baked"), empty(bpy, "Twin")
    for thing in pair:
        for path, keys in (poses or {"location": SHOT}).items():
            key(thing, path, keys)
        for curve in curves(thing) if prepare else ():
            prepare(curve)
            curve.update()
    return pair


def play_all(thing, times):
    return np.array([play(curve, times) for curve in curves(thing)])


def miss(thing, twin, easing, across, span=(1, 121), steps=straight_steps, spare=(), dense=8001):
    own = np.concatenate([[p.co.x for p in curve.keyframe_points] for curve in curves(twin)])
    frames = np.union1d(subframes(*span, dense), own.clip(*span))
    path, times = play_all(twin, frames), away_from(subframes(*span, 997), spare)
    expected = wanted(frames, path, parse(easing), across, times, steps)
    return worst(play_all(thing, times), expected, path)


def own_key(curve, number):
    return [point for point in curve.keyframe_points if point.type != "GENERATED"][number]


def own_frames(thing):
    return [frame for frame, _ in users_keys(curves(thing)[0])]


def move_key(thing, number, frames=0.0, value=0.0):
    """As the Graph Editor does, in every channel."""
    for curve in curves(thing):
        point = own_key(curve, number)
        for name in ("co", "handle_left", "handle_right"):
            x, y = getattr(point, name)
            setattr(point, name, (x + frames, y + value))
        curve.update()


def assert_same_keys(thing, twin):
    """Up to the rounding of edits, and whatever is selected."""
    for ours, theirs in zip(curves(thing), curves(twin), strict=True):
        a, b = snapshot(ours), snapshot(theirs)
        np.testing.assert_allclose([row[:3] for row in a], [row[:3] for row in b], atol=2e-4)
        assert [row[3:11] for row in a] == [row[3:11] for row in b]


def assert_follows(thing, twin, across, span=(1, 121)):
    """Refresh gives the ease on the twin's keys, and Remove gives those keys."""
    report = api.refresh(thing)
    assert not report.skipped
    assert miss(thing, twin, "smoothstep", across, span) <= 1e-4
    api.unbake(thing)
    assert_same_keys(thing, twin)


@across_both
@pytest.mark.parametrize("easing", ["linear", "ease-in-out", "ramp", "bounce-out"])
def test_a_camera_move_is_true_and_sparse_on_shared_frames(bpy, easing, across):
    thing, twin = twins(bpy, location=SHOT, rotation_euler=TURNS)
    report = api.bake(thing, easing, across=across)
    assert (report.segments, report.skipped, report.warnings) == (24, (), ())
    assert miss(thing, twin, easing, across, steps=location_steps) <= 1e-4
    frames = {tuple(point.co.x for point in c.keyframe_points) for c in curves(thing)[:3]}
    assert len(frames) == 1
    assert len(frames.pop()) <= 25


def test_linear_across_distance_is_a_constant_speed(bpy):
    thing, _ = twins(bpy)
    api.bake(thing, "linear", across="distance")
    speed = straight_steps(play_all(thing, subframes(1, 121, 481)))
    np.testing.assert_allclose(speed, speed.mean(), rtol=0.005)


@pytest.mark.once
@pytest.mark.parametrize("interpolation", ["LINEAR", "SINE", "CIRC", "BACK", "BOUNCE", "ELASTIC"])
@across_both
def test_the_path_is_what_any_interpolation_plays(bpy, interpolation, across):
    def prepare(curve):
        curve.keyframe_points[1].interpolation = interpolation

    thing, twin = twins(bpy, prepare)
    assert not api.bake(thing, "smoothstep", across=across).warnings
    spare = own_frames(thing)[1:3] if interpolation in ("CIRC", "ELASTIC") else ()
    assert miss(thing, twin, "smoothstep", across, spare=spare, dense=61_441) <= 1e-4


@across_both
@pytest.mark.parametrize("handles", HANDLE_TYPES)
def test_inner_keys_rove_and_remove_gives_them_back_after_reopening(bpy, tmp_path, handles, across):
    def prepare(curve):
        for point in curve.keyframe_points:
            point.handle_left_type = point.handle_right_type = handles
        curve.keyframe_points[2].type, curve.keyframe_points[3].interpolation = "EXTREME", "QUAD"

    thing, twin = twins(bpy, prepare)
    before = file_snapshot(bpy)
    api.bake(thing, "cubic-in-out", across=across)
    assert miss(thing, twin, "cubic-in-out", across) <= 1e-4
    for ours, theirs in zip(curves(thing), curves(twin), strict=True):
        now, was = np.array(users_keys(ours)), np.array(users_keys(theirs))
        assert (now == was).tolist() == [[True, True], *[[False, True]] * 3, [True, True]]
    reload(bpy, tmp_path)
    api.unbake(bpy.data.objects["Baked"])
    assert file_snapshot(bpy) == before


@across_both
def test_earlier_eases_are_replaced_and_are_no_part_of_the_path(bpy, across):
    thing, twin = twins(bpy)
    before = file_snapshot(bpy)
    api.bake(thing, "bounce-out", frames=(25, 90))
    api.bake(thing, "expo-in", across="time")
    api.bake(thing, "smoothstep", across=across)
    assert miss(thing, twin, "smoothstep", across) <= 1e-4
    api.bake(thing, "linear")
    assert own_frames(thing) == list(CAMERA_FRAMES)
    api.unbake(thing)
    assert file_snapshot(bpy) == before


@across_both
def test_nothing_outside_the_run_moves(bpy, across):
    thing, twin = twins(bpy)
    api.bake(thing, "smoothstep", across=across, frames=(25, 121))
    assert miss(thing, twin, "smoothstep", across, (25, 121)) <= 1e-4
    outside = np.append(subframes(-5, 25, 61), subframes(121, 130, 10))
    np.testing.assert_allclose(play_all(thing, outside), play_all(twin, outside), atol=1e-6)


@across_both
@pytest.mark.parametrize("number", [0, 2])
def test_changing_a_value_reshapes_the_path(bpy, across, number):
    thing, twin = twins(bpy)
    api.bake(thing, "smoothstep", across=across)
    for each in (thing, twin):
        move_key(each, number, value=1.5)
    assert_follows(thing, twin, across)


def test_changing_one_channel_retimes_the_others(bpy):
    thing, twin = twins(bpy)
    api.bake(thing, "smoothstep", across="distance")
    for each in (thing, twin):
        own_key(curves(each)[1], 1).co.y = -4
        curves(each)[1].update()
    assert_follows(thing, twin, "distance")


@across_both
@pytest.mark.parametrize("span", [(1, 181), (1, 61), (-119, 121), (61, 121)])
def test_moving_an_end_retimes_the_move_and_its_own_frames_in_proportion(bpy, across, span):
    thing = empty(bpy)
    key(thing, "location", SHOT)
    api.bake(thing, "smoothstep", across=across)
    move_key(thing, 0, span[0] - 1) if span[0] != 1 else move_key(thing, -1, span[1] - 121)
    twin = empty(bpy)
    key(twin, "location", {np.interp(f, (1, 121), span): pose for f, pose in SHOT.items()})
    assert_follows(thing, twin, across, span)


@across_both
def test_deleting_an_inner_key_takes_it_out_of_the_path(bpy, across):
    thing, twin = twins(bpy)
    api.bake(thing, "smoothstep", across=across)
    for curve in curves(thing) + curves(twin):
        curve.keyframe_points.remove(own_key(curve, 2))
        curve.update()
    assert_follows(thing, twin, across)


@across_both
@pytest.mark.parametrize(("number", "span"), [(0, (25, 121)), (-1, (1, 90))])
def test_deleting_an_end_leaves_the_ease_on_the_rest_of_the_keys(bpy, across, number, span):
    thing, twin = twins(bpy)
    api.bake(thing, "smoothstep", across=across)
    for curve in curves(thing) + curves(twin):
        curve.keyframe_points.remove(own_key(curve, number))
        curve.update()
    assert_follows(thing, twin, across, span)


@across_both
def test_keying_on_the_frame_nearest_to_a_roving_key_sets_its_value(bpy, across):
    thing, twin = twins(bpy)
    api.bake(thing, "smoothstep", across=across)
    key(thing, "location", {round(own_frames(thing)[2]): (7, 2, 3)})
    key(twin, "location", {70: (7, 2, 3)})
    assert_follows(thing, twin, across)


@across_both
@pytest.mark.parametrize("snap", [float, round])
def test_scaling_all_keys_in_time_pins_none(bpy, across, snap):
    thing, twin = empty(bpy), empty(bpy)
    key(thing, "location", SHOT)
    key(twin, "location", {3 * frame: pose for frame, pose in SHOT.items()})
    api.bake(thing, "smoothstep", across=across)
    for curve in curves(thing):
        for point in curve.keyframe_points:
            shift = snap(3 * point.co.x) - 3 * point.co.x
            for place in (point.co, point.handle_left, point.handle_right):
                place.x = 3 * place.x + shift
        curve.update()
    assert_follows(thing, twin, across, (3, 363))


def test_a_key_set_before_a_channel_joins_the_move_stays_outside_it(bpy):
    def prepare(curve):
        if curve.array_index == 0:
            curve.keyframe_points.remove(curve.keyframe_points[0])

    thing, twin = twins(bpy, prepare)
    api.bake(thing, "cubic-in", across="time")
    for each in (thing, twin):
        curves(each)[0].keyframe_points.insert(10, 2)
        move_key(each, -1, value=1)
    assert not api.refresh(thing).skipped
    assert miss(thing, twin, "cubic-in", "time", (25, 121)) <= 1e-4
    api.unbake(thing)
    assert_same_keys(thing, twin)


@pytest.mark.parametrize("easing", ["back-out", "steps(2)"])
def test_keys_set_where_the_move_overshoots_or_rests_all_come_back(bpy, easing):
    thing, _ = twins(bpy)
    api.bake(thing, easing, across="distance")
    key(thing, "location", {83: (7, 7, 7), 97: (8, 8, 8)})
    api.unbake(thing)
    for curve, own in zip(curves(thing), np.transpose(CAMERA), strict=True):
        assert sorted(value for _, value in users_keys(curve)) == sorted([*own, 7, 8])


def test_the_smallest_drag_off_whole_frames_pins_a_key(bpy):
    thing, _ = twins(bpy)
    api.bake(thing, "smoothstep", across="distance")
    move_key(thing, 2, frames=0.2)
    dragged = own_frames(thing)[2]
    api.refresh(thing)
    assert own_frames(thing)[2] == dragged


@across_both
def test_a_key_set_inside_the_move_joins_the_path_and_roves(bpy, across):
    thing, twin = twins(bpy)
    api.bake(thing, "smoothstep", across=across)
    taken = [point.co.x for point in curves(thing)[0].keyframe_points]
    frame = next(f for f in range(50, 60) if abs(np.subtract(taken, f)).min() > 1)
    key(thing, "location", {frame: (7, 2, 3)})
    api.refresh(thing)
    baked = thing.copy()
    baked.animation_data.action = thing.animation_data.action.copy()
    api.unbake(thing)
    frames = own_frames(thing)
    assert frames[:2] + frames[3:] == list(CAMERA_FRAMES)
    key(twin, "location", {frames[2]: (7, 2, 3)})
    assert_same_keys(thing, twin)
    assert miss(baked, twin, "smoothstep", across) <= 1e-4
    if across == "time":  # It takes the place in the path that was playing there.
        assert own_frames(baked)[2] == pytest.approx(frame, abs=0.01)


@across_both
@pytest.mark.parametrize(("channels", "frame"), [(3, 50), (1, 50), (1, 20)])
def test_dragging_an_inner_key_pins_it_and_divides_the_run(bpy, across, channels, frame):
    thing, twin = empty(bpy), empty(bpy)
    key(thing, "location", SHOT)
    api.bake(thing, "smoothstep", across=across)
    for curve in curves(thing)[:channels]:
        own_key(curve, 2).co_ui.x = frame
        curve.update()
    api.refresh(thing)
    assert [own_key(curve, 2).co.x for curve in curves(thing)] == [frame] * 3
    key(twin, "location", {np.interp(f, (1, 70, 121), (1, frame, 121)): v for f, v in SHOT.items()})
    for span in ((1, frame), (frame, 121)):
        assert miss(thing, twin, "smoothstep", across, span) <= 1e-4
    for each in (thing, twin):
        move_key(each, 1, value=1)
    assert_follows(thing, twin, across, (1, frame))


@across_both
def test_channels_keyed_on_different_frames_share_one_timing(bpy, across):
    def prepare(curve):
        for number in ((1,), (2, 3), (0, 4))[curve.array_index][::-1]:
            curve.keyframe_points.remove(curve.keyframe_points[number])

    thing, twin = twins(bpy, prepare)
    assert not api.bake(thing, "smoothstep", across=across).skipped
    assert miss(thing, twin, "smoothstep", across) <= 1e-4
    for each in (thing, twin):
        move_key(each, 1, value=0.5)
    assert_follows(thing, twin, across)


def test_each_bone_turns_at_its_own_steady_speed(bpy):
    rig = armature(bpy, ["arm", "leg"])
    poses = [(1, 0, 0, 0), (0.8, 0.6, 0, 0), (0.5, 0.5, 0.5, 0.5), (0, 0.6, 0.8, 0)]
    for bone, frames in zip(rig.pose.bones, ([1, 10, 60, 80], [1, 50, 55, 80]), strict=True):
        key(bone, "rotation_quaternion", dict(zip(frames, poses, strict=True)))
    frames, times = subframes(1, 80, 7901), subframes(1, 80, 500)
    paths = play_all(rig, frames).reshape(2, 4, -1)
    assert not api.bake(rig, "linear", across="distance").warnings
    for path, played in zip(paths, play_all(rig, times).reshape(2, 4, -1), strict=True):
        expected = wanted(frames, path, parse("linear"), "distance", times, quaternion_steps)
        assert worst(played, expected, path) <= 1e-4


@pytest.mark.parametrize("mode", ["XYZ", "ZXY", "YXZ", "AXIS_ANGLE"])
def test_other_rotations_are_measured_by_the_angle_turned(bpy, mode):
    from mathutils import Euler, Quaternion

    def angles(path):
        if mode == "AXIS_ANGLE":
            return quaternion_steps(np.array([Quaternion(p[1:], p[0]) for p in path.T]).T)
        turns = np.array([Euler(p, mode).to_matrix() for p in path.T])
        return straight_steps(turns.reshape(-1, 9).T)

    if mode == "AXIS_ANGLE":
        thing, twin = twins(bpy, rotation_axis_angle={f: (v[0], *v) for f, v in TURNS.items()})
    else:
        thing, twin = twins(bpy, rotation_euler=TURNS)
    thing.rotation_mode = mode
    api.bake(thing, "linear", across="distance")
    assert miss(thing, twin, "linear", "distance", steps=angles) <= 1.5e-4  # mathutils is 32-bit.


def test_a_pause_and_a_cusp_are_passed_at_a_steady_speed(bpy):
    curve = make_curve(bpy, [(0, 0), (10, 3), (50, 3), (60, 6), (100, 2)])
    before = snapshot(curve)
    assert not api.bake(curve, "linear", across="distance").warnings
    times = away_from(subframes(0, 100, 1001), [30])
    np.testing.assert_allclose(play(curve, times), 6 - abs(times / 10 - 6), atol=6e-4)
    assert [frame for frame, _ in users_keys(curve)] == pytest.approx(
        [0, 30, 30, 60, 100], abs=0.02
    )
    api.unbake(curve)
    assert snapshot(curve) == before


def test_a_loop_goes_round_at_a_steady_speed(bpy):
    square = [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (1, 0, 0)]
    poses = dict(zip(CAMERA_FRAMES, square, strict=True))
    thing, twin = twins(bpy, lambda curve: curve.modifiers.new("CYCLES"), location=poses)
    api.bake(thing, "linear", across="distance")
    assert miss(thing, twin, "linear", "distance") <= 1e-4
    speed = straight_steps(play_all(thing, subframes(101, 141, 161)))
    np.testing.assert_allclose(speed, speed.mean(), rtol=0.01)
    api.unbake(thing)
    assert [snapshot(curve) for curve in curves(thing)] == [snapshot(c) for c in curves(twin)]


def test_an_overshoot_runs_straight_on_past_the_end(bpy):
    thing, _ = twins(bpy, location={0: (0, 0, 0), 20: (3, 4, 0), 100: (6, 8, 0)})
    api.bake(thing, "back-in-out", across="distance")
    times = subframes(0, 100)
    expected = np.outer([6, 8, 0], parse("back-in-out")(times / 100))
    np.testing.assert_allclose(play_all(thing, times), expected, atol=8e-4)


@across_both
def test_a_held_segment_ends_a_run(bpy, across):
    def prepare(curve):
        curve.keyframe_points[2].interpolation = "CONSTANT"

    thing, twin = twins(bpy, prepare)
    api.bake(thing, "smoothstep", across=across)
    for span in ((1, 70), (90, 121)):
        assert miss(thing, twin, "smoothstep", across, span) <= 1e-4
    held = subframes(70, 90, 41)
    assert (play_all(thing, held) == play_all(twin, held)).all()


@across_both
def test_two_keys_on_one_frame_end_a_move_at_the_first_of_them(bpy, across):
    thing, twin = twins(bpy)
    for curve in (*curves(thing), *curves(twin)):
        curve.keyframe_points[3].co_ui.x = 70
        curve.keyframe_points.handles_recalc()
    report = api.bake(thing, "smoothstep", across=across)
    assert report.max_error <= 1e-4
    assert not report.warnings
    for curve in curves(twin):
        for point in list(curve.keyframe_points)[:2:-1]:
            curve.keyframe_points.remove(point, fast=True)
    assert miss(thing, twin, "smoothstep", across, span=(1, 70), spare=[70]) <= 1e-4


def test_linear_extrapolation_stays_as_it_was(bpy):
    def prepare(curve):
        curve.extrapolation = "LINEAR"
        for point in curve.keyframe_points:
            point.interpolation = "LINEAR"

    thing, twin = twins(bpy, prepare)
    api.bake(thing, "smoothstep", across="distance")
    assert miss(thing, twin, "smoothstep", "distance") <= 1e-4
    outside = [-20, 0, 122, 150]
    np.testing.assert_allclose(play_all(thing, outside), play_all(twin, outside), atol=1e-4)


def test_what_cannot_be_done_is_skipped_with_a_reason_and_nothing_changes(bpy):
    thing, _ = twins(bpy, location=SHOT, scale={1: (1, 1, 1), 110: (2, 2, 2)})
    api.bake(thing, "smoothstep", across="time")
    before = file_snapshot(bpy)
    report = api.bake(thing, "bounce-out", across="time")
    assert report.segments == 0
    assert "turns back past frame 110" in report.skipped[0].reason
    assert file_snapshot(bpy) == before


def test_a_stagger_plays_the_whole_move_in_each_window(bpy):
    first, twin = twins(bpy)
    second = empty(bpy)
    key(second, "location", SHOT)
    api.bake([first, second], "linear", across="distance", stagger=0.25)
    assert miss(first, twin, "during(linear, 0, 0.75)", "distance") <= 1e-4
    assert miss(second, twin, "during(linear, 0.25, 1)", "distance") <= 1e-4


PARTS = [{"data_path": "rotation_euler"}, {"index": 0}, {"frames": (1, 100)}]


@pytest.mark.parametrize("part", PARTS)
def test_part_of_a_run_is_not_eased_segment_by_segment(bpy, part):
    thing, _ = twins(bpy, location=SHOT, rotation_euler=TURNS)
    api.bake(thing, "smoothstep", across="time")
    before = file_snapshot(bpy)
    report = api.bake(thing, "bounce-out", **part)
    assert report.segments == 0
    assert "part of a move across keys" in report.skipped[0].reason
    assert file_snapshot(bpy) == before


@pytest.mark.parametrize("part", PARTS)
def test_part_of_a_run_stands_for_the_whole_move_with_a_warning(bpy, part):
    thing, twin = twins(bpy, location=SHOT, rotation_euler=TURNS)
    assert not api.bake(thing, "cubic-in", across="time").warnings
    (warning,) = api.bake(thing, "smoothstep", across="time", **part).warnings
    assert "rest of its move" in warning
    assert miss(thing, twin, "smoothstep", "time") <= 1e-4
    (warning,) = api.unbake(thing, **part).warnings
    assert "rest of its move" in warning
    assert_same_keys(thing, twin)


@across_both
def test_animating_again_sets_the_same_keys_and_a_failure_changes_nothing(bpy, across):
    thing, twin = twins(bpy)
    for easing in ("cubic-in", "smoothstep"):
        assert not api.animate(thing, "location", SHOT, easing, across=across).warnings
    before = file_snapshot(bpy)
    with pytest.raises(EaseError, match="too short"):
        api.animate(thing, "location", SHOT, "during(ease, 0.5, 0.5001)")
    assert file_snapshot(bpy) == before
    assert_follows(thing, twin, across)


def test_a_turn_on_the_spot_is_warned_of_across_distance_alone(bpy):
    walk = {1: (0, 0, 0), 20: (3, 0, 0), 40: (3, 0, 0), 60: (3, 4, 0)}
    thing, twin = twins(bpy, location=walk, rotation_euler={20: (0, 0, 0), 40: (0, 0, 1.5)})
    assert not api.bake(twin, "smoothstep", across="time").warnings
    (warning,) = api.bake(thing, "smoothstep", across="distance").warnings
    assert warning.startswith("Baked: Z Euler Rotation, frames 20–40:")
    assert "snaps" in warning
    assert np.diff(play(curves(thing)[5], range(1, 61))).max() == pytest.approx(1.5)


def test_leaving_out_an_axis_that_moves_is_warned_of(bpy):
    thing, flat = twins(bpy, location={f: (x, y, 0) for f, (x, y, _) in SHOT.items()})
    (warning,) = api.bake(thing, "linear", across="distance", index=0).warnings
    assert warning.startswith("Baked: Y Location")
    assert "path changes shape" in warning
    assert not api.bake(curves(flat)[:2], "linear", across="distance").warnings


def test_a_pan_that_starts_before_the_path_gets_going_is_true(bpy):
    creeping = {1: (0, -9, 2), 30: (1, -8, 2), 60: (8, -2, 4), 120: (6, 7, 3)}
    thing, twin = twins(bpy, location=creeping, rotation_euler={1: (0, 0, 0), 120: (0, 0, 2)})
    assert not api.bake(thing, "linear", across="distance").warnings
    assert miss(thing, twin, "linear", "distance", (1, 120), location_steps) <= 1e-4


@pytest.mark.parametrize("easing", ["back-out", "spring"])
def test_a_key_set_in_an_overshoot_belongs_on_the_frame_it_was_set_at(bpy, easing):
    thing, twin = twins(bpy)
    api.bake(thing, easing, across="time")
    for each in (thing, twin):
        key(each, "location", {105.25: (9, 9, 9)})
    api.refresh(thing)
    api.unbake(thing)
    assert_same_keys(thing, twin)
