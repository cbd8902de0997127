"""One clock for several things, judged against what their keys played before the bake."""

import numpy as np
import pytest
from curve_kit import (
    armature,
    curves,
    empty,
    file_snapshot,
    key,
    play,
    reload,
    snapshot,
    subframes,
    users_keys,
)
from path_kit import CAMERA, CAMERA_FRAMES, away_from, location_steps, wanted, worst

from ease_addon import api, channels
from ease_addon.channels import curves_of
from ease_addon.core import EaseError, parse
from ease_addon.core.options import Ease

across_both = pytest.mark.parametrize("across", ["time", "distance"])
TARGET = ((5, 0, 0), (6, 2, 1), (4, 3, 3), (1, 5, 2), (0, 9, 4))
LENSES = (20, 26, 35, 60, 85)


def posed(values):
    return dict(zip(CAMERA_FRAMES, values, strict=True))


def shot(bpy):
    """A camera that zooms, and the empty that it looks at."""
    camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Lens"))
    bpy.context.scene.collection.objects.link(camera)
    target = empty(bpy, "Target")
    key(camera, "location", posed(CAMERA))
    key(camera.data, "lens", posed(LENSES))
    key(target, "location", posed(TARGET))
    return camera, target


def led_shot(bpy, across="distance"):
    camera, target = shot(bpy)
    api.bake([camera, target], "smoothstep", across=across, lead=camera)
    return camera, target


def posed_rig(bpy, bones=4):
    rig, random = armature(bpy, [f"Bone{n}" for n in range(bones)]), np.random.default_rng(4)
    for number, bone in enumerate(rig.pose.bones):
        key(bone, "location", posed(random.normal(size=(5, 3)) if number else CAMERA))
        key(bone, "rotation_quaternion", posed(1 + random.uniform(size=(5, 4))))
        key(bone, "scale", posed(1 + random.uniform(size=(5, 3))))
    return rig


def all_of(*things):
    return [c for thing in things for owner in channels.owners(thing) for c in curves_of(owner)]


def miss(things, easing="smoothstep", across="distance", span=(1, 121)):
    """Against the path that Remove gives back, with length measured on its first three curves."""
    poses = [frame for frame, _ in users_keys(all_of(*things)[0])]
    times, frames = away_from(subframes(*span, 397), poses, 0.02), subframes(*span, 7201)
    played = np.array([play(curve, times) for curve in all_of(*things)])
    api.unbake(things)
    path = np.array([play(curve, frames) for curve in all_of(*things)])
    return worst(played, wanted(frames, path, parse(easing), across, times, location_steps), path)


def poses(*things):
    """The frames of the animator's keys, which have to be the same in every curve."""
    (frames,) = {tuple(frame for frame, _ in users_keys(curve)) for curve in all_of(*things)}
    return frames


def own_key(curve, number):
    return [point for point in curve.keyframe_points if point.type != "GENERATED"][number]


def move(thing_curves, number, frames=0.0, value=0.0):
    for curve in thing_curves:
        point = own_key(curve, number)
        point.co_ui = point.co.x + frames, point.co.y + value
        curve.update()


def follow(owner):
    return channels.follow([owner.animation_data.action])


def leads(target):
    return {s.lead for channel in api.inspect(target).channels for s in channel.segments}


def snapshots(*things):
    return [snapshot(curve) for curve in all_of(*things)]


@across_both
def test_the_lens_goes_by_the_cameras_clock_without_any_option(bpy, across):
    camera, _ = shot(bpy)
    assert not api.bake(camera, "smoothstep", across=across).warnings
    assert leads(camera) == {None}
    assert miss([camera], across=across) <= 1e-4


def test_shape_keys_and_materials_go_by_their_objects_clock_after_an_edit_too(bpy):
    bpy.ops.mesh.primitive_cube_add()
    cube, paint = bpy.context.object, bpy.data.materials.new("Paint")
    cube.data.materials.append(paint)
    cube.shape_key_add()
    key(cube, "location", posed(CAMERA))
    key(cube.shape_key_add(), "value", posed([0, 0.2, 0.5, 0.9, 1]))
    key(paint, "roughness", posed([1, 0.8, 0.3, 0.2, 0]))
    api.bake(cube, "smoothstep", across="distance")
    move(curves_of(cube), 1, value=3)
    follow(cube)
    assert len(all_of(cube)) == 5
    assert miss([cube]) <= 1e-4


