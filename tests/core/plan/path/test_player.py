import numpy as np
import pytest
from curve_kit import make_curve, play, subframes

from ease_addon.channels import read_keys
from ease_addon.core.plan.path.player import Player

BUILT_IN = "SINE QUAD CUBIC QUART QUINT EXPO CIRC BACK BOUNCE ELASTIC"


def assert_plays_as_blender(curve, within=2e-5):
    times = subframes(-3, 64, 500)
    played = Player(read_keys([curve]))(times)[0]
    np.testing.assert_allclose(played, play(curve, times), atol=within)


@pytest.mark.parametrize("interpolation", ["CONSTANT", "LINEAR", "BEZIER", *BUILT_IN.split()])
def test_every_interpolation_plays_as_in_blender(bpy, interpolation):
    curve = make_curve(bpy, [(1, 0), (21, 3), (30, 2.5), (44, 2.5), (60, -1)])
    for easing in ("AUTO", "EASE_IN", "EASE_OUT", "EASE_IN_OUT"):
        for point in curve.keyframe_points:
            point.interpolation, point.easing = interpolation, easing
        assert_plays_as_blender(curve)


@pytest.mark.parametrize(("amplitude", "period"), [(0, 0), (5, 7), (1, 100), (0.2, -6)])
def test_elastic_follows_its_settings(bpy, amplitude, period):
    curve = make_curve(bpy, [(1, 0), (21, 3), (30, 2.5), (44, 2.5), (60, -1)])
    for easing in ("EASE_IN", "EASE_OUT", "EASE_IN_OUT"):
        for point in curve.keyframe_points:
            point.interpolation, point.easing = "ELASTIC", easing
            point.amplitude, point.period = amplitude, period
        assert_plays_as_blender(curve, 5e-5)


@pytest.mark.parametrize("reach", [(0, 0), (5, 50), (58, 30), (90, 20), (200, 300)])
def test_free_handles_play_as_in_blender_which_shortens_long_ones(bpy, reach):
    curve = make_curve(bpy, [(1, 0), (60, 2)], ["FREE", "FREE"])
    curve.keyframe_points[0].handle_right = 1 + reach[0], 3
    curve.keyframe_points[1].handle_left = 60 - reach[1], 1
    curve.update()
    assert_plays_as_blender(curve, 1e-4)
