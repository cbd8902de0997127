import re
import subprocess
import sys
from pathlib import Path

import pytest

import ease_addon

ROOT = Path(ease_addon.__file__).parents[1]


def test_every_gpu_name_is_one_that_this_blender_has(bpy):
    import gpu

    from ease_addon.ui.preview import pen

    source = "".join(path.read_text() for path in (ROOT / "ease_addon/ui").rglob("*.py"))
    calls = set(re.findall(r"\bgpu\.(\w+)\.(\w+)", source))
    assert ("state", "viewport_get") in calls
    assert all(hasattr(getattr(gpu, module), name) for module, name in calls)
    for name in re.findall(r"(?<!gpu\.)\bshader\.(\w+)\(", source):
        assert hasattr(gpu.types.GPUShader, name)
    assert hasattr(gpu.types.GPUBatch, "draw")
    assert "``ALPHA``" in gpu.state.blend_set.__doc__
    # Without a GPU no shader can be made, but Blender's own list names each with its uniforms.
    uniforms = dict(re.findall(r"``(\w+)``\n.*pos.*\n.*Uniforms: (.*)", gpu.shader.__doc__))
    for name in re.findall(r'uniform_float\("(\w+)"', source):
        assert name in uniforms[pen.LINE_SHADER] + uniforms[pen.FILL_SHADER]


OFF_SCREEN = """
import bpy, gpu, numpy as np
from mathutils import Matrix
try:
    gpu.init()
except SystemError:
    raise SystemExit
print("has a GPU", flush=True)
from ease_addon.ui.preview import pen
screen = gpu.types.GPUOffScreen(40, 40)
with screen.bind():
    frame = gpu.state.active_framebuffer_get()
    frame.clear(color=(0, 0, 0, 1))
    gpu.matrix.load_matrix(Matrix.Identity(4))
    gpu.matrix.load_projection_matrix(Matrix.Identity(4))
    pen.stroke(pen.line_batch([[(-1, 0.5), (0, 0.5), (1, 0.5)]]), (1, 0, 0, 1), 4)
    pen.dot(np.array([0, -0.5]), np.full(2, 0.2), (0, 1, 0, 1), 1)
    rows = frame.read_color(0, 0, 40, 40, 4, 0, "FLOAT").to_list()
screen.free()
print("drawn:", [[round(c) for c in rows[y][x][:3]] for x, y in ((30, 30), (20, 10), (20, 20))])
"""


def test_lines_and_dots_reach_the_pixels_where_blender_can_draw_off_screen(bpy):
    import gpu

    if not hasattr(gpu, "init"):
        pytest.skip("this Blender cannot draw without a window")
    done = subprocess.run(
        [sys.executable, "-c", OFF_SCREEN], cwd=ROOT, capture_output=True, text=True, timeout=120
    )
    if "has a GPU" not in done.stdout:
        pytest.skip("there is no EGL driver here")
    assert "drawn: [[1, 0, 0], [0, 1, 0], [0, 0, 0]]" in done.stdout, done.stdout + done.stderr
