import numpy as np
import pytest
from curve_kit import added_keys, file_snapshot, key_at, logistic5, make_curve, play, snapshot

pytest.importorskip("bpy")
from ease_addon import api, channels, core
from ease_addon.core.options import Ease

POINTS = [(0, 0), (24, 1), (48, 3), (72, 2)]


def opened(curve, **options):
    return channels.Session(channels.find(curve), **options)


def test_a_drag_ends_as_one_bake_or_not_at_all(bpy):
    curve, twin = make_curve(bpy, POINTS), make_curve(bpy, POINTS)
    api.bake([curve, twin], "bounce-out", frames=(0, 24))
    before, session = file_snapshot(bpy), opened(curve)
    for finish in (False, True):
        for steepness in (2, 9, 5):
            session.preview(Ease(core.Logistic(steepness)))
        session.bake(Ease(core.Logistic(5))) if finish else session.restore()
        assert (file_snapshot(bpy) == before) != finish
    api.bake(twin, "logistic(5)")
    assert snapshot(curve) == snapshot(twin)
    assert api.unbake(curve).segments == 3


@pytest.mark.parametrize(
    ("picked", "starts"),
    [
        ([0, 24], [0]),
        ([24], [24]),
        ([72], []),
        ([0, 48], [0, 48]),
        ([None], [24]),
        ([None, 48], [24]),
    ],
)
def test_selected_keys_choose_their_segments(bpy, picked, starts):
    curve = make_curve(bpy, POINTS)
    api.bake(curve, "logistic(5)", frames=(24, 48))
    curve.keyframe_points.foreach_set("select_control_point", [False] * len(curve.keyframe_points))
    for frame in picked:
        key_at(
            curve, added_keys(curve)[0][0] if frame is None else frame
        ).select_control_point = True
    assert list(opened(curve, selected=True).segments().start[:, 0]) == starts


def test_the_preview_is_what_a_bake_will_play(bpy):
    curve, x = make_curve(bpy, POINTS), np.linspace(0, 1, 25)
    session = opened(curve)
    ghost = session.values(Ease(core.Logistic(5)), x)
    assert ghost[1] == pytest.approx(1 + 2 * logistic5(x))
    session.bake(Ease(core.Logistic(5)))
    assert ghost[2] == pytest.approx(play(curve, 48 + 24 * x), abs=1e-4)


def test_a_joined_ease_is_out_of_date_when_the_speed_beside_it_changes(bpy):
    curve = make_curve(bpy, POINTS)
    key_at(curve, 0).interpolation = "LINEAR"
    api.bake(curve, "logistic(5)", frames=(24, 48), join="start")
    assert opened(curve).outdated() == 0
    key_at(curve, 0).co_ui.y = -5
    assert opened(curve).outdated() == 1
