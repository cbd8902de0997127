"""A greyed-out button says why. Blender puts the same words in the error of a refused call."""

import pytest


@pytest.fixture
def on_tab(bpy, enter):
    """Call it to be where the buttons of the Ease tab are, just after it was drawn."""
    from ease_addon.ui import editors

    def go(editor):
        enter(editor, "UI").show_region_ui = True
        editors.note_tab(bpy.context.area)

    return go


def refused(operator, reason):
    from ease_addon.ui import summary

    summary.forget()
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
    stage.select(curve, 1)
    curve.lock = True
    refused(operator, "it is locked")


def test_the_tabs_buttons_follow_its_choice_for_a_lone_key(bpy, stage, on_tab, panel):
    _, curve = stage.animated()
    on_tab("FCURVES")
    for panel.lone, frame, side in (("leaving", 73, "after"), ("arriving", 1, "before")):
        stage.select(curve, frame)
        refused(bpy.ops.ease.bake, f"another key {side} it")


def test_the_viewports_buttons_say_what_is_missing(bpy, stage, on_tab):
    on_tab("VIEW_3D")
    refused(bpy.ops.ease.bake, "Select an animated object or bone")
    stage.animated()
    bpy.context.scene.frame_set(90)
    refused(bpy.ops.ease.bake, "Move the playhead between two keys")
    bpy.context.scene.frame_set(30)
    refused(bpy.ops.ease.unbake, "None of the selected segments is baked")
    assert bpy.ops.ease.bake.poll()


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


def test_the_panels_buttons_wait_for_usable_text(bpy, stage, enter, on_tab, panel):
    stage.animated()
    on_tab("FCURVES")
    panel.text = "expo-out"
    refused(bpy.ops.ease.bake_interactive, "Expo.* has no parameter to drag")
    panel.text = "bounce("
    refused(bpy.ops.ease.bake, "Mend the easing's text")
    panel.text, panel.stagger, panel.spacing = "ease", 0.5, "lnear"
    refused(bpy.ops.ease.bake, "spacing must be an easing")
    enter()
    assert bpy.ops.ease.bake(easing="ease") == {"FINISHED"}


def test_the_drivers_editor_bakes_nothing(bpy, stage, enter):
    stage.animated()
    enter("DRIVERS")
    refused(bpy.ops.ease.bake, "Drivers cannot be eased")
