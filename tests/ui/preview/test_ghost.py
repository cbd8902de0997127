import numpy as np
import pytest

from ease_addon.core import parse
from ease_addon.core.options import Ease, Stagger


def ghost_lines(bpy, easing, frames=(-1e6, 1e6), stagger=0, **options):
    from ease_addon.ui import summary
    from ease_addon.ui.preview import ghost

    chosen = summary.current(bpy.context).chosen
    wanted = Ease(parse(easing), **options), Stagger(stagger) if stagger else None
    numbers = ghost.in_view(chosen, *wanted, *frames)
    return ghost.lines(chosen, *wanted, numbers) if len(numbers) else []


@pytest.mark.parametrize("easing", ["logistic(20)", "bounce-out", "back-in-out", "steps(3)"])
def test_the_ghost_is_what_the_bake_then_plays(bpy, stage, enter, easing):
    rig = stage.rig(1, frames=(1, 50))
    enter()
    lines = ghost_lines(bpy, easing)
    bpy.ops.ease.bake(easing=easing)
    curves = [c for c in stage.channels.curves_of(rig) if not c.data_path.endswith("scale")]
    frames = np.arange(1.13, 50, 0.5)
    shown = np.array([np.interp(frames, *line.T) for line in lines])
    played = np.array([[curve.evaluate(frame) for frame in frames] for curve in curves])
    played[3:] /= np.linalg.norm(played[3:], axis=0)  # As Blender does to a quaternion.
    assert abs(shown - played).max() < 2e-3


@pytest.mark.parametrize(
    "options",
    [
        {"mode": "handles"},
        {"zoom": True},
        {"across": "time"},
        {"across": "distance"},
        {"stagger": 0.5},
    ],
    ids=str,
)
def test_the_ghost_is_true_for_every_option_until_it_is_baked(bpy, stage, enter, options):
    curves = [stage.animated(name, poses={1: 1, 25: 4, 49: 2, 73: 3})[1] for name in "ABC"]
    enter()
    lines = ghost_lines(bpy, "logistic(4)", **options)
    bpy.ops.ease.bake(easing="logistic(4)", **options)
    for curve, own in zip(curves, lines.reshape(3, -1, 2), strict=True):
        assert [curve.evaluate(frame) for frame in own[:, 0]] == pytest.approx(own[:, 1], abs=2e-3)
    assert not len(ghost_lines(bpy, "logistic(4)", **options))
    assert len(ghost_lines(bpy, "logistic(4)")) == 9


def test_only_selected_segments_in_view_that_would_change_have_a_ghost(bpy, stage, enter):
    _, curve = stage.animated()
    enter()
    stage.select(curve, 1, 25, 49)

    def spans(*given):
        return [(line[0, 0], line[-1, 0]) for line in ghost_lines(bpy, *given)]

    assert spans("ease") == [(1, 25), (25, 49)]
    assert spans("ease", (30, 90)) == [(25, 49)]
    stage.api.bake(curve, "ease", frames=(1, 25))
    assert spans("ease") == [(25, 49)]
    assert spans("ease-in") == [(1, 25), (25, 49)]


def test_a_crowd_of_segments_shares_a_fixed_number_of_points(bpy, stage, enter, monkeypatch):
    from ease_addon.ui.preview import ghost

    stage.rig(5)
    enter()
    monkeypatch.setattr(ghost, "MOST_POINTS", 1400)
    assert ghost_lines(bpy, "elastic-out").shape == (70, 20, 2)
