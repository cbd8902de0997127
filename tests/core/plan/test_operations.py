"""Planning without Blender: small tables of keys in, keys out."""

import numpy as np
import pytest
from table_kit import AUTO_CLAMPED, Sheet, table

from ease_addon.core.keys import ATTRIBUTES, FREE, LINEAR
from ease_addon.core.plan import choose

pytestmark = pytest.mark.once
POINTS = [(0, 0), (20, 8), (40, 4), (60, 6)]


@pytest.fixture
def sheet():
    return Sheet(table(POINTS))


def test_a_bezier_moves_two_handles_and_freezes_only_its_own_ends(sheet):
    plan = sheet.bake("cubic-bezier(0.25, 0.5, 0.5, 1)", frames=(20, 40))
    assert (plan.done.sum(), plan.keys_added) == (1, 0)
    assert sheet.keys.handle_right.tolist() == [[3, 0], [25, 6], [43, 4], [63, 6]]
    assert sheet.keys.handle_left.tolist() == [[-3, 0], [17, 8], [30, 4], [57, 6]]
    assert sheet.keys.handle_left_type.tolist() == [AUTO_CLAMPED, FREE, FREE, AUTO_CLAMPED]


def test_samples_lie_on_the_easing_between_keys_that_stay(sheet):
    sheet.bake("quad-in", frames=(0, 20), mode="sample", step=5)
    assert sheet.added() == [(5, 0.5), (10, 2), (15, 4.5)]
    assert sheet.own() == POINTS
    assert set(sheet.keys.interpolation[:4]) == {LINEAR}


def test_a_second_bake_replaces_the_first(sheet):
    sheet.bake("quad-in", mode="sample", step=5)
    plan = sheet.bake("linear", frames=(0, 20), mode="sample", step=10)
    assert (plan.keys_removed, plan.keys_added) == (3, 1)
    assert [frame for frame, _ in sheet.added()] == [10, 25, 30, 35, 45, 50, 55]


@pytest.mark.parametrize("order", [(0, 20, 40), (20, 40, 0), (40, 0, 20)])
def test_remove_gives_back_every_column(sheet, order):
    sheet.bake("bounce-out")
    for start in order:
        sheet.unbake((start, start + 20))
    for name in ATTRIBUTES:
        assert np.array_equal(getattr(sheet.keys, name), getattr(table(POINTS), name)), name


def test_refresh_fits_only_the_segments_of_a_moved_key(sheet):
    sheet.bake("linear", mode="sample", step=10)
    sheet.move(sheet.at(60), (10, 1))
    plan = sheet.refresh()
    assert (plan.done.sum(), plan.keys_removed, plan.keys_added) == (3, 1, 2)
    assert sheet.added() == [(10, 4), (30, 6), (50, 5), (60, 6)]


def test_a_segment_with_a_key_that_is_no_number_is_skipped():
    plan = Sheet(table([(0, 0), (20, np.nan), (40, 1), (60, 2)])).bake("ease")
    assert plan.done.tolist() == [False, False, True, False]
    assert ["finite" in reason for mask, reason in plan.skipped if mask.any()] == [True]


@pytest.mark.parametrize(
    ("lone", "starts"), [("leaving", [20]), ("arriving", [0]), ("both", [0, 20])]
)
def test_a_lone_key_or_the_playhead_on_it_stands_for_the_side_asked_for(sheet, lone, starts):
    sheet.keys.select_control_point[1] = True
    curves = sheet.curves()
    for chosen in (
        choose.selected(curves.keys, curves.near, lone),
        choose.under_playhead(curves.keys, curves.near, np.array([20.0]), lone),
    ):
        assert curves.keys.co[chosen, 0].tolist() == starts
