"""Mute's operators, toggle and notice. The oracle is the curve before and after its bake."""

import pytest


@pytest.fixture
def shown(bpy, panel):
    """Call it for the toggle's operator, and for what the editors' headers show."""
    from ui.layouts import drawn

    def toggle_and_notice():
        (toggle,) = (name for name in drawn(bpy.types.EASE_MT_key.draw) if "mute" in name)
        return toggle, drawn(bpy.types.VIEW3D_MT_editor_menus.draw._draw_funcs[-1])

    return toggle_and_notice


@pytest.mark.parametrize("editor", ["FCURVES", "DOPESHEET", "VIEW_3D"])
def test_the_whole_object_is_muted_whichever_keys_are_selected(bpy, stage, enter, shown, editor):
    _, curve = stage.animated()
    plain = stage.keys(curve)
    stage.api.bake(curve, "logistic(5)")
    stage.select(curve, 1)
    enter(editor)
    assert shown() == ("ease.mute", [])
    assert bpy.ops.ease.mute() == {"FINISHED"}
    assert stage.keys(curve) == plain
    assert shown() == ("ease.unmute", ["ease.unmute_all"])
    assert bpy.ops.ease.unmute() == {"FINISHED"}
    assert stage.miss(curve, lambda x: stage.logistic(x, 5), 49, 73) < 1.1e-4
    assert shown() == ("ease.mute", [])


def test_the_toggle_goes_by_the_selected_bones_and_the_notice_by_the_file(bpy, stage, enter, shown):
    rig = stage.rig(2)
    first, second = rig.pose.bones
    stage.api.bake(rig, "bounce-out")
    curves = stage.channels.curves_of(rig)
    baked = [len(curve.keyframe_points) for curve in curves]
    enter("VIEW_3D")
    stage.choose(second, False)
    bpy.ops.ease.mute()
    assert [len(curve.keyframe_points) for curve in curves] == [3] * 10 + baked[10:]
    stage.choose(first, False), stage.choose(second, True)
    assert shown() == ("ease.mute", ["ease.unmute_all"])
    assert "RigAction" in bpy.types.EASE_OT_unmute_all.description(bpy.context, None)
    bpy.ops.ease.unmute_all()
    assert [len(curve.keyframe_points) for curve in curves] == baked


@pytest.mark.parametrize("name", ["mute", "unmute", "unmute_all"])
def test_with_nothing_to_do_it_says_so(bpy, stage, said, name):
    stage.animated()
    assert getattr(bpy.ops.ease, name)() == {"CANCELLED"}
    assert "mute" in said()


def test_unmute_names_a_curve_that_was_keyed_anew_and_the_notice_goes(
    bpy, stage, enter, shown, said
):
    obj, curve = stage.animated()
    enter("VIEW_3D")
    stage.api.bake(curve, "bounce-out")
    bpy.ops.ease.mute()
    curve.keyframe_points.clear()
    stage.key(obj, "location", {3: 7, 9: 1})
    assert bpy.ops.ease.unmute() == {"FINISHED"}
    assert "Ball: X Location" in said()
    assert shown() == ("ease.mute", [])
