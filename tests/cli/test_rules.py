"""The options of a bake, from `ease bake` and from a recipe, as Blender then plays them."""

import json
from functools import partial

import pytest
from commands import assert_plays, write_recipe
from staging import open_file, save

from ease_addon import channels

pytestmark = pytest.mark.once


def values_of(option):
    return () if option is True else option if isinstance(option, tuple) else (option,)


@pytest.fixture
def bake(bpy, ease, tmp_path):
    """Bake the open scene with these options, as flags and as a rule, and open the result."""

    def baked(**options):
        shot, out = save(bpy, tmp_path / "shot.blend"), tmp_path / "out.blend"
        words = [
            word
            for name, value in options.items()
            for each in (value if isinstance(value, list) else [value])
            for word in (f"--{name.replace('_', '-')}", *values_of(each))
        ]
        result = ease("bake", shot, "-o", out, *words)
        assert (result.code, "warning" in result.err) == (0, False), result
        by_command = keys_in(bpy, out)

        lines = [f"{name} = {json.dumps(value)}" for name, value in options.items()]
        rule = "\n".join(["[[rules]]", *lines])
        result = ease("run", write_recipe(tmp_path, shots='"shot.blend"', rules=rule))
        assert (result.code, "warning" in result.err) == (0, False), result
        out = tmp_path / "eased" / "shot.blend"
        assert keys_in(bpy, out) == by_command
        return out

    return baked


def keys_in(bpy, path):
    open_file(bpy, path)
    curves = (channel.curve for channel in channels.find(channels.animated()).channels)
    return [[(*key.co, *key.handle_right) for key in each.keyframe_points] for each in curves]


def moving(bpy, name, keys):
    thing = bpy.data.objects.new(name, None)
    bpy.context.scene.collection.objects.link(thing)
    for frame, x in keys.items():
        thing.location.x = x
        thing.keyframe_insert("location", index=0, frame=frame)


def curve(bpy, name):
    (found,) = channels.curves_of(bpy.data.objects[name])
    return found


def test_a_stagger_takes_objects_in_the_order_named(bpy, bake):
    for name in "ABC":
        moving(bpy, name, {0: 0, 100: 1})
    bake(easing="linear", object=["B", "C", "A"], stagger=0.4, reverse=True, spacing="quad-in")
    for name, start in (("A", 0), ("C", 10), ("B", 40)):
        assert curve(bpy, name).evaluate(50) == pytest.approx((50 - start) / 60, abs=2e-4)


def test_a_stagger_takes_bones_in_the_order_named(bpy, bake):
    bpy.ops.object.armature_add(enter_editmode=True)
    rig = bpy.context.object
    rig.data.edit_bones.new("Tip").tail.z = 1
    bpy.ops.object.mode_set(mode="OBJECT")
    for bone in rig.pose.bones:
        for frame in (0, 100):
            bone.location.x = frame
            bone.keyframe_insert("location", index=0, frame=frame)
    bake(easing="linear", bone=["Tip", "Bone"], stagger=0.5)
    bpy.context.scene.frame_set(50)
    places = {bone.name: bone.location.x for bone in bpy.data.objects["Armature"].pose.bones}
    assert places == pytest.approx({"Tip": 100, "Bone": 0}, abs=0.02)


def test_a_whole_move_at_a_steady_speed(bpy, ease, bake):
    moving(bpy, "A", {0: 0, 10: 6, 40: 8})
    out = bake(easing="linear", across="distance")
    played = [curve(bpy, "A").evaluate(frame) for frame in (5, 20, 35)]
    assert played == pytest.approx([1, 4, 7], abs=1e-3)
    assert "0 > 30 > 40: linear, across distance, within" in ease("inspect", out).out


