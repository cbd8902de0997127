import re

import pytest
from commands import write_recipe
from PIL import Image
from staging import save, stage

from ease_addon import api

RULE = '[[rules]]\neasing = "ease"\nobject = ["Ball"]'


def texture(bpy, folder):
    Image.new("RGB", (2, 2)).save(folder / "wood.png")
    bpy.data.images.load(str(folder / "wood.png")).use_fake_user = True
    (folder / "wood.png").unlink()
    return f"Missing file: {folder / 'wood.png'}"


def gap_in_sequence(bpy, folder):
    for number in (11, 13):
        Image.new("RGB", (2, 2)).save(folder / f"fire.{number:03d}.png")
    node = bpy.data.materials["Glow"].node_tree.nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.load(str(folder / "fire.011.png"))
    node.image.source = "SEQUENCE"
    node.image_user.frame_duration, node.image_user.frame_offset = 3, 10
    return f"Missing file: {folder / 'fire.012.png'}"


def _link_prop(bpy, folder):
    bpy.data.meshes.new("Prop").use_fake_user = True
    path = save(bpy, folder / "assets" / "props.blend")
    stage(bpy)
    with bpy.data.libraries.load(str(path), link=True) as (_, linked):
        linked.meshes = ["Prop"]
    bpy.context.scene.collection.objects.link(bpy.data.objects.new("Prop", linked.meshes[0]))
    return path


def library(bpy, folder):
    _link_prop(bpy, folder).unlink()
    return "props.blend"


def linked_data(bpy, folder):
    without = save(bpy, folder / "without.blend")
    without.replace(_link_prop(bpy, folder))
    return "has no 'Prop'"


def cache(bpy, folder):
    bpy.data.objects["Ball"].modifiers.new("Cache", "MESH_CACHE").filepath = "//ball.pc2"
    return f"Missing file: {folder / 'ball.pc2'}"


def disk_cache(bpy, folder):
    save(bpy, folder / "shot.blend")
    bpy.data.objects["Ball"].modifiers.new("Cloth", "CLOTH").point_cache.use_disk_cache = True
    return "the disk cache of Ball"


def hidden_driver(bpy, folder):
    ball = bpy.data.objects["Ball"]
    ball.driver_add("scale", 0).driver.expression = "bpy.context.scene.frame_end"
    ball.hide_viewport = True
    return "the driver of Ball scale needs Python"


@pytest.mark.parametrize(
    "spoilers",  # The first of each stages the shot anew.
    [(library, texture, cache, disk_cache), (linked_data, gap_in_sequence, hidden_driver)],
    ids=["library", "linked data"],
)
def test_a_dry_run_names_each_risk_and_strict_fails_before_writing(bpy, ease, tmp_path, spoilers):
    stage(bpy)
    expected = [spoil(bpy, tmp_path) for spoil in spoilers]
    save(bpy, tmp_path / "shot.blend")
    recipe = write_recipe(tmp_path, "[render]", rules=RULE)
    result = ease("run", recipe, "--dry-run")
    assert (result.code, [words for words in expected if words not in result.err]) == (0, [])
    result = ease("run", recipe, "--strict")
    assert (result.code, "Stopped by --strict" in result.out) == (1, True)
    assert not any(tmp_path.glob("eased/shot*"))
    assert int(re.search(r"and (\d+) more", result.out)[1]) + 1 >= len(expected)  # Each counts.


@pytest.mark.once
def test_strict_fails_a_name_that_matches_nothing_also_when_up_to_date(ease, shot):
    recipe = write_recipe(shot.parent, rules=RULE.replace('"Ball"', '"Ball", "Bat"'))
    assert ease("run", recipe).code == 0
    result = ease("run", recipe, "--strict")
    assert (result.code, "no object named 'Bat'" in result.out) == (1, True)


def test_strict_passes_a_driver_that_blender_runs_without_scripts(bpy, ease, shot):
    bpy.data.objects["Ball"].driver_add("scale", 0).driver.expression = "frame ** 0"
    save(bpy, shot)
    result = ease("run", write_recipe(shot.parent, "[render]\nframes = [1, 1]"), "--strict")
    assert (result.code, "needs Python" in result.err) == (0, False), result


@pytest.mark.once
def test_a_muted_ease_is_a_risk_unless_a_rule_bakes_it_again(bpy, ease, shot):
    camera = bpy.context.scene.camera
    api.animate(camera, "location", {1: 0, 9: 1}, "logistic(5)", index=0)
    api.mute(camera)
    save(bpy, shot)
    assert "logistic(5), within 0.0001, muted" in ease("inspect", shot).out
    refusal = ease("refresh", shot, "--in-place", "--object", "Camera").refusal()
    assert "muted eases are left alone" in refusal
    result = ease("run", write_recipe(shot.parent, rules=RULE), "--strict")
    assert (result.code, "Muted eases do not play, in the action Camera" in result.out) == (1, True)
    assert ease("run", write_recipe(shot.parent), "--strict").code == 0
    camera.animation_data.action.use_fake_user = True  # It stays in the file, but does not play.
    camera.animation_data_clear()
    save(bpy, shot)
    assert ease("run", write_recipe(shot.parent, rules=RULE), "--strict").code == 0