@across_both
def test_all_that_is_taken_shares_the_leads_clock_and_remove_gives_it_back(bpy, across):
    camera, target = shot(bpy)
    before = file_snapshot(bpy)
    report = api.bake([target, camera], "ease-in-out", across=across, lead=camera)
    assert (report.segments, report.skipped, report.warnings) == (28, (), ())
    assert poses(camera, target) != CAMERA_FRAMES
    assert leads(target) == leads(camera) == {"Camera"}
    assert miss([camera, target], "ease-in-out", across) <= 1e-4
    assert file_snapshot(bpy) == before


def test_the_move_spans_the_first_and_last_key_of_any_of_them(bpy):
    camera, target = shot(bpy)
    key(target, "location", {151: (0, 9, 9)})
    api.bake([camera, target], "smoothstep", across="time", lead=camera)
    assert miss([camera, target], across="time", span=(1, 151)) <= 1e-4


def test_a_world_can_follow(bpy):
    camera, _ = shot(bpy)
    world = bpy.data.worlds.new("Sky")
    key(world, "color", posed(np.array(TARGET) / 10))
    api.bake([camera, world], "smoothstep", across="distance", lead=camera)
    move(curves_of(camera), 1, value=2)
    follow(camera)
    assert miss([camera, world]) <= 1e-4


@pytest.mark.parametrize("update", [follow, api.refresh])
def test_editing_the_lead_retimes_the_others_after_renaming_and_reopening(bpy, tmp_path, update):
    camera, target = led_shot(bpy)
    camera.name, target.name = "Eye", "Aim"
    camera.animation_data.action.name = "Take 2"
    reload(bpy, tmp_path)
    camera, target = bpy.data.objects["Eye"], bpy.data.objects["Aim"]
    assert leads(target) == {"Eye"}
    before = poses(camera, target)
    move(curves_of(camera), 1, value=3)
    assert not update(camera).warnings
    assert poses(camera, target) != before
    assert miss([camera, target]) <= 1e-4


@across_both
def test_a_rig_keeps_its_poses_on_few_columns(bpy, across):
    rig = posed_rig(bpy)
    report = api.bake(rig, "logistic(5)", across=across, lead=rig.pose.bones[0])
    assert not report.warnings
    assert len(poses(rig)) == 5
    assert len({point.co.x for curve in curves(rig) for point in curve.keyframe_points}) <= 25
    assert miss([rig], "logistic(5)", across) <= 1e-4


def test_a_whole_move_of_many_bones_needs_no_lead_and_one_refusal_spoils_no_other(bpy):
    rig = posed_rig(bpy, 5)
    curves(rig)[-1].keyframe_points[1].handle_left = 10, np.nan
    assert api.bake(rig, "smoothstep", across="time").segments == 4 * 40
    api.unbake(rig)
    curves(rig)[-1].keyframe_points[1].handle_left = 10, 1
    curves(rig)[-1].update()
    api.bake(rig, "smoothstep", across="time")
    assert len({point.co.x for curve in curves(rig) for point in curve.keyframe_points}) <= 20
    assert miss([rig], across="time") <= 1e-4


@pytest.mark.parametrize("edited", [0, 2])
def test_a_renamed_bone_still_leads(bpy, edited):
    rig = posed_rig(bpy)
    api.bake(rig, "smoothstep", across="distance", lead=rig.pose.bones[0])
    rig.data.bones[0].name = "Hips"
    assert leads(rig.pose.bones[2]) == {"Rig: Hips"}
    move(curves(rig)[10 * edited :][:3], 2, value=1)
    assert not api.refresh(rig.pose.bones[2]).warnings
    assert miss([rig]) <= 1e-4


