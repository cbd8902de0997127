"""Eases follow edits made with a real mouse and keyboard.

The curve has keys at frames 1, 25, 49 and 73, with values 0, 4, 1 and 3. What Blender plays is
compared with the easing's formula, worked out in edits.py.
"""

import time

import pytest
from ui.window import sidebar
from ui.window.harness import open_window

pytestmark = pytest.mark.once

POSES = [[1, 0], [25, 4], [49, 1], [73, 3]]


def prepare(window, editor="FCURVES"):
    window.run(f"from ui.window import edits; reset({editor!r}); edits.bake(curve())")
    window.run("area().spaces.active.show_region_ui = False")
    window.settle()
    if editor == "FCURVES":
        window.run("bpy.ops.graph.view_all(); bpy.ops.view2d.zoom_out(zoomfacx=-.1, zoomfacy=-.1)")
    window.run("bpy.ops.ed.undo_push(message='Ready')")
    window.move(*window.get("region().x + region().width * 0.6, region().y + region().height / 3"))
    return window


@pytest.fixture
def graph(blender):
    yield prepare(blender)
    blender.run("edits.tidy()")


def select(window, *frames):
    window.run(f"stage.select(curve(), *{frames}); bpy.ops.ed.undo_push()")


def click_key(window, frame, value):
    window.click(*window.get(f"on_screen({frame}, {value})"))


def transform(window, keys):
    """Such as "gx5" to move by five frames."""
    window.type(keys)
    window.press("Return")


def eased(window, poses, curve="curve()", **options):
    """Wait until the animator's keys are these, and the ease plays between each two of them."""
    fault = f"edits.fault({curve}, {poses}, **{options})"
    try:
        window.until(f"not {fault}", 10)
    except AssertionError as error:
        raise AssertionError(f"{window.get(fault)}\n{error}") from None


def moved(number, frame, value):
    return sorted([*POSES[:number], [frame, value], *POSES[number + 1 :]])


def rest(window):
    """Give following the time to act, where it must not."""
    time.sleep(0.2)
    window.settle()


def open_key_fields(window):
    """Show the Active Keyframe panel, and return where its fields for frame and value are."""
    window.run("area().spaces.active.show_region_ui = True")
    window.settle()
    left, top, right = window.get("(r := region('UI')).x, r.y + r.height, r.x + r.width")
    shown = window.get("region('UI').active_panel_category")
    if shown != "F-Curve":  # From 5.0 on, a click on the open tab folds the sidebar away.
        window.click(right - 10, top - 30)
    down = 231 if window.get("bpy.app.version >= (5,)") else 220
    found = [(left + 170, top - down - 20 * axis) for axis in (0, 1)]
    window.move(*found[0])
    return found


# Every ordinary edit.


def test_a_key_dragged_with_the_mouse_takes_both_eases_along(graph):
    with graph.holding(graph.get("on_screen(25, 4)"), graph.get("on_screen(32, 2.5)")):
        pass
    frame, value = graph.get("edits.selected(curve())")[0]
    assert frame > 27
    assert value < 3.5
    eased(graph, moved(1, frame, value))


@pytest.mark.parametrize(
    ("keys", "frame"),
    [("gx-20", 5), ("gx20", 45), ("gx36", 61)],
    ids=["back", "on", "past its neighbour"],
)
def test_a_key_moved_past_others_leaves_nothing_behind(graph, keys, frame):
    click_key(graph, 25, 4)
    transform(graph, keys)
    eased(graph, moved(1, frame, 4))


@pytest.mark.parametrize("editor", ["DOPESHEET", "TIMELINE"])
def test_moving_and_scaling_are_followed_in_the_other_editors(blender, editor):
    window = prepare(blender, editor)
    select(window, 25)
    transform(window, "g6")
    eased(window, moved(1, 31, 4))
    window.run("bpy.context.scene.frame_set(1)")
    window.press("a")
    transform(window, "s0.5")
    eased(window, [[1, 0], [16, 4], [25, 1], [37, 3]])


