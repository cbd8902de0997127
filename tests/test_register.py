"""A script that enables the add-on in the `bpy` wheel can still end normally."""

import sys

import pytest
from commands import execute

PROGRAM = """
import bpy, ease_addon
ease_addon.register()
cube = bpy.context.object
for frame in (1, 9):
    cube.keyframe_insert("location", frame=frame)
assert bpy.ops.ease.bake(easing="logistic(5)") == {"FINISHED"}
"""


@pytest.mark.parametrize("ending", ["", "ease_addon.unregister()"])
def test_the_process_exits_cleanly(bpy, ending):
    assert execute(sys.executable, "-c", PROGRAM + ending, timeout=120).code == 0