@pytest.mark.parametrize("who", [0, 1])
@pytest.mark.parametrize(
    ("number", "frames", "span"), [(-1, 30, (1, 151)), (-1, -70, (1, 51)), (0, -24, (-23, 121))]
)
def test_an_end_that_is_moved_takes_its_pose_along(bpy, who, number, frames, span):
    things = led_shot(bpy)
    move(curves_of(things[who]), number, frames)
    (line,) = follow(things[who]).warnings
    assert "moved too" in line
    assert poses(*things)[::4] == span
    assert miss(things, span=span) <= 1e-4
    assert poses(*things) == pytest.approx(np.interp(CAMERA_FRAMES, (1, 121), span), abs=1e-4)


def test_an_end_that_cannot_take_its_pose_along_is_left_as_it_was_moved(bpy):
    camera, target = shot(bpy)
    key(target, "location", {140: (0, 0, 0)})
    api.bake([camera, target], "smoothstep", across="time", lead=camera, frames=(1, 121))
    move(curves_of(camera), -1, 30)
    before = [[row[:3] for row in rows] for rows in snapshots(camera, target)]
    assert "kept as you made it" in follow(camera).warnings[0]
    assert [[row[:3] for row in rows] for rows in snapshots(camera, target)] == before


def test_an_inner_key_that_is_dragged_pins_its_whole_pose(bpy):
    camera, target = led_shot(bpy)
    own_key(curves_of(target)[1], 2).co_ui.x = 50
    follow(target)
    assert poses(camera, target)[2] == 50
    assert miss([camera, target], span=(1, 50)) <= 1e-4


def test_a_new_pose_roves_as_one(bpy):
    camera, target = led_shot(bpy)
    for owner, path, value in ((camera, "location", (7, 2, 3)), (camera.data, "lens", 22)):
        key(owner, path, {52.25: value})
    key(target, "location", {52.25: (1, 1, 1)})
    api.refresh([camera, target])
    assert len(poses(camera, target)) == 6
    api.unbake([camera, target])
    assert len(poses(camera, target)) == 6


