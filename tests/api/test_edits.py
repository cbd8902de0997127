"""A bake survives the animator's later edits, and never takes their keys."""

import numpy as np
import pytest
from curve_kit import (
    added_keys,
    armature,
    curves,
    file_snapshot,
    key,
    key_at,
    logistic5,
    make_curve,
    miss,
    reload,
    snapshot,
    users_keys,
)

pytest.importorskip("bpy")
from ease_addon import api, channels, core

POINTS = [(0, 0), (24, 1), (48, 0), (72, 1)]


@pytest.fixture
def curve(bpy):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "logistic(5)")
    return curve


def transform(curve, scale=(1, 1), shift=(0, 0), snap=False, after=-np.inf):
    for point in curve.keyframe_points:
        if point.co.x >= after:
            rounding = round(point.co.x * scale[0]) - point.co.x * scale[0] if snap else 0
            for name in ("co", "handle_left", "handle_right"):
                moved = np.array(getattr(point, name)) * scale + shift + [rounding, 0]
                setattr(point, name, moved)
    curve.update()


def assert_as_if_fresh(bpy, curve, points):
    """Refresh gives a fresh bake's keys, and unbake the curve as if never baked."""
    fresh = make_curve(bpy, points)
    plain = snapshot(fresh)
    api.bake(fresh, "logistic(5)")
    report = api.refresh(curve)
    assert (report.segments, report.skipped) == (len(points) - 1, ())
    assert users_keys(curve) == users_keys(fresh)
    assert added_keys(curve) == added_keys(fresh)
    assert miss(curve, logistic5, *points[-2:]) <= 1e-4
    api.unbake(curve)
    assert snapshot(curve) == plain
    assert not curve.id_data.keys()


@pytest.mark.parametrize("attribute", ["co", "co_ui"])
@pytest.mark.parametrize("moved", [(24, 5), (29.5, 1), (9, 1), (44, -2), (24, 0.5)])
def test_refresh_follows_a_moved_end_key(bpy, curve, moved, attribute):
    setattr(key_at(curve, 24), attribute, moved)
    if attribute == "co_ui":
        curve.update()
    assert_as_if_fresh(bpy, curve, [POINTS[0], moved, *POINTS[2:]])


@pytest.mark.parametrize(
    "change",
    [
        {"shift": (100, 0)},
        {"shift": (48, 0)},
        {"shift": (0, 3.7)},
        {"scale": (2, 1)},
        {"scale": (0.7, 1), "snap": True},
        {"scale": (1, -3)},
        {"scale": (1.5, 2.5), "shift": (1001, 9)},
        {"shift": (24, 0), "after": 37},
    ],
    ids=str,
)
def test_refresh_follows_a_shifted_or_scaled_run(bpy, curve, change):
    transform(curve, **change)
    assert_as_if_fresh(bpy, curve, users_keys(curve))


def test_free_handles_come_back_scaled_with_the_run(bpy):
    curve, twin = (make_curve(bpy, POINTS, ["FREE"] * 4) for _ in range(2))
    api.bake(curve, "logistic(5)", frames=(24, 48))
    for each in (curve, twin):
        key_at(each, 24).handle_left.y = 0.25
        transform(each, scale=(2, 4), shift=(3, 1))
    api.unbake(curve)
    for now, wanted in zip(snapshot(curve), snapshot(twin), strict=True):
        assert np.array(now[:3]) == pytest.approx(np.array(wanted[:3]), abs=1e-4)


def test_refresh_eases_a_flat_segment_that_has_been_given_a_change(bpy):
    curve = make_curve(bpy, [(0, 1), (24, 1)])
    api.bake(curve, "logistic(5)")
    key_at(curve, 24).co_ui.y = 3
    assert_as_if_fresh(bpy, curve, [(0, 1), (24, 3)])


@pytest.mark.parametrize("kind", ["KEYFRAME", "GENERATED"])
@pytest.mark.parametrize("on_ours", [False, True])
@pytest.mark.parametrize("operation", [api.unbake, api.refresh, lambda c: api.bake(c, "ease")])
def test_a_key_put_inside_a_bake_is_never_deleted(curve, kind, on_ours, operation):
    frame = added_keys(curve)[1][0] if on_ours else 12.5
    curve.keyframe_points.insert(frame, 0.75).type = kind
    operation(curve)
    api.unbake(curve)
    assert [tuple(point.co) for point in curve.keyframe_points] == sorted([*POINTS, (frame, 0.75)])


def test_refresh_eases_both_sides_of_a_new_key_and_says_so(curve):
    curve.keyframe_points.insert(12.5, 0.75)
    report = api.refresh(curve)
    assert "divides" in report.warnings[0]
    assert miss(curve, logistic5, (0, 0), (12.5, 0.75)) <= 1e-4
    assert miss(curve, logistic5, (12.5, 0.75), (24, 1)) <= 1e-4


