"""Make the two shots that recipe.toml eases. Run it with a Python that has `bpy`."""

from pathlib import Path
from typing import Any

import bpy

FOLDER = Path(__file__).resolve().parent / "shots"


def make_shot(name: str, stops: dict[int, float]) -> None:
    """A ball that stops at these {frame: x}, and a camera that moves in."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene
    scene.frame_end = max(stops)
    scene.cycles.use_denoising = False
    bpy.ops.object.light_add(type="SUN", rotation=(0.7, 0.4, 0))
    scene.objects["Sun"].data.energy = 3

    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.6, location=(0, 0, 0.6))
    ball = scene.objects["Sphere"]
    ball.name = "Ball"
    ball.data.shade_smooth()
    for frame, x in stops.items():
        ball.location.x = x
        ball.keyframe_insert("location", index=0, frame=frame)

    bpy.ops.object.camera_add(location=(0, 0, 4), rotation=(1.32, 0, 0))
    scene.camera = scene.objects["Camera"]
    for frame, y in ((1, -15), (scene.frame_end, -13)):
        scene.camera.location.y = y
        scene.camera.keyframe_insert("location", index=1, frame=frame)
    bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / f"{name}.blend"), compress=True)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    make_shot("sh010", {1: -3, 12: 3})
    make_shot("sh020", {1: 3, 8: 0, 16: -3})
