"""Drawing and dragging in a real window. Any traceback that Blender prints fails the test."""

import numpy as np
import pytest
from ui.window import sidebar
from ui.window.sidebar import crop, ghost_pixels, plays, start_drag

from ease_addon.core import FAMILIES, parse

pytestmark = pytest.mark.once


def test_the_buttons_bake_the_panels_easing_and_remove_it(window):
    before = window.get("stage.keys(curve())")
    sidebar.click(window, sidebar.BAKE)
    window.until(lambda: plays(window, 5))
    sidebar.click(window, sidebar.REMOVE)
    window.until(lambda: window.get("stage.keys(curve())") == before)


def test_the_text_the_picture_and_the_ghost_follow_a_slider_while_it_is_held(window):
    def seen():
        return sidebar.picture(window), crop(window, "WINDOW")[100:]

    x, y = sidebar.place(window, sidebar.SLIDER)
    window.move(x, y)
    before = seen()
    window.xdotool("mousedown", 1)
    for further in (10, 30, 50):
        window.move(x + further, y)
    window.until("panel().logistic_steepness > 7")
    during = seen()
    window.xdotool("mouseup", 1)
    assert all((old != new).any() for old, new in zip(before, during, strict=True))
    assert parse(window.get("panel().text")).steepness > 7


def test_a_traceback_while_drawing_is_noticed(window):
    window.run("""
        graph = bpy.types.SpaceGraphEditor
        handle = graph.draw_handler_add(lambda: 1 / 0, (), "WINDOW", "POST_VIEW")
    """)
    try:
        with pytest.raises(AssertionError, match="ZeroDivisionError"):
            window.until("redraw() < 0")
    finally:
        window.run("graph.draw_handler_remove(handle, 'WINDOW')")
        window.errors()


def test_f9_bakes_again_from_its_text_and_its_sliders_and_the_panel_follows(window):
    sidebar.click(window, sidebar.BAKE)
    window.until(lambda: plays(window, 5))
    x, y = sidebar.adjust(window, sidebar.F9_TEXT)
    sidebar.enter_text(window, (x, y), "logistic(9)")
    window.until(lambda: plays(window, 9))
    assert window.get("panel().text, panel().last_bake.logistic_steepness") == ["logistic(9)", 9]
    sidebar.enter_text(window, (x, y + sidebar.F9_TEXT - sidebar.F9_SLIDER), "3")
    window.until(lambda: plays(window, 3))
    assert window.get("panel().text") == "logistic(3)"


@pytest.mark.parametrize(
    "change", ["text = 'ease'", "zoom = True", "across = 'time'", "lone = 'both'"]
)
def test_a_change_in_the_panel_redraws_the_ghost_by_itself(window, change):
    window.settle()
    before = window.get("draws()")
    window.run(f"panel().{change}")
    window.until(f"draws() > {before}", 3)


def test_the_section_for_your_keys_jumps_selects_and_stops_the_following(window):
    selected = "[key.co.x for key in curve().keyframe_points if key.select_control_point]"
    switch = "bpy.context.preferences.addons[EXTENSION].preferences.follow_edits"
    sidebar.click(window, sidebar.BAKE)
    sidebar.click(window, sidebar.OWN_KEYS)
    try:
        sidebar.click(window, sidebar.NEXT_KEY)
        window.until("bpy.context.scene.frame_current == 25")
        sidebar.click(window, sidebar.SELECT_OWN)
        window.until(f"{selected} == [1, 25, 49, 73]")
        sidebar.click(window, sidebar.FOLLOW)
        window.until(f"not {switch}")
        window.run("curve().keyframe_points[0].co_ui.y = -2")
        sidebar.click(window, sidebar.UPDATE)
        window.until(lambda: plays(window, 5))
    finally:
        window.run(f"{switch} = True")
        sidebar.click(window, sidebar.OWN_KEYS)


@pytest.mark.parametrize(
    "setup",
    [
        "pass",
        "curve().data_path = 'rotation_euler'",
        "curve().data_path = 'rotation_euler'; area().spaces.active.use_normalization = True",
        "stage.tweak(bpy.context.object, start=40, scale=1.5)",
    ],
    ids=["plain", "degrees", "normalised", "tweak mode"],
)
def test_the_ghost_lies_where_blender_then_draws_the_baked_curve(window, setup):
    window.run(f"{setup}; panel().text = 'bounce-out'; area().spaces.active.show_handles = False")
    window.redraw()
    window.run("bpy.ops.graph.view_all()")
    ghost = ghost_pixels(window)
    window.run("panel().show_ghost = False; bpy.ops.ease.bake(easing='bounce-out')")
    picture = crop(window, "WINDOW")
    red = picture[..., 0] - picture[..., 2] > 50
    near = np.any([np.roll(red, (y, x), (0, 1)) for y in range(-3, 4) for x in range(-3, 4)], 0)
    window.run("""
        area().spaces.active.use_normalization = False
        bpy.context.object.animation_data.use_tweak_mode = False
    """)
    assert ghost.sum() > 1000
    assert near[ghost].mean() > 0.98


def test_the_ghost_catches_up_with_a_whole_rig_and_its_selection(window):
    window.run("""
        bpy.data.objects.remove(bpy.context.object)
        stage.rig(25)
        bpy.ops.graph.view_all()
    """)
    window.until(lambda: ghost_pixels(window).sum() > 5000)
    window.run("for each in bpy.context.visible_fcurves: stage.select(each, 25, 49)")
    middle = window.get("region().view2d.view_to_region(24, 0, clip=False)[0]")
    window.until(lambda: (g := ghost_pixels(window)).any() and not g[:, :middle].any())


