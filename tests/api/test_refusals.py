"""All or nothing: a refusal, an error or an interrupt changes nothing."""

import sys
import tracemalloc
from pathlib import Path

import pytest
from curve_kit import curves, empty, file_snapshot, key, key_at, make_curve

pytest.importorskip("bpy")
from ease_addon import api, channels, core
from ease_addon.core.options import Ease


@pytest.fixture
def things(bpy):
    things = [empty(bpy), empty(bpy)]
    for thing in things:
        key(thing, "location", {1: (0, 0, 0), 25: (1, 2, 3), 40: (0, 0, 0)})
    return things


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"easing": "logistik(5)"}, "logistic"),
        ({"easing": 5}, "must be text"),
        ({"mode": "fast"}, "mode"),
        ({"tolerance": 0}, "tolerance"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"tolerance": "1e-4"}, "tolerance"),
        ({"step": -1}, "step"),
        ({"frames": (9, 1)}, "frames"),
        ({"frames": 5}, "frames"),
        ({"frames": "ab"}, "frames"),
        ({"frames": (2, 20)}, "Nothing to bake"),
        ({"data_path": "scale"}, "Nothing to bake"),
        ({"data_path": 3}, "data_path"),
        ({"index": "x"}, "index"),
        ({"target": []}, "Nothing to bake"),
        ({"target": "Cube"}, "Cannot ease"),
        ({"target": None}, "Cannot ease"),
    ],
    ids=str,
)
def test_bad_input_gets_one_line_and_no_change(bpy, things, options, cause):
    before = file_snapshot(bpy)
    with pytest.raises(core.EaseError, match=cause) as refusal:
        api.bake(**{"target": things, "easing": "ease"} | options)
    assert "\n" not in str(refusal.value)
    assert file_snapshot(bpy) == before


def test_a_removed_target_is_refused(bpy, things):
    bpy.data.objects.remove(things[0])
    with pytest.raises(core.EaseError, match="removed"):
        api.bake(things, "ease")


@pytest.mark.parametrize(("text", "mode"), [("ease", "sample"), ("steps(10000)", "fit")])
def test_over_ten_million_keys_are_refused_before_memory_is_taken(bpy, text, mode):
    curve = make_curve(bpy, [(0, 0), (1, 1)])
    curve.keyframe_points.add(1500)
    curve.keyframe_points.foreach_set("co", [v for n in range(1502) for v in (n * 8000, n % 2)])
    many = [curve]
    if mode == "fit":  # Nearer frame 0, where there is room for all the steps.
        many = [make_curve(bpy, [(n * 800, n % 2) for n in range(-15, 16)]) for _ in range(40)]
    tracemalloc.start()
    with pytest.raises(core.EaseError, match="10,000,000"):
        api.bake(many, text, mode=mode)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def interrupted(operation, countdown):
    """Run it, with Ctrl-C at the given line that it executes among those that touch Blender."""
    folder = str(Path(api.__file__).parent / "channels")

    def trace(frame, event, _):
        nonlocal countdown
        if not frame.f_code.co_filename.startswith(folder):
            return None
        countdown -= event == "line"
        if countdown == 0:
            raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        operation()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(None)
    return False


@pytest.mark.parametrize(
    "operation",
    [
        lambda things: api.bake(things, "smoothstep(3)"),
        api.unbake,
        api.refresh,
        lambda things: api.animate(things[0], "location", {1: 5, 30: 2}, "ease", index=0),
    ],
)
@pytest.mark.once
def test_an_interrupt_anywhere_leaves_every_curve_and_record(bpy, things, operation, tmp_path):
    api.bake(things[0], "logistic(5)")
    api.bake(things[1], "ease", index=0)
    key_at(curves(things[0])[0], 25).co_ui.y = 9
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "before.blend"), copy=True)
    before, line = file_snapshot(bpy), 1
    while interrupted(lambda: operation(things), line) and file_snapshot(bpy) == before:
        line += 11
    assert line > 200

    # Either it ran to its end, or the interrupt came as it returned. All must be done then.
    after = file_snapshot(bpy)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "before.blend"))
    operation([bpy.data.objects["Empty"], bpy.data.objects["Empty.001"]])
    assert before != after == file_snapshot(bpy), line


def test_an_interrupt_after_animate_has_baked_takes_back_the_record_too(bpy, things):
    def animate():
        with channels.keyed(things[0], "location", {1: 5, 30: 2}, 0) as (session, _):
            assert session.bake(Ease(core.Logistic(5))).segments == 2
            raise KeyboardInterrupt

    before = file_snapshot(bpy)
    with pytest.raises(KeyboardInterrupt):
        animate()
    assert file_snapshot(bpy) == before


def test_an_easing_that_the_record_could_not_name_is_refused(bpy, things):
    class Private(core.Logistic):
        name = "private"

    with pytest.raises(core.EaseError, match="cannot be recorded"):
        api.bake(things, Private(5))
