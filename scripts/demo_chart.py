"""The demo's picture, built of Blender objects. All that it shows is read from playback."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ease_addon import channels

Colour = Sequence[float]
WIDTH, ROW, HEAD = 16.0, 0.92, 1.25
LABEL, GRAPH, TRACK = 0.5, (4.75, 6.15), (7.55, 14.3)
PAPER, STRIPE, RULE = (0.085, 0.09, 0.11), (0.115, 0.122, 0.148), (0.27, 0.28, 0.33)
INK, FAINT = (0.95, 0.95, 0.97), (0.66, 0.68, 0.74)
PALETTE = ("c8ccd6", "5cd0f5", "86a8ff", "bd9bff", "f58ad8", "ff8590", "ffab66", "f2d95c", "86e08a")


class Chart:
    """Seen from above, a row for each easing: its name, its F-curve, and its ball's positions."""

    def __init__(self, rows: int, frames: range, pixels: int) -> None:
        self.frames = frames
        self.scene = cast(Any, bpy.context.scene)
        self.scene.frame_start, self.scene.frame_end = frames[0], frames[-1]
        self.drawing = bpy.data.collections.new("Chart")
        self.scene.collection.children.link(self.drawing)
        self._set_stage(HEAD + rows * ROW + 0.2, pixels)
        self._text("Ease", LABEL, -0.9, 0.66, INK)
        self._text("One move, nine easings", LABEL + 1.3, -0.9, 0.29, FAINT)
        self._text("Baked keys", GRAPH[0], -0.9, 0.29, FAINT)
        self._text(
            "Where Blender plays it: a dot for each frame", TRACK[0] - 0.1, -0.9, 0.29, FAINT
        )

    def ball(self, row: int, name: str) -> tuple[Any, float, float]:
        """The row's ball, and the x that it should move from and to."""
        bpy.ops.mesh.primitive_uv_sphere_add(radius=0.17, location=(0, _middle(row), 1))
        ball: Any = bpy.context.object
        ball.name = name
        ball.data.shade_smooth()
        ball.data.materials.append(_material(_colour(row), lit=True))
        return ball, *TRACK

    def draw(self, row: int, ball: Any, easing: str, caption: str) -> None:
        y, colour = _middle(row), _colour(row)
        (curve,) = channels.curves_of(ball)
        places = [curve.evaluate(frame) for frame in self.frames]
        if row % 2 == 0:
            self._polygon(
                [
                    (0.2, y - ROW / 2),
                    (WIDTH - 0.2, y - ROW / 2),
                    (WIDTH - 0.2, y + ROW / 2),
                    (0.2, y + ROW / 2),
                ],
                -0.5,
                STRIPE,
            )
        self._text(easing, LABEL, y + 0.03, 0.32, colour, font="DejaVuSansMono")
        self._text(caption, LABEL, y - 0.29, 0.26, FAINT)
        self._graph(curve, y, colour)
        self._line([(TRACK[0], y), (TRACK[1], y)], -0.2, 0.008, RULE)
        for x in TRACK:
            self._line([(x, y - 0.3), (x, y + 0.3)], -0.2, 0.008, RULE)
        for number, x in enumerate(places[:-1]):  # On the last frame stands the ball itself.
            age = number / len(places)
            shade = np.add(STRIPE, np.subtract(colour, STRIPE) * (0.65 + 0.35 * age))
            self._disc(x, y, 0.1 + age / 2, 0.082, PAPER)
            self._disc(x, y, 0.101 + age / 2, 0.072, tuple(shade))

    def render(self, path: Path) -> None:
        self.scene.frame_set(self.frames[-1])
        bpy.ops.render.render()
        bpy.data.images["Render Result"].save_render(str(path))
        self.scene.frame_set(self.frames[0])

    def _graph(self, curve: Any, y: float, colour: Colour) -> None:
        def place(frame: float, value: float) -> tuple[float, float]:
            x = np.interp(frame, (self.frames[0], self.frames[-1]), GRAPH)
            return float(x), y - 0.31 + 0.58 * (value - TRACK[0]) / (TRACK[1] - TRACK[0])

        times = np.linspace(self.frames[0], self.frames[-1], 600)
        self._line([place(time, curve.evaluate(time)) for time in times], 0, 0.013, colour)
        for key in curve.keyframe_points:
            self._disc(*place(*key.co), 0.1, 0.048, INK, corners=4)
        self._text(f"{len(curve.keyframe_points)} keys", GRAPH[1] + 0.2, y - 0.07, 0.26, FAINT)

    def _set_stage(self, height: float, pixels: int) -> None:
        camera: Any = bpy.data.cameras.new("Camera")
        camera.type, camera.ortho_scale = "ORTHO", WIDTH
        self.scene.camera = self._add(camera, (WIDTH / 2, -height / 2, 10))
        sun: Any = bpy.data.lights.new("Sun", "SUN")
        sun.energy = 2.2
        self._add(sun).rotation_euler = (-0.6, -0.6, 0)
        self._polygon(
            [(-1, 1), (WIDTH + 1, 1), (WIDTH + 1, -height - 1), (-1, -height - 1)], -1, PAPER
        )
        settings = self.scene.render
        settings.engine = "CYCLES"
        settings.resolution_x, settings.resolution_y = pixels, round(pixels * height / WIDTH)
        settings.dither_intensity = 0
        self.scene.view_settings.view_transform = "Standard"
        cycles = self.scene.cycles
        cycles.samples, cycles.max_bounces, cycles.use_denoising = 16, 0, False
        cycles.filter_width = 1.2

    def _text(
        self, text: str, x: float, y: float, size: float, colour: Colour, font: str = "Inter"
    ) -> None:
        data: Any = bpy.data.curves.new(text, "FONT")
        file = Path(bpy.utils.resource_path("LOCAL"), "datafiles", "fonts", f"{font}.woff2")
        data.font = bpy.data.fonts.load(str(file), check_existing=True)
        data.font.pack()
        data.body, data.size = text, size
        self._add(data, (x, y, 0), colour)

    def _line(
        self, points: Sequence[tuple[float, float]], z: float, radius: float, colour: Colour
    ) -> None:
        data: Any = bpy.data.curves.new("Line", "CURVE")
        data.dimensions, data.bevel_depth = "3D", radius
        spline = data.splines.new("POLY")
        spline.points.add(len(points) - 1)
        spline.points.foreach_set("co", [c for point in points for c in (*point, 0, 1)])
        self._add(data, (0, 0, z), colour)

    def _disc(
        self, x: float, y: float, z: float, radius: float, colour: Colour, corners: int = 32
    ) -> None:
        angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
        self._polygon([(x + radius * np.cos(a), y + radius * np.sin(a)) for a in angles], z, colour)

    def _polygon(self, points: Sequence[tuple[float, float]], z: float, colour: Colour) -> None:
        mesh = bpy.data.meshes.new("Shape")
        mesh.from_pydata([(*point, 0) for point in points], [], [list(range(len(points)))])
        self._add(mesh, (0, 0, z), colour)

    def _add(self, data: Any, location: Sequence[float] = (0, 0, 0), colour: Colour = ()) -> Any:
        added: Any = bpy.data.objects.new(data.name, data)
        added.location, added.hide_select = location, True
        if colour:
            data.materials.append(_material(colour))
        self.drawing.objects.link(added)
        return added