def test_scaling_in_time_about_a_high_pivot_is_no_polish(graph):
    graph.run("stage.key(bpy.context.object, 'location', {1: 300, 73: 301}, index=1)")
    graph.press("a")
    transform(graph, "sx2")
    graph.until("edits.own(curve())[0][0] < 0")
    rest(graph)
    assert graph.get("stage.channels.Session(stage.channels.find(curve())).polished()") == 0


@pytest.mark.parametrize(("editor", "keys"), [("DOPESHEET", "s0.8"), ("FCURVES", "sx1.3")])
def test_a_whole_move_that_is_scaled_with_snapping_stays_one_move(blender, editor, keys):
    window = prepare(blender, editor)
    window.run("""
        stage.key(bpy.context.object, "location", {25: 0.5, 49: 1})
        stage.api.bake(curve(), "quint-out", across="distance")
    """)
    window.press("a")
    transform(window, keys)
    first, *_, last = window.get("[frame for frame, _ in edits.own(curve())]")
    assert last - first != 72
    window.until(f"stage.miss(curve(), edits.easing, {first}, {last}) < 1.1e-4", 10)


@pytest.mark.parametrize("pivot", [1, 25])
def test_own_keys_scaled_by_minus_one_about_one_of_them_play_backwards(blender, pivot):
    window = prepare(blender, "DOPESHEET")
    window.run(f"bpy.context.scene.frame_set({pivot})")
    select(window, 1, 25, 49, 73)
    transform(window, "s-1")
    eased(window, sorted([2 * pivot - frame, value] for frame, value in POSES), backwards=True)


def test_a_pose_at_a_steady_speed_is_keyed_again_and_slides_once_the_playhead_leaves(graph):
    graph.run("""
        stage.key(bpy.context.object, "location", {25: 0.5, 49: 1})
        stage.api.bake(curve(), "linear", across="distance")
        bpy.context.preferences.edit.key_insert_channels = {"LOCATION"}
        bpy.context.scene.frame_set(25)
        area().ui_type = "VIEW_3D"
        bpy.ops.ed.undo_push()
    """)
    graph.move(400, 300)
    for undo, value in ((False, 1.5), (True, 2), (False, 2)):
        transform(graph, "gx0.5")
        graph.press("i")
        rest(graph)
        assert graph.get("edits.own(curve())") == [[1, 0], [13, 0.5], [25, value], [73, 3]]
        if undo:
            graph.press("ctrl+z", "ctrl+z")
    graph.press("Right")
    graph.until("abs(edits.own(curve())[2][0] - 49) < 1e-3", 10)
    assert graph.get("stage.miss(curve(), lambda x: x, 1, 73)") < 1.1e-4


def test_a_jump_from_a_pose_just_keyed_lands_where_the_next_key_has_slid(graph):
    graph.run("""
        stage.key(bpy.context.object, "location", {25: 0.5, 49: 2})
        stage.api.bake(curve(), "linear", across="distance")
        bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
        bpy.context.scene.frame_set(13)
        area().ui_type = "VIEW_3D"
    """)
    graph.move(400, 300)
    transform(graph, "gx-1.5")  # The path grows from 3 to 5 long, and reaches 2 after 4.
    rest(graph)
    graph.search("Next Own Key")
    graph.until("abs(bpy.context.scene.frame_current_final - (1 + 72 * 4 / 5)) < 0.02", 10)


def test_a_bake_leaves_a_lone_selected_added_key_selected(graph):
    graph.run("""
        key = next(key for key in curve().keyframe_points if key.type == "GENERATED")
        key.select_control_point = True
        stage.api.bake(curve(), "logistic(9)", frames=(49, 73))
    """)
    assert len(graph.get("edits.selected(curve())")) == 1


def test_an_ease_that_cannot_follow_an_edit_says_why(graph):
    graph.run("""
        stage.api.bake(curve(), "linear", frames=(49, 73), zoom=True)
        stage.select(curve(), 73)
    """)
    transform(graph, "gy-5")
    graph.until("'opposite signs' in edits.reports(area())", 10)


