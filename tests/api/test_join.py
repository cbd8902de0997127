"""Join, as Blender plays it, against closed forms that are worked out here."""

import math

import mpmath as mp
import numpy as np
import pytest
from curve_kit import (
    added_keys,
    curves,
    empty,
    file_snapshot,
    key,
    key_at,
    logistic5,
    make_curve,
    play,
    reload,
    snapshot,
    subframes,
    users_keys,
)

pytest.importorskip("bpy")
from mathutils import Quaternion

from ease_addon import api, channels, core
from ease_addon.core.options import Ease

POINTS = [(0, 0.0), (20, 3.0), (44, 5.0), (64, 11.0)]
ROW = [(0, 0.0), (12, 1.0), (30, 4.0), (42, 5.0), (66, 9.0), (80, 10.0), (95, 14.0), (110, 15.0)]
FOLLOW_THROUGH = {"easing": "spring(0.6)", "join": "start"}


def straight(bpy, points):
    curve = make_curve(bpy, points)
    for point in curve.keyframe_points:
        point.interpolation = "LINEAR"
    return curve


def speed(value, frame, side, step=1 / 128):
    """From three samples before (side −1) or after (1) the frame, so that curvature cancels."""
    at, near, far = (np.array(value(frame + side * n * step)) for n in range(3))
    return side * (4 * near - 3 * at - far) / (2 * step)


def assert_continuous(curve, frame, least=0.01):
    before, after = (speed(curve.evaluate, frame, side) for side in (-1, 1))
    assert abs(before) > least
    assert after == pytest.approx(before, rel=0.01)


def between(curve, start, end):
    """The keys of a segment, without the handles that point out of it."""
    rows = [row for row in snapshot(curve) if start <= row[0][0] <= end]
    return [row[0] for row in rows], [row[2] for row in rows[:-1]], [row[1] for row in rows[1:]]


def hermite(x, first, last, leaving, arriving):
    rest = 1 - x
    return rest**2 * (first * (1 + 2 * x) + leaving * x) + x**2 * (
        last * (3 - 2 * x) - arriving * rest
    )


def struck_spring(ratio):
    """A spring's way after a kick at unit speed, over its settling time, and less its remainder."""
    rate = math.sqrt(1 - ratio**2)

    def kicked(t):
        return mp.exp(-ratio * t) * mp.sin(rate * t) / rate

    def amplitude(t):  # Of the spring that is let go from 1: its speed is the kicked one's way.
        return mp.hypot(mp.exp(-ratio * t) * mp.cos(rate * t) + ratio * kicked(t), kicked(t))

    time = mp.findroot(lambda t: amplitude(t) - 1e-3, (0, 100), solver="bisect")
    left = float(kicked(time) / time), float(mp.diff(kicked, time))
    way = np.vectorize(lambda x: float(kicked(time * x) / time))
    return lambda x: way(x) - hermite(x, 0, left[0], 0, left[1])


@pytest.mark.parametrize(
    ("join", "leaving", "arriving"), [("start", 0.15, 0), ("end", 0, 0.3), ("both", 0.15, 0.3)]
)
def test_smoothstep_is_the_cubic_hermite_and_adds_no_key(bpy, join, leaving, arriving):
    curve, times = straight(bpy, POINTS), subframes(20, 44)
    api.bake(curve, "smoothstep", frames=(20, 44), join=join)
    wanted = hermite((times - 20) / 24, 3, 5, 24 * leaving, 24 * arriving)
    assert play(curve, times) == pytest.approx(wanted, abs=5e-6)
    assert not added_keys(curve)


def test_another_easing_plays_the_documented_formula(bpy):
    curve, times = straight(bpy, POINTS), subframes(20, 44)
    report = api.bake(curve, "logistic(5)", frames=(20, 44), join="both")

    def kick(x):
        return (1 - (1 - x) ** 4) / 4 * (1 - logistic5(x)) * (1 - x**8)

    x, own = (times - 20) / 24, 2 * logistic5(1e-6) / 1e-6
    wanted = 3 + 2 * logistic5(x) + (3.6 - own) * kick(x) - (7.2 - own) * kick(1 - x)
    assert abs(play(curve, times) - wanted).max() <= 2 * 1e-4
    assert report.keys_added == len(added_keys(curve)) <= 7
    assert 0 < report.max_error <= 1e-4


