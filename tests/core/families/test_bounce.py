"""Bounces against a ball that is dropped, impact by impact, in mpmath."""

import mpmath as mp
import numpy as np
import pytest
from curve_kit import added_keys, make_curve, miss
from easing_kit import AWKWARD, GRID, assert_slopes, assert_values

from ease_addon.core import EaseError, parse


def ball(count, height):
    """From a height of 1 under a gravity of 9.81: the share fallen, and the times of impact."""
    with mp.workdps(60):
        gravity = mp.mpf("9.81")
        speed = mp.sqrt(2 * gravity)
        flights = [(-speed / gravity, speed)]  # When it leaves the floor, and how fast.
        for _ in range(count + 1):
            time, speed = flights[-1]
            flights.append((time + 2 * speed / gravity, speed * mp.sqrt(height)))
        total = flights.pop()[0]

    def fallen(x):
        time, speed = max(flight for flight in flights if flight[0] <= x * total)
        return 1 - (speed - gravity * (x * total - time) / 2) * (x * total - time)

    return fallen, [float(time / total) for time, _ in flights[1:]]


@pytest.mark.once
@pytest.mark.parametrize("direction", ["in", "out", "in-out"])
@pytest.mark.parametrize(
    ("count", "height"), [(1, 0.5), (3, 0.25), (7, 0.61), (20, 0.999999), (20, 1e-6)]
)
def test_it_plays_a_dropped_ball(direction, count, height):
    out, _ = ball(count, height)
    exact = {
        "in": lambda x: 1 - out(1 - x),
        "out": out,
        "in-out": lambda x: (1 - out(1 - 2 * x)) / 2 if x < 0.5 else (1 + out(2 * x - 1)) / 2,
    }[direction]
    easing = parse(f"bounce-{direction}(count={count}, height={height})")
    assert_values(easing, exact, [*AWKWARD, *GRID[::57]])
    assert_slopes(easing, exact, GRID[7::57])


def test_the_defaults_keep_their_text():
    assert str(parse("bounce-out(count=3, height=0.25)")) == "bounce-out"
    assert str(parse("bounce-in(height=0.5)")) == "bounce-in(3, 0.5)"


@pytest.mark.parametrize("given", ["0", "21", "2.5", "height=0", "height=1"])
def test_what_no_ball_does_is_refused(given):
    with pytest.raises(EaseError, match=r"\((count|height)\) must be"):
        parse(f"bounce-out({given})")


@pytest.mark.parametrize(("count", "height"), [(1, 0.1), (5, 0.4), (20, 0.8)])
@pytest.mark.parametrize("length", [24, 100])
def test_a_bake_has_a_key_at_each_impact_and_no_other(bpy, count, height, length):
    from ease_addon import api

    ends, (fallen, impacts) = ((1, 4.0), (1 + length, -2.0)), ball(count, height)
    curve = make_curve(bpy, ends)
    api.bake(curve, f"bounce-out({count}, {height})")
    keys = [(1 + length * x, -2) for x in impacts]
    assert np.array(added_keys(curve)) == pytest.approx(np.array(keys), abs=1e-4)
    assert miss(curve, np.vectorize(lambda x: float(fallen(x))), *ends) <= 1e-4


@pytest.mark.parametrize("direction", ["in", "out", "in-out"])
@pytest.mark.parametrize("height", [1e-6, 0.25, 0.6])
def test_arcs_too_short_for_keys_are_left_out_within_the_tolerance(bpy, direction, height):
    from ease_addon import api

    ends, easing = ((1, 0.0), (49, 1.0)), parse(f"bounce-{direction}(20, {height})")
    curve = make_curve(bpy, ends)
    assert not api.bake(curve, easing).warnings
    assert miss(curve, easing, *ends, count=4001) <= 1e-4