def test_a_drag_moves_the_curve_and_the_object_and_escape_restores_both(window):
    state = "stage.keys(curve()), bpy.context.object.location.x, panel().text"
    before = window.get(state)
    x, y = start_drag(window)
    window.move(x - 40, y)
    window.until("panel().text == 'logistic(3)'")
    assert plays(window, 3)
    window.until("abs(bpy.context.object.location.x - 4 * stage.logistic(9 / 24, 3)) < 1e-3")
    window.xdotool("keydown", "shift")
    window.move(x - 140, y)
    window.xdotool("keyup", "shift")
    window.until("panel().text == 'logistic(2.5)'")
    window.press("Escape")
    window.until(lambda: window.get(state) == before)
    assert not window.get("dragging() or list(bpy.context.object.animation_data.action.keys())")


def test_a_drag_from_search_takes_a_typed_number_and_is_one_undo_step(window):
    before = window.get("stage.keys(curve())")
    x, y = window.get("on_screen(40, 2)")
    window.move(x, y)
    window.search("Bake Ease Interactively")
    window.until("dragging()")
    window.move(x + 30, y)
    window.type("7.5")
    window.press("Return")
    window.until("not dragging()")
    assert plays(window, 7.5)
    assert window.get("stage.baked_spans(curve())") == [[1, 25], [25, 49], [49, 73]]
    window.press("ctrl+z")
    window.until(lambda: window.get("stage.keys(curve())") == before)


def test_a_beziers_handle_is_dragged_on_the_curve(window):
    window.run("panel().text = 'cubic-bezier(0.25, 0, 0.75, 1)'")
    start_drag(window)
    window.move(*window.get("on_screen(19, 4)"))
    window.xdotool("mousedown", 1)
    window.move(*window.get("on_screen(7, 3)"))
    window.xdotool("mouseup", 1)
    window.press("Return")
    window.until("not dragging()")
    assert parse(window.get("panel().text")).bezier() == pytest.approx(
        (0.25, 0, 0.25, 0.75), abs=0.02
    )
    assert window.get("curve().keyframe_points[2].handle_left[:]") == pytest.approx(
        (31, 1.75), abs=0.5
    )


def test_copy_and_paste_go_through_the_clipboard(window):
    window.run("bpy.ops.ease.copy()")
    assert window.get("bpy.context.window_manager.clipboard") == "logistic(5)"
    window.run("""
        bpy.context.window_manager.clipboard = "transition-timing-function: ease-in;"
        bpy.ops.ease.paste()
    """)
    assert window.get("panel().text") == "cubic-bezier(0.42, 0, 1, 1)"


def test_a_preset_is_chosen_from_the_thumbnails(window):
    x, y = sidebar.place(window, sidebar.PICTURE)
    window.click(x, y)
    window.click(x - 330, y + 240)
    window.until("panel().text != 'logistic(5)'")
    assert window.get("panel().text") == "back-out"


@pytest.mark.parametrize("editor", ["FCURVES", "DOPESHEET"])
def test_every_family_draws_a_picture_of_its_own(window, editor):
    window.run(f"area().ui_type = {editor!r}")
    window.open_tab()
    pictures = set()
    for family in FAMILIES:
        window.run(f"panel().family = {family!r}")
        pictures.add(sidebar.picture(window).tobytes())
    assert len(pictures) == len(FAMILIES)


def test_a_drag_works_in_the_dope_sheet(window):
    window.run("area().ui_type = 'DOPESHEET'")
    window.open_tab()
    x, y = start_drag(window)
    window.click(x - 60, y)
    window.until("not dragging()")
    assert plays(window, 2)


def test_the_pointer_wraps_round_the_editor_without_a_jump_in_the_value(window):
    x, y = start_drag(window)
    window.move(edge := window.get("area().x + area().width - 2"), y)
    window.until("editors.drags[0].tool.mouse < 100")
    window.xdotool("mousemove_relative", 40, 0)
    window.until(f"abs(panel().logistic_steepness - {5 + (edge - x + 40) / 20}) < 0.01")


def test_the_ghost_goes_with_the_sidebar_and_with_the_add_on(window):
    window.run("panel().show_ghost = False")
    plain = crop(window, "WINDOW")[100:]
    window.run("panel().show_ghost = True")
    assert (crop(window, "WINDOW")[100:] != plain).any()
    window.run("ease_addon.unregister()")
    try:
        assert (crop(window, "WINDOW")[100:] == plain).all()
    finally:
        window.run("ease_addon.register()")
    window.run("area().spaces.active.show_region_ui = False; panel().text = 'bounce-out'")
    assert not ghost_pixels(window).any()


def test_loading_a_file_in_mid_drag_leaves_no_drag_behind(window, tmp_path):
    path = str(tmp_path / "shot.blend")
    window.run(f"bpy.ops.wm.save_as_mainfile(filepath={path!r})")
    start_drag(window)
    window.run(f"""
        def load():
            bpy.ops.wm.open_mainfile(filepath={path!r}, load_ui=False)
        bpy.app.timers.register(load, persistent=True)
    """)
    window.until("not dragging()")
    window.redraw()
    assert window.get("len(curve().keyframe_points)") == 4
