"""Small tables of keys in, keys out, played by sampling each Bézier densely."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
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

from ease_addon.core import parse
from ease_addon.core.keys import BEZIER, CONSTANT, LINEAR, Keys
from ease_addon.core.options import Ease
from ease_addon.core.plan.path import CannotRetimeError, Run, retime, values

pytestmark = pytest.mark.once
ACROSS = ["time", "distance"]


def make_run(channels, interpolation=BEZIER, stops=None):
    """`channels` has (data path, index, frames, values). Handles are level at ends and peaks."""
    keys = Keys.zeros([len(channel[2]) for channel in channels])
    keys.interpolation[:] = interpolation
    taken = np.ones(len(keys), bool)
    taken[keys.bounds[1:] - 1] = False
    for number, (_, _, frames, poses) in enumerate(channels):
        co, rows = np.array([frames, poses], float).T, keys.rows(number)
        width, rise = np.diff(co, axis=0).T
        slope = (rise[:-1] + rise[1:]) / (width[:-1] + width[1:]) * (rise[:-1] * rise[1:] > 0)
        third = np.column_stack([np.ones(len(co)), [0, *slope, 0]]) / 3
        keys.co[rows] = co
        keys.handle_left[rows] = co - third * np.append(1, width)[:, None]
        keys.handle_right[rows] = co + third * np.append(width, 1)[:, None]
    frames = keys.co[:, 0]
    return Run(
        keys,
        taken,
        np.array(stops or [frames.min(), frames.max()], float),
        [channel[0] for channel in channels],
        np.array([channel[1] for channel in channels]),
        np.ones(len(channels), bool),
    )


def vector(path, frames, poses):
    return [(path, index, frames, row) for index, row in enumerate(np.transpose(poses))]


def camera(**options):
    return make_run(vector("location", CAMERA_FRAMES, CAMERA), **options)


def play_pieces(frame, value, interpolation, times):
    t = np.linspace(0, 1, 3001)
    weights = np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3])
    x, y = frame.astype(float), value.astype(float)
    for points in (x, y):
        line = points[:, :1] + (points[:, 3:] - points[:, :1]) * np.linspace(0, 1, 4)
        points[interpolation != BEZIER] = line[interpolation != BEZIER]
    y = np.where(interpolation[:, None] == CONSTANT, y[:, :1], y)
    return np.interp(times, (x @ weights).ravel(), (y @ weights).ravel(), right=value[-1, 3])


def own_path(run, times):
    keys, path = run.keys, []
    for first, end in pairwise(keys.bounds):
        a, b = slice(first, end - 1), slice(first + 1, end)
        points = [keys.co[a], keys.handle_right[a], keys.handle_left[b], keys.co[b]]
        path.append(play_pieces(*np.transpose(points), keys.interpolation[a], times))
    return np.array(path)


def played(run, retimed, times):
    channel = run.keys.channel[retimed.pieces.segment]
    each = (retimed.pieces[channel == number] for number in range(len(run.data_paths)))
    return np.array([play_pieces(p.frame, p.value, p.interpolation, times) for p in each])


def baked(run, ease):
    """`retime`, with what it promises of every result checked."""
    retimed, keys = retime(run, ease), run.keys
    pieces, own = retimed.pieces, keys.co
    opens = np.diff(pieces.segment, prepend=-1) != 0
    closes, rows = np.roll(opens, -1), np.flatnonzero(run.taken)
    assert pieces.segment[opens].tolist() == rows.tolist()
    for ends, side, key in ((opens, 0, rows), (closes, 3, rows + 1)):
        assert (pieces.frame[ends, side] == retimed.frame[key]).all()
        assert (pieces.value[ends, side] == own[key, 1]).all()
    for points in (pieces.frame, pieces.value):
        assert (points[~closes, 3] == points[~opens, 0]).all()
    assert (pieces.frame[:, 3] - pieces.frame[:, 0] > 0.0101).all()
    assert len(set(zip(own[:, 0], retimed.frame, strict=True))) == len(set(own[:, 0]))
    assert (retimed.frame == own[:, 0])[np.isin(own[:, 0], run.stops)].all()
    return retimed


def miss(run, ease, steps=straight_steps, spare=(), retimed=None):
    retimed, errors = retimed or baked(run, ease), []
    for start, end in pairwise(run.stops):
        frames = np.union1d(np.linspace(start, end, 60_001), run.keys.co[:, 0].clip(start, end))
        times = away_from(np.linspace(start, end, 3001), spare)
        path = own_path(run, frames)
        expected = wanted(frames, path, ease.easing, ease.across, times, steps)
        errors.append(worst(played(run, retimed, times), expected, path))
    return max(errors)


def eased(text, across="distance", **options):
    return Ease(parse(text), across=across, **options)


@pytest.mark.parametrize("across", ACROSS)
@pytest.mark.parametrize("easing", ["linear", "smoothstep", "ease-in-out", "ramp", "sine-out"])
def test_a_camera_path_is_true_and_sparse_on_shared_frames(easing, across):
    run, ease = camera(), eased(easing, across)
    retimed = baked(run, ease)
    error = miss(run, ease, retimed=retimed)
    assert error <= 1e-4
    assert retimed.pieces.error.max() == pytest.approx(error, abs=1e-5)
    frames = retimed.pieces.frame[:, 0].reshape(3, -1)
    assert (frames == frames[0]).all()
    assert frames.shape[1] + 1 <= 25


@pytest.mark.parametrize("across", ACROSS)
@pytest.mark.parametrize(
    "easing", ["bounce-out", "expo-in-out", "quint-out", "during(smoothstep, 0.2, 0.7)"]
)
def test_easings_that_turn_back_crawl_or_wait_are_true(easing, across):
    assert miss(camera(), eased(easing, across)) <= 1e-4


@pytest.mark.parametrize("tolerance", [1e-2, 1e-5])
def test_other_tolerances_are_kept(tolerance):
    assert miss(camera(), eased("smoothstep", tolerance=tolerance)) <= tolerance


def test_linear_across_time_adds_and_moves_nothing():
    run = camera()
    retimed = baked(run, eased("linear", "time"))
    assert (retimed.frame == run.keys.co[:, 0]).all()
    assert len(retimed.pieces) == run.taken.sum()


def test_straight_legs_at_a_steady_speed_need_no_added_keys():
    run = make_run(vector("location", [0, 10, 100], [(0, 0), (3, 0), (3, 1)]))
    retimed = baked(run, eased("linear"))
    assert retimed.frame.tolist() == [0, 75, 100] * 2
    assert len(retimed.pieces) == 4


def test_a_key_sits_where_the_move_first_reaches_it():
    run = make_run([("location", 0, [0, 50, 110], [0, 0.9, 1])], LINEAR)
    # The first fall of a bounce is 7.5625 x², and the next two pass 0.9 again.
    assert baked(run, eased("bounce-out")).frame[1] == pytest.approx(110 * (0.9 / 7.5625) ** 0.5)


def test_each_piece_knows_the_frame_of_the_path_that_it_shows():
    retimed = baked(camera(), eased("quad-in", "time"))
    x = (retimed.pieces.frame[:, 0] - 1) / 120
    np.testing.assert_allclose(retimed.pieces.own_frame, 1 + 120 * x**2, atol=1e-4)


@pytest.mark.parametrize("across", ACROSS)
def test_channels_keyed_on_different_frames_share_one_timing(across):
    run = make_run(
        [
            ("location", 0, [1, 30, 100], [0, 4, 5]),
            ("location", 1, [1, 55.5, 80, 100], [0, 1, 4, 9]),
            ("location", 2, [20, 60], [1, 2]),
            ("rotation_euler", 2, [1, 100], [0, 2]),
        ]
    )
    assert miss(run, eased("smoothstep", across), location_steps) <= 1e-4


def test_flat_channels_and_level_segments_get_no_added_keys():
    poses = [(0, 7, 0), (4, 7, 0), (9, 7, 2)]
    run = make_run(vector("location", [1, 20, 90], poses))
    counts = np.bincount(baked(run, eased("sine-in-out")).pieces.segment)
    assert counts[[3, 4, 6]].tolist() == [1, 1, 1]
    assert counts[7] > 1


@pytest.mark.parametrize("across", ACROSS)
def test_a_path_that_does_not_move_keeps_its_keys(across):
    run = make_run(vector("location", [1, 20, 90], [(1, 2)] * 3))
    retimed = baked(run, eased("back-out", across))
    assert retimed.frame.tolist() == [1, 20, 90] * 2
    assert np.ptp(retimed.pieces.value, axis=1).tolist() == [0] * 4


def test_without_location_length_is_the_angle_turned():
    poses = [(1, 0, 0, 0), (0.8, 0.6, 0, 0), (0.5, 0.5, 0.5, 0.5), (-0.6, 0, 0.8, 0)]
    turning = vector('pose.bones["a.b"].rotation_quaternion', [1, 10, 60, 80], poses)
    run = make_run([*turning, ('pose.bones["a.b"].location', 0, [1, 80], [2, 2])])
    assert miss(run, eased("linear"), lambda path: quaternion_steps(path[:4])) <= 1e-4


def test_a_spin_of_many_turns_has_its_whole_length():
    run = make_run([("rotation_euler", 2, [0, 50, 100], [0, 60, 80])], LINEAR)
    assert baked(run, eased("linear")).frame[1] == pytest.approx(75, abs=1e-3)


def test_failing_location_and_rotation_length_is_that_of_the_values():
    run = make_run(vector("scale", CAMERA_FRAMES, CAMERA))
    assert miss(run, eased("smoothstep")) <= 1e-4


@pytest.mark.parametrize("easing", ["linear", "smoothstep"])
@pytest.mark.parametrize("poses", [(0, 0, 3, 5, 9), (0, 4, 4, 4, 9), (0, 2, 5, 9, 9)])
def test_a_pause_takes_no_time_but_its_keys_stay_apart(poses, easing):
    run, ease = make_run([("location", 0, CAMERA_FRAMES, poses)]), eased(easing)
    retimed = baked(run, ease)
    paused = np.flatnonzero(np.diff(poses) == 0)
    assert miss(run, ease, spare=retimed.frame[paused], retimed=retimed) <= 1e-4
    assert retimed.pieces.error.max() <= 1e-4
    if easing == "linear":
        assert np.diff(retimed.frame)[paused].max() < 0.02


def test_what_changes_during_a_pause_jumps():
    poses = [(0, 0, 0), (3, 0, 0), (3, 0, 0), (3, 4, 0)]
    frames = [0, 20, 60, 100]
    run = make_run([*vector("location", frames, poses), ("lens", 0, frames, [20, 30, 50, 60])])
    assert miss(run, eased("linear"), location_steps, spare=[300 / 7]) <= 1e-4


def test_a_cusp_between_keys_gets_one_key():
    run = make_run([("location", 0, [0, 60], [0, 1])])
    run.keys.handle_left[1, 1] = 3
    retimed = baked(run, eased("linear"))
    assert miss(run, eased("linear"), retimed=retimed) <= 1e-4
    assert len(retimed.pieces) == 2


def test_a_closed_loop_has_a_length():
    poses = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]
    assert miss(make_run(vector("location", CAMERA_FRAMES, poses)), eased("linear")) <= 1e-4


@pytest.mark.parametrize("across", ACROSS)
def test_steps_hold_and_pass_over_keys_between_whole_frames(across):
    run, ease = camera(), eased("steps(3)", across)
    retimed = baked(run, ease)
    assert miss(run, ease, spare=[41, 81, 121], retimed=retimed) <= 1e-4
    frames, whole = np.linspace(1, 121, 60_001), np.arange(1.0, 122)
    expected = wanted(frames, own_path(run, frames), ease.easing, across, whole + 1e-9)
    np.testing.assert_allclose(played(run, retimed, whole + 1e-9), expected, atol=1e-4)
    assert len(retimed.pieces) == 3 * 6


@pytest.mark.parametrize("easing", ["back-in-out", "elastic-out", "spring"])
def test_an_overshoot_runs_straight_on_past_the_ends(easing):
    run, ease = make_run(vector("location", [0, 10, 100], [(0, 0), (3, 0), (3, 1)])), eased(easing)
    times = np.linspace(0, 100, 2001)
    way = 4 * ease.easing(times / 100)
    expected = np.array([np.minimum(way, 3), np.maximum(way - 3, 0)])
    assert (abs(played(run, baked(run, ease), times) - expected).max(axis=1) <= [3e-4, 1e-4]).all()


def test_across_time_an_overshoot_keeps_the_speed_that_the_keys_arrive_with():
    times, ease = np.linspace(0, 100, 501), eased("back-out", "time")
    for interpolation, peak in ((LINEAR, 1.1), (BEZIER, 1)):
        run = make_run([("location", 0, [0, 100], [0, 1])], interpolation)
        assert played(run, baked(run, ease), times).max() == pytest.approx(peak, abs=2e-4)


@pytest.mark.parametrize("across", ACROSS)
@pytest.mark.parametrize("stop", [70, 47.5])
def test_the_easing_plays_anew_from_each_stop(across, stop):
    assert miss(camera(stops=[1, stop, 121]), eased("smoothstep", across)) <= 1e-4


def test_a_hold_between_two_stops_is_left_alone():
    run = camera(stops=[1, 70, 90, 121])
    held = run.keys.co[:, 0] == 70
    run.keys.interpolation[held], run.taken[held] = CONSTANT, False
    retimed = baked(run, eased("smoothstep"))
    assert miss(replace(run, stops=run.stops[:2]), eased("smoothstep"), retimed=retimed) <= 1e-4


def test_sampling_keys_every_step_beside_the_roving_keys():
    run, ease = camera(), eased("smoothstep", mode="sample", step=2)
    retimed = baked(run, ease)
    assert set(retimed.pieces.frame[:, 0]) == {*range(1, 121, 2), *retimed.frame[:4]}
    assert (retimed.pieces.interpolation == LINEAR).all()
    assert retimed.pieces.error.max() == pytest.approx(miss(run, ease), rel=0.05)


def test_late_frames_are_as_true():
    run = make_run(vector("location", np.add(CAMERA_FRAMES, 10_000), CAMERA))
    assert miss(run, eased("smoothstep")) <= 1e-4


@pytest.mark.parametrize("across", ACROSS)
def test_the_ghost_shows_the_move_and_the_own_keys_outside_it(across):
    run, ease = camera(), eased("smoothstep", across)
    frames, times = np.linspace(1, 121, 60_001), np.linspace(-5, 130, 200)
    expected = wanted(frames, own_path(run, frames), ease.easing, across, times)[[2, 0, 2]]
    shown = values(run, ease, np.array([2, 0, 2]), np.tile(times, (3, 1)))
    np.testing.assert_allclose(shown, expected, atol=1e-4)


def crowd(lead, frames=CAMERA_FRAMES, count=30):
    """The channels of a lead, and more followers than are fitted one by one."""
    poses = np.random.default_rng(5).normal(size=(count, len(frames)))
    run = make_run([*lead, *(("location", 0, frames, each) for each in poses)])
    return replace(run, leads=np.arange(len(lead) + count) < len(lead))


@pytest.mark.parametrize("across", ACROSS)
@pytest.mark.parametrize("easing", ["linear", "logistic(5)", "bounce-out", "expo-in"])
def test_many_channels_keep_the_time_of_their_lead_on_few_frames(easing, across):
    run, ease = crowd(vector("location", CAMERA_FRAMES, CAMERA)), eased(easing, across)
    retimed = baked(run, ease)
    error = miss(run, ease, location_steps, retimed=retimed)
    assert error <= 1e-4
    assert retimed.pieces.error.max() == pytest.approx(error, abs=1e-5)
    assert len(set(retimed.pieces.frame[:, 0])) < 40


@pytest.mark.parametrize("easing", ["linear", "logistic(5)"])
def test_followers_are_true_where_their_lead_stops_to_turn_round(easing):
    run, ease = crowd([("location", 0, CAMERA_FRAMES, [0, 2, 1, 4, 0])]), eased(easing)
    retimed = baked(run, ease)
    error = miss(run, ease, lambda path: straight_steps(path[:1]), retimed.frame[:5], retimed)
    assert error <= 1e-4


def test_followers_may_be_keyed_on_other_frames_and_with_any_handles():
    run = crowd(vector("location", CAMERA_FRAMES, CAMERA), frames=(1, 40.5, 77, 121))
    run.keys.handle_right[15:, 0] += np.random.default_rng(6).uniform(-5, 15, 120)
    run.keys.interpolation[15::7] = LINEAR
    assert miss(run, eased("smoothstep"), location_steps) <= 1e-4


def test_what_cannot_be_done_is_refused_with_the_reason():
    short = make_run([("location", 0, [0, 100], [0, 1]), ("location", 1, [0, 90], [0, 1])])
    broken = camera()
    broken.keys.co[1, 1] = np.nan
    for run, easing, reason in (
        (short, "bounce-out", "turns back past frame 90"),
        (broken, "linear", "not a finite number"),
        (make_run([("location", 0, np.arange(9) * 0.011, range(9))]), "linear", "too few"),
    ):
        with pytest.raises(CannotRetimeError, match=reason):
            retime(run, eased(easing, "time"))


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.integers(3, 40), *[st.integers(-3, 3)] * 3), min_size=2, max_size=6),
    st.sampled_from(["linear", "smoothstep", "cubic-in", "bounce-out"]),
    st.sampled_from(ACROSS),
    st.sampled_from([BEZIER, LINEAR]),
)
def test_any_path_is_as_true_as_reported(rows, easing, across, interpolation):
    frames, poses = np.cumsum([row[0] for row in rows]), [row[1:] for row in rows]
    run, ease = make_run(vector("location", frames, poses), interpolation), eased(easing, across)
    retimed = baked(run, ease)
    if np.ptp(poses, axis=0).any():
        crowded = retimed.pieces.frame[np.ptp(retimed.pieces.frame, axis=1) < 0.06, 0]
        error = miss(run, ease, spare=crowded, retimed=retimed)
        assert error <= max(1e-4, 1.1 * retimed.pieces.error.max())