@pytest.mark.parametrize(
    "text",
    [
        *("linear", "smoothstep(3)", "logistic(20)", "ease", "ease-in", "ease-out", "sine-in"),
        *("expo-out", "back-in-out", "elastic-out", "bounce-out", "bounce-in(6, 0.5)"),
        *("spring(0.6)", "spring(-0.5)", "reverse(spring(0.3))", "ramp(0.2, 0.4)"),
        *("during(ease, 0.3, 0.8)", "linear(0, 0.8 30%, 1)", "logistic(3) | sine-out"),
    ],
)
def test_speed_is_continuous_and_nothing_else_moves(bpy, text):
    curve = make_curve(bpy, POINTS)
    outside = np.append(subframes(-5, 20), subframes(44, 70))
    before, played = snapshot(curve), play(curve, outside)
    assert not api.bake(curve, text, frames=(20, 44), join="both").warnings
    assert_continuous(curve, 20)
    assert_continuous(curve, 44)
    assert np.array_equal(play(curve, outside), played)
    assert users_keys(curve) == POINTS
    assert len(added_keys(curve)) <= 12
    assert [info.join for info in api.inspect(curve).channels[0].segments] == [None, "both", None]
    api.unbake(curve)
    assert snapshot(curve) == before


@pytest.mark.parametrize("text", ["smoothstep(0.1)", "smoothstep(0.2)", "spring(0.9)", "expo-out"])
@pytest.mark.parametrize("length", [2, 24, 300.5])
def test_the_handles_have_the_speeds_however_soon_the_easing_leaves_them(bpy, text, length):
    curve = straight(bpy, [(0, 0), (20, 3), (20 + length, 5), (40 + length, 11)])
    api.bake(curve, text, frames=(20, 20 + length), join="both")
    first, last = key_at(curve, 20), key_at(curve, 20 + length)
    arms = first.handle_right - first.co, last.handle_left - last.co
    assert [arm.y / arm.x for arm in arms] == pytest.approx([0.15, 0.3], rel=0.01)


@pytest.mark.parametrize("kind", ["SINE", "QUAD", "EXPO", "BACK", "BOUNCE", "ELASTIC"])
def test_blenders_own_interpolations_are_neighbours_too(bpy, kind):
    curve = make_curve(bpy, POINTS)
    for frame, easing in ((0, "EASE_IN"), (44, "EASE_OUT")):
        point = key_at(curve, frame)
        point.interpolation, point.easing, point.amplitude, point.period = kind, easing, 8, 9
    api.bake(curve, "smoothstep(2)", frames=(20, 44), join="both")
    if kind != "BOUNCE":  # That one peaks at these ends.
        assert_continuous(curve, 20)
        assert_continuous(curve, 44)
    else:
        assert speed(curve.evaluate, 20, 1) == pytest.approx(0, abs=1e-4)


def test_a_handle_of_no_length_gives_the_speed_that_plays_beside_it(bpy):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "ease-in", frames=(0, 20))
    api.bake(curve, "smoothstep", frames=(20, 44), join="start")
    assert speed(curve.evaluate, 20, 1) == pytest.approx(0.15 / 0.58, rel=0.01)


@pytest.mark.parametrize("baked", [False, True])
def test_a_vertical_neighbour_is_not_joined_and_that_is_said(bpy, baked):
    curve = make_curve(bpy, POINTS)
    curve.keyframe_points[0].interpolation = "CIRC"
    if baked:
        api.bake(curve, "circ-in", frames=(0, 20))
    (warning,) = api.bake(curve, "smoothstep", frames=(20, 44), join="both").warnings
    assert "vertical" in warning
    assert speed(curve.evaluate, 20, 1) == pytest.approx(0, abs=1e-4)
    assert_continuous(curve, 44)


@pytest.mark.parametrize("text", ["smoothstep", "logistic(3)"])
def test_a_row_passes_its_breakdowns_at_the_slopes_of_their_handles(bpy, text):
    curve, twin = make_curve(bpy, ROW), make_curve(bpy, ROW)
    api.bake(curve, text, join="both")
    for frame, _ in ROW[1:-1]:
        assert_continuous(curve, frame)
        assert speed(curve.evaluate, frame, 1) == pytest.approx(
            speed(twin.evaluate, frame, 1), rel=0.01
        )


