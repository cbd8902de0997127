"""The oracle is Blender's own Jump to Keyframes, which puts the cursor where a key is drawn."""

import random

import pytest


@pytest.fixture
def check(bpy, stage):
    from ease_addon.ui.preview import placement

    def ghost_meets_keys(curve):
        found = stage.channels.find(curve).channels
        (scale,), (offset,) = placement.mapping(bpy.context, found)
        for frame, value in [tuple(point.co) for point in curve.keyframe_points]:
            bpy.ops.graph.select_all(action="DESELECT")
            stage.select(curve, frame)
            bpy.ops.graph.frame_jump()
            cursor = bpy.context.scene.frame_current, bpy.context.space_data.cursor_position_y
            assert (frame, value) * scale + offset == pytest.approx(cursor, rel=1e-4, abs=1e-4)
        return scale.tolist()

    return ghost_meets_keys


@pytest.mark.parametrize(("unit", "factor"), [("DEGREES", 57.29578), ("RADIANS", 1)])
def test_angles_of_every_kind_are_shown_in_the_scenes_unit(bpy, stage, enter, check, unit, factor):
    obj, _ = stage.animated(path="rotation_euler")
    obj['a "turn"'], obj["plain"] = 1.0, 1.0
    obj.id_properties_ui('a "turn"').update(subtype="ANGLE")
    obj.keyframe_insert(r'["a \"turn\""]'), obj.keyframe_insert('["plain"]')
    obj.keyframe_insert("scale", index=0)
    cube = bpy.data.objects.new("Screw", bpy.data.meshes.new("Screw"))
    bpy.context.scene.collection.objects.link(cube)
    cube.modifiers.new("a.b", "SCREW").keyframe_insert("angle")
    bpy.context.scene.unit_settings.system_rotation = unit
    enter().dopesheet.show_only_selected = False
    scales = sorted(check(curve)[1] for curve in bpy.context.visible_fcurves)
    assert scales == pytest.approx([1, 1, factor, factor, factor])


@pytest.mark.parametrize("preview_range", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_normalised_view_is_matched_on_any_curve(bpy, stage, enter, check, seed, preview_range):
    chance = random.Random(seed)
    poses = {frame: chance.uniform(-9, 9) for frame in (1, 12, 25, 49, 73)}
    _, curve = stage.animated(path="rotation_euler", poses=poses)
    for point in curve.keyframe_points:
        point.interpolation = chance.choice(
            ["BEZIER"] * 4 + ["LINEAR", "BACK", "ELASTIC", "BOUNCE"]
        )
        point.handle_left_type = point.handle_right_type = "FREE"
        point.handle_left = point.co.x - chance.uniform(1, 30), chance.uniform(-30, 30)
        point.handle_right = point.co.x + chance.uniform(1, 30), chance.uniform(-30, 30)
    scene = bpy.context.scene
    scene.use_preview_range = preview_range
    scene.frame_preview_start, scene.frame_preview_end = 20, 49
    enter().use_normalization = True
    check(curve)


def test_a_flat_curve_is_normalised_to_zero(stage, enter, check):
    _, curve = stage.animated(poses={1: 7, 9: 7})
    enter().use_normalization = True
    assert check(curve) == [1, 1]


def test_with_auto_normalise_off_the_last_range_is_kept(stage, enter, check):
    _, curve = stage.animated()
    space = enter()
    space.use_normalization = True
    check(curve)
    space.use_auto_normalization = False
    curve.keyframe_points[1].co_ui.y = 40
    assert check(curve) == [1, 0.5]


def test_tweak_mode_is_matched_though_another_object_plays_the_action(bpy, stage, enter, check):
    obj, curve = stage.animated()
    other = bpy.data.objects.new("Another", None)
    other.animation_data_create().nla_tracks.new().strips.new("S", 1, obj.animation_data.action)
    enter()
    stage.tweak(obj, start=101, scale=2)
    assert check(curve) == pytest.approx([2, 1])