def test_another_tools_generated_keys_bound_segments_and_stay(bpy):
    curve = make_curve(bpy, POINTS)
    for point in curve.keyframe_points:
        point.type = "GENERATED"
    assert api.bake(curve, "logistic(5)").segments == 3
    transform(curve, shift=(5, 2))
    api.unbake(curve)
    assert added_keys(curve) == [(frame + 5, value + 2) for frame, value in POINTS]


def test_another_tools_key_is_not_taken_for_a_deleted_one_of_the_same_value(bpy):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "steps(2)", frames=(0, 24))
    curve.keyframe_points.remove(key_at(curve, 12))
    curve.keyframe_points.insert(30, 0.5).type = "GENERATED"
    api.unbake(curve)
    assert added_keys(curve) == [(30, 0.5)]


def test_deleted_added_keys_come_back_with_refresh(bpy, curve):
    for frame, _ in added_keys(curve)[::2]:
        curve.keyframe_points.remove(key_at(curve, frame))
    assert_as_if_fresh(bpy, curve, POINTS)


@pytest.mark.parametrize("gone", [0, 24, 72])
def test_a_deleted_key_takes_its_added_keys_with_it(bpy, curve, gone):
    curve.keyframe_points.remove(key_at(curve, gone))
    assert_as_if_fresh(bpy, curve, [point for point in POINTS if point[0] != gone])


@pytest.mark.parametrize("gone", [0, 24, 72])
def test_remove_clears_what_a_deleted_key_has_left(bpy, curve, gone):
    curve.keyframe_points.remove(key_at(curve, gone))
    api.unbake(curve)
    assert snapshot(curve) == snapshot(make_curve(bpy, [p for p in POINTS if p[0] != gone]))


@pytest.mark.parametrize("operation", [api.refresh, api.unbake])
def test_with_all_the_animators_keys_the_added_ones_go_too(curve, operation):
    for frame, _ in POINTS:
        curve.keyframe_points.remove(key_at(curve, frame))
    left = len(curve.keyframe_points)
    report = operation(curve)
    assert (report.segments, report.keys_removed) == (0, left)
    assert f"{left} keys removed" in report.summary()
    assert not curve.keyframe_points
    assert not curve.id_data.keys()


def test_a_curve_keyed_anew_does_not_inherit_the_bake(curve):
    curve.keyframe_points.clear()
    for frame, value in POINTS:
        curve.keyframe_points.insert(frame + 1, value + 5)
    before = snapshot(curve)
    assert api.refresh(curve).segments == api.unbake(curve).segments == 0
    assert snapshot(curve) == before
    assert not curve.id_data.keys()


def test_the_animators_edit_of_a_neighbouring_handle_outlives_unbake(bpy):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "logistic(5)", frames=(0, 24))
    key_at(curve, 24).handle_right = (30, 2)
    api.unbake(curve)
    curve.update()
    assert tuple(key_at(curve, 24).handle_right) == (30, 2)


def test_a_key_added_next_door_leaves_no_trace_of_the_bake(bpy):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "logistic(5)", frames=(0, 24))
    curve.keyframe_points.insert(30, 4)
    api.unbake(curve)
    assert key_at(curve, 24).handle_right_type == "AUTO_CLAMPED"


@pytest.fixture
def rig(bpy):
    rig = armature(bpy, ["L", "R"])
    for size, bone in enumerate(rig.pose.bones, 1):
        key(bone, "location", {1: (0, 0, 0), 25: (size, 1, 0)})
    return rig


@pytest.mark.parametrize("text", ["logistic(5)", "ease"])
@pytest.mark.parametrize("renames", [[("L", 'a."b"]')], [("L", "x"), ("R", "L"), ("x", "R")]])
@pytest.mark.parametrize("edited", [False, True])
def test_a_renamed_bone_keeps_its_bake(rig, text, renames, edited):
    before = [snapshot(curve) for curve in curves(rig)]
    api.bake(rig.pose.bones["L"], text)
    for old, new in renames:
        rig.data.bones[old].name = new
    if edited:
        key_at(curves(rig)[0], 25).co_ui.y = 7
    assert api.unbake(rig.pose.bones[1]).segments == 0
    assert api.unbake(rig.pose.bones[0]).segments == 3
    assert [snapshot(curve) for curve in curves(rig)][edited:] == before[edited:]
    assert not added_keys(curves(rig)[0])
    assert not rig.animation_data.action.keys()


def test_the_last_unbake_forgets_deleted_curves(rig):
    api.bake(rig, "logistic(5)")
    action = rig.animation_data.action
    bag = action.layers[0].strips[0].channelbags[0] if hasattr(action, "layers") else action
    bag.fcurves.remove(bag.fcurves[0])
    assert api.unbake(rig).segments == 5
    assert not action.keys()


def test_a_duplicated_action_has_its_own_record(curve):
    baked, copy = snapshot(curve), curve.id_data.copy()
    assert api.unbake(copy).segments == 3
    assert snapshot(curve) == baked
    assert api.unbake(curve).segments == 3