def test_the_object_shows_the_refit_without_a_change_of_frame(graph):
    click_key(graph, 25, 4)
    for value in (5, 6):
        transform(graph, "gy1")
        graph.until(
            f"abs(bpy.context.object.location.x - {value} * edits.easing(9 / 24)) < 1e-3", 5
        )


def test_the_animators_keys_are_selected_from_the_menu_and_retimed_alone(graph):
    graph.search("Select Own Keys")
    assert graph.get("edits.selected(curve())") == POSES
    transform(graph, "sx1.5")
    eased(graph, [[-17, 0], [19, 4], [55, 1], [91, 3]])


def test_a_jump_from_the_menu_passes_over_added_keys(graph):
    for words, frame in (("Next Own Key", 25), ("Next Own Key", 49), ("Previous Own Key", 25)):
        graph.search(words)
        graph.until(f"bpy.context.scene.frame_current == {frame}", 5)


def test_a_key_snapped_to_the_playhead_is_followed(graph):
    click_key(graph, 25, 4)
    graph.run("bpy.context.scene.frame_set(33)")
    graph.search("Selection to Current Frame")
    eased(graph, moved(1, 33, 4))


@pytest.mark.parametrize("number", [0, 1, 3], ids=["first", "between", "last"])
def test_a_deleted_key_takes_its_added_keys_with_it(graph, number):
    click_key(graph, *POSES[number])
    graph.press("Delete")
    eased(graph, POSES[:number] + POSES[number + 1 :])


@pytest.mark.parametrize("on_added_key", [False, True])
@pytest.mark.parametrize("auto_key", [False, True])
def test_a_key_set_in_the_viewport_divides_the_ease(graph, on_added_key, auto_key):
    frame = graph.get(f"edits.frame_inside(curve(), {on_added_key})")
    graph.run(f"""
        area().ui_type = "VIEW_3D"
        bpy.context.scene.tool_settings.use_keyframe_insert_auto = {auto_key}
        bpy.context.scene.frame_set({frame})
    """)
    value = graph.get("bpy.context.object.location.x") + 2
    graph.move(400, 300)
    transform(graph, "gx2")
    if not auto_key:
        graph.press("i")
    eased(graph, sorted([*POSES, [frame, value]]))
    graph.press("ctrl+z")
    eased(graph, POSES)
    graph.press("ctrl+shift+z")
    eased(graph, sorted([*POSES, [frame, value]]))


@pytest.mark.parametrize("on_added_key", [False, True])
def test_a_key_set_with_nothing_changed_is_the_animators_and_changes_no_motion(graph, on_added_key):
    frame = graph.get(f"edits.frame_inside(curve(), {on_added_key})")
    motion = graph.get("edits.motion(curve())")
    graph.run(f"area().ui_type = 'VIEW_3D'; bpy.context.scene.frame_set({frame})")
    poses = sorted([*POSES, [frame, graph.get("bpy.context.object.location.x")]])
    graph.move(400, 300)
    for key, after in (("i", poses), ("ctrl+z", POSES), ("ctrl+shift+z", poses)):
        graph.press(key)
        rest(graph)
        assert graph.get("edits.own(curve())") == after
        assert graph.get("edits.motion(curve())") == pytest.approx(motion, abs=1e-5)


def test_a_pose_keyed_again_is_followed_and_what_is_not_keyed_yet_stays_posed(graph):
    graph.run("""
        ball = bpy.context.object
        stage.key(ball, "rotation_euler", {1: 0, 73: 1}, 2)
        ball["glow"] = 0.0
        ball.keyframe_insert('["glow"]', frame=1)
        area().ui_type = "VIEW_3D"
        bpy.context.scene.frame_set(25)
        bpy.context.preferences.edit.key_insert_channels = {"LOCATION"}
        ball["glow"] = 0.5
    """)
    graph.move(400, 300)
    transform(graph, "gx2")
    transform(graph, "rz90")
    turned = graph.get("ball.rotation_euler.z")
    graph.press("i")
    eased(graph, moved(1, 25, 6))
    graph.settle()
    assert graph.get("ball.rotation_euler.z, ball['glow']") == [turned, 0.5]
    transform(graph, "gx1")
    graph.press("ctrl+z")  # That comes back to the keying, whose refit is made again.
    graph.until("abs(bpy.context.object.location.x - 6) < 1e-4")
    eased(graph, moved(1, 25, 6))
    graph.settle()
    assert graph.get("bpy.context.object.rotation_euler.z") == turned
    graph.press("ctrl+shift+z")
    graph.until("abs(bpy.context.object.location.x - 7) < 1e-4")
    graph.settle()
    assert graph.get("bpy.context.object.rotation_euler.z") == turned


