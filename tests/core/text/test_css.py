import re

import numpy as np
import pytest
from easing_kit import easings
from hypothesis import given, settings
from hypothesis import strategies as st

from ease_addon.core import EaseError, parse, to_css

pytestmark = pytest.mark.once

NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"


def largest_error(easing, css):
    """Played with np.interp, so that the check owes nothing to this package's linear()."""
    assert re.fullmatch(rf"linear\({NUMBER}(, {NUMBER} {NUMBER}%)*, {NUMBER}\)", css)
    stops = [stop.rstrip("%").split() for stop in css[7:-1].split(", ")]
    at = np.array([0, *(float(stop[1]) / 100 for stop in stops[1:-1]), 1])
    x = np.append(np.random.default_rng(0).random(5000), at[:-1] + 0.45 * np.diff(at))
    x = x[abs(x[:, None] - [0, *easing.jumps(), 1]).min(axis=1) > 1e-12]
    return abs(np.interp(x, at, [float(stop[0]) for stop in stops]) - easing(x)).max()


@settings(max_examples=150)
@given(easings(), st.sampled_from([0.1, 2e-3, 1e-4]))
def test_any_easing_is_written_within_the_tolerance(easing, tolerance):
    assert largest_error(easing, to_css(easing, tolerance)) <= tolerance


@pytest.mark.parametrize(
    "text", ["circ-in-out", "logistic(1000)", "elastic-out", "bounce-out | steps(13)"]
)
def test_the_finest_tolerance_is_met(text):
    assert largest_error(parse(text), to_css(parse(text), 1e-6)) <= 1e-6


def test_a_parabola_takes_nearly_the_fewest_stops_that_lie_on_it():
    # A chord of width h strays h²/4 from x².
    fewest = 1 / np.sqrt(4 * 1e-4)
    assert to_css(parse("quad-in"), 1e-4).count(",") <= 1.25 * fewest


@pytest.mark.parametrize(
    ("text", "css"),
    [
        ("linear", "linear(0, 1)"),
        ("linear(0, 0.8 30%, 1)", "linear(0, 0.8 30%, 1)"),
        ("steps(2)", "linear(0, 0 50%, 0.5 50%, 0.5 100%, 1)"),
        ("steps(2, start)", "linear(0.5, 0.5 50%, 1 50%, 1)"),
    ],
)
def test_lines_and_steps_are_written_exactly(text, css):
    assert to_css(parse(text)) == css


@pytest.mark.parametrize("tolerance", [0, 0.5, float("nan"), "fine"])
def test_a_tolerance_out_of_range_is_refused(tolerance):
    with pytest.raises(EaseError, match=r"tolerance must be a number from 1e-06 to 0\.1"):
        to_css(parse("ease"), tolerance)
