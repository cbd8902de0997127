import pytest
from commands import logistic, progress_seen, write_recipe
from PIL import Image
from staging import embed_script, save, stage

HALF_A_PIXEL = 0.5 / 160  # The move is 160 pixels long.


def test_cycles_shows_the_ball_where_each_variant_puts_it(cold_ease, shot):
    variants = """
        [variants.steep]
        easing = "logistic(5)"
        [variants."cubic #{x}"]
        easing = "cubic-in"
        [render]
        engine = "cycles"
        samples = 16
    """
    result = cold_ease("run", write_recipe(shot.parent, variants, rules="[[rules]]"), "--jobs", 2)
    assert result.code == 0, result
    for variant, easing in (("steep", logistic), ("cubic #{x}", lambda x: x**3)):
        folder = shot.parent / "eased" / variant / "shot"
        seen = [progress_seen(folder / f"{frame:04d}.png") for frame in range(1, 10)]
        assert seen == pytest.approx([easing(n / 8) for n in range(9)], abs=HALF_A_PIXEL)


def test_the_recipes_settings_override_a_scene_set_to_a_movie(bpy, ease, tmp_path):
    stage(bpy)
    settings = bpy.context.scene.render
    settings.engine, settings.resolution_percentage = "BLENDER_WORKBENCH", 50
    if hasattr(settings.image_settings, "media_type"):
        settings.image_settings.media_type = "VIDEO"
    settings.image_settings.file_format = "FFMPEG"
    save(bpy, tmp_path / "shot.blend")
    render = (
        '[render]\nengine = "CYCLES"\nframes = [-1, 0]\nsize = [40, 8]\noutput = "f/{frame}.jpg"'
    )
    assert ease("run", write_recipe(tmp_path, render)).code == 0
    for name in ("-0001.jpg", "0000.jpg"):
        with Image.open(tmp_path / "f" / name) as image:
            assert (image.format, image.size) == ("JPEG", (40, 8))


def test_embedded_scripts_run_only_when_allowed_and_a_driver_that_needs_them_warns(
    bpy, cold_ease, tmp_path
):
    stage(bpy)
    marker = tmp_path / "ran"
    embed_script(
        bpy, f"import bpy\nopen({str(marker)!r}, 'w')\nbpy.app.driver_namespace['pan'] = lambda: -2"
    )
    camera = bpy.context.scene.camera
    camera.driver_add("location", 0).driver.expression = "pan()"
    camera.driver_add("location", 1).driver.expression = "frame * 0"
    camera.location.x = 0
    save(bpy, tmp_path / "shot.blend")
    recipe = write_recipe(tmp_path, "[render]\nframes = [5, 5]")
    picture = tmp_path / "eased" / "shot" / "0005.png"

    for _first_and_up_to_date in range(2):
        assert "the driver of Camera location needs Python" in cold_ease("run", recipe).err
    assert not marker.exists()
    assert progress_seen(picture) == pytest.approx(0.5, abs=0.01)

    assert "needs Python" not in cold_ease("run", recipe, "--allow-scripts").err
    assert marker.exists()
    assert progress_seen(picture) == pytest.approx(0.75, abs=0.01)


def test_a_freestyle_script_does_not_run_either(bpy, cold_ease, tmp_path):
    stage(bpy)
    marker = tmp_path / "ran"
    bpy.context.scene.render.use_freestyle = True
    freestyle = bpy.context.view_layer.freestyle_settings
    freestyle.mode = "SCRIPT"
    freestyle.modules.new().script = bpy.data.texts.new("style.py")
    bpy.data.texts["style.py"].write(f"open({str(marker)!r}, 'w')")
    save(bpy, tmp_path / "shot.blend")
    result = cold_ease("run", write_recipe(tmp_path, "[render]\nframes = [5, 5]"))
    assert (result.code, marker.exists()) == (0, False)
    assert "style.py is not run" in result.err
