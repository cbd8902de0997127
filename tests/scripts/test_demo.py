import sys

import numpy as np
import pytest
from commands import ROOT, execute, logistic
from curve_kit import curves, users_keys
from PIL import Image
from staging import open_file

pytestmark = pytest.mark.once


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    pytest.importorskip("bpy")
    folder = tmp_path_factory.mktemp("demo")
    result = execute(sys.executable, ROOT / "scripts/demo.py", "-o", folder, "--width", 320)
    assert result.code == 0, result
    return folder


def places(bpy, path, name, frames):
    open_file(bpy, path)
    scene, found = bpy.context.scene, []
    for frame in frames:
        scene.frame_set(int(frame), subframe=frame % 1)
        found.append(tuple(scene.objects[name].location))
    return np.array(found)


def test_the_balls_are_eased(bpy, folder):
    first, third, last = places(bpy, folder / "demo.blend", "logistic(5)", (1, 13, 37))[:, 0]
    assert (third - first) / (last - first) == pytest.approx(logistic(1 / 3), abs=1e-4)


def test_the_camera_speeds_up_cruises_and_brakes(bpy, folder):
    path = places(bpy, folder / "camera.blend", "Camera", np.linspace(1, 73, 721))
    speeds = np.linalg.norm(np.diff(path, axis=0), axis=1).reshape(72, 10).sum(axis=1)
    wanted = np.interp(np.arange(1.5, 73), [1, 19, 55, 73], [0, 4 / 3, 4 / 3, 0])
    np.testing.assert_allclose(speeds / speeds.mean(), wanted, atol=0.02)


def test_the_monkey_and_the_lens_reach_each_pose_with_the_camera(bpy, folder):
    open_file(bpy, folder / "camera.blend")
    scene = bpy.context.scene
    second = users_keys(curves(scene.camera)[0])[1][0]
    scene.frame_set(int(second), subframe=second % 1)
    assert second > 20
    assert scene.objects["Suzanne"].location[:] == pytest.approx((-4, 7.5, 2), abs=1e-3)
    assert scene.camera.data.lens == pytest.approx(18, abs=1e-3)


def thumbnail(path):
    """Averaged in linear light, as the renderer does, so that thin lines keep their brightness."""
    with Image.open(path) as image:
        light = (np.asarray(image.convert("L"), np.float32) / 255) ** 2.2
    return 255 * np.asarray(Image.fromarray(light).resize((64, 40), Image.BILINEAR)) ** (1 / 2.2)


@pytest.mark.parametrize("name", ["demo.png", "camera.png"])
def test_the_manual_shows_what_the_demo_renders(folder, name):
    difference = abs(thumbnail(folder / name) - thumbnail(ROOT / "docs/images" / name)).max()
    assert difference < 20, f"docs/images/{name} is out of date"