def test_keys_scaled_by_minus_one_play_backwards_and_can_be_removed(graph):
    graph.run("bpy.context.scene.frame_set(37); area().spaces.active.pivot_point = 'CURSOR'")
    graph.press("a")
    transform(graph, "sx-1")
    graph.run("area().spaces.active.pivot_point = 'BOUNDING_BOX_CENTER'")
    eased(graph, [[1, 3], [25, 1], [49, 4], [73, 0]], backwards=True)
    graph.search("Remove Ease")
    graph.until("len(curve().keyframe_points) == 4")


def test_mirrored_keys_play_backwards_and_go_on_following(graph):
    graph.run("bpy.context.scene.frame_set(37)")
    graph.press("a")
    graph.search("By Times Over Current Frame")
    eased(graph, [[1, 3], [25, 1], [49, 4], [73, 0]], backwards=True)
    select(graph, 25)
    transform(graph, "gx5")
    eased(graph, [[1, 3], [30, 1], [49, 4], [73, 0]], backwards=True)


def test_a_duplicated_segment_is_a_bake_that_follows(graph):
    graph.run("edits.select_between(curve(), 1, 25)")
    graph.press("shift+d")
    transform(graph, "x100")
    eased(graph, [*POSES, [101, 0], [125, 4]], plain=[73])
    select(graph, 125)
    transform(graph, "gx10")
    eased(graph, [*POSES, [101, 0], [135, 4]], plain=[73])


def test_a_segment_pasted_on_another_object_follows_and_can_be_removed(graph):
    graph.run("edits.select_between(curve(), 1, 25)")
    graph.press("ctrl+c")
    graph.run("""
        bpy.context.object.select_set(False)
        stage.animated("Other", poses={1: 0})
        bpy.context.scene.frame_set(1)
    """)
    graph.press("ctrl+v")
    eased(graph, POSES[:2])
    select(graph, 25)
    transform(graph, "gx10")
    eased(graph, [[1, 0], [35, 4]])
    graph.press("a")
    graph.search("Remove Ease")
    graph.until("len(curve().keyframe_points) == 2")


def test_the_keys_of_a_disabled_object_are_followed(graph):
    graph.run("""
        bpy.context.object.hide_viewport = True
        area().spaces.active.dopesheet.show_hidden = True
        area().spaces.active.dopesheet.show_only_selected = False
        hidden = lambda: stage.channels.curves_of(bpy.data.objects["Ball"])[0]
        stage.select(hidden(), 25)
    """)
    graph.settle()
    transform(graph, "gx6")
    graph.run("area().spaces.active.dopesheet.show_only_selected = True")
    eased(graph, moved(1, 31, 4), "hidden()")


# What following must not disturb.


def test_one_undo_takes_back_an_edit_with_its_refit_and_redo_brings_both(graph):
    click_key(graph, 25, 4)
    states = [graph.get("stage.keys(curve())")]
    for keys, poses in (("gx9", moved(1, 34, 4)), ("gy-2", moved(1, 34, 2))):
        transform(graph, keys)
        eased(graph, poses)
        states.append(graph.get("stage.keys(curve())"))
    for key, state in (("ctrl+z", 1), ("ctrl+z", 0), ("ctrl+shift+z", 1), ("ctrl+shift+z", 2)):
        graph.press(key)
        rest(graph)
        assert graph.get("stage.keys(curve())") == states[state]
    assert not graph.get("bpy.ops.ed.redo.poll()")


