"""Lines and dots on the GPU. Shaders are fetched while drawing: a headless Blender has none."""

from collections.abc import Sequence
from typing import Any

import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ...core.keys import Array

LINE_SHADER, FILL_SHADER = "POLYLINE_UNIFORM_COLOR", "UNIFORM_COLOR"


def line_batch(lines: Any) -> Any:
    """From points (line, point, axis)."""
    pairs = np.repeat(np.asarray(lines, np.float32), 2, axis=1)[:, 1:-1]
    return batch_for_shader(gpu.shader.from_builtin(LINE_SHADER), "LINES", _positions(pairs))


def stroke(batch: Any, colour: Sequence[float], width: float) -> None:
    shader = gpu.shader.from_builtin(LINE_SHADER)
    shader.bind()
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    shader.uniform_float("lineWidth", width)
    _draw(batch, shader, colour)


def dot(centre: Array, radius: Array, colour: Sequence[float], scale: float) -> None:
    """`radius` is along each axis, since the editor's axes are scaled apart."""
    turn = np.linspace(0, 2 * np.pi, 25)
    rim = centre + radius * np.column_stack([np.cos(turn), np.sin(turn)])
    fan = np.stack([rim[:-1], rim[1:], np.broadcast_to(centre, rim[1:].shape)], axis=1)
    shader = gpu.shader.from_builtin(FILL_SHADER)
    _draw(batch_for_shader(shader, "TRIS", _positions(fan)), shader, colour)
    stroke(line_batch([rim]), colour, scale)  # The line smooths the edge.


def _positions(points: Array) -> dict[str, Any]:
    flat = points.reshape(-1, 2)
    return {"pos": np.column_stack([flat, np.zeros(len(flat))]).astype(np.float32)}


def _draw(batch: Any, shader: Any, colour: Sequence[float]) -> None:
    before: Any = gpu.state.blend_get()
    gpu.state.blend_set("ALPHA")
    shader.bind()
    shader.uniform_float("color", colour)
    batch.draw(shader)
    gpu.state.blend_set(before)
