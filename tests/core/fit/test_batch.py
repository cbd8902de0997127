"""The fitter without Blender: its pieces, evaluated as plain Béziers, against textbook formulas."""

import numpy as np
import pytest
from curve_kit import logistic5

from ease_addon import core
from ease_addon.core import fit
from ease_addon.core.fit.wanted import STRIDE, tabulate
from ease_addon.core.plan.blending import of_easing

pytestmark = pytest.mark.once
LOGISTIC = of_easing(core.parse("logistic(5)"), (0, 1))


def fitted(wanted, start, end, bend=0, tolerance=1e-4, step=None):
    """The pieces of each span."""
    spans = fit.Spans.of(np.array(start, float), np.array(end, float))
    bend = np.zeros(len(spans), complex) + bend
    if step:
        parts = fit.sample_spans(wanted, spans, bend, spans.start, step)
    else:
        parts = fit.fit_spans(wanted, spans, bend, tolerance)
    found = {span: part[part.span == span] for part in parts for span in set(part.span)}
    return [found[span] for span in range(len(spans))]


def de_casteljau(points):
    points, t = points[..., None].astype(float), np.linspace(0, 1, 200)
    while points.shape[-2] > 1:
        points = points[..., :-1, :] * (1 - t) + points[..., 1:, :] * t
    return points[..., 0, :]


@pytest.mark.parametrize("end", [120, 77.25])
@pytest.mark.parametrize("tolerance", [0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6])
def test_every_tolerance_in_range_is_met(tolerance, end):
    (keys,) = fitted(LOGISTIC, [0], [end], tolerance=tolerance)
    error = abs(de_casteljau(keys.point) - logistic5(de_casteljau(keys.frame) / end)).max()
    assert error <= tolerance
    assert keys.error.max() == pytest.approx(error, rel=0.03)


def test_a_spans_keys_do_not_depend_on_its_company_or_the_cache():
    start, end = [1, 25, 1001, 0.5, 1, 1, 3, 2.25], [25, 49, 1025, 9, 25, 25, 10, 33]
    bend = [0, 0.3j, 0.31j, 0, 2.9j, 0.2 + 1j, -4, 1.5j]
    together = fitted(LOGISTIC, start, end, bend)
    for keys, *span in zip(together, start, end, bend, strict=True):
        fit.forget()
        (alone,) = fitted(LOGISTIC, *([each] for each in span))
        assert np.array_equal(alone.frame[:, 0], keys.frame[:, 0])
        assert alone.point == pytest.approx(keys.point, abs=1e-5)


@pytest.mark.parametrize("text", ["logistic(5)", "steps(7)", "steps(900)", "bounce-in"])
@pytest.mark.parametrize("step", [None, 0.25])
@pytest.mark.parametrize("length", [0.03, 1, 24, 9.7])
def test_the_quick_count_is_never_too_high_and_keys_never_merge(text, step, length):
    wanted, spans = (
        of_easing(core.parse(text), (0, 1)),
        fit.Spans.of(np.zeros(1), np.full(1, length * 1.0)),
    )
    (keys,) = fitted(wanted, [0], [length], step=step)
    fewest = fit.fewest_samples(spans, step) if step else fit.fewest_keys(wanted, spans)
    assert fewest[0] <= len(keys) - 1
    assert (keys.frame[:, 3] - keys.frame[:, 0]).min() > 0.01


def test_a_rising_cubic_with_a_handle_above_its_end_is_met():
    def cubic(x):
        return 3.6 * x * (1 - x) ** 2 + 1.8 * x * x * (1 - x) + x**3

    wanted = fit.Wanted(lambda x: cubic(x)[None], lambda x: (3.6 - 10.8 * x + 8.4 * x * x)[None])
    (alone,), shared = fitted(wanted, [0], [24]), fit.fit_curves(wanted, np.ones(1), 0, 24, 1e-4)
    for frame, value in ((alone.frame, alone.point), (shared.frame, shared.value)):
        assert abs(de_casteljau(value) - cubic(de_casteljau(frame) / 24)).max() <= 1e-4


def helix(x):
    return np.array([5 * np.cos(7 * x), 0.01 * np.sin(7 * x), abs(x - 0.3017), 0 * x + 2])


def helix_slopes(x):
    return np.array([-35 * np.sin(7 * x), 0.07 * np.cos(7 * x), np.sign(x - 0.3017), 0 * x])


HELIX, RANGES = (
    fit.Wanted(helix, helix_slopes, corners=(0.3017, 0.75)),
    np.array([10, 0.02, 0.7, 0]),
)


def test_several_curves_share_their_frames_and_each_keeps_its_own_scale():
    keys = fit.fit_curves(HELIX, RANGES, 1001, 1121, 1e-4)
    frames = keys.frame[0, :, 0]
    assert (keys.frame[..., 0] == frames).all()
    assert {np.float32(1001 + 0.3017 * 120), 1091} <= set(frames)
    assert len(frames) <= 9
    for curve, scale in enumerate(RANGES[:3]):
        wanted = helix((de_casteljau(keys.frame[curve]) - 1001) / 120)[curve]
        error = abs(de_casteljau(keys.value[curve]) - wanted).max() / scale
        assert error <= 1e-4
        assert keys.error[curve] == pytest.approx(error, abs=4e-6)
    assert (keys.value[3] == 2).all()


@pytest.mark.parametrize("count", [50, 50_000], ids=["searched", "indexed"])
def test_a_table_gives_each_curve_to_about_a_fiftieth_of_the_tolerance(count):
    lookup, random = tabulate(HELIX, 1e-4), np.random.default_rng(0)
    x = np.append(random.random(count), 0.3017 + np.array([-1e-6, 1e-6]))  # Beside the corner.
    beyond = np.array([-1e-3, 1 + 1e-3])
    for curve in range(3):
        values, slopes = lookup(x + STRIDE * curve)
        assert values == pytest.approx(helix(x)[curve], abs=3e-6)
        # A line across the widest cell, h = 1/256, strays by h²/8 times the third derivative.
        assert slopes == pytest.approx(helix_slopes(x)[curve], abs=5 * 7**3 / 256**2 / 8)
    ends = tabulate(LOGISTIC, 1e-4)(np.append(x, beyond))[0][-2:]
    assert ends.tolist() == [0, 1]