@pytest.mark.parametrize("edited", ["Ball", "Aim"])
def test_undo_takes_back_the_refit_of_an_object_on_the_same_clock(graph, edited):
    graph.run(f"""
        ball = bpy.context.object
        aim, _ = stage.animated("Aim", poses={{1: 0, 25: 1, 49: 5, 73: 6}})
        stage.api.bake([ball, aim], "quad-in", across="distance", lead=ball)
        for each in ball, aim:
            each.select_set(each.name == {edited!r})
        bpy.context.view_layer.objects.active = bpy.data.objects[{edited!r}]
    """)
    select(graph, 73)
    rest(graph)
    select(graph, 73)  # In the step before this, the bake still marks both actions as changed.
    both = "[stage.keys(stage.channels.curves_of(each)[0]) for each in bpy.data.objects]"
    rest(graph)
    states = [graph.get(both)]
    for keys, end in ("gx20", 93), ("gx-20", 73), ("gx5", 78):
        transform(graph, keys)
        graph.until(f"[keys[-1][0] for keys in {both}] == [{end}, {end}]")
        states.append(graph.get(both))
    for state, key in zip((2, 1, 0, 1, 0, 1, 2, 3), "uuururrr", strict=True):
        graph.press("ctrl+z" if key == "u" else "ctrl+shift+z")
        rest(graph)
        assert graph.get(both) == states[state]


@pytest.mark.parametrize("command", ["Mute Eases", "Remove Ease"])
def test_a_command_of_eases_keeps_a_pose_that_is_not_keyed_yet(graph, command):
    graph.run("area().ui_type = 'VIEW_3D'")
    graph.move(400, 300)
    transform(graph, "gx2")
    posed, count = graph.get("bpy.context.object.location.x, len(curve().keyframe_points)")
    graph.search(command)
    graph.until(f"len(curve().keyframe_points) < {count}")
    graph.redraw()
    assert graph.get("bpy.context.object.location.x") == posed


def test_a_key_moved_in_a_scaled_strip_is_followed(graph):
    graph.run("stage.tweak(bpy.context.object, start=1, scale=0.5)")
    select(graph, 25)
    for frames, reached in (-2, 21), (6, 33):
        transform(graph, f"gx{frames}")
        eased(graph, moved(1, reached, 4))


def test_adjust_last_operation_still_belongs_to_the_animators_move(graph):
    click_key(graph, 25, 4)
    transform(graph, "gy1")
    eased(graph, moved(1, 25, 5))
    transform(graph, "gx9")
    eased(graph, moved(1, 34, 5))
    graph.move(400, 400)
    graph.press("F9")
    graph.click(620, 350)
    graph.press("ctrl+a")
    graph.type("-7")
    graph.press("Return")
    eased(graph, moved(1, 18, 5))


def test_the_selected_key_stays_the_active_one_as_keys_before_it_go(graph):
    click_key(graph, 25, 4)
    count = graph.get("len(curve().keyframe_points)")
    transform(graph, "gy-4")  # The first segment is now level, and needs no added keys.
    eased(graph, moved(1, 25, 0))
    assert graph.get("len(curve().keyframe_points)") < count
    assert graph.get("edits.selected(curve())") == [[25, 0]]
    type_in(graph, open_key_fields(graph)[1], "2")
    eased(graph, moved(1, 25, 2))


def type_in(window, field, text):
    window.click(*field)
    window.press("ctrl+a")
    window.type(text)
    window.press("Return")


# Keys that Blender holds.


def assert_held(window, before):
    """The edit shows, but Ease has written nothing. Blender's own sliders move keys in memory."""
    rest(window)
    assert window.get("edits.writes()") == before
    assert window.get("edits.fault(curve(), edits.own(curve()))")


def test_nothing_is_refitted_until_a_transform_ends(graph):
    click_key(graph, 25, 4)
    writes, keys = graph.get("edits.writes(), stage.keys(curve())")
    graph.press("g")
    graph.move(*graph.get("on_screen(28, 2)"))
    assert_held(graph, writes)
    graph.press("Escape")
    rest(graph)
    assert graph.get("stage.keys(curve())") == keys
    graph.type("gy-4")
    assert_held(graph, writes)
    graph.press("Return")
    eased(graph, moved(1, 25, 0))


