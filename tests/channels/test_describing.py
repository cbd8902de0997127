import numpy as np
import pytest
from curve_kit import armature, curves, key, play

pytest.importorskip("bpy")
from ease_addon import api


@pytest.mark.parametrize("order", ["XYZ", "ZXY", "YXZ"])
def test_a_steady_turn_is_measured_in_the_bones_own_euler_order(bpy, order):
    from mathutils import Euler

    rig = armature(bpy, ["Arm"])
    rig.pose.bones[0].rotation_mode = order
    key(rig.pose.bones[0], "rotation_euler", {0: (0, 0, 0), 20: (1, 1.2, 0.8), 60: (2, 1.4, 2.5)})
    api.bake(rig, "linear", across="distance")
    angles = np.array([play(curve, np.arange(0, 61, 2)) for curve in curves(rig)]).T
    turns = np.array([Euler(each, order).to_quaternion() for each in angles])
    steps = np.linalg.norm(np.diff(turns, axis=0), axis=1)
    assert steps == pytest.approx(steps.mean(), rel=0.02)
