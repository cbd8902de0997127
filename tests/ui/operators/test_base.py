"""A greyed-out button says why. Blender puts the same words in the error of a refused call."""

import pytest


def refused(operator, reason):
    assert not operator.poll()
    with pytest.raises(RuntimeError, match=reason):
        operator()


@pytest.mark.parametrize("editor", ["FCURVES", "DOPESHEET"])
@pytest.mark.parametrize("name", ["bake", "bake_interactive", "refresh", "unbake", "pick"])
def test_a_useless_selection_is_named(bpy, stage, enter, editor, name):
    _, curve = stage.animated()
    operator = getattr(bpy.ops.ease, name)
    enter(editor)
    stage.select(curve)
    refused(operator, "Select keys first")
    stage.select(curve, 73)
    refused(operator, "another key after it")
    stage.select(curve, 1)
    curve.lock = True
    refused(operator, "it is locked")


@pytest.mark.parametrize("name", ["refresh", "unbake"])
def test_refresh_and_remove_need_a_baked_segment(bpy, stage, enter, name):
    _, curve = stage.animated()
    operator = getattr(bpy.ops.ease, name)
    enter()
    stage.select(curve, 1)
    refused(operator, "None of the selected segments is baked")
    bpy.ops.ease.bake(easing="ease")
    assert operator.poll()
    stage.select(curve, 49)
    refused(operator, "None of the selected segments is baked")


def test_remove_clears_a_bake_that_has_lost_an_end_key(bpy, stage, enter):
    _, curve = stage.animated(poses={1: 0, 25: 4, 49: 1})
    enter()
    stage.select(curve, 1)
    bpy.ops.ease.bake(easing="logistic(5)")
    curve.keyframe_points.remove(curve.keyframe_points[0])
    bpy.ops.graph.select_all(action="SELECT")
    bpy.ops.ease.unbake()
    assert [point.co.x for point in curve.keyframe_points] == [25, 49]


def test_the_panels_buttons_wait_for_usable_text(bpy, stage, enter, panel):
    stage.animated()
    enter(region="UI")
    panel.text = "bounce-out"
    refused(bpy.ops.ease.bake_interactive, "Bounce has no parameter to drag")
    panel.text = "bounce("
    refused(bpy.ops.ease.bake, "Mend the easing's text")
    enter()
    assert bpy.ops.ease.bake(easing="ease") == {"FINISHED"}


def test_the_drivers_editor_bakes_nothing(bpy, stage, enter):
    stage.animated()
    enter("DRIVERS")
    refused(bpy.ops.ease.bake, "Drivers cannot be eased")