def test_nothing_is_refitted_until_a_slider_is_let_go(graph):
    click_key(graph, 25, 4)
    writes = graph.get("edits.writes()")
    x, y = graph.get("on_screen(25, 2)")
    graph.move(x, y)
    graph.search("Blend to Default Value")
    graph.move(x + 100, y)
    assert_held(graph, writes)
    graph.click(x + 150, y)
    value = graph.get("edits.selected(curve())")[0][1]
    assert value < 3.5
    eased(graph, moved(1, 25, value))


@pytest.mark.parametrize("field", [0, 1], ids=["frame", "value"])
def test_nothing_is_refitted_until_a_number_field_is_let_go(graph, field):
    click_key(graph, 25, 4)
    x, y = open_key_fields(graph)[field]
    writes = graph.get("edits.writes()")
    with graph.holding((x, y), (x + 24, y)):
        assert_held(graph, writes)
        graph.press("shift")
        graph.nudge(4)
        assert_held(graph, writes)
    key = graph.get("edits.selected(curve())")[0]
    assert key[field] != POSES[1][field]
    eased(graph, moved(1, *key))  # With the pointer still on the field.


def test_a_frame_dragged_past_an_added_key_ends_eased(graph):
    """Blender itself lets go of the field once the key has passed another."""
    click_key(graph, 25, 4)
    x, y = open_key_fields(graph)[0]
    with graph.holding((x, y), (x - 120, y)):
        pass
    key = graph.get("edits.selected(curve())")[0]
    assert key[0] < 23
    eased(graph, moved(1, *key))


def test_nothing_is_refitted_while_tab_leads_from_one_field_to_the_next(graph):
    click_key(graph, 25, 4)
    graph.click(*open_key_fields(graph)[0])
    writes = graph.get("edits.writes()")
    graph.type("26")
    graph.press("Tab")
    assert_held(graph, writes)
    graph.type("2")
    graph.press("Return")
    eased(graph, moved(1, 26, 2))


def test_a_drag_of_our_own_is_left_alone(graph):
    graph.press("a")
    before = graph.get("stage.keys(curve())")
    graph.search("Bake Ease Interactively")
    graph.until("dragging()")
    graph.type("9")
    rest(graph)
    assert graph.get("stage.miss(curve(), lambda x: stage.logistic(x, 9))") < 2e-4
    graph.press("Escape")
    rest(graph)
    assert graph.get("stage.keys(curve())") == before


@pytest.mark.parametrize("options", [set(), {"REGISTER", "UNDO"}], ids=["plain", "with undo"])
def test_another_add_ons_endless_operator_does_not_stop_following(graph, options):
    graph.run(f"edits.start_modal({options}, 'PASS_THROUGH')")
    click_key(graph, 25, 4)
    transform(graph, "gx6")
    eased(graph, moved(1, 31, 4))
    assert graph.get("len(window().modal_operators)") == 1


def test_another_add_ons_slider_is_waited_for(graph):
    writes = graph.get("edits.writes()")
    graph.run("edits.start_modal({'UNDO'}, 'RUNNING_MODAL'); edits.move(curve(), 25, 6)")
    graph.move(400, 300)
    assert_held(graph, writes)
    graph.press("Escape")
    eased(graph, moved(1, 25, 6))


# What the animator is told.


def test_polish_is_announced_once_and_stretched_with_its_ends(graph):
    frame = graph.get("edits.frame_inside(curve(), True)")
    graph.run(f"bpy.context.scene.frame_set({frame})")  # Under the playhead, yet it is no keying.
    select(graph, frame)
    earlier = graph.get("edits.reports(area())").count("kept as you made it")
    transform(graph, "gy1")
    rest(graph)
    assert graph.get("edits.reports(area())").count("kept as you made it") == earlier + 1
    polished = graph.get("[curve().evaluate(1 + n) for n in range(25)]")
    graph.press("ctrl+z", "ctrl+shift+z")
    click_key(graph, 25, 4)
    transform(graph, "gx4")
    eased(graph, moved(1, 29, 4), plain=[1])
    stretched = graph.get("[curve().evaluate(1 + n * 28 / 24) for n in range(25)]")
    assert stretched == pytest.approx(polished, abs=1e-4)
    assert graph.get("edits.reports(area())").count("kept as you made it") == earlier + 1


