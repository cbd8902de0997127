import pytest


def test_pick_reads_the_record_with_its_options(bpy, stage, enter, panel):
    _, curve = stage.animated()
    enter("DOPESHEET")
    bpy.ops.ease.bake(easing="out(logistic(7) | smoothstep(2))", mode="sample", step=4)
    stage.select(curve, 33)
    bpy.ops.ease.pick()
    assert panel.text == "out(logistic(7) | smoothstep(2))"
    assert (panel.family, panel.side, panel.mode, panel.step) == ("logistic", "out", "sample", 4)


def test_pick_reads_a_whole_move_and_the_amount_of_a_stagger(bpy, stage, enter, panel):
    stage.animated("A"), stage.animated("B")
    enter("VIEW_3D")
    bpy.ops.ease.bake(easing="quad-in", across="time", stagger=0.3)
    bpy.ops.ease.pick(scope="all")
    assert (panel.text, panel.across, panel.stagger) == ("quad-in", "time", pytest.approx(0.3))


def test_pick_reads_an_unbaked_segments_handles(bpy, stage, enter, panel):
    _, curve = stage.animated(poses={1001: 5, 1021: 3})
    first, last = curve.keyframe_points
    first.handle_right_type = last.handle_left_type = "FREE"
    first.handle_right, last.handle_left = (1009, 5.5), (1005, 2.8)
    enter()
    bpy.ops.ease.pick()
    assert panel.text == "cubic-bezier(0.4, -0.25, 0.2, 1.1)"


def test_of_several_segments_pick_takes_the_moving_one_at_the_playhead(bpy, stage, enter, panel):
    obj, curve = stage.animated()
    stage.key(obj, "scale", {1: 1, 73: 1})
    enter()
    stage.tweak(obj, start=101, scale=2)
    for frames, easing in (((1, 25), "quad-in"), ((25, 49), "back-out"), ((49, 73), "sine-in")):
        stage.api.bake(curve, easing, frames=frames)
    for frame, easing in ((20, "quad-in"), (149, "back-out"), (190, "back-out"), (200, "sine-in")):
        bpy.context.scene.frame_set(frame)
        bpy.ops.ease.pick()
        assert panel.text == easing


def test_pick_passes_over_segments_that_are_out_of_view(bpy, stage, enter, panel):
    _, curve = stage.animated(poses={-9000: 0, -8000: 1, 90: 2})
    stage.api.bake(curve, "quad-in", frames=(-9000, -8000))
    stage.api.bake(curve, "back-out", frames=(-8000, 90))
    bpy.context.scene.frame_set(-8500)
    enter()
    bpy.ops.ease.pick()
    assert panel.text == "back-out"


def test_pick_says_why_a_segment_has_no_easing(bpy, stage, enter, panel):
    stage.animated(poses={1: 2, 9: 2})
    enter()
    with pytest.raises(RuntimeError, match="flat"):
        bpy.ops.ease.pick()
    assert panel.text == "logistic(2) | smoothstep(1)"


def test_pasting_an_empty_clipboard_is_one_line(bpy, panel):
    with pytest.raises(RuntimeError, match="The clipboard holds no text"):
        bpy.ops.ease.paste()
