"""What is drawn on the selected curves. The oracle for a coming curve is what then plays."""

import numpy as np
import pytest


@pytest.fixture
def look(bpy, enter):
    from ease_addon.ui.preview import eased

    enter()
    return lambda: eased.in_editor(bpy.context)


@pytest.fixture
def labels(bpy, look):
    """Call it for the labels in the editor's first view, of about frames 0 to 250."""
    from ease_addon.ui.preview import labels

    return lambda: labels.placed(bpy.context, look())


def miss(curve, curves):
    ((_, lines),) = curves.lines
    return max(abs(curve.evaluate(frame) - value) for frame, value in lines.reshape(-1, 2))


def test_only_selected_curves_with_an_ease_have_their_own_keys_marked(stage, look):
    obj, curve = stage.animated()
    stage.key(obj, "scale", {1: 1, 9: 2})
    assert look() is None
    stage.api.bake(curve, "bounce-out", frames=(1, 25))
    assert look().own_keys.tolist() == [list(pose) for pose in stage.POSES.items()]
    assert look().lines == []
    assert look() is look()
    curve.select = False
    assert look().own_keys.tolist() == []


@pytest.mark.parametrize(
    "options", [{}, {"across": "time"}, {"mode": "sample", "step": 4}], ids=str
)
def test_a_moved_key_shows_the_curve_that_following_makes(bpy, stage, look, options):
    _, curve = stage.animated()
    stage.api.bake(curve, "back-out", **options)
    curve.keyframe_points[-1].co_ui = 90, 6
    before = look()
    assert miss(curve, before) > 0.5
    bpy.ops.ease.update()
    assert miss(curve, before) < 1e-4
    assert look().lines == []


def test_a_muted_ease_is_drawn_as_unmute_makes_it(bpy, stage, look):
    _, curve = stage.animated()
    stage.api.bake(curve, "bounce-out")
    bpy.ops.ease.mute()
    curve.keyframe_points[1].co_ui = 30, 5
    muted = look()
    assert miss(curve, muted) > 0.5
    bpy.ops.ease.unmute()
    assert miss(curve, muted) < 1e-4


def test_each_label_names_its_ease_and_its_state(bpy, stage, labels):
    _, curve = stage.animated(poses={0: 0, 80: 4, 160: 1, 240: 3})
    for first, easing in ((0, "back-out"), (80, "logistic(7)"), (160, "bounce-out")):
        stage.api.bake(curve, easing, frames=(first, first + 80))
    assert [label.text for label in labels()] == ["Overshoot", "logistic(7)", "Bounce"]
    next(key for key in curve.keyframe_points if key.co.x > 80).co_ui.y += 0.5
    curve.keyframe_points[-1].co_ui.y = 5
    texts = ["Overshoot", "logistic(7), by hand", "Bounce, out of date"]
    assert [label.text for label in labels()] == texts
    bpy.ops.ease.mute()
    assert labels()[0].text == "Overshoot, muted"


def test_labels_give_way_to_each_other_and_leave_narrow_segments_out(stage, labels):
    for number in range(9):
        _, curve = stage.animated(f"Ball {number}", poses={0: 0, 5: 1, 200: 2 + number / 5})
        stage.api.bake(curve, "back-out")
    boxes = np.array([(each.left, each.bottom, each.top) for each in labels()])
    assert 1 < len(boxes) < 9
    assert np.ptp(boxes[:, 0]) == 0
    in_order = boxes[boxes[:, 1].argsort()]
    assert (in_order[1:, 1] >= in_order[:-1, 2]).all()


def test_a_curve_made_again_is_not_taken_for_the_deleted_one(bpy, stage, look):
    """Blender often gives it the same address."""
    for _ in range(20):
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
        _, curve = stage.animated()
        stage.api.bake(curve, "back-out")
        is_new = look().channels[0].action is curve.id_data  # Printing a freed curve crashes.
        assert is_new


@pytest.mark.parametrize("kind", ["Constant", "Elastic"])
def test_a_paused_ease_names_the_interpolation_of_its_key(stage, labels, kind):
    _, curve = stage.animated(poses={0: 0, 100: 4, 240: 1})
    stage.api.bake(curve, "back-out")
    next(key for key in curve.keyframe_points if key.co.x == 100).interpolation = kind.upper()
    assert [label.text for label in labels()] == ["Overshoot", f"Overshoot, set to {kind}"]


@pytest.mark.parametrize("last", [4, 1], ids=["level", "moving"])
def test_each_ease_that_the_panel_counts_as_out_of_date_is_labelled_so(bpy, stage, labels, last):
    from ease_addon.ui import summary

    _, curve = stage.animated(poses={0: 0, 100: 4, 240: last})
    stage.api.bake(curve, "back-out")
    next(key for key in curve.keyframe_points if key.co.x == 100).co_ui.x = 100.5
    assert summary.current(bpy.context).outdated == 2
    assert [label.text for label in labels()] == ["Overshoot, out of date"] * 2


def test_a_joined_ease_is_labelled_out_of_date_when_the_speed_beside_it_changes(bpy, stage, labels):
    from ease_addon.ui import summary

    _, curve = stage.animated(poses={0: 0, 80: 2, 240: 2})
    curve.keyframe_points[0].interpolation = "LINEAR"
    stage.api.bake(curve, "spring(0.6)", join="start", frames=(80, 240))
    curve.keyframe_points[0].co_ui.y = 1
    assert summary.current(bpy.context).outdated == 1
    assert [label.text for label in labels()] == ["Follow Through, out of date"]
