from pathlib import Path

import pytest
from PIL import Image
from staging import open_file, save, stage


@pytest.mark.parametrize("compress", [False, True])
def test_a_truncated_file_gets_one_line(bpy, cold_ease, tmp_path, compress):
    shot = save(bpy, tmp_path / "shot.blend", compress)
    shot.write_bytes(shot.read_bytes()[: shot.stat().st_size // 2])
    assert "is truncated" in cold_ease("inspect", shot).refusal()


def test_a_file_from_a_later_blender_gets_one_line(ease, shot):
    shot.write_bytes(b"BLENDER17-01v0907" + shot.read_bytes()[17:])
    assert "too new: it was saved by Blender 9.7" in ease("inspect", shot).refusal()


@pytest.fixture
def linking_shot(bpy, tmp_path):
    """A compressed shot with a texture and a library, both by relative path."""
    bpy.data.meshes.new("Prop").use_fake_user = True
    library = save(bpy, tmp_path / "assets" / "props.blend")
    Image.new("RGB", (2, 3)).save(tmp_path / "assets" / "wood.png")
    ball = stage(bpy)
    shot = save(bpy, tmp_path / "shots" / "shot.blend")
    with bpy.data.libraries.load(str(library), link=True, relative=True) as (_, linked):
        linked.meshes = ["Prop"]
    bpy.context.scene.collection.objects.link(bpy.data.objects.new("Prop", linked.meshes[0]))
    texture = ball.active_material.node_tree.nodes.new("ShaderNodeTexImage")
    texture.image = bpy.data.images.load("//../assets/wood.png")
    return save(bpy, shot, compress=True)


def test_relative_paths_resolve_from_the_output_folder(bpy, ease, linking_shot, tmp_path):
    out = tmp_path / "out" / "deep" / "er" / "shot.blend"
    result = ease("bake", linking_shot, "-o", out, "--easing", "ease")
    assert (result.code, result.err) == (0, "")
    assert not out.read_bytes().startswith(b"BLENDER"), "it should still be compressed"
    open_file(bpy, out)
    image, (library,) = bpy.data.images["wood.png"], bpy.data.libraries
    assert Path(image.filepath[2:]) == Path("../../../assets/wood.png")
    assert Path(library.filepath[2:]) == Path("../../../assets/props.blend")
    assert tuple(image.size) == (2, 3)
    assert not bpy.data.meshes["Prop"].is_missing


@pytest.mark.once
def test_a_library_of_the_shot_is_not_overwritten(ease, linking_shot, tmp_path):
    library = tmp_path / "assets" / "props.blend"
    before = library.read_bytes()
    result = ease("bake", linking_shot, "-o", library, "--easing", "ease")
    assert "links data from" in result.refusal()
    assert library.read_bytes() == before
