"""Plain: a baked file needs nothing but Blender, and goes through the exporters."""

import json
import subprocess
import sys

import numpy as np
import pytest
from curve_kit import logistic5

pytest.importorskip("bpy")
from ease_addon import api

FRAMES = np.arange(1, 26)
PLAYER = """
import json, sys
import bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
found = []
for frame in range(1, 26):
    bpy.context.scene.frame_set(frame)
    matrix = bpy.data.objects["Cube"].matrix_world
    found.append([matrix.translation.x, matrix.to_euler().z])
assert not any("ease_addon" in name for name in sys.modules)
with open(sys.argv[2], "w") as out:
    json.dump(found, out)
"""


@pytest.fixture
def wanted(bpy):
    """Bakes a cube that slides by 3 and turns by 2 radians; gives both for each frame."""
    bpy.ops.mesh.primitive_cube_add()
    cube, scene = bpy.context.object, bpy.context.scene
    cube.rotation_mode, scene.frame_end = "QUATERNION", 25
    turn = {1: (1, 0, 0, 0), 25: (np.cos(1), 0, 0, np.sin(1))}
    api.animate(cube, "location", {1: (0, 0, 0), 25: (3, 0, 0)}, "logistic(5)")
    api.animate(cube, "rotation_quaternion", turn, "logistic(5)")
    return pytest.approx(logistic5((FRAMES[:, None] - 1) / 24) * [3, 2], abs=3e-4)


def test_a_blender_without_the_addon_plays_the_same(bpy, wanted, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    command = [sys.executable, "-I", "-c", PLAYER, tmp_path / "shot.blend", tmp_path / "out.json"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=120)
    assert np.array(json.loads((tmp_path / "out.json").read_text())) == wanted


@pytest.mark.parametrize("kind", ["gltf", "fbx"])
def test_a_round_trip_keeps_every_whole_frame(bpy, wanted, tmp_path, kind):
    if kind == "gltf":
        path = str(tmp_path / "shot.glb")
        writing = {"export_extras": True}
    else:  # By default the exporter thins the keys out.
        path = str(tmp_path / "shot.fbx")
        writing = {"bake_anim_simplify_factor": 0}
    getattr(bpy.ops.export_scene, kind)(filepath=path, **writing)
    bpy.ops.wm.read_homefile(use_empty=True)
    getattr(bpy.ops.import_scene, kind)(filepath=path)
    (cube,) = bpy.context.scene.objects
    found = []
    for frame in FRAMES:
        bpy.context.scene.frame_set(int(frame))
        found.append([cube.matrix_world.translation.x, cube.matrix_world.to_euler().z])
    assert np.array(found) == wanted
