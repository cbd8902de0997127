"""Every ordinary edit has the right result, by following and by a refresh alike."""

import numpy as np
import pytest
from curve_kit import (
    added_keys,
    curves,
    empty,
    file_snapshot,
    key,
    key_at,
    make_curve,
    miss,
    play,
    rotation_miss,
    snapshot,
    subframes,
    users_keys,
)

pytest.importorskip("bpy")
import editing
from editing import between

from ease_addon import api, channels
from ease_addon.core.record.outcomes import Command

POINTS = [(0, 0), (24, 1), (48, 3), (72, 2)]
# One with added keys, and one from handles alone.
LOPSIDED = {"quart-in": lambda x: x**4, "quad-in": lambda x: x**2}


def quart(x):
    return x**4


def follow(curve, command=Command.OTHER, playhead=0.0):
    return channels.follow([curve.id_data], channels.Edit(command, playhead))


@pytest.fixture(params=[follow, api.refresh])
def refit(request):
    return request.param


@pytest.fixture
def curve(bpy):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "quart-in")
    return curve


def eases(curve):
    return [segment.easing for segment in api.inspect(curve).channels[0].segments]


def assert_removable(bpy, curve, points):
    api.unbake(curve)
    for now, plain in zip(snapshot(curve), snapshot(make_curve(bpy, points)), strict=True):
        assert np.array(now[:3]) == pytest.approx(np.array(plain[:3]), abs=1e-4)
        assert now[3:11] == plain[3:11]


@pytest.mark.parametrize("text", LOPSIDED)
@pytest.mark.parametrize(("moved", "by"), [(24, 40), (48, -40), (72, -30), (48, 40), (0, 30)])
def test_a_key_moved_past_its_neighbour_leaves_every_segment_eased(bpy, refit, text, moved, by):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, text)
    editing.move(curve, between(moved, moved), by)
    refit(curve)
    points = sorted((frame + by * (frame == moved), value) for frame, value in POINTS)
    assert users_keys(curve) == points
    for at in range(3):
        assert miss(curve, LOPSIDED[text], *points[at : at + 2]) <= 1e-4
    assert_removable(bpy, curve, points)


@pytest.mark.parametrize("refit", [lambda curve: follow(curve, Command.DELETE), api.refresh])
def test_deleting_a_key_leaves_the_earlier_ease(curve, refit):
    api.bake(curve, "bounce-out", frames=(24, 48))
    editing.delete(curve, between(24, 24))
    refit(curve)
    assert miss(curve, quart, POINTS[0], POINTS[2]) <= 1e-4


@pytest.mark.parametrize("value", [1, 2.5])
def test_a_key_deleted_and_set_again_keeps_the_eases_on_both_sides(bpy, curve, refit, value):
    api.bake(curve, "bounce-out", frames=(0, 24))
    editing.delete(curve, between(24, 24))
    curve.keyframe_points.insert(24, value)
    refit(curve)
    assert eases(curve) == ["bounce-out", "quart-in", "quart-in"]
    assert miss(curve, quart, (24, value), POINTS[2]) <= 1e-4
    assert_removable(bpy, curve, [POINTS[0], (24, value), *POINTS[2:]])


def test_a_key_on_every_frame_of_an_ease_is_not_eased_frame_by_frame(curve, refit):
    before = play(curve, range(25))
    for frame in range(1, 24):
        curve.keyframe_points.insert(frame, before[frame])
    count = len(curve.keyframe_points)
    assert refit(curve).keys_added == 0
    assert "dense" in api.refresh(curve).skipped[0].reason
    assert len(curve.keyframe_points) == count
    assert list(play(curve, range(25))) == list(before)


def test_a_new_key_gets_the_handles_that_it_would_have_had_without_the_bake(bpy, curve, refit):
    curve.keyframe_points.insert(30.5, 2)
    refit(curve)
    assert miss(curve, quart, POINTS[1], (30.5, 2)) <= 1e-4
    assert miss(curve, quart, (30.5, 2), POINTS[2]) <= 1e-4
    assert_removable(bpy, curve, sorted([*POINTS, (30.5, 2)]))


