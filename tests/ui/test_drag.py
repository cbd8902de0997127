"""The drag in every Blender, from made-up events. The window tests use a real mouse."""

from types import SimpleNamespace

import numpy as np
import pytest

from ease_addon.core import EaseError, parse
from ease_addon.core.options import Ease, Stagger


@pytest.fixture
def start(bpy, stage, enter):
    """Call it to start a drag on the selected keys; it returns the drag, which has `send`."""
    from ease_addon.ui import selection
    from ease_addon.ui.drag.drag import Drag, easing_tool, stagger_tool

    def event(kind="MOUSEMOVE", at=(0, 0), value="PRESS", **keys):
        assert kind in bpy.types.Event.bl_rna.properties["type"].enum_items
        x, y = round(bpy.context.region.x + at[0]), round(bpy.context.region.y + at[1])
        fields = {"type": kind, "value": value, "mouse_x": x, "mouse_y": y}
        fields |= {"shift": False, "ctrl": False, "unicode": ""} | keys
        assert all(name in bpy.types.Event.bl_rna.properties for name in fields)
        return SimpleNamespace(**fields)

    def begin(text, editor="FCURVES", stagger=None):
        enter(editor)
        session = selection.Selection.of(bpy.context).open()
        click, ease = event(at=(500, 0)), Ease(parse(text))
        if stagger:
            tool = stagger_tool(click, ease, stagger)
        else:
            tool = easing_tool(bpy.context, click, session, ease, None)
        drag = Drag(bpy.context, session, tool)
        drag.send = lambda *given, **keys: drag.handle(bpy.context, event(*given, **keys))
        return drag

    return begin


def test_the_curve_the_pose_and_the_panel_follow_the_mouse(bpy, stage, panel, start):
    obj, curve = stage.animated()
    bpy.context.scene.frame_set(10)
    drag = start("logistic(5)")
    drag.send(at=(560, 0))
    assert panel.text == "logistic(8)"
    assert stage.miss(curve, lambda x: stage.logistic(x, 8)) < 1.1e-4
    bpy.context.view_layer.update()
    assert obj.location.x == pytest.approx(4 * stage.logistic(9 / 24, 8), abs=5e-4)


def test_shift_is_precise_ctrl_snaps_and_e_passes_the_ends(stage, panel, start):
    stage.animated()
    drag = start("logistic(5)", "DOPESHEET")
    for given, keys, steepness in (
        (("MOUSEMOVE", (560, 0)), {"shift": True}, 5.3),
        (("MOUSEMOVE", (570, 0)), {"ctrl": True}, 6),
        (("MOUSEMOVE", (970, 0)), {}, 20),
        (("E",), {}, 20),
        (("MOUSEMOVE", (1070, 0)), {}, 25),
    ):
        drag.send(*given, **keys)
        assert panel.text == f"logistic({steepness})"


def test_a_typed_number_is_taken_and_a_bad_one_cannot_be_confirmed(stage, panel, start):
    stage.animated()
    drag = start("spring(0.4)")
    for character in "3":
        drag.send("THREE", unicode=character)
    assert (drag.send("RET"), panel.text) == ("RUNNING_MODAL", "spring(0.4)")
    drag.send("BACK_SPACE")
    for character in ",25-":
        drag.send("A", unicode=character)
    drag.send(at=(900, 0))
    assert (drag.send("RET"), panel.text) == ("FINISHED", "spring(-0.25)")


def test_a_ramps_share_stops_where_the_other_begins(stage, panel, start):
    stage.animated()
    start("ramp(0.2, 0.3)").send(at=(900, 0))
    assert panel.easing() == parse("ramp(0.7, 0.3)")


def test_the_amount_of_a_stagger_is_dragged_and_given_back(stage, panel, start):
    _, (_, last) = stage.animated("A"), stage.animated("B")
    before = stage.keys(last)
    drag = start("linear", "DOPESHEET", Stagger(0))
    drag.send(at=(710, 0), ctrl=True)
    assert panel.stagger == 0.5
    assert stage.miss(last, lambda x: max(2 * x - 1, 0)) < 1.1e-4
    drag.cancel()
    assert (panel.stagger, stage.keys(last)) == (0, before)


def test_cancelling_restores_an_earlier_bake_exactly(bpy, stage, panel, start):
    obj, curve = stage.animated()
    bpy.ops.ease.bake(easing="bounce-out")

    def state():
        return stage.keys(curve), obj.animation_data.action["ease_record"].to_dict(), panel.text

    before, drag = state(), start("logistic(5)")
    drag.send(at=(600, 0))
    assert state() != before
    assert drag.send("ESC") == "CANCELLED"
    drag.cancel()
    assert state() == before


def test_disabling_the_add_on_cancels_a_drag(stage, start):
    import ease_addon

    _, curve = stage.animated()
    before = stage.keys(curve)
    start("logistic(5)")
    ease_addon.unregister()
    ease_addon.register()
    assert stage.keys(curve) == before


def test_an_easing_without_a_parameter_is_refused_before_any_change(stage, start):
    _, curve = stage.animated()
    before = stage.keys(curve)
    with pytest.raises(EaseError, match="no parameter to drag"):
        start("expo-out")
    assert stage.keys(curve) == before


def test_a_beziers_handles_follow_the_mouse_and_a_click_elsewhere_confirms(
    bpy, stage, panel, start
):
    stage.animated(poses={20: 0, 120: 1})
    drag = start("cubic-bezier(0.3, 0, 0.7, 1)")

    def pixel(frame, value):
        return bpy.context.region.view2d.view_to_region(frame, value, clip=False)

    for grab, drop in (((50, 0), (80, -0.5)), ((90, 1), (-500, 1.25))):
        assert drag.send("LEFTMOUSE", pixel(*grab)) == "RUNNING_MODAL"
        drag.send(at=pixel(*drop))
        drag.send("LEFTMOUSE", pixel(*drop), "RELEASE")
    assert panel.easing().bezier() == pytest.approx((0.6, -0.5, 0, 1.25), abs=0.02)
    assert drag.send("WHEELUPMOUSE", (50, 50)) == "PASS_THROUGH"
    assert drag.send("LEFTMOUSE", pixel(200, 0.5)) == "FINISHED"


def test_all_that_is_drawn_uses_names_that_this_blender_has(bpy, stage, start, monkeypatch):
    from ui.layouts import Layout

    from ease_addon.ui import summary
    from ease_addon.ui.preview import ghost, pen

    colours = []
    monkeypatch.setattr(pen, "line_batch", np.asarray)
    monkeypatch.setattr(pen, "stroke", lambda batch, colour, width: colours.append(colour))
    monkeypatch.setattr(pen, "dot", lambda at, radius, colour, scale: colours.append(colour))
    stage.animated()
    for text in ("ease", "logistic(5)"):
        drag, keys, count = start(text), [], len(colours)
        drag.tool.draw(bpy.context)
        drag._draw_keys(SimpleNamespace(layout=Layout(keys)))
        drag.cancel()
        assert "Cancel" in " ".join(keys)
        assert len(colours) > count
    ghost.draw(bpy.context, summary.current(bpy.context).chosen, Ease(parse("ease")), None)
    assert all(len(colour) == 4 for colour in colours)
    assert "cursor_warp" in bpy.types.Window.bl_rna.functions
