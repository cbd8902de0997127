import pytest

CLOSE = 1.1e-4  # The default tolerance, and what 32-bit keys add.


def test_a_script_bakes_the_selected_objects_whatever_keys_are_selected(bpy, stage):
    (_, first), (_, second), (other, untouched) = (stage.animated(name) for name in "ABC")
    other.select_set(False)
    stage.select(first)
    before = stage.keys(untouched)
    assert bpy.ops.ease.bake(easing="logistic(5)") == {"FINISHED"}
    for curve in (first, second):
        assert stage.miss(curve, lambda x: stage.logistic(x, 5), 49, 73) < CLOSE
    assert stage.keys(untouched) == before


def test_a_script_gets_the_defaults_and_not_the_panel_or_the_last_call(bpy, stage, panel):
    _, curve = stage.animated()
    panel.text, panel.mode = "bounce-out", "sample"
    bpy.ops.ease.bake(easing="logistic(9)", mode="sample", step=2)
    bpy.ops.ease.bake()
    assert len(curve.keyframe_points) == 4
    assert stage.miss(curve, lambda x: 3 * x * x - 2 * x**3) < CLOSE


def test_mode_step_and_tolerance_reach_the_keys(bpy, stage):
    _, curve = stage.animated(poses={1: 0, 25: 1})
    bpy.ops.ease.bake(easing="quad-in", mode="sample", step=6)
    assert [tuple(p.co) for p in curve.keyframe_points] == [
        (1 + 6 * k, k * k / 16) for k in range(5)
    ]
    counts = []
    for tolerance in (1e-2, 1e-5):
        bpy.ops.ease.bake(easing="logistic(5)", tolerance=tolerance)
        assert stage.miss(curve, lambda x: stage.logistic(x, 5)) < 1.1 * tolerance
        counts.append(len(curve.keyframe_points))
    assert counts[0] < counts[1]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"easing": "logistc(5)"}, "logistic"),
        ({"easing": "logistic(-1)"}, "0 to 1000"),
        ({"easing": ""}, "(?i)easing"),
        ({"tolerance": 0}, "tolerance must be"),
        ({"tolerance": 5}, "tolerance must be"),
        ({"tolerance": float("nan")}, "tolerance must be"),
        ({"mode": "sample", "step": -1}, "step must be"),
        ({"stagger": 1}, "less than 1"),
        ({"stagger": -0.5}, "less than 1"),
        ({"stagger": 0.5, "spacing": "lnear"}, "spacing must be an easing"),
        ({"stagger": 0.5, "mode": "handles"}, "needs added keys"),
        ({"across": "time", "zoom": True}, "cannot zoom"),
    ],
)
def test_bad_input_is_one_line_and_no_change(bpy, stage, given, cause):
    obj, curve = stage.animated()
    before = stage.keys(curve)
    with pytest.raises(RuntimeError, match=cause) as refusal:
        bpy.ops.ease.bake(**given)
    assert len(str(refusal.value).strip().splitlines()) == 1
    assert stage.keys(curve) == before
    assert not obj.animation_data.action.keys()


def test_nothing_to_bake_is_one_line(bpy, stage):
    with pytest.raises(RuntimeError, match="Select an animated object"):
        bpy.ops.ease.bake()
    stage.animated(poses={1: 0})
    with pytest.raises(RuntimeError, match=r"^Error: Nothing to bake[^\n]*\n$"):
        bpy.ops.ease.bake()


def test_unbake_gives_back_the_keys(bpy, stage, said):
    _, curve = stage.animated()
    before = stage.keys(curve)
    bpy.ops.ease.bake(easing="bounce-out")
    added = len(curve.keyframe_points) - 4
    assert bpy.ops.ease.unbake() == {"FINISHED"}
    assert stage.keys(curve) == before
    assert said().endswith(f"3 segments, {added} keys removed")
    assert bpy.ops.ease.unbake() == {"CANCELLED"}


def test_refresh_fits_again_with_only_the_moved_key_selected(bpy, stage, enter):
    _, curve = stage.animated(poses={1: 0, 25: 1})
    enter()
    bpy.ops.ease.bake(easing="logistic(5)")
    stage.select(curve, 25)
    curve.keyframe_points[-1].co_ui = 40, 3
    curve.update()
    assert stage.miss(curve, lambda x: stage.logistic(x, 5), 1, 40) > 0.1
    assert bpy.ops.ease.refresh() == {"FINISHED"}
    assert stage.miss(curve, lambda x: stage.logistic(x, 5), 1, 40) < CLOSE


def test_a_whole_move_has_a_steady_speed_and_a_zoom_has_steady_ratios(bpy, stage):
    _, curve = stage.animated(poses={1: 1, 7: 5, 25: 8})
    bpy.ops.ease.bake(easing="linear", across="distance")
    assert stage.miss(curve, lambda x: x) < CLOSE
    bpy.ops.ease.unbake()
    bpy.ops.ease.bake(easing="linear", zoom=True)
    assert curve.evaluate(4) == pytest.approx(5**0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "turns"),
    [
        ({"order": "name"}, (1, 0.5, 0)),
        ({"order": "name", "reverse": True}, (0, 0.5, 1)),
        ({"order": "name", "spacing": "quad-in"}, (1, 0.25, 0)),
    ],
)
def test_a_stagger_takes_its_order_and_spacing(bpy, stage, options, turns):
    curves = [stage.animated(name)[1] for name in "CBA"]
    bpy.ops.ease.bake(easing="linear", stagger=0.5, **options)
    for curve, turn in zip(curves, turns, strict=True):
        assert stage.miss(curve, lambda x, turn=turn: min(max(2 * x - turn, 0), 1)) < CLOSE


