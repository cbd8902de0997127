"""Follow or leave, without Blender: a baked table is edited, and read."""

import numpy as np
import pytest
from table_kit import Sheet, table

from ease_addon.core.keys import CONSTANT, DYNAMICS, KEYFRAME
from ease_addon.core.record.marks import State
from ease_addon.core.record.outcomes import Command

pytestmark = pytest.mark.once
A, B, C = "quad-in", "cubic-in", "sine-in"


@pytest.fixture
def sheet():
    """Own keys every 20 frames, added ones every 5, and another ease on each segment."""
    sheet = Sheet(table([(0, 0), (20, 8), (40, 4), (60, 6)]))
    for start, text in ((0, A), (20, B), (40, C)):
        sheet.bake(text, frames=(start, start + 20), mode="sample", step=5)
    return sheet


def outcomes(sheet, command=Command.OTHER, playhead=0.0):
    """A letter for each segment: unchanged (=), Follow, Leave, Preview; or no ease (-)."""
    curves = sheet.curves(command, playhead)
    keys, starts = curves.keys, curves.near.starts
    letters = {State.FITTED: "=", State.OUTDATED: "F", State.LEFT: "L", State.PREVIEW: "P"}
    pairs = zip(keys.ease[starts], keys.state[starts], strict=True)
    return "".join(letters[state] if ease else "-" for ease, state in pairs)


def test_stamps_stay_within_a_hundredth_of_blenders_defaults(sheet):
    for name, default in DYNAMICS.items():
        assert getattr(sheet.keys, name) == pytest.approx(default, rel=0.01)
        assert len(set(getattr(sheet.keys, name))) == len(sheet.keys)


@pytest.mark.parametrize(
    ("first", "last", "change", "expected"),
    [
        (0, 0, {}, "==="),
        (20, 20, {"shift": (2, 1)}, "FF="),
        (0, 60, {"shift": (7, 3)}, "FFF"),
        (0, 60, {"scale": (2, -7)}, "FFF"),
        (0, 60, {"scale": (-1, 1)}, "FFF"),
        (15, 25, {"shift": (0, 1)}, "FF="),
        (10, 30, {"scale": (1, 1.5)}, "FF="),
        (10, 10, {"shift": (0, 1)}, "L=="),
        (10, 10, {"shift": (1, 0)}, "L=="),
        (5, 15, {"shift": (0, 1)}, "L=="),
        (15, 15, {"shift": (8, 0)}, "LL="),
    ],
)
def test_added_keys_may_move_only_as_an_end_does(sheet, first, last, change, expected):
    sheet.move(sheet.at(first, last), **change)
    assert outcomes(sheet) == expected


def test_a_filter_that_moves_each_key_its_own_way_is_left(sheet):
    rows = sheet.at(0, 35)
    sheet.move(rows, np.column_stack([np.zeros(8), np.sin(np.arange(8.0))]))
    assert outcomes(sheet) == "LL="


@pytest.mark.parametrize(
    ("frame", "side", "expected"),
    [(20, "left", "L=="), (20, "right", "=L="), (30, "left", "=L="), (60, "right", "===")],
)
def test_a_handle_shapes_the_segment_on_its_side(sheet, frame, side, expected):
    getattr(sheet.keys, "handle_" + side)[sheet.at(frame), 1] += 0.1
    assert outcomes(sheet) == expected


@pytest.mark.parametrize(
    ("gone", "deleted", "otherwise"),
    [(10, "F==", "L=="), (20, "F=", "L="), (0, "==", "---=="), (60, "==", "==---")],
)
def test_keys_may_be_gone_only_by_delete(sheet, gone, deleted, otherwise):
    sheet.keep(~sheet.at(gone))
    assert (outcomes(sheet, Command.DELETE), outcomes(sheet)) == (deleted, otherwise)


@pytest.mark.parametrize(
    ("points", "expected"),
    [([(12, 7)], "FF=="), ([(12, 3)], "LL=="), ([(11, 7), (12, 6)], "LLL=="), ([(70, 1)], "===-")],
    ids=["a pose", "on the curve", "several", "outside"],
)
def test_one_key_set_off_the_curve_divides_its_ease(sheet, points, expected):
    sheet.add(table(points))
    assert outcomes(sheet) == expected