def test_a_lead_times_the_other_objects(bpy, ease, bake):
    moving(bpy, "A", {0: 0, 10: 6, 40: 8})
    moving(bpy, "B", {0: 0, 10: 1, 40: 8})
    out = bake(easing="linear", across="distance", lead="A")
    assert curve(bpy, "B").evaluate(30) == pytest.approx(1, abs=1e-3)  # When A is at 6 of 8.
    assert ease("inspect", out).out.count("0 > 30 > 40: linear, across distance, led by A") == 2


def test_a_bone_leads_by_its_name_or_with_its_rigs(bpy, ease, tmp_path):
    for name, middle in (("Left", 6), ("Right", 2)):
        bpy.ops.object.armature_add()
        bpy.context.object.name, (bone,) = name, bpy.context.object.pose.bones
        for frame, x in ((0, 0), (10, middle), (40, 8)):
            bone.location.x = x
            bone.keyframe_insert("location", index=0, frame=frame)
    shot, out = save(bpy, tmp_path / "shot.blend"), tmp_path / "out.blend"
    bake = partial(ease, "bake", shot, "-o", out, "--easing", "linear", "--across", "distance")
    assert "write the lead like 'Left: Bone'" in bake("--lead", "Bone").refusal()
    for words in (["--lead", "Bone", "--object", "Left"], ["--lead", "Left: Bone"]):
        assert bake(*words).code == 0
    open_file(bpy, out)
    assert curve(bpy, "Right").evaluate(30) == pytest.approx(2, abs=1e-3)


def test_a_shot_without_the_lead_fails_only_if_the_rule_takes_something_in_it(bpy, ease, tmp_path):
    for name in ("Other", "B"):
        moving(bpy, name, {0: 0, 10: 1})
        save(bpy, tmp_path / f"{name}.blend")
    rule = 'rules = [{ easing = "ease", object = ["A", "B"], across = "time", lead = "A" }]'
    with_b, without = ease("run", write_recipe(tmp_path, rules=rule), "--json").json["jobs"]
    assert with_b["error"] == "rule 1: The lead is missing. There is no object or bone named 'A'"
    assert (without["error"], "matches nothing" in without["warnings"][0]) == (None, True)


def test_a_zoom_has_equal_ratios(bpy, ease, bake):
    moving(bpy, "A", {0: 1, 30: 1000})
    out = bake(easing="linear", zoom=True)
    assert [curve(bpy, "A").evaluate(frame) for frame in (10, 20)] == pytest.approx([10, 100], 1e-3)
    assert "linear, zoom, within" in ease("inspect", out).out


def test_a_joined_start_takes_the_speed_of_the_segment_before(bpy, ease, bake):
    moving(bpy, "A", {0: 0, 10: 5, 30: 6})
    curve(bpy, "A").keyframe_points[0].interpolation = "LINEAR"
    out = bake(easing="smoothstep(1)", join="start", frames=(10, 30))
    hermite = [5 + x * x * (3 - 2 * x) + 0.5 * 20 * x * (1 - x) ** 2 for x in (0.25, 0.5)]
    assert [curve(bpy, "A").evaluate(frame) for frame in (15, 20)] == pytest.approx(hermite, 1e-4)
    assert "10 > 30: smoothstep(1), join start, within" in ease("inspect", out).out


def test_handles_add_no_key(bpy, ease, bake):
    moving(bpy, "A", {0: 0, 30: 1})
    out = bake(easing="logistic(5)", mode="handles")
    assert len(curve(bpy, "A").keyframe_points) == 2
    assert "logistic(5), handles only" in ease("inspect", out).out


def test_a_step_outside_sample_mode_is_warned_of_and_still_bakes(bpy, ease, shot):
    result = ease("bake", shot, "--in-place", "--easing", "logistic(5)", "--step", 2)
    assert (result.code, "'step' has no effect" in result.err) == (0, True)
    assert_plays(bpy, shot)


def test_the_duration_in_pasted_text_is_warned_of(ease):
    assert "durations were ignored" in ease("sample", "transition: all 2s ease-in").err