@pytest.mark.parametrize("join", ["start", "end"])
def test_a_neighbour_in_the_same_bake_counts_as_it_will_play(bpy, join):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "quad-in" if join == "start" else "quad-out", join=join)
    wanted = (0.3, 1 / 6) if join == "start" else (1 / 6, 0.6)  # Twice its mean speed.
    for frame, value in zip((20, 44), wanted, strict=True):
        assert_continuous(curve, frame)
        assert speed(curve.evaluate, frame, 1) == pytest.approx(value, rel=0.002)


@pytest.mark.parametrize(("extrapolation", "slope"), [("CONSTANT", 0), ("LINEAR", 0.15)])
def test_without_a_neighbour_it_takes_the_extrapolations_speed(bpy, extrapolation, slope):
    curve = straight(bpy, POINTS[:2])
    curve.extrapolation = extrapolation
    api.bake(curve, "quint-in" if slope else "linear", join="both")
    for frame in (0, 20):
        for side in (-1, 1):
            assert speed(curve.evaluate, frame, side) == pytest.approx(slope, abs=5e-4)


@pytest.mark.parametrize(
    "options",
    [
        {"frames": (0, 20), "join": "start"},
        {"frames": (44, 64), "join": "end"},
        {"join": "both"},
    ],
)
def test_a_loop_is_joined_across_its_seam(bpy, options):
    curve = straight(bpy, POINTS)
    cycles = curve.modifiers.new("CYCLES")
    cycles.mode_before = cycles.mode_after = "REPEAT_OFFSET"
    curve.update()
    api.bake(curve, "smoothstep(2)", **options)
    assert_continuous(curve, 0)
    assert_continuous(curve, 64)


def test_a_mirrored_loop_turns_round_at_rest(bpy):
    curve = straight(bpy, POINTS)
    curve.modifiers.new("CYCLES").mode_after = "MIRROR"
    api.bake(curve, "linear", frames=(44, 64), join="end")
    assert speed(curve.evaluate, 64, -1) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("arriving", [0.15, 0.3, -40])
def test_a_spring_on_a_hold_swings_by_its_response_to_the_arrival(bpy, arriving):
    curve, times = straight(bpy, [(0, 1 - 20 * arriving), (20, 1), (50, 1)]), subframes(20, 50)
    assert not api.bake(curve, frames=(20, 50), **FOLLOW_THROUGH).warnings
    swing = 30 * arriving * struck_spring(0.4)((times - 20) / 30)
    assert abs(play(curve, times) - 1 - swing).max() <= 1e-4 * abs(swing).max() + 3e-7
    assert len(added_keys(curve)) <= 8


def test_a_hold_that_is_reached_at_rest_gets_no_keys(bpy):
    curve = make_curve(bpy, [(0, 0), (20, 1), (50, 1)])
    api.bake(curve, frames=(20, 50), **FOLLOW_THROUGH)
    assert not added_keys(curve)
    assert set(play(curve, subframes(20, 50))) == {1}


def test_a_joined_bounce_keeps_its_keys_on_the_floor(bpy):
    curve = straight(bpy, [(0, 9), (20, 6), (42, 0), (50, 0)])
    api.bake(curve, "bounce-out", frames=(20, 42), join="both")
    assert np.array(added_keys(curve)) == pytest.approx(np.array([(28, 0), (36, 0), (40, 0)]))
    assert play(curve, subframes(20, 42)).min() >= -1e-6


def turning(bpy, poses):
    thing = empty(bpy)
    thing.rotation_mode = "QUATERNION"
    key(thing, "rotation_quaternion", poses)
    for point in (point for curve in curves(thing) for point in curve.keyframe_points):
        point.interpolation = "LINEAR"
    return thing


def angular_velocity(thing, frame, side):
    def pose(time):
        return Quaternion([curve.evaluate(time) for curve in curves(thing)]).normalized()

    def turned(time):
        turn = pose(time) @ pose(frame).inverted()
        return 2 * np.array(turn[1:]) * np.sign(turn.w)

    return speed(turned, frame, side)