@pytest.mark.parametrize("text", [*LOPSIDED, "steps(3)", "spring(0.5)"])
@pytest.mark.parametrize("pivot", [0, 36, 100])
@pytest.mark.parametrize("points", [POINTS, POINTS[:2]])
def test_mirrored_keys_play_backwards(bpy, refit, text, pivot, points):
    curve = make_curve(bpy, points)
    api.bake(curve, text)
    times = subframes(0.25, points[-1][0] - 0.25, 48)
    before = play(curve, times)
    editing.mirror(curve, between(0, 72), pivot)
    refit(curve)
    assert play(curve, 2 * pivot - times) == pytest.approx(before, abs=4e-4)
    assert_removable(bpy, curve, sorted((2 * pivot - frame, value) for frame, value in points))


@pytest.mark.parametrize("text", LOPSIDED)
@pytest.mark.parametrize("own_only", [False, True])
@pytest.mark.parametrize("factor", [-1, 0.25, 2])
def test_keys_scaled_in_the_dope_sheet_play_the_same_motion(bpy, refit, text, own_only, factor):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, text)
    times = subframes(0, 72, 145)
    before, bpy.context.scene.frame_current = play(curve, times), 0
    editing.select(curve, between(0, 72, own_only))
    with editing.editor("DOPESHEET_EDITOR"):
        bpy.ops.transform.transform(mode="TIME_SCALE", value=(factor, 0, 0, 0))
    refit(curve)
    assert play(curve, times * factor) == pytest.approx(before, abs=4e-4)
    assert_removable(bpy, curve, sorted((frame * factor, value) for frame, value in POINTS))


@pytest.mark.parametrize("text", LOPSIDED)
def test_the_segments_around_a_mirrored_one_keep_their_eases(bpy, refit, text):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "sine-in")
    api.bake(curve, text, frames=(24, 48))
    api.bake(curve, "expo-in", frames=(48, 72))
    editing.mirror(curve, between(24, 48), 36)
    refit(curve)
    assert eases(curve) == ["sine-in", text.replace("-in", "-out"), "expo-in"]


@pytest.mark.parametrize("text", LOPSIDED)
def test_a_mirrored_copy_makes_a_way_there_and_back(bpy, refit, text):
    curve = make_curve(bpy, POINTS[:2])
    api.bake(curve, text)
    editing.duplicate(curve, between(0, 24), 100)
    editing.mirror(curve, between(100, 124), 74)
    refit(curve)
    assert set(users_keys(curve)) == {(0, 0), (24, 1), (48, 0)}
    assert miss(curve, LOPSIDED[text], (0, 0), (24, 1)) <= 1e-4
    assert play(curve, 48 - subframes(0, 24)) == pytest.approx(
        play(curve, subframes(0, 24)), abs=2e-4
    )


@pytest.mark.parametrize("text", LOPSIDED)
@pytest.mark.parametrize("own_only", [False, True])
@pytest.mark.parametrize("source", ["untouched", "revised", "removed"])
def test_a_segment_pasted_on_another_object_is_a_bake_too(bpy, refit, text, own_only, source):
    curve, other = make_curve(bpy, POINTS), make_curve(bpy, [(0, 5)])
    api.bake(curve, text)
    editing.copy(curve, between(24, 48, own_only))
    if source == "revised":
        editing.move(curve, between(48, 48), 3)
        refit(curve)
    elif source == "removed":
        api.unbake(curve)
    editing.paste(other, 100)
    refit(other)
    editing.move(other, between(124, 124), 10, 1)
    refit(other)
    assert eases(other) == [None, text]
    assert miss(other, LOPSIDED[text], (100, 1), (134, 4)) <= 1e-4
    assert_removable(bpy, other, [(0, 5), (100, 1), (134, 4)])


def test_an_added_key_copied_without_its_segment_stays(curve, refit):
    frame, value = added_keys(curve)[0]
    editing.duplicate(curve, between(frame, frame), 100)
    refit(curve)
    api.unbake(curve)
    assert added_keys(curve) == [(frame + 100, value)]


def test_a_key_that_plays_back_or_elastic_keeps_those_settings_and_is_known(bpy, refit):
    for interpolation in ("BACK", "ELASTIC"):
        curve = make_curve(bpy, POINTS)
        key_at(curve, 24).interpolation = interpolation
        before = play(curve, subframes(24, 48))
        api.bake(curve, "quart-in", frames=(0, 24))
        assert list(play(curve, subframes(24, 48))) == list(before)
        editing.move(curve, between(24, 24), 5, 1)
        refit(curve)
        assert miss(curve, quart, (0, 0), (29, 2)) <= 1e-4
        api.unbake(curve)
        assert key_at(curve, 29).handle_left_type == "AUTO_CLAMPED"


def lift_an_added_key(curve):
    editing.move(curve, between(*[added_keys(curve)[0][0]] * 2), 0, 0.2)


