import pytest
from commands import logistic, progress_seen, write_recipe
from staging import file_output, save

VARIANTS = """
output = "eased/{shot}-{variant}.blend"
rules = [{}]
variants = { steep = { easing = "logistic(5)" }, even = { easing = "linear" } }
render = { frames = [3, 4] }
"""


def test_passes_are_apart_for_each_job_and_owned_like_frames(bpy, ease, shot):
    file_output(bpy, "Flat", shot.parent / "comp", "Image")
    file_output(bpy, "Deep", shot.parent / "comp", "v2", layered=True)
    save(bpy, shot)
    recipe = write_recipe(shot.parent, rules=VARIANTS)
    result = ease("run", recipe, "--strict")
    assert "wrote 4 pass files into eased/shot-even/passes" in result.out, result
    assert not (shot.parent / "comp").exists()
    for variant, easing in (("steep", logistic), ("even", float)):
        folder = shot.parent / "eased" / f"shot-{variant}" / "passes"
        seen = [progress_seen(folder / "Flat" / f"Image000{frame}.png") for frame in (3, 4)]
        assert seen == pytest.approx([easing(2 / 8), easing(3 / 8)], abs=0.005)

    (folder / "Deep" / "v20004.exr").unlink()
    assert [job["rendered"] for job in ease("run", recipe, "--json").json["jobs"]] == [[], [4]]
    assert (folder / "Deep" / "v20004.exr").exists()
    (folder / "Flat" / "Image0003.png").write_bytes(b"painted over")
    for flags in (["--dry-run"], []):
        assert "Image0003.png was changed" in ease("run", recipe, *flags).out
    assert (folder / "Flat" / "Image0003.png").read_bytes() == b"painted over"


@pytest.mark.parametrize("extensions", [True, False])
def test_passes_have_the_names_that_blenders_own_render_gives(bpy, ease, shot, extensions):
    def names(folder):
        found = (path for path in folder.rglob("*") if path.is_file())
        return {str(path.relative_to(folder)) for path in found if ".ease" not in path.parts}

    scene, own = bpy.context.scene, shot.parent / "own"
    scene.frame_start = scene.frame_end = 4
    scene.render.use_file_extension, scene.render.filepath = extensions, str(shot.parent / "frame")
    items = ["beauty.png", "{scene_name}", "a_##_b", "sub/v2", "c.####.png", "layers.exr"]
    for number, name in enumerate(items):
        node = file_output(bpy, str(number), own / str(number), name, layered="exr" in name)
        if hasattr(node, "use_file_extension"):
            node.use_file_extension = extensions
    save(bpy, shot)
    recipe = write_recipe(shot.parent, "[render]")
    assert ease("run", recipe).code == 0
    assert "up to date" in ease("run", recipe).out.splitlines()[0]
    bpy.ops.render.render(animation=True)
    assert names(shot.parent / "eased/shot/passes") == names(own)
    assert len(names(own)) >= len(items) - 1  # Blender 4.5 knows no {scene_name}.
    assert (shot.parent / "eased/shot/0004.png").exists()


def test_a_name_does_not_lead_out_of_its_nodes_folder(bpy, ease, shot):
    file_output(bpy, "Flat", shot.parent / "comp", "../../up")
    save(bpy, shot)
    assert ease("run", write_recipe(shot.parent, "[render]\nframes = [1, 1]")).code == 0
    assert any(shot.parent.glob("eased/shot/passes/Flat/**/up0001.png"))