def test_a_bake_is_taken_back_after_reopening_or_appending(bpy, rig, tmp_path):
    before = file_snapshot(bpy)
    api.bake(rig, "logistic(5)")
    reload(bpy, tmp_path)
    api.unbake(bpy.data.objects["Rig"])
    assert file_snapshot(bpy) == before
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "reloaded.blend")) as (source, into):
        into.actions = source.actions
    api.unbake(bpy.data.actions)
    assert file_snapshot(bpy) == before


@pytest.mark.parametrize(
    ("field", "value", "reason"),
    [
        ("version", 4, "newer"),
        ("version", "one", "damaged"),
        ("keys", "AAAA", "damaged"),
        ("channels", 5, "damaged"),
        ("eases", "[]", "damaged"),
        ("eases", '[{"easing": "nonsense"}]', "damaged"),
        (None, "text", "damaged"),
        (None, [1, 2], "damaged"),
    ],
)
def test_an_unreadable_record_is_skipped_and_kept(bpy, curve, field, value, reason):
    if field:
        record = curve.id_data["ease_record"].to_dict()
        (record if field == "version" else record["parts"][0])[field] = value
        value = record
    del curve.id_data["ease_record"]
    curve.id_data["ease_record"] = value
    key_at(curve, 24).co.y = 5
    before = snapshot(curve)
    for report in (api.bake(curve, "ease"), api.refresh(curve), api.unbake(curve)):
        assert report.segments == 0
        assert reason in report.skipped[0].reason
    assert snapshot(curve) == before
    assert "ease_record" in curve.id_data


def snap_to_frames(bpy, curve):
    """Blender's own operator, which merges the keys that land together."""
    window = bpy.context.window_manager.windows[0]
    area = window.screen.areas[0]
    area.type = "GRAPH_EDITOR"
    area.spaces.active.dopesheet.show_only_selected = False
    region = next(region for region in area.regions if region.type == "WINDOW")
    count = len(curve.keyframe_points)
    with bpy.context.temp_override(window=window, area=area, region=region):
        bpy.ops.graph.select_all(action="SELECT")
        bpy.ops.graph.snap(type="NEAREST_FRAME")
    assert len(curve.keyframe_points) < count


@pytest.mark.parametrize("operation", [api.refresh, api.unbake])
@pytest.mark.parametrize(
    ("text", "scale"),
    [("step-start", 1), ("linear(1, 0)", 1), ("elastic-out", 0.125), ("spring(.5)", 0.125)],
)
def test_poses_come_back_after_snapping_merged_added_keys_into_them(bpy, operation, text, scale):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, text)
    transform(curve, scale=(scale, 1))
    snap_to_frames(bpy, curve)
    wanted = [(frame * scale, value) for frame, value in POINTS]
    assert users_keys(curve) != wanted
    report = operation(curve)
    assert report.segments == 3
    assert any("put back" in warning for warning in report.warnings)
    api.unbake(curve)
    assert [row[:7] for row in snapshot(curve)] == [
        row[:7] for row in snapshot(make_curve(bpy, wanted))
    ]


@pytest.mark.parametrize("scale", [1, 2, -1])
@pytest.mark.parametrize("inserted", [False, True])
def test_each_ease_stays_with_its_segment_through_several_edits(bpy, scale, inserted):
    texts = ["ease-in", "logistic(5)", "ease-out"]
    curve = make_curve(bpy, [(0, 3), (24, 2), (48, 1), (72, 0)])
    for at, text in enumerate(texts):
        api.bake(curve, text, frames=(24 * at, 24 * at + 24))
    if inserted:
        curve.keyframe_points.insert(90, 0.3)
    transform(curve, scale=(1, scale), shift=(5, 0))
    transform(curve, shift=(5, 0), after=29)
    assert not api.refresh(curve).skipped
    segments = api.inspect(curve).channels[0].segments
    assert [core.parse(segment.easing) for segment in segments[:3]] == [*map(core.parse, texts)]
    api.unbake(curve)
    assert not added_keys(curve)


@pytest.mark.parametrize("operator", ["slot_new_for_id", "separate_slots"])
def test_a_bake_follows_its_slot_when_that_is_copied_or_moved(bpy, curve, operator):
    if not hasattr(bpy.types, "ActionSlot"):
        pytest.skip("this Blender has no action slots")
    thing = bpy.data.objects["Empty"]
    with bpy.context.temp_override(animated_id=thing, active_object=thing, object=thing):
        getattr(bpy.ops.anim, operator)()
    assert api.bake(thing, "smoothstep(3)").segments == 3
    assert api.unbake(thing).segments == 3
    assert channels.curves_of(thing)[0].keyframe_points[1].co[:] == POINTS[1]


def test_generated_keys_that_no_record_claims_are_pointed_out(curve):
    del curve.id_data["ease_record"]
    for report in (api.unbake(curve), api.bake(curve, "ease")):
        assert "count as yours" in report.warnings[0]