def assert_turns_on(thing, frame):
    before, after = (angular_velocity(thing, frame, side) for side in (-1, 1))
    assert np.linalg.norm(after - before) <= 0.01 * np.linalg.norm(before) > 1e-4


POSES = {
    0: Quaternion((0, 1, 0), 0.3),
    20: Quaternion((1, 0, 0.5), 1.2),
    44: Quaternion((0.2, 1, -1), 1.9),
    64: Quaternion((0, 0, 1), -0.4),
}


@pytest.mark.parametrize("text", ["smoothstep", "logistic(5)", "spring(0.5)"])
@pytest.mark.parametrize("frames", [(20, 44), (0, 64)])
def test_a_rotation_keeps_its_angular_velocity(bpy, text, frames):
    thing = turning(bpy, POSES)
    assert not api.bake(thing, text, frames=frames, join="both").warnings
    assert_turns_on(thing, 20)
    assert_turns_on(thing, 44)


def test_a_full_turn_is_joined_across_the_seam_where_its_sign_changes(bpy):
    angles = {0: 0.5, 10: 2.5, 30: 4.5, 40: 0.5 + 2 * math.pi}
    axis = np.array([0.6, 0, 0.8])
    thing = turning(bpy, {f: (math.cos(a / 2), *axis * math.sin(a / 2)) for f, a in angles.items()})
    for curve in curves(thing):
        curve.modifiers.new("CYCLES")
    api.bake(thing, "smoothstep", frames=(0, 10), join="start")
    assert_turns_on(thing, 0)


def test_a_rotation_follows_through_about_the_axis_it_arrived_on(bpy):
    axis, times = (0.6, 0, 0.8), subframes(10, 40)
    thing = turning(bpy, {0: Quaternion(), 10: Quaternion(axis, 2), 40: Quaternion(axis, 2)})
    api.bake(thing, "linear", frames=(0, 10))
    arriving = np.linalg.norm(angular_velocity(thing, 10, -1))
    api.bake(thing, frames=(10, 40), **FOLLOW_THROUGH)
    w, x, y, z = (play(curve, times) for curve in curves(thing))
    swing = 30 * 0.2 * struck_spring(0.4)((times - 10) / 30)
    assert arriving == pytest.approx(0.2, rel=1e-3)
    assert 2 * np.arctan2(np.hypot(x, z), w) - 2 == pytest.approx(swing, abs=1e-4 * swing.max())
    assert not y.any()


@pytest.mark.parametrize("text", ["ease", "spring(0.5)"])
def test_channels_share_their_frames(bpy, text):
    thing, random = turning(bpy, POSES), np.random.default_rng(1)
    key(thing, "location", {frame: random.normal(size=3) for frame in POSES})
    api.bake(thing, text, frames=(20, 44), join="both")
    frames = [{frame for frame, _ in added_keys(curve)} for curve in curves(thing)]
    assert set().union(*frames) in frames


def test_a_bake_or_a_remove_of_the_neighbour_fits_the_joined_ease_again(bpy):
    curve = straight(bpy, ROW)
    api.bake(curve, "logistic(3)", frames=(12, 110), join="start")
    joined, further = between(curve, 12, 30), between(curve, 30, 110)
    api.bake(curve, "cubic-in", frames=(0, 12))
    assert speed(curve.evaluate, 12, 1) == pytest.approx(3 / 12, rel=0.005)
    assert between(curve, 30, 110) == further
    api.unbake(curve, frames=(0, 12))
    assert speed(curve.evaluate, 12, 1) == pytest.approx(1 / 12, rel=0.005)
    assert between(curve, 30, 110) == further
    assert len(between(curve, 12, 30)[0]) <= len(joined[0]) + 1


def test_an_edit_of_the_neighbour_is_followed_in_a_reopened_file(bpy, tmp_path):
    curve = straight(bpy, [(0, 0), (20, 1), (50, 1)])
    api.bake(curve, frames=(20, 50), **FOLLOW_THROUGH)
    swing = play(curve, subframes(20, 50)) - 1
    reload(bpy, tmp_path)
    (curve,) = curves(bpy.data.objects["Empty"])
    curve.keyframe_points[0].co.x = 10
    curve.update()
    api.refresh(curve)
    assert play(curve, subframes(20, 50)) - 1 == pytest.approx(2 * swing, abs=4e-4 * swing.max())
    settled = snapshot(curve)
    assert api.refresh(curve).keys_added == 0
    assert snapshot(curve) == settled


