"""Lines, dots and words on the GPU. Shaders are fetched late: a headless Blender has none."""

from collections.abc import Sequence
from typing import Any

import blf
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ...core.arrays import Floats

LINE_SHADER, FILL_SHADER = "POLYLINE_UNIFORM_COLOR", "UNIFORM_COLOR"


def paper(context: Any) -> tuple[float, ...]:
    """The Graph Editor's background."""
    return tuple(context.preferences.themes[0].graph_editor.space.back[:3])


def ink(context: Any) -> tuple[float, float, float]:
    """White or black, whichever stands out from the paper."""
    return (1.0, 1.0, 1.0) if sum(paper(context)) < 1.6 else (0.0, 0.0, 0.0)


def accent(context: Any) -> tuple[float, ...]:
    return tuple(context.preferences.themes[0].user_interface.wcol_progress.item[:3])


def in_pixels(region: Any, points: Floats) -> Floats:
    """From the Graph Editor's axes."""
    view, size = region.view2d, (region.width, region.height)
    low, high = np.array(view.region_to_view(0, 0)), np.array(view.region_to_view(*size))
    return (points - low) / (high - low) * size


def line_batch(lines: Any) -> Any:
    """From points (line, point, axis)."""
    pairs = np.repeat(np.asarray(lines, np.float32), 2, axis=1)[:, 1:-1]
    return batch_for_shader(gpu.shader.from_builtin(LINE_SHADER), "LINES", _positions(pairs))


def dashes(line: Floats, length: float) -> Any:
    """A batch for a dashed line through points (point, axis), with 4,000 dashes at most."""
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    ends = np.linspace(0, along[-1], 2 * int(np.clip(along[-1] / length / 2, 1, 4000)))
    return line_batch(
        np.column_stack([np.interp(ends, along, a) for a in line.T]).reshape(-1, 2, 2)
    )


def shade(line: Floats, floor: float, colour: Sequence[float]) -> None:
    """Fill between a line's points (point, axis) and a level."""
    strip = np.repeat(line, 2, axis=0)
    strip[::2, 1] = floor
    shader = gpu.shader.from_builtin(FILL_SHADER)
    _draw(batch_for_shader(shader, "TRI_STRIP", _positions(strip)), shader, colour)


def stroke(batch: Any, colour: Sequence[float], width: float) -> None:
    shader = gpu.shader.from_builtin(LINE_SHADER)
    shader.bind()
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    shader.uniform_float("lineWidth", width)
    _draw(batch, shader, colour)


def dot(centre: Floats, radius: Floats, colour: Sequence[float], scale: float) -> None:
    """`radius` is along each axis, since the editor's axes are scaled apart."""
    turn = np.linspace(0, 2 * np.pi, 25)
    rim = centre + radius * np.column_stack([np.cos(turn), np.sin(turn)])
    fan = np.stack([rim[:-1], rim[1:], np.broadcast_to(centre, rim[1:].shape)], axis=1)
    shader = gpu.shader.from_builtin(FILL_SHADER)
    _draw(batch_for_shader(shader, "TRIS", _positions(fan)), shader, colour)
    stroke(line_batch([rim]), colour, scale)  # The line smooths the edge.


def size_of(text: str, scale: float) -> tuple[float, float]:
    """The width and height of the patch that `write` would put it on."""
    blf.size(0, 11 * scale)
    return blf.dimensions(0, text)[0] + 8 * scale, 17 * scale


def write(
    text: str, x: float, y: float, colour: Sequence[float], patch: Sequence[float], scale: float
) -> None:
    """A caption on a patch that keeps it legible, from the patch's bottom left corner."""
    width, height = size_of(text, scale)
    shade(np.array([(x, y + height), (x + width, y + height)]), y, patch)
    blf.color(0, *colour)
    blf.position(0, round(x + 4 * scale), round(y + 5 * scale), 0)
    blf.draw(0, text)


def _positions(points: Floats) -> dict[str, Any]:
    flat = points.reshape(-1, 2)
    return {"pos": np.column_stack([flat, np.zeros(len(flat))]).astype(np.float32)}


def _draw(batch: Any, shader: Any, colour: Sequence[float]) -> None:
    before: Any = gpu.state.blend_get()
    gpu.state.blend_set("ALPHA")
    shader.bind()
    shader.uniform_float("color", colour)
    batch.draw(shader)
    gpu.state.blend_set(before)