def retime_an_added_key(curve):
    editing.move(curve, between(*[added_keys(curve)[0][0]] * 2), 0.5)


def delete_an_added_key(curve):
    editing.delete(curve, between(*[added_keys(curve)[0][0]] * 2))


def lengthen_a_handle(curve):
    key_at(curve, 0).handle_right.x += 0.5


@pytest.mark.parametrize(
    "polish", [lift_an_added_key, retime_an_added_key, delete_an_added_key, lengthen_a_handle]
)
def test_polish_is_said_once_and_stretched_with_its_ends_until_a_refresh(curve, polish):
    polish(curve)
    x, count = np.linspace(0, 1, 49), len(curve.keyframe_points)
    shaped = play(curve, 24 * x)
    (line,) = follow(curve).warnings
    assert "frames 0–24" in line
    assert "Refresh" in line
    assert list(play(curve, 24 * x)) == list(shaped)
    editing.move(curve, between(24, 24), 2, 1)
    report = follow(curve)
    assert (report.segments, report.warnings) == (2, ())
    assert play(curve, 26 * x) == pytest.approx(2 * shaped, abs=1e-5)
    assert len(curve.keyframe_points) == count + report.keys_added - report.keys_removed
    assert channels.Session(channels.find(curve)).polished() == 1
    api.refresh(curve)
    assert miss(curve, quart, (0, 0), (26, 2)) <= 1e-4
    editing.move(curve, between(26, 26), 2)
    assert follow(curve).segments == 2


@pytest.mark.parametrize(
    ("preview", "only_own"), [("CONSTANT", False), ("CONSTANT", True), ("LINEAR", False)]
)
def test_a_stepped_preview_is_left_alone_and_the_ease_returns_after_it(curve, preview, only_own):
    def interpolate(kind):
        editing.select(curve, lambda key: not only_own or key.type != "GENERATED")
        with editing.editor():
            editing.bpy.ops.graph.interpolation_type(type=kind)
        assert not (report := follow(curve)) or not report.warnings

    interpolate(preview)
    editing.move(curve, between(24, 24), 2, 1)
    follow(curve)
    assert {key.interpolation for key in curve.keyframe_points} == {preview}
    if preview == "CONSTANT":
        assert set(play(curve, range(73))) == {0, 2, 3}
    interpolate("BEZIER")
    assert miss(curve, quart, (0, 0), (26, 2)) <= 1e-4
    assert channels.Session(channels.find(curve)).polished() == 0


def test_the_object_moves_at_once_when_only_handles_change(bpy):
    curve = make_curve(bpy, POINTS)
    bpy.context.scene.frame_set(12)
    for text, value in (("quad-in", 0.25), ("quad-out", 0.75)):
        api.bake(curve, text)
        bpy.context.view_layer.update()
        assert bpy.data.objects["Empty"].location.x == pytest.approx(value, abs=1e-4)


def test_a_round_trip_through_degrees_or_strip_time_is_no_polish(curve):
    for point in curve.keyframe_points:
        for name in ("co", "handle_left", "handle_right"):
            x, y = np.float32(getattr(point, name))
            setattr(
                point, name, (x + np.float32(1001) - 1001, y * np.float32(57.3) / np.float32(57.3))
            )
    report = follow(curve)
    assert not (report and report.warnings)


def test_keying_on_top_of_added_keys_divides_every_component(bpy):
    thing = empty(bpy)
    key(thing, "location", {0: (0, 0, 0), 24: (1, 2, 3)})
    api.bake(thing, "quart-in")
    frame = int(added_keys(curves(thing)[0])[0][0])
    bpy.context.scene.frame_set(frame)
    thing.location.x = 5
    thing.keyframe_insert("location")
    report = follow(curves(thing)[0], Command.POSE, frame)
    assert (report.segments, report.warnings) == (6, ())
    assert [[f for f, _ in users_keys(c)] for c in curves(thing)] == [[0, frame, 24]] * 3


def test_a_rotation_follows_an_edit_of_one_of_its_channels(bpy, refit):
    thing = empty(bpy)
    key(thing, "rotation_quaternion", {0: (1, 0, 0, 0), 24: (0.6, 0.8, 0, 0)})
    api.bake(thing, "quart-in")
    editing.move(curves(thing)[2], between(24, 24), 0, 0.5)
    refit(curves(thing)[2])
    error, angle = rotation_miss(curves(thing), quart, 0, 24)
    assert error <= 1e-4 * angle