def test_a_refit_that_fails_is_announced_and_following_goes_on(graph):
    click_key(graph, 25, 4)
    rest(graph)
    graph.run("edits.fail_to_write()")
    transform(graph, "gx2")
    rest(graph)
    assert "MemoryError" in graph.errors()
    rest(graph)
    assert not graph.errors()  # It is not tried again and again.
    assert "could not follow" in graph.get("edits.reports(area())")
    graph.run("edits.unpatch()")
    transform(graph, "gx2")
    eased(graph, moved(1, 29, 4))


# Files, rendering, playback and the switch.


def test_a_file_saved_in_the_same_breath_as_an_edit_has_the_refit(graph, tmp_path):
    path = str(tmp_path / "shot.blend")
    graph.run(f"""
        edits.move(curve(), 25, 6)
        bpy.ops.wm.save_as_mainfile(filepath={path!r}, copy=True)
    """)
    graph.run(f"later(bpy.ops.wm.open_mainfile, filepath={path!r}, load_ui=False)")
    graph.until(f"bpy.data.filepath == {path!r}")
    eased(graph, moved(1, 25, 6))


@pytest.mark.parametrize("how", ["EXEC_DEFAULT", "INVOKE_DEFAULT"], ids=["script", "in a thread"])
def test_a_render_started_in_the_same_breath_as_an_edit_has_the_refit(graph, how):
    graph.run(f"""
        seen = edits.prepare_render(frame=13)
        edits.move(curve(), 25, 6)
        bpy.ops.render.render({how!r})
    """)
    graph.until("seen and not bpy.app.is_job_running('RENDER')", 100)
    assert graph.get("seen[0]") == pytest.approx(graph.get("6 * edits.easing(0.5)"), abs=1e-3)


def test_a_file_saved_out_of_date_stays_so_until_its_keys_are_edited(graph, tmp_path):
    path = str(tmp_path / "shot.blend")
    graph.run("edits.switch(False); edits.move(curve(), 25, 3)")
    graph.run(f"bpy.ops.wm.save_as_mainfile(filepath={path!r}, copy=True); edits.switch(True)")
    saved = graph.get("stage.keys(curve())")
    graph.run(f"later(bpy.ops.wm.open_mainfile, filepath={path!r}, load_ui=False)")
    graph.until(f"bpy.data.filepath == {path!r}")
    graph.settle()
    graph.press("a", "alt+a", "ctrl+z", "Right", "ctrl+s")
    click_key(graph, 73, 3)
    rest(graph)
    assert graph.get("stage.keys(curve())") == saved
    transform(graph, "gx2")
    eased(graph, [[1, 0], [25, 3], [49, 1], [75, 3]])
    graph.press("ctrl+z")
    rest(graph)
    assert graph.get("stage.keys(curve())") == saved


def test_the_panel_offers_to_update_a_file_that_was_saved_out_of_date(graph):
    graph.run("edits.switch(False); edits.move(curve(), 25, 3); edits.switch(True)")
    graph.open_tab()
    assert graph.get("edits.said_to_be_out_of_date()") == 2
    sidebar.click(graph, sidebar.UPDATE)
    eased(graph, moved(1, 25, 3))
    click_key(graph, 49, 1)
    graph.type("gy1")
    assert graph.get("edits.said_to_be_out_of_date()") == 0  # That refit is on its way.
    graph.press("Return")
    eased(graph, [[1, 0], [25, 3], [49, 2], [73, 3]])


def test_playback_reads_no_keys_and_an_edit_during_it_is_followed(graph):
    click_key(graph, 25, 4)
    graph.press("space")
    try:
        rest(graph)
        graph.run("reads = edits.count_reads(); began = bpy.context.scene.frame_current")
        graph.until("abs(bpy.context.scene.frame_current - began) > 15")
        assert graph.get("len(reads)") == 0
        transform(graph, "gx6")
        eased(graph, moved(1, 31, 4))
        assert graph.get("len(reads)")
    finally:
        graph.press("space")