@pytest.mark.parametrize(
    ("command", "playhead", "expected"),
    [
        (Command.POSE, 10, "FF=="),
        (Command.POSE, 11, "L=="),
        (Command.OTHER, 10, "L=="),
        (Command.UNSEEN, 0, "FF=="),
    ],
)
def test_an_added_key_with_a_new_value_is_polish_unless_keyed(sheet, command, playhead, expected):
    sheet.move(sheet.at(10), (0, 1))
    assert outcomes(sheet, command, playhead) == expected


def test_a_tag_changes_nothing(sheet):
    sheet.keys.type[:] = KEYFRAME
    assert outcomes(sheet) == "==="


@pytest.mark.parametrize(
    ("first", "last", "expected"), [(0, 60, "PPP"), (20, 20, "=P="), (25, 25, "=L=")]
)
def test_a_start_key_set_to_constant_is_a_preview(sheet, first, last, expected):
    sheet.keys.interpolation[sheet.at(first, last)] = CONSTANT
    assert outcomes(sheet) == expected


@pytest.mark.parametrize(("first", "last", "expected"), [(20, 40, "===-F"), (20, 30, "===---")])
def test_only_a_whole_copy_is_followed(sheet, first, last, expected):
    copy = Sheet(sheet.keys[sheet.at(first, last)])
    copy.move(copy.at(first, last), (60, 2))
    sheet.add(copy.keys)
    assert outcomes(sheet) == expected


@pytest.mark.parametrize(
    ("frame", "to", "segments"),
    [
        (20, 3, [(0, A), (3, B), (40, C), (60, None)]),
        (20, 47, [(0, A), (40, C), (47, B), (60, None)]),
        (60, 33, [(0, A), (20, B), (33, C), (40, None)]),
    ],
)
def test_an_ease_goes_with_its_start_key(sheet, frame, to, segments):
    sheet.move(sheet.at(frame), (to - frame, 0))
    assert sheet.segments() == segments
    assert "L" not in outcomes(sheet)


@pytest.mark.parametrize(
    ("frame", "segments"),
    [
        (0, [(20, B), (40, C), (60, None)]),
        (20, [(0, A), (40, C), (60, None)]),
        (60, [(0, A), (20, B), (40, None)]),
    ],
)
def test_a_deleted_key_takes_its_ease_with_it(sheet, frame, segments):
    sheet.keep(~sheet.at(frame))
    assert sheet.segments() == segments


def test_a_new_key_shares_the_ease_that_it_is_set_in(sheet):
    sheet.add(table([(-9, 1), (27, 1), (70, 1)]))
    assert [ease for _, ease in sheet.segments()] == [None, A, B, B, C, None, None]


@pytest.mark.parametrize("factor", [-1, -2])
def test_keys_scaled_through_zero_have_their_eases_reversed(sheet, factor):
    sheet.move(sheet.at(0, 60), scale=(factor, 1))
    assert [ease for _, ease in sheet.segments()] == ["sine-out", "cubic-out", "quad-out", None]


def test_a_pose_comes_back_from_the_added_key_that_snapping_merged_it_into(sheet):
    sheet.keys.value[sheet.at(15)] = sheet.keys.value[sheet.at(15, 20)].mean()
    sheet.keep(~sheet.at(20))
    sheet.keys.frame[:] = np.rint(sheet.keys.frame / 5.1)
    sheet.keys.frame[3] = 4
    sheet.keys.frame[2] = 3
    sheet.unbake()
    assert sheet.own() == [(0, 0), (4, 8), (8, 4), (12, 6)]


@pytest.mark.parametrize(
    ("end", "added"),
    [((20, 0), [(10, 0.5), (20, 5), (30, 4.5)]), ((0, -4), [(5, 0.25), (10, 2.5), (15, 2.25)])],
)
def test_a_left_shape_is_stretched_to_its_ends(sheet, end, added):
    sheet.move(sheet.at(10), (0, 3))
    sheet.follow()
    sheet.move(sheet.at(20, 60) if end[0] else sheet.at(20), end)
    sheet.follow()
    assert sheet.added()[:3] == added


def test_between_level_ends_it_is_shifted_by_a_blend_of_theirs():
    sheet = Sheet(table([(0, 0), (20, 8)]))
    sheet.bake("linear(0, 1, 0)", mode="sample", step=5)
    sheet.move(sheet.at(20), (0, -8))
    sheet.move(sheet.at(5), (0, 1))
    sheet.move(sheet.at(10), (0, 3))
    sheet.follow()
    before = np.array(sheet.added())
    sheet.move(sheet.at(20), (0, 2))
    sheet.follow()
    assert sheet.added() == pytest.approx(before + before[:, :1] * [0, 0.1])
