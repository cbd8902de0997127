"""The state of the eases on the curve, and Mute, with a real mouse."""

import numpy as np
import pytest
from ui.window import sidebar

pytestmark = pytest.mark.once

SWITCH = "bpy.context.preferences.addons[EXTENSION].preferences.show_eases"
KEYS = "len(curve().keyframe_points)"


@pytest.fixture
def baked(window):
    window.run("""
        stage.api.bake(curve(), "logistic(5)")
        stage.select(curve(), 25)
        bpy.ops.ed.undo_push()
    """)
    return window


def drawn_pixels(window):
    """Those that the switch changes."""
    window.run(f"{SWITCH} = False")
    without = window.pixels()
    window.run(f"{SWITCH} = True")
    return abs(window.pixels() - without).max(axis=2) > 30


def is_drawn_near(window, drawn, frame, value, reach):
    x, y = window.get(f"on_screen({frame}, {value})")
    return drawn[y - reach : y + reach + 1, x - reach : x + reach + 1].any()


def notice(window):
    """The middle of what is red in the header; None if nothing is."""
    header = sidebar.crop(window, "HEADER")
    rows, columns = np.nonzero(header[..., 0] > 2 * header[..., 1] + 40)
    left, bottom = window.get("region('HEADER').x, region('HEADER').y")
    return (left + columns.mean(), bottom + rows.mean()) if len(rows) > 500 else None


def test_own_keys_are_marked_and_segments_labelled_with_the_tab_closed(baked):
    baked.run("area().spaces.active.show_region_ui = False")
    baked.until("region('UI').width < 2")
    baked.run("bpy.ops.graph.view_all()")
    drawn = drawn_pixels(baked)
    assert is_drawn_near(baked, drawn, 25, 4, 8)
    assert not is_drawn_near(baked, drawn, 13, 2, 8)  # An added key.
    left, right = baked.get("on_screen(30, 0)[0], on_screen(44, 0)[0]")
    assert drawn[:, left:right].sum() > 100


@pytest.mark.parametrize("slow", [0, 60], ids=["once at rest", "at once"])
def test_a_key_that_is_being_moved_shows_the_curve_that_its_release_gives(baked, slow, request):
    baked.run("from ease_addon.ui.preview import eased; usual = eased._SLOW_SECONDS")
    request.addfinalizer(lambda: baked.run("eased._SLOW_SECONDS = usual"))
    baked.run(f"eased._SLOW_SECONDS = {slow}; eased._kept.clear()")
    baked.move(*baked.get("on_screen(25, 4)"))
    baked.press("g")
    baked.nudge(50, -90)
    baked.nudge(2)
    drawn = drawn_pixels(baked)
    frames = range(3, 48, 2)
    distorted = baked.get(f"[curve().evaluate(frame) for frame in {frames}]")
    baked.press("Return")
    baked.until(f"abs(curve().evaluate(17) - {distorted[7]}) > 0.5")
    played = baked.get(f"[curve().evaluate(frame) for frame in {frames}]")
    assert all(is_drawn_near(baked, drawn, *point, 3) for point in zip(frames, played, strict=True))


def test_the_toggle_mutes_and_unmutes_and_undo_takes_the_notice_along(baked):
    added = baked.get(KEYS)
    assert not notice(baked)
    sidebar.click(baked, sidebar.MUTE)
    baked.until(f"{KEYS} == 4")
    baked.until(lambda: notice(baked))
    assert is_drawn_near(baked, drawn_pixels(baked), 9, 4 * 0.0344, 3)  # The muted logistic.
    baked.press("ctrl+z")
    baked.until(lambda: baked.get(KEYS) == added and not notice(baked))
    baked.press("ctrl+shift+z")
    baked.until(lambda: notice(baked))
    sidebar.click(baked, sidebar.MUTE)
    baked.until(lambda: sidebar.plays(baked, 5) and not notice(baked))


@pytest.mark.parametrize("editor", ["FCURVES", "DOPESHEET", "TIMELINE", "VIEW_3D"])
def test_every_editor_tells_of_a_scripts_mute_and_a_click_there_ends_it(blender, editor):
    blender.run(f"reset({editor!r}); stage.api.bake(curve(), 'logistic(5)')")
    blender.settle()
    assert not notice(blender)
    blender.run("stage.api.mute(curve()); bpy.context.object.select_set(False)")
    blender.click(*blender.until(lambda: notice(blender)))
    blender.until(lambda: sidebar.plays(blender, 5) and not notice(blender))