def test_switched_off_a_lone_keys_refresh_mends_both_sides(graph):
    graph.run("edits.switch(False)")
    click_key(graph, 25, 4)
    writes = graph.get("edits.writes()")
    transform(graph, "gy-4")
    assert_held(graph, writes)
    graph.search("Refresh Ease")
    eased(graph, moved(1, 25, 0))


def test_the_switch_outlasts_another_file_and_a_restart(program, tmp_path):
    is_on = "ease_addon.ui.preferences.is_on('follow_edits')"
    with open_window(program, tmp_path, 640, 480) as window:
        assert window.get(is_on)
        window.run("bpy.context.preferences.is_dirty = False")
        window.run("from ui.window import edits; edits.switch(False)")
        window.run("bpy.context.scene.frame_end = 7; later(bpy.ops.wm.read_homefile)")
        window.until("bpy.context.scene.frame_end != 7")
        assert not window.get(is_on)
        window.quit()
    with open_window(program, tmp_path, 640, 480) as window:
        assert not window.get(is_on)


def test_a_key_moved_during_playback_that_cannot_keep_up_is_followed_while_it_plays(graph):
    click_key(graph, 25, 4)
    graph.run("bpy.context.scene.render.fps = 1000")
    graph.press("space")
    try:
        for value in (5, 6, 7):
            transform(graph, "gy1")
            eased(graph, moved(1, 25, value))
        graph.run("edits.move(curve(), 25, 2)")
        eased(graph, moved(1, 25, 2))
        assert graph.get("bpy.context.screen.is_animation_playing")
    finally:
        graph.press("space")
        graph.run("bpy.context.scene.render.fps = 24")


def test_a_motion_path_shows_what_plays_after_auto_keying(graph):
    graph.run("""
        area().ui_type = "VIEW_3D"
        bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
        bpy.context.scene.frame_set(25)
    """)
    graph.settle()
    graph.run("bpy.ops.object.paths_calculate(display_type='RANGE', range='KEYS_ALL')")
    graph.move(400, 300)
    transform(graph, "gx2")
    eased(graph, moved(1, 25, 6))
    points = "enumerate((path := bpy.context.object.motion_path).points)"
    graph.run(f"points = list({points})")
    drawn = graph.get("[(p.co.x, curve().evaluate(path.frame_start + n)) for n, p in points]")
    assert len(drawn) > 70
    assert max(abs(x - played) for x, played in drawn) < 1e-5


def test_with_no_bake_in_the_file_nothing_holds_up_a_render(graph):
    """Following's timer is stopped, so a render that waited for it would take 20 seconds."""
    graph.run("""
        stage.api.unbake(curve())
        seen = edits.prepare_render(frame=13)
        edits.stop_timer()
        bpy.ops.render.render("INVOKE_DEFAULT")
    """)
    graph.until("seen and not bpy.app.is_job_running('RENDER')", 15)


def test_a_pose_slider_on_a_baked_bone_points_to_muting(graph):
    graph.run("""
        area().ui_type = "VIEW_3D"
        rig = stage.rig(1)
        stage.api.bake(rig, "bounce-out")
        bpy.ops.object.mode_set(mode="POSE")
        bpy.ops.pose.select_all(action="SELECT")
    """)
    graph.move(400, 300)
    graph.press("shift+e")
    graph.move(450, 300)
    graph.press("Return")
    graph.until("'Mute Eases' in edits.reports(area())", 10)


def test_a_deleted_action_is_not_touched_when_the_frame_changes(graph):
    """To touch it drops a reference to its Python object, and Blender crashes some time later."""
    graph.run("""
        import sys
        lost = 0
        for _ in range(8):
            thing, baked = stage.animated()
            bpy.context.view_layer.update()
            edits.bake(baked)
            action = baked.id_data
            bpy.data.batch_remove([thing, action])
            held = sys.getrefcount(action)
            bpy.context.scene.frame_set(bpy.context.scene.frame_current + 1)
            lost += held - sys.getrefcount(action)
    """)
    assert graph.get("lost") == 0