def test_an_edit_in_a_joined_row_does_not_spread(bpy):
    curve = make_curve(bpy, ROW)
    api.bake(curve, "logistic(3)", join="both")
    further, point = between(curve, 42, 110), key_at(curve, 12)
    for part in (point.co, point.handle_left, point.handle_right):
        part.y += 1
    curve.update()
    api.refresh(curve)
    for frame in (12, 30, 42):
        assert_continuous(curve, frame)
    assert between(curve, 42, 110) == further


def test_a_refusal_changes_nothing(bpy):
    curve = make_curve(bpy, POINTS)
    before = file_snapshot(bpy)
    for text, options in (("steps(3)", {}), ("ease", {"stagger": 0.5}), ("ease", {"zoom": True})):
        with pytest.raises(core.EaseError, match="or do not join"):
            api.bake(curve, text, join="start", **options)
    assert file_snapshot(bpy) == before


@pytest.mark.parametrize("join", ["start", "both"])
def test_the_ghost_shows_what_a_bake_plays(bpy, join):
    thing, x = turning(bpy, POSES), np.linspace(0, 1, 17)
    key(thing, "location", {0: (0, 0, 0), 20: (1, 2, 0), 44: (1, 5, 0), 64: (3, 3, 0)})
    session, ease = channels.Session(channels.find(thing)), Ease(core.parse("back-in"), join=join)
    listed, some = session.segments(), np.array([13, 1, 5, 16])
    shown = session.values(ease, x)
    assert np.array_equal(session.values(ease, x, some), shown[some])
    session.bake(ease)
    for row, number in enumerate(listed.channel):
        times = listed.start[row, 0] + x * (listed.end - listed.start)[row, 0]
        assert play(session.channels[number].curve, times) == pytest.approx(shown[row], abs=5e-4)


def test_mute_and_unmute_give_the_same_keys(bpy):
    curve = make_curve(bpy, ROW)
    before = between(curve, 0, 110)
    api.bake(curve, "logistic(3)", join="both")
    baked = between(curve, 0, 110)
    api.mute(curve)
    assert between(curve, 0, 110) == before
    api.unmute(curve)
    assert between(curve, 0, 110) == baked


def test_a_report_counts_the_keys_that_are_written(bpy):
    curve = straight(bpy, POINTS)
    api.bake(curve, "spring(0.5)", frames=(20, 44), join="start")
    had = len(added_keys(curve))
    report = api.bake(curve, "quint-in", frames=(0, 20))
    assert (report.segments, report.keys_removed) == (1, had)
    assert report.keys_added == len(added_keys(curve))


def test_a_segment_that_was_shaped_by_hand_does_not_follow_its_neighbour(bpy):
    curve = straight(bpy, POINTS)
    api.bake(curve, "logistic(5)", frames=(20, 44), join="start")
    curve.keyframe_points[3].handle_right.y += 0.3
    channels.follow([curve.id_data])
    shaped = between(curve, 20, 44)
    api.bake(curve, "quint-in", frames=(0, 20))
    assert between(curve, 20, 44) == shaped


def test_a_mirrored_ease_is_joined_at_its_other_end(bpy):
    curve, times = straight(bpy, [(0, 0), (20, 1), (50, 1), (60, 0)]), subframes(20, 50)
    api.bake(curve, frames=(20, 50), **FOLLOW_THROUGH)
    played = play(curve, times)
    for point in curve.keyframe_points:
        left, right = point.handle_left.copy(), point.handle_right.copy()
        point.co.x = -point.co.x
        point.handle_left, point.handle_right = (-right.x, right.y), (-left.x, left.y)
    curve.update()
    api.refresh(curve)
    assert [info.join for info in api.inspect(curve).channels[0].segments] == [None, "end", None]
    key_at(curve, -20).interpolation = "LINEAR"
    channels.follow([curve.id_data])
    assert play(curve, -times) == pytest.approx(played, abs=1e-4)
