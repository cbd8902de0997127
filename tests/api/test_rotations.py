import math

import numpy as np
import pytest
from curve_kit import (
    added_keys,
    clear,
    curves,
    empty,
    key,
    key_at,
    logistic5,
    miss,
    play,
    rotation_miss,
    snapshot,
    subframes,
    users_keys,
)
from hypothesis import given, settings
from hypothesis import strategies as st

bpy = pytest.importorskip("bpy")
from mathutils import Quaternion  # noqa: E402

from ease_addon import api, core  # noqa: E402

START = Quaternion((1, 2, 3), 0.7)


def turning(degrees, size=1.0, length=24, start=START):
    """Blender's own constructor wraps the angle, so the turn is built by hand."""
    half = math.radians(degrees) / 2
    turn = Quaternion((math.cos(half), 0.6 * math.sin(half), 0, 0.8 * math.sin(half)))
    thing = empty(bpy)
    thing.rotation_mode = "QUATERNION"
    key(thing, "rotation_quaternion", {1: start, 1 + length: (start @ turn) * size})
    return thing


@settings(max_examples=100)
@given(
    st.floats(0.5, 355),
    st.sampled_from(["logistic(5)", "linear", "ease", "back-out", "elastic-out", "bounce-out"]),
    st.sampled_from([1, 1, 0.6, 3]),
    st.sampled_from([8, 24, 100]),
)
def test_quaternions_play_slerp_within_the_tolerance(degrees, text, size, length):
    clear(bpy)
    thing = turning(degrees, size, length)
    before = [users_keys(curve) for curve in curves(thing)]
    report = api.bake(thing, text)
    error, angle = rotation_miss(curves(thing), core.parse(text), 1, 1 + length)
    assert angle == pytest.approx(math.radians(degrees) / 2, abs=1e-5)
    assert error <= min(1e-4, 1.02 * report.max_error) * angle + 2e-6
    assert [users_keys(curve) for curve in curves(thing)] == before
    assert ["long way" in text for text in report.warnings] == [True] * (degrees > 180.001)


def test_one_channel_takes_all_four():
    thing = turning(120)
    assert api.bake(curves(thing)[2], "logistic(5)").segments == 4
    error, angle = rotation_miss(curves(thing), logistic5, 1, 25)
    assert error <= 1e-4 * angle
    assert api.unbake(thing, index=1).segments == 4


def test_a_channel_with_equal_ends_still_follows_the_arc():
    thing = empty(bpy)
    key(thing, "rotation_quaternion", {1: (0.8, 0, 0, -0.6), 25: (0.8, 0, 0, 0.6)})
    api.bake(thing, "logistic(5)")
    error, angle = rotation_miss(curves(thing), logistic5, 1, 25)
    assert error <= 1e-4 * angle
    assert [bool(added_keys(curve)) for curve in curves(thing)] == [True, False, False, True]


def test_samples_lie_on_the_arc():
    thing = turning(170)
    api.bake(thing, "back-out", mode="sample")
    assert rotation_miss(curves(thing), core.parse("back-out"), 1, 25, count=25)[0] < 1e-6


def test_refresh_follows_a_new_pose():
    thing = turning(60)
    api.bake(thing, "logistic(5)")
    key(thing, "rotation_quaternion", {25: Quaternion((0, 1, 0), 2)})
    assert not api.refresh(thing).warnings
    error, angle = rotation_miss(curves(thing), logistic5, 1, 25)
    assert error <= 1e-4 * angle


def test_channels_keyed_on_different_frames_are_eased_as_numbers_with_a_warning():
    thing = turning(90)
    key_at(curves(thing)[1], 25).co_ui.x = 20
    report = api.bake(thing, "logistic(5)")
    assert len(report.warnings) == 1
    assert "and 1 more channel: " in report.warnings[0]
    assert "same frames" in report.warnings[0]
    assert all(miss(curve, logistic5, *users_keys(curve)) <= 1e-4 for curve in curves(thing))


def test_opposite_quaternions_are_skipped():
    thing = empty(bpy)
    key(thing, "rotation_quaternion", {1: START, 25: -START})
    before = [snapshot(curve) for curve in curves(thing)]
    report = api.bake(thing, "ease")
    assert report.segments == 0
    assert "opposite" in report.skipped[0].reason
    assert [snapshot(curve) for curve in curves(thing)] == before


def test_one_locked_channel_holds_back_the_rotation():
    thing = turning(90)
    curves(thing)[0].lock = True
    report = api.bake(thing, "ease")
    assert (report.segments, len(report.skipped)) == (0, 4)


@pytest.mark.parametrize("path", ["rotation_euler", "rotation_axis_angle"])
def test_a_double_spin_stays_one(path):
    thing, rest = empty(bpy), [0, 0, 1][: 2 + ("axis" in path)]
    key(thing, path, {1: [0, *rest], 49: [4 * np.pi, *rest]})
    api.bake(thing, "logistic(5)")
    assert miss(curves(thing)[0], logistic5, (1, 0), (49, 4 * np.pi)) <= 1e-4


@pytest.mark.parametrize("text", ["ease", "cubic-in-out", "spring(0.5)", "bounce-out"])
@pytest.mark.parametrize("length", [9, 24, 17.3])
def test_a_pose_shares_columns_and_its_quaternions_stay_near_unit_length(text, length):
    things = [turning(degrees, length=length) for degrees in (5, 35, 90, 130, 179)]
    key(things[0], "location", {1: (0, 0, 0), 1 + length: (1, 2, 3)})
    assert api.bake(things, text).max_error <= 1e-4
    frames = [{frame for frame, _ in added_keys(c)} for thing in things for c in curves(thing)]
    assert len(set().union(*frames)) <= max(map(len, frames)) + 1
    for thing, within in ((things[1], 0.01), (things[4], 0.1)):
        played = [play(curve, subframes(1, 1 + length, 101)) for curve in curves(thing)]
        assert abs(np.linalg.norm(played, axis=0) - 1).max() <= within
        error, angle = rotation_miss(curves(thing), core.parse(text), 1, 1 + length)
        assert error <= 1e-4 * angle + 2e-6