def _colour(row: int) -> Colour:
    return [part / 255 for part in bytes.fromhex(PALETTE[row % len(PALETTE)])]


def _middle(row: int) -> float:
    return -HEAD - (row + 0.5) * ROW


def _material(colour: Colour, lit: bool = False) -> Any:
    """Flat colour, as given on screen, unless it is `lit`."""
    name = "#" + "".join(f"{round(255 * c):02x}" for c in colour) + (" lit" if lit else "")
    if name not in bpy.data.materials:
        linear = (*(((c + 0.055) / 1.055) ** 2.4 for c in colour), 1)
        material: Any = bpy.data.materials.new(name)
        if not material.node_tree:  # From Blender 5.0 every material has one.
            material.use_nodes = True
        material.diffuse_color = linear
        material.cycles.emission_sampling = "NONE"
        tree = material.node_tree
        if lit:
            inputs = tree.nodes["Principled BSDF"].inputs
            inputs["Base Color"].default_value = inputs["Emission Color"].default_value = linear
            inputs["Emission Strength"].default_value = inputs["Roughness"].default_value = 0.35
        else:
            glow = tree.nodes.new("ShaderNodeEmission")
            glow.inputs["Color"].default_value = linear
            tree.links.new(glow.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    return bpy.data.materials[name]
