"""Whole moves, the speed overlay and stagger, with a real mouse."""

import numpy as np
import pytest
from ui.window import sidebar

pytestmark = pytest.mark.once

HEIGHTS = "[box.location.z for box in bpy.context.selected_objects]"


def staggered(amount, count, frame):
    """The progress of each item of a linear stagger over frames 1 to 25."""
    starts = amount * np.linspace(0, 1, count)
    return np.clip(((frame - 1) / 24 - starts) / (1 - amount), 0, 1)


def test_steady_speed_is_chosen_baked_and_changed_by_f9(window):
    window.run(
        "stage.key(bpy.context.object, 'location', {25: 0.5, 49: 1}); panel().text = 'linear'"
    )
    sidebar.click(window, sidebar.STEADY)
    window.run("bpy.ops.ed.undo_push(); panel().text = 'logistic(2)'")
    sidebar.click(window, sidebar.BAKE)
    window.until("stage.miss(curve(), lambda x: stage.logistic(x, 2), 1, 73) < 1.1e-4")
    x, y = sidebar.adjust(window, sidebar.F9_ACROSS)
    window.click(x - 100, y)
    window.until("panel().across == 'segment'")
    assert sidebar.plays(window, 2)


def test_the_speed_is_drawn_as_high_as_it_is(window):
    window.run("""
        stage.api.bake(curve(), "linear")
        panel().show_ghost = False
    """)
    without = sidebar.crop(window, "WINDOW")
    sidebar.click(window, sidebar.SPEED)
    window.until("panel().show_speed")
    shaded = abs(sidebar.crop(window, "WINDOW") - without).max(axis=2) > 8
    columns = [window.get(f"on_screen({frame}, 0)[0] - region().x") for frame in (20, 37, 68)]
    tall = shaded[: round(len(shaded) * 0.28) + 24, columns].sum(axis=0)
    assert tall / tall[0] == pytest.approx([1, 3 / 4, 2 / 4], abs=0.04)


def test_each_item_of_a_stagger_has_a_ghost_of_its_own(window):
    window.run("""
        bpy.data.objects.remove(bpy.context.object)
        stage.row(3)
        panel().text, panel().stagger = "linear", 0.5
        bpy.ops.graph.view_all()
    """)
    ghost = sidebar.ghost_pixels(window)
    for frame, shown in ((7, True), (10, False), (13, True), (16, False), (19, True)):
        x, y = window.get(f"region().view2d.view_to_region({frame}, 1.5, clip=False)")
        near = ghost[y - 12 : y + 12, x - 12 : x + 12]
        assert near.any() == shown


def test_a_row_follows_a_drag_of_the_amount_and_f9_adjusts_it(blender):
    blender.run("""
        reset('VIEW_3D')
        bpy.data.objects.remove(bpy.context.object)
        stage.row(5)
        bpy.context.scene.frame_set(10)
        bpy.ops.ed.undo_push()
    """)
    blender.open_tab()
    sidebar.click(blender, sidebar.STAGGER)
    try:
        blender.run("panel().text = 'logistic(0)'")
        x, y = sidebar.start_drag(blender, sidebar.DRAG_AMOUNT)
        blender.move(x - 300, y)
        blender.move(x - 300 + 400 * 0.5 / 0.95, y)
        amount = blender.until("panel().stagger")
        assert amount == pytest.approx(0.5, abs=0.01)
        blender.until(
            lambda: np.allclose(blender.get(HEIGHTS), 3 * staggered(amount, 5, 10), atol=1e-3)
        )
        blender.press("Return")
        blender.until("not dragging()")
        sidebar.enter_text(blender, sidebar.adjust(blender, sidebar.F9_STAGGER), "0.2")
        blender.until(
            lambda: np.allclose(blender.get(HEIGHTS), 3 * staggered(0.2, 5, 10), atol=1e-3)
        )
        assert blender.get("panel().stagger") == pytest.approx(0.2)
    finally:
        blender.press("Escape")
        sidebar.click(blender, sidebar.STAGGER)


def test_a_chain_of_bones_overlaps_from_the_root_down(blender):
    blender.run("""
        reset('VIEW_3D')
        bpy.data.objects.remove(bpy.context.object)
        stage.chain(4)
        bpy.context.scene.frame_set(10)
        panel().text, panel().stagger, panel().order = "linear", 0.4, "hierarchy"
    """)
    blender.open_tab()
    sidebar.click(blender, sidebar.BAKE)
    angles = "[bone.rotation_euler.z for bone in bpy.context.object.pose.bones]"
    wanted = 0.6 * staggered(0.4, 4, 10) - 0.3
    blender.until(lambda: np.allclose(blender.get(angles), wanted, atol=1e-3))


def test_a_zoom_that_would_be_skipped_has_no_ghost(window):
    window.run("stage.select(curve(), 1, 25); panel().zoom = True")  # It starts at zero.
    assert not sidebar.ghost_pixels(window).any()


def test_two_objects_move_together_until_the_switch_is_cleared(window):
    inner = """[
        round([key.co.x for key in each.keyframe_points if key.type != "GENERATED"][1])
        for each in bpy.context.visible_fcurves
    ]"""
    window.run("""
        bpy.data.objects.remove(bpy.context.object)
        stage.animated("Early", poses={1: 0, 25: 1, 41: 4})
        stage.animated("Late", poses={1: 0, 25: 3, 41: 4})
        panel().text = "linear"
    """)
    sidebar.click(window, sidebar.STEADY)
    sidebar.click(window, sidebar.BAKE)
    window.until(f"{inner} == [31, 31]")
    sidebar.click(window, sidebar.TOGETHER)
    sidebar.click(window, sidebar.BAKE)
    window.until(f"{inner} == [11, 31]")


def test_a_join_toggle_takes_a_click_unless_it_is_greyed_out(window):
    sidebar.click(window, sidebar.JOIN_START)
    window.until("panel().join == 'start'")
    window.run("panel().join, panel().zoom = 'none', True")
    sidebar.click(window, sidebar.JOIN_END)
    assert window.get("panel().join") == "none"
