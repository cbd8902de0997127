"""The conditions that make a kick change one end's speed and nothing else there."""

import numpy as np
import pytest
from easing_kit import GRID, easings
from hypothesis import assume, given, settings

from ease_addon.core import parse
from ease_addon.core.easing.kicks import with_kicks
from ease_addon.core.options import unjoinable

pytestmark = pytest.mark.once


@settings(max_examples=150)
@given(easings())
def test_each_kick_has_a_speed_at_its_own_end_only(easing):
    assume(not unjoinable(easing, "both"))
    values, slopes = with_kicks(easing, np.array([0.0, 1.0]))
    assert values[1:] == pytest.approx(np.zeros((2, 2)), abs=1e-9)
    assert slopes[1:] == pytest.approx(np.eye(2), abs=1e-6)


@pytest.mark.parametrize(
    "text", ["ease", "logistic(5)", "spring(0.6)", "spring(-0.5)", "bounce-in-out", "elastic-out"]
)
def test_the_slopes_are_those_of_the_values(text):
    x = GRID[3::41]
    (before, _), (_, slopes), (after, _) = (
        with_kicks(parse(text), x + step) for step in (-1e-7, 0, 1e-7)
    )
    assert slopes == pytest.approx((after - before) / 2e-7, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        *("linear", "smoothstep", "smoothstep(2)", "smoothstep(10)", "logistic(5)", "logistic(20)"),
        *("ease", "ease-in", "ease-out", "ease-in-out", "cubic-bezier(.9, 0, .1, 1)", "spring(0)"),
        *("sine-in", "sine-out", "quint-in", "quint-out", "expo-in", "expo-out", "ramp(.25, .25)"),
    ],
)
def test_ordinary_speeds_never_turn_a_rising_easing_back(text):
    easing = parse(text)
    eased, start, end = with_kicks(easing, GRID)[0]
    for leaving, arriving in [(0, 0), (1, 0), (0, 1), (1, 1), (0.5, 1.2), (1.2, 0.5)]:
        lacking = leaving - easing.derivative(0.0), arriving - easing.derivative(1.0)
        played = eased + lacking[0] * start + lacking[1] * end
        assert (np.maximum.accumulate(played) - played).max() < 2e-3, (leaving, arriving)
