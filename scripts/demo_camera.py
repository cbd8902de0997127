"""The demo's camera move: a camera and the monkey that it tracks, on one clock, from above."""

from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np
from demo_canvas import FAINT, INK, PAPER, RULE, STRIPE, WIDTH, Canvas, Colour, hue

from ease_addon import api, channels
from ease_addon.core.arrays import Floats

KEYS = {1: (-9, -4, 2), 13: (-5.5, 3, 2), 37: (-1, -2, 2), 49: (5, 3.5, 2), 73: (9, -3, 2)}
MONKEY = {1: (-7, 7, 2), 13: (-4, 7.5, 2), 37: (0, 6, 2), 49: (3, 7.5, 2), 73: (7, 7, 2)}
LENS = {1: 40, 13: 18, 37: 28, 49: 16, 73: 36}  # Keeps the monkey about the same size.
EASING = "ramp(0.25, 0.25)"
FRAMES = np.arange(min(KEYS), max(KEYS) + 1.0)
HEIGHT, PANEL = 8.7, WIDTH / 2 - 0.3


class Move(NamedTuple):
    """What Blender plays."""

    places: Floats  # (frames, 3)
    key_frames: Floats  # Of the animator's keys.
    key_places: Floats  # (keys, 3)

    @classmethod
    def of(cls, thing: Any) -> "Move":
        curves = channels.curves_of(thing)
        keys = [key.co.x for key in curves[0].keyframe_points if key.type != "GENERATED"]

        def places(frames: Any) -> Floats:
            return np.array([[curve.evaluate(frame) for curve in curves] for frame in frames])

        return cls(places(FRAMES), np.array(keys), places(keys))

    @property
    def speeds(self) -> Floats:
        return np.linalg.norm(np.diff(self.places, axis=0), axis=1)


def run(folder: Path, width: int) -> None:
    camera, monkey = _shot()
    before = Move.of(camera), Move.of(monkey)
    report = api.bake([camera, monkey], EASING, across="distance", lead=camera)
    print(f"{EASING:30} {report.summary()}")
    after = Move.of(camera), Move.of(monkey)
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "camera.blend"), compress=True)

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    canvas, fastest = Canvas(HEIGHT, width), max(before[0].speeds.max(), after[0].speeds.max())
    panels = (
        (before, "Before", "Five poses, as they were keyed", hue(6)),
        (after, "After", f"{EASING} at Steady Speed, led by the camera", hue(1)),
    )
    for column, ((move, tracked), title, caption, colour) in enumerate(panels):
        left = 0.2 + column * (PANEL + 0.2)
        canvas.box(left, -0.2, left + PANEL, 0.2 - HEIGHT, -0.5, STRIPE)
        canvas.text(title, left + 0.35, -0.8, 0.46, colour)
        canvas.text(caption, left + 1.75, -0.8, 0.32, INK)
        _draw_paths(canvas, move, tracked, left, colour)
        _draw_speed(canvas, move, left, colour, fastest)
    canvas.render(folder / "camera.png")


def _shot() -> tuple[Any, Any]:
    """A camera that winds past a moving monkey, tracks it and zooms; and the monkey."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    context: Any = bpy.context
    context.scene.frame_start, context.scene.frame_end = min(KEYS), max(KEYS)
    bpy.ops.object.light_add(type="SUN", rotation=(0.8, 0, 0.5))
    bpy.ops.mesh.primitive_plane_add(size=60)
    bpy.ops.mesh.primitive_monkey_add(size=2)
    monkey = context.object
    bpy.ops.object.camera_add()
    camera = context.scene.camera = context.object
    camera.constraints.new("TRACK_TO").target = monkey
    for frame, place in KEYS.items():
        camera.location, monkey.location, camera.data.lens = place, MONKEY[frame], LENS[frame]
        for owner, path in ((camera, "location"), (monkey, "location"), (camera.data, "lens")):
            owner.keyframe_insert(path, frame=frame)
    return camera, monkey


def _draw_paths(canvas: Canvas, camera: Move, monkey: Move, left: float, colour: Colour) -> None:
    def on_page(places: Floats) -> Any:
        return (places[:, :2] * 0.37 + np.array([left + PANEL / 2, -4.45])).tolist()

    caption = "The camera and what it tracks, from above: a dot for each frame"
    canvas.text(caption, left + 0.35, -1.25, 0.27, FAINT)
    for sight in zip(on_page(camera.key_places), on_page(monkey.key_places), strict=True):
        canvas.line(sight, 0, 0.01, RULE)
    for move, ink in ((camera, colour), (monkey, FAINT)):
        for number, (x, y) in enumerate(on_page(move.places)):
            canvas.disc(x, y, 0.1 + number / 100, 0.062, PAPER)
            canvas.disc(x, y, 0.105 + number / 100, 0.052, ink)
        for x, y in on_page(move.key_places):
            canvas.disc(x, y, 2, 0.15, PAPER, corners=4)
            canvas.disc(x, y, 2.1, 0.12, INK, corners=4)


def _draw_speed(canvas: Canvas, move: Move, left: float, colour: Colour, fastest: float) -> None:
    def across(frames: Floats) -> Floats:
        return np.interp(frames, FRAMES[[0, -1]], (left + 0.5, left + PANEL - 0.5))

    base = 0.85 - HEIGHT
    canvas.text(
        "The camera's speed, and the frames of your keys", left + 0.35, base + 1.35, 0.27, FAINT
    )
    canvas.line([(x, base) for x in across(FRAMES[[0, -1]])], 0, 0.01, RULE)
    for x, speed in zip(across(FRAMES[1:] - 0.5), move.speeds / fastest, strict=True):
        canvas.box(x - 0.032, base, x + 0.032, base + 1.15 * speed, 0.1, colour)
    for x, frame in zip(across(move.key_frames), move.key_frames, strict=True):
        canvas.disc(x, base - 0.13, 0.2, 0.09, INK, corners=4)
        label = f"{round(frame, 1):g}"
        canvas.text(label, x - 0.055 * len(label), base - 0.47, 0.26, FAINT)
