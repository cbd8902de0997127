"""Blender's own render says which scenes cannot be rendered; the check must agree with it."""

import pytest
from commands import write_recipe
from PIL import Image
from staging import compositor, save, stage

from ease_addon.core import EaseError


def no_camera_set(bpy, scene):
    scene.camera = None


def camera_by_marker(bpy, scene):
    scene.timeline_markers.new("cut", frame=5).camera, scene.camera = scene.camera, None


def composited_without_camera(bpy, scene):
    scene.camera = None
    compositor(bpy)


def composited_from_nothing(bpy, scene):
    scene.camera = None
    tree, layers = compositor(bpy)
    tree.nodes.remove(layers)


def compositing_off(bpy, scene):
    composited_from_nothing(bpy, scene)
    scene.render.use_compositing = False


def composited_from_a_scene_without_camera(bpy, scene):
    compositor(bpy)[1].scene = bpy.data.scenes.new("Other")


def a_strip(bpy, scene):
    scene.camera, editor = None, scene.sequence_editor_create()
    strips = editor.strips if hasattr(editor, "strips") else editor.sequences
    strips.new_image("plate", "//plate.png", 1, 1)


def sequencer_off(bpy, scene):
    a_strip(bpy, scene)
    scene.render.use_sequencer = False


def empty_region(bpy, scene):
    scene.render.use_border, scene.render.border_max_x = True, 0


def small_region(bpy, scene):
    scene.render.use_border, scene.render.border_max_x = True, 0.1


def no_pixel(bpy, scene):
    scene.render.resolution_percentage = 1


@pytest.mark.parametrize(
    "change",
    [
        no_camera_set,
        camera_by_marker,
        composited_without_camera,
        composited_from_nothing,
        compositing_off,
        composited_from_a_scene_without_camera,
        a_strip,
        sequencer_off,
        empty_region,
        small_region,
        no_pixel,
    ],
)
def test_a_scene_is_refused_just_if_blender_fails_to_render_it(bpy, change):
    from ease_addon.cli.worker.scene import set_up

    def succeeds(action, failure):
        try:
            return action() != {"CANCELLED"}
        except failure:
            return False

    stage(bpy)
    change(bpy, bpy.context.scene)
    accepted = succeeds(lambda: set_up(None, None, None, "PNG"), EaseError)
    bpy.context.scene.frame_set(1)
    assert accepted == succeeds(bpy.ops.render.render, RuntimeError)


@pytest.mark.once
def test_a_dry_run_and_a_real_one_fail_alike_also_once_the_shot_is_baked(bpy, ease, shot):
    bpy.context.scene.camera = None
    save(bpy, shot)
    recipe = write_recipe(shot.parent, "[render]")
    for flags in (["--dry-run"], [], ["--dry-run"]):
        (job,) = ease("run", recipe, "--json", *flags).json["jobs"]
        assert job["error"] == "The scene 'Scene' has no camera set; choose or add one"


def test_a_stereo_scene_renders_both_eyes_into_one_file(bpy, ease, shot):
    settings = bpy.context.scene.render
    settings.use_multiview = True
    save(bpy, shot)
    render = "[render]\nframes = [3, 3]"
    assert "a file for each view" in ease("run", write_recipe(shot.parent, render), "--dry-run").out
    settings.image_settings.views_format = "STEREO_3D"
    settings.image_settings.stereo_3d_format.display_mode = "SIDEBYSIDE"
    save(bpy, shot)
    for more in ("", 'format = "OPEN_EXR_MULTILAYER"'):
        result = ease("run", write_recipe(shot.parent, f"{render}\n{more}"))
        assert result.code == 0, result
    with Image.open(shot.parent / "eased/shot/0003.png") as image:
        assert image.size == (400, 20)
    views = (shot.parent / "eased/shot/0003.exr").read_bytes()
    assert (b"left" in views, b"right" in views) == (True, True)
