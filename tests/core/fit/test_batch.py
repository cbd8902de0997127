"""The fitter without Blender: its pieces, evaluated as plain Béziers, against textbook formulas."""

import numpy as np
import pytest
from curve_kit import logistic5

from ease_addon import core
from ease_addon.core import fit
from ease_addon.core.options import Ease

pytestmark = pytest.mark.once
LOGISTIC = core.parse("logistic(5)")


def shapes_by_segment(ease, start, end, turn):
    found = {}
    for shapes in fit.fit_shapes(
        ease, np.array(start, float), np.array(end, float), np.array(turn)
    ):
        found |= {segment: shapes[row] for row, segment in enumerate(shapes.segment)}
    return [found[segment] for segment in range(len(start))]


def de_casteljau(points):
    points, t = points[..., None], np.linspace(0, 1, 200)
    while points.shape[1] > 1:
        points = points[:, :-1] * (1 - t) + points[:, 1:] * t
    return points[:, 0]


@pytest.mark.parametrize("tolerance", [0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6])
def test_every_tolerance_in_range_is_met(tolerance):
    (shape,) = shapes_by_segment(Ease(LOGISTIC, tolerance=tolerance), [0], [120], [0j])
    error = abs(de_casteljau(shape.blend) - logistic5(de_casteljau(shape.frame) / 120)).max()
    assert error <= tolerance
    assert shape.error == pytest.approx(error, rel=0.03)


def test_a_segments_keys_do_not_depend_on_its_company_or_the_cache():
    start, end = [1, 25, 1001, 0.5, 1, 1], [25, 49, 1025, 9, 25, 25]
    turn = [0, 0.3j, 0.31j, 0, 2.9j, 0.2 + 1j]
    together = shapes_by_segment(Ease(LOGISTIC), start, end, turn)
    for shape, *segment in zip(together, start, end, turn, strict=True):
        fit.forget()
        (alone,) = shapes_by_segment(
            Ease(LOGISTIC), *([complex(v) if i == 2 else v] for i, v in enumerate(segment))
        )
        assert np.array_equal(alone.frame, shape.frame)
        assert alone.blend == pytest.approx(shape.blend, abs=1e-9)


def test_one_fit_serves_every_segment_of_a_length():
    fit.forget()
    start = np.arange(20) * 24
    shapes_by_segment(Ease(LOGISTIC), start, start + 24, np.zeros(20, complex))
    cache = fit.lay_out.cache_info()
    assert cache.misses == 1
    assert cache.maxsize is not None


@pytest.mark.parametrize("text", ["logistic(5)", "steps(7)", "steps(900)", "bounce-in"])
@pytest.mark.parametrize("mode", ["fit", "sample"])
@pytest.mark.parametrize("length", [0.03, 1, 24])
def test_the_quick_count_is_never_too_high_and_keys_never_merge(text, mode, length):
    ease = Ease(core.parse(text), mode, step=0.25)
    frames, _ = fit.fitted_keys(ease, length)
    assert fit.fewest_keys(ease, np.zeros(1), np.array([length]))[0] <= len(frames) - 2
    assert np.diff(frames).min() > 0.01