def test_following_touches_only_what_was_edited_and_keeps_the_selection(curve):
    editing.move(curve, between(72, 72), 9)
    before = snapshot(curve)
    assert follow(curve).segments == 1
    earlier = sum(row[0][0] < 48 for row in before)
    assert [row[:8] for row in snapshot(curve)[:earlier]] == [row[:8] for row in before[:earlier]]
    assert [key.co.x for key in curve.keyframe_points if key.select_control_point] == [81]


def test_following_does_nothing_where_nothing_was_edited_or_baked(bpy, curve):
    plain = make_curve(bpy, POINTS)
    before = file_snapshot(bpy)
    assert follow(curve) is follow(plain) is None
    assert file_snapshot(bpy) == before


def test_an_ease_is_out_of_date_from_the_edit_until_it_is_fitted(curve):
    def outdated():
        return channels.Session(channels.find(curve)).outdated()

    assert outdated() == 0
    editing.move(curve, between(24, 24), 3)
    assert outdated() == 2
    api.bake(curve, "ease", frames=(0, 27))
    assert outdated() == 1
    assert follow(curve).segments == 1
    assert outdated() == 0


def test_the_animators_own_keys_are_told_from_added_and_other_generated_ones(curve):
    curve.keyframe_points.insert(90, 1).type = "GENERATED"
    (own,) = channels.own_keys([curve])
    frames = np.array([key.co.x for key in curve.keyframe_points])
    assert list(frames[own]) == [0, 24, 48, 72, 90]


def test_a_changed_sample_is_polish_and_no_stepped_preview(bpy):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "steps(4)")
    editing.move(curve, between(6, 6), 0, 0.1)
    shaped = added_keys(curve)
    assert "kept as you made it" in follow(curve).warnings[0]
    assert added_keys(curve) == shaped


@pytest.mark.parametrize("moved", [(40 / 3, 0), (0, 5), (-20, 0)])
def test_an_unbaked_neighbour_adapts_as_it_would_without_the_bake(bpy, refit, moved):
    baked, plain = make_curve(bpy, POINTS), make_curve(bpy, POINTS)
    api.bake(baked, "quart-in", frames=(0, 24))
    for by in ((22, 0), (-22, 0), moved):
        at = users_keys(plain)[1][0]
        for curve in (baked, plain):
            editing.move(curve, between(at, at), *by)
        refit(baked)
        frames = subframes(users_keys(plain)[1][0], 72)
        assert play(baked, frames) == pytest.approx(play(plain, frames), abs=1e-5)


def test_a_key_moved_back_past_added_ones_leaves_its_neighbours_handle_right(bpy, refit):
    baked, plain = make_curve(bpy, POINTS[:3]), make_curve(bpy, POINTS[:3])
    api.bake(baked, "quart-in", frames=(0, 24))
    for curve in (baked, plain):
        editing.move(curve, between(24, 24), -20)
    refit(baked)
    assert key_at(baked, 48).handle_left[:] == pytest.approx(key_at(plain, 48).handle_left[:])


def test_a_curves_two_keys_may_be_mirrored_about_one_of_them(bpy, refit):
    curve = make_curve(bpy, POINTS[:2])
    api.bake(curve, "quart-in")
    editing.move(curve, between(0, 0), 48)
    refit(curve)
    assert eases(curve) == ["quart-out"]


@pytest.mark.parametrize("handles", ["AUTO_CLAMPED", "AUTO", "VECTOR"])
@pytest.mark.parametrize("moved", [0, 24, 72])
def test_linear_extrapolation_adapts_as_it_would_without_the_bake(bpy, refit, handles, moved):
    baked, plain = make_curve(bpy, POINTS), make_curve(bpy, POINTS)
    for curve in (baked, plain):
        curve.extrapolation = "LINEAR"
        for point in curve.keyframe_points:
            point.handle_left_type = point.handle_right_type = handles
        curve.update()
    api.bake(baked, "quart-in")
    for curve in (baked, plain):
        editing.move(curve, between(moved, moved), 0, 9)
    refit(baked)
    assert play(baked, [-50, 150]) == pytest.approx(play(plain, [-50, 150]), abs=1e-3)


def test_remove_during_a_stepped_preview_leaves_the_keys_constant(curve):
    for point in curve.keyframe_points:
        point.interpolation = "CONSTANT"
    follow(curve)
    api.unbake(curve)
    assert [point.interpolation for point in curve.keyframe_points] == ["CONSTANT"] * len(POINTS)