LOSSES = {
    "deleted": lambda bpy, camera: bpy.data.objects.remove(camera),
    "cleared": lambda bpy, camera: [each.animation_data_clear() for each in (camera, camera.data)],
    "removed": lambda bpy, camera: api.unbake(camera),
    "baked alone": lambda bpy, camera: api.bake(camera, "sine-in"),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_without_their_lead_the_others_keep_their_motion_and_ease_says_so(bpy, loss):
    camera, target = shot(bpy)
    original = snapshots(target)
    api.bake([camera, target], "smoothstep", across="distance", lead=camera)
    baked, said = snapshots(target), LOSSES[loss](bpy, camera)
    for report in [said] * isinstance(said, api.Report) + [api.refresh(target)]:
        (warning,) = report.warnings
        assert warning.startswith("Target")
        assert "lead 'Camera' is gone" in warning
    assert snapshots(target) == baked
    assert leads(target) == {"Camera (gone)"}
    assert not api.unbake(target).warnings
    assert snapshots(target) == original


def test_one_that_has_lost_its_lead_is_not_retimed_by_an_edit(bpy):
    camera, target = led_shot(bpy)
    before = poses(target)
    bpy.data.objects.remove(camera)
    move(curves_of(target), 1, value=3)
    (warning,) = follow(target).warnings
    assert "is gone" in warning
    assert poses(target) == before


def test_a_deleted_bone_leads_no_more(bpy):
    rig = posed_rig(bpy)
    api.bake(rig, "smoothstep", across="distance", lead=rig.pose.bones[0])
    bpy.ops.object.mode_set(mode="EDIT")
    rig.data.edit_bones.remove(rig.data.edit_bones[0])
    bpy.ops.object.mode_set(mode="OBJECT")
    assert "lead 'Rig: Bone0' is gone" in api.refresh(rig.pose.bones[0]).warnings[0]


def test_removing_a_followers_ease_leaves_the_rest(bpy):
    camera, target = led_shot(bpy)
    baked = snapshots(camera)
    assert not api.unbake(target).warnings
    assert poses(target) == CAMERA_FRAMES
    assert snapshots(camera) == baked


def test_baking_a_part_again_keeps_the_lead_and_baking_all_without_one_drops_it(bpy):
    camera, target = led_shot(bpy)
    (warning,) = api.bake(target, "sine-out", across="distance").warnings
    assert "rest of its move" in warning
    assert leads([camera, target]) == {"Camera"}
    assert len(poses(camera, target)) == 5
    assert not api.bake([camera, target], "sine-out", across="distance").warnings
    assert leads([camera, target]) == {None}
    assert poses(camera) != poses(target)


@pytest.mark.parametrize(("locked", "edited"), [(4, 0), (0, 4), (0, 1)])
def test_a_move_with_a_locked_channel_keeps_its_poses_until_that_is_unlocked(bpy, locked, edited):
    things = led_shot(bpy)
    before, all_curves = poses(*things), all_of(*things)
    all_curves[locked].lock = True
    move([all_curves[edited]], 1, value=3)
    (skip,) = channels.follow([all_curves[edited].id_data]).skipped
    assert "is locked; unlock" in skip.reason
    assert poses(*things) == before
    all_curves[locked].lock = False
    api.refresh(things[1])
    assert miss(things) <= 1e-4


def test_mute_takes_the_whole_clock_and_outlasts_reopening(bpy, tmp_path):
    api.mute(led_shot(bpy)[1])
    reload(bpy, tmp_path)
    camera, target = bpy.data.objects["Camera"], bpy.data.objects["Target"]
    assert poses(camera, target) == CAMERA_FRAMES
    move(curves_of(camera), 1, value=3)
    api.unmute(camera)
    assert miss([camera, target]) <= 1e-4


def duplicate(bpy, thing, name):
    copy = thing.copy()
    copy.name, copy.data = name, thing.data and thing.data.copy()
    bpy.context.scene.collection.objects.link(copy)
    for owner in channels.owners(copy):
        owner.animation_data.action = owner.animation_data.action.copy()
    return copy


def test_a_copy_of_the_lead_times_only_itself(bpy):
    camera, target = led_shot(bpy)
    copy, before = duplicate(bpy, camera, "Backup"), snapshots(camera, target)
    move(curves_of(copy), 1, value=3)
    follow(copy)
    assert snapshots(camera, target) == before
    assert leads(target) == {"Camera"}
    assert miss([copy]) <= 1e-4


def test_a_spare_copy_of_an_action_is_not_retimed(bpy):
    camera, target = led_shot(bpy)
    for thing in (camera, target):
        thing.animation_data.action.copy().name = f"Spare {thing.name}"
    before = file_snapshot(bpy)
    move(curves_of(camera), 1, value=3)
    follow(camera)
    after = file_snapshot(bpy)
    assert all(after[name] == before[name] for name in ("Spare Camera", "Spare Target"))
    assert miss([camera, target]) <= 1e-4


def test_runs_with_the_same_number_stay_apart_beside_a_shared_one(bpy):
    first, second = empty(bpy), empty(bpy)
    for thing in (first, second):
        key(thing, "location", posed(CAMERA) | {150: (0, 0, 0), 200: (1, 2, 3)})
    api.bake([first, second], "smoothstep", across="distance", frames=(1, 121))
    api.bake([first, second], "linear", across="distance", frames=(121, 200), lead=first)
    before = snapshots(second)
    api.unbake(first, frames=(1, 121))
    assert snapshots(second) == before
    api.bake(first, "smoothstep", across="distance", frames=(1, 121))
    own_key(curves(first)[0], 2).co_ui.x = 50
    follow(first)
    assert users_keys(curves(second)[0])[2][0] != 50


def test_a_bad_lead_is_refused_in_one_line(bpy):
    camera, target = shot(bpy)
    rig, still, gone = posed_rig(bpy, 1), empty(bpy, "Still"), empty(bpy)
    key(still, "location", {1: (1, 1, 1), 121: (1, 1, 1)})
    bpy.data.objects.remove(gone)
    before = file_snapshot(bpy)
    for options, reason in (
        ({"lead": camera}, "'Camera' has no keys among those taken: take it too"),
        ({"lead": rig}, "name one of its bones"),
        ({"lead": still}, "'Still' does not move"),
        ({"lead": "Camera"}, "must be an object or a pose bone"),
        ({"lead": gone}, "has been removed"),
        ({"lead": target, "across": "segment"}, "across time or distance"),
        ({"lead": target, "stagger": 0.5}, "no lead, or no stagger"),
    ):
        with pytest.raises(EaseError, match=reason):
            api.bake([target, rig, still], "linear", **{"across": "distance"} | options)
    assert file_snapshot(bpy) == before


def test_nla_strips_keep_their_own_time(bpy):
    thing = empty(bpy)
    key(thing, "location", posed(TARGET))
    data, strip_curves = thing.animation_data, curves_of(thing)
    data.nla_tracks.new().strips.new("Earlier", 1, data.action)
    data.action = None
    key(thing, "location", posed(CAMERA))
    with pytest.raises(EaseError, match="a time of their own"):
        api.bake(thing, "linear", across="distance", nla=True, lead=thing)
    api.bake(thing, "smoothstep", across="distance", nla=True)
    assert users_keys(strip_curves[0])[1][0] != poses(thing)[1]
    assert miss([thing]) <= 1e-4


def test_those_that_would_snap_while_the_lead_pauses_are_warned_of(bpy):
    lead, other = empty(bpy, "Lead"), empty(bpy, "Other")
    key(lead, "location", {1: (0, 0, 0), 20: (3, 0, 0), 40: (3, 0, 0), 60: (3, 4, 0)})
    key(other, "location", {1: (0, 0, 0), 20: (5, 0, 0), 40: (5.5, 0, 0), 60: (10, 0, 0)})
    assert not api.bake([lead, other], "linear", across="time", lead=lead).warnings
    (warning,) = api.bake([lead, other], "linear", across="distance", lead=lead).warnings
    assert warning.startswith("Other: X Location, frames 20–40")
    assert "Whole Move" in warning


@across_both
def test_channels_that_are_left_out_are_warned_of(bpy, across):
    camera, _ = shot(bpy)
    key(camera, "scale", {1: (1, 1, 1), 121: (1, 1, 1)})
    (warning,) = api.bake(camera, "sine-in", across=across, data_path="location").warnings
    assert warning.startswith("Lens: Focal Length: left out")
    assert "in time" in warning


def test_the_ghost_shows_what_the_bake_then_plays(bpy):
    camera, target = shot(bpy)
    session = channels.Session(channels.find([target, camera]))
    ease, x = Ease(parse("smoothstep"), across="distance"), np.linspace(0, 1, 9)
    assert session.can_lead(camera)
    assert not session.can_lead(empty(bpy))
    shown, listed = session.values(ease, x, lead=camera), session.segments(own_frames=True)
    session.bake(ease, lead=camera)
    for number, start, end, values in zip(
        listed.channel, listed.start[:, 0], listed.end[:, 0], shown, strict=True
    ):
        played = play(session.channels[number].curve, start + (end - start) * x)
        np.testing.assert_allclose(played, values, atol=1e-4 * np.ptp(LENSES))


@across_both
def test_a_hold_that_is_set_while_muted_divides_the_move(bpy, across):
    (camera, target), twins = led_shot(bpy, across), shot(bpy)
    api.mute(camera)
    for curve in all_of(camera, target, *twins):
        own_key(curve, 2).interpolation = "CONSTANT"
    assert api.unmute(camera).segments == 21
    api.bake(twins, "smoothstep", across=across, lead=twins[0])
    for curve, twin in zip(all_of(camera, target), all_of(*twins), strict=True):
        assert [row[:7] for row in snapshot(curve)] == [row[:7] for row in snapshot(twin)]


def test_a_lead_that_is_deleted_while_muted_is_named_by_unmute(bpy):
    camera, target = led_shot(bpy)
    api.mute(camera)
    bpy.data.objects.remove(camera)
    assert "lead is gone" in api.unmute(target).skipped[0].reason
    assert poses(target) == CAMERA_FRAMES
