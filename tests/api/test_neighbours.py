"""Safe: nothing outside a baked segment moves, and unbaking gives everything back."""

import itertools

import numpy as np
import pytest
from curve_kit import HANDLE_TYPES, clear, key_at, make_curve, play, snapshot, subframes
from hypothesis import given, settings
from hypothesis import strategies as st

bpy = pytest.importorskip("bpy")
from ease_addon import api  # noqa: E402

FRAMES = [1, 9, 24, 30, 50]
EASINGS = ["logistic(5)", "ease-in", "linear", "steps(3)", "step-start", "back-out"]
five = {"min_size": 5, "max_size": 5}


@st.composite
def random_curves(draw):
    clear(bpy)
    values = draw(st.lists(st.integers(-40, 40).map(lambda n: n / 10), **five))
    handles = draw(st.lists(st.sampled_from(HANDLE_TYPES), **five))
    curve = make_curve(bpy, zip(FRAMES, values, strict=True), handles)
    for point in curve.keyframe_points:
        point.interpolation = draw(st.sampled_from(["BEZIER", "LINEAR", "CONSTANT", "BACK"]))
        point.back = draw(st.sampled_from([0.5, 3.0]))
        point.type = draw(st.sampled_from(["KEYFRAME", "BREAKDOWN", "GENERATED"]))
        point.select_control_point = draw(st.booleans())
    curve.auto_smoothing = draw(st.sampled_from(["NONE", "CONT_ACCEL"]))
    curve.extrapolation = draw(st.sampled_from(["CONSTANT", "LINEAR"]))
    if cycle := draw(st.sampled_from([None, "REPEAT", "REPEAT_OFFSET"])):
        modifier = curve.modifiers.new("CYCLES")
        modifier.mode_before = modifier.mode_after = cycle
    curve.update()
    return curve


def outside(curve, segments):
    times = subframes(-48, 99, 589)
    looped = (times - 1) % 49 + 1 if curve.modifiers else times
    for at in segments:
        keep = (looped <= FRAMES[at]) | (looped >= FRAMES[at + 1])
        times, looped = times[keep], looped[keep]
    return times


@settings(max_examples=60)
@given(
    random_curves(),
    st.lists(st.tuples(st.integers(0, 3), st.sampled_from(EASINGS)), min_size=1, max_size=4),
    st.permutations(range(4)),
    st.sampled_from(["fit", "sample"]),
)
def test_other_segments_loops_and_extrapolation_play_as_before(curve, bakes, order, mode):
    before, baked = snapshot(curve), set()
    everywhere = outside(curve, [])
    played = dict(zip(everywhere, play(curve, everywhere), strict=True))

    def check():
        times = outside(curve, baked)
        curve.update()
        assert play(curve, times) == pytest.approx([played[t] for t in times], abs=2e-5, rel=1e-5)

    for at, text in bakes:
        api.bake(curve, text, frames=FRAMES[at : at + 2], mode=mode)
        baked.add(at)
        check()
    for at in order:
        assert api.unbake(curve, frames=FRAMES[at : at + 2]).segments == (at in baked)
        baked.discard(at)
        check()
    for now, was in zip(snapshot(curve), before, strict=True):
        assert np.array(now[:3]) == pytest.approx(np.array(was[:3]), abs=2e-5)
        assert now[3:] == was[3:]
    assert not curve.id_data.keys()


@pytest.mark.parametrize("handles", HANDLE_TYPES)
def test_unbaking_in_any_order_is_exact(handles):
    curve = make_curve(bpy, zip(FRAMES, [0, 2, -1, 3, 4], strict=True), [handles] * 5)
    before = snapshot(curve)
    for order in itertools.permutations(range(4)):
        api.bake(curve, "logistic(5)")
        for at in order:
            api.unbake(curve, frames=FRAMES[at : at + 2])
        assert snapshot(curve) == before


@settings(max_examples=25)
@given(random_curves(), st.sampled_from(EASINGS), st.sampled_from(EASINGS))
def test_baking_again_replaces_and_never_stacks(curve, first, second):
    api.bake(curve, second)
    once = snapshot(curve)
    api.unbake(curve)
    api.bake(curve, first, mode="sample")
    api.bake(curve, second)
    assert snapshot(curve) == once
    api.refresh(curve)
    assert snapshot(curve) == once


def test_a_zero_length_handle_elsewhere_is_left_alone():
    curve = make_curve(bpy, [(0, 0), (10, 1), (12, 5), (20, 0)], ["FREE"] * 4)
    key_at(curve, 12).handle_right = (12, 5)
    before = snapshot(curve)
    api.bake(curve, "logistic(5)", frames=(0, 10))
    assert snapshot(curve)[-2:] == before[-2:]


def test_other_modifiers_stay_and_are_not_baked_in():
    plain, noisy = (make_curve(bpy, [(0, 0), (24, 1)]) for _ in range(2))
    noisy.modifiers.new("NOISE")
    api.bake([plain, noisy], "logistic(5)")
    assert snapshot(noisy) == snapshot(plain)
    assert [modifier.type for modifier in noisy.modifiers] == ["NOISE"]


def test_frames_take_only_whole_segments():
    curve = make_curve(bpy, zip(FRAMES, range(5), strict=True))
    assert api.bake(curve, "logistic(5)", frames=(5, 49)).segments == 2
    segments = api.inspect(curve).channels[0].segments
    assert [(s.start, s.end) for s in segments if s.easing] == [(9, 24), (24, 30)]