def test_strips_are_taken_only_when_asked_for(bpy, stage):
    obj, curve = stage.animated()
    before = stage.keys(curve)
    stage.push_down(obj)
    with pytest.raises(RuntimeError, match="nla=True"):
        bpy.ops.ease.bake(easing="logistic(5)")
    bpy.ops.ease.bake(easing="logistic(5)", nla=True)
    assert stage.miss(curve, lambda x: stage.logistic(x, 5)) < CLOSE
    assert bpy.ops.ease.refresh() == bpy.ops.ease.unbake() == {"CANCELLED"}
    assert bpy.ops.ease.refresh(nla=True) == bpy.ops.ease.unbake(nla=True) == {"FINISHED"}
    assert stage.keys(curve) == before


@pytest.mark.parametrize("editor", ["FCURVES", "DOPESHEET"])
def test_tweak_mode_plays_the_easing_through_an_offset_scaled_strip(bpy, stage, enter, editor):
    obj, curve = stage.animated()
    before = stage.keys(curve)
    enter(editor)
    stage.tweak(obj, start=101, scale=2)
    stage.select(curve, 1)
    bpy.ops.ease.bake(easing="logistic(5)")
    assert bpy.ops.ease.refresh() == {"FINISHED"}
    for frame in range(101, 150, 3):
        bpy.context.scene.frame_set(frame)
        assert obj.location.x == pytest.approx(4 * stage.logistic((frame - 101) / 48, 5), abs=5e-4)
    bpy.ops.ease.unbake()
    assert stage.keys(curve) == before


def test_a_bake_is_one_undo_step(bpy, stage):
    """Outside an editor: in one, any operator with undo crashes the wheels at its redo panel."""

    def keys():
        return stage.keys(stage.channels.curves_of(bpy.data.objects["Ball"])[0])

    stage.animated()
    bpy.ops.ed.undo_push()
    before = keys()
    bpy.ops.ease.bake("EXEC_DEFAULT", True, easing="logistic(5)")
    after = keys()
    bpy.ops.ed.undo()
    assert keys() == before != after
    assert not bpy.data.actions[0].keys()
    bpy.ops.ed.redo()
    assert keys() == after
    bpy.ops.ease.unbake()
    assert keys() == before


def test_the_status_says_what_was_done_and_what_was_skipped(bpy, stage, enter, said):
    obj, _ = stage.animated()
    stage.key(obj, "scale", {1: 1, 9: 2}).lock = True
    enter()
    bpy.ops.ease.bake(easing="ease")
    status = said()
    assert "Baked 3 segments" in status
    assert "1 channel skipped. Ball: X Scale: it is locked" in status


def test_a_long_bake_shows_progress_and_always_ends_it(panel, monkeypatch):
    from types import SimpleNamespace

    from ease_addon.ui.operators import common

    calls = []
    pointer = SimpleNamespace(
        progress_begin=lambda *ends: calls.append(ends),
        progress_update=calls.append,
        progress_end=lambda: calls.append("end"),
    )

    def work():
        with common.progress(SimpleNamespace(window_manager=pointer)) as tell:
            monkeypatch.setattr(common, "_QUIET_SECONDS", 1e9)
            tell(0.1)
            monkeypatch.setattr(common, "_QUIET_SECONDS", 0)
            tell(0.5)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        work()
    assert calls == [(0, 1), 0.5, "end"]


def test_refresh_takes_a_handle_that_is_selected_alone(bpy, stage, enter):
    _, curve = stage.animated()
    enter()
    bpy.ops.ease.bake(easing="logistic(5)")
    stage.select(curve)
    assert not bpy.ops.ease.refresh.poll()
    for key in curve.keyframe_points[2], curve.keyframe_points[-3]:
        key.handle_right.y += 0.5
    curve.keyframe_points[2].select_right_handle = True
    assert not bpy.ops.ease.bake.poll()
    assert bpy.ops.ease.refresh() == {"FINISHED"}
    assert stage.miss(curve, lambda x: stage.logistic(x, 5)) < 1.1e-4
    assert stage.miss(curve, lambda x: stage.logistic(x, 5), 49, 73) > 0.01


@pytest.mark.parametrize("easing", ["spring(0.6)", "smoothstep"])
@pytest.mark.parametrize(("arrival", "swings"), [("BEZIER", False), ("LINEAR", True)])
def test_a_joined_hold_that_stays_flat_says_why(bpy, stage, enter, said, easing, arrival, swings):
    _, curve = stage.animated(poses={1: 0, 25: 4, 49: 4})
    curve.keyframe_points[0].interpolation = arrival
    enter()
    stage.select(curve, 25)
    bpy.ops.ease.bake(easing=easing, join="start")
    assert (curve.evaluate(27) > 4.01) == swings
    assert ("stays flat" in said()) != swings
