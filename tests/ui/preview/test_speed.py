import math

import numpy as np
import pytest

from ease_addon.core import parse
from ease_addon.core.options import Ease


@pytest.fixture
def read(bpy, enter, panel):
    from ease_addon.ui import summary
    from ease_addon.ui.preview import speed

    def reading():
        enter()
        chosen = summary.current(bpy.context).chosen
        return chosen, speed.Motion.of(bpy.context, chosen)

    return reading


def test_location_is_one_vector_though_one_channel_is_selected(stage, read):
    obj, across = stage.animated(poses={0: 0, 10: 30})
    up = stage.key(obj, "location", {0: 0, 10: 40}, index=2)
    stage.api.bake(obj, "linear")
    stage.select(up)
    across.select = True
    chosen, move = read()
    assert move.name == "Ball: Location"
    assert move.speed(move.played()) == pytest.approx(5, abs=1e-3)
    middles = (move.frames[1:] + move.frames[:-1]) / 2
    ghost = move.speed(move.eased(chosen, Ease(parse("quad-in")), None))
    assert ghost == pytest.approx(np.hypot(0.6 * middles, 4), abs=5e-3)


def test_the_ghost_of_a_steady_speed_is_level_where_the_move_is_not(stage, read):
    obj, _ = stage.animated(poses={1: 0, 10: 3, 49: 4})
    stage.key(obj, "location", {1: 0, 10: 1, 49: 5}, index=1)
    chosen, move = read()
    now = move.speed(move.played())
    ghost = move.speed(move.eased(chosen, Ease(parse("linear"), across="distance"), None))
    assert now.max() > 2 * now.mean()
    assert ghost == pytest.approx(now.mean(), rel=0.01)


def test_a_quaternions_speed_is_that_of_its_angle(stage, read):
    obj, _ = stage.animated(path="rotation_quaternion", poses={0: 1, 10: math.cos(1)})
    for index, value in ((1, math.sin(1)), (2, 0), (3, 0)):
        stage.key(obj, "rotation_quaternion", {0: 0, 10: value}, index)
    chosen, move = read()
    ghost = move.speed(move.eased(chosen, Ease(parse("linear")), None))
    assert ghost == pytest.approx(0.2, rel=1e-3)


@pytest.mark.parametrize(("frame", "span", "ghosts"), [(25, (1, 49), 1), (73, (49, 73), 0)])
def test_one_key_shows_the_speed_on_both_its_sides(stage, read, frame, span, ghosts):
    stage.select(stage.animated()[1], frame)
    move = read()[1]
    assert (*move.frames[[0, -1]], len(move.segments)) == (*span, ghosts)


def test_a_selection_that_stands_still_has_no_speed(stage, read):
    stage.animated(poses={1: 2, 9: 2})
    assert read()[1] is None
