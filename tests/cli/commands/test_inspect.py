import pytest
from staging import save, stage

from ease_addon import api, channels


@pytest.fixture
def half_baked(bpy, tmp_path):
    ball = stage(bpy)
    ball.keyframe_insert("location", index=0, frame=20)
    for frame in (1, 9):
        ball.keyframe_insert("hide_render", frame=frame)
    api.bake(ball, "logistic(5)", frames=(1, 9))
    return save(bpy, tmp_path / "shot.blend")


def test_json_lists_owners_channels_segments_and_recorded_eases(ease, half_baked):
    found = ease("inspect", half_baked, "--json").json
    (channel,) = found["channels"]
    assert "Ball" in channel["owner"]
    assert (channel["data_path"], channel["index"], found["frames"]) == ("location", 0, [1, 9])
    segments = [(s["start"], s["end"], s["easing"]) for s in channel["segments"]]
    assert segments == [(1, 9, "logistic(5)"), (9, 20, None)]
    assert "Disable in Renders" in found["skipped"][0]["channel"]


@pytest.mark.once
def test_the_text_form_says_the_same(ease, half_baked):
    lines = ease("inspect", half_baked).out.splitlines()
    assert lines[0].endswith("1 channel, 2 segments, 1 eased")
    assert lines[2] == "  location[0]  1 > 9: logistic(5), within 0.0001; 9 > 20"
    assert lines[3].startswith("Skipped")


@pytest.mark.once
def test_an_ease_shaped_by_hand_is_told_apart(bpy, ease, tmp_path):
    ball = stage(bpy)
    api.bake(ball, "logistic(5)")
    (curve,) = channels.curves_of(ball)
    curve.keyframe_points[2].handle_right.y += 0.5
    listed = ease("inspect", save(bpy, tmp_path / "shot.blend")).out
    assert "1 > 9: logistic(5), within 0.0001, shaped by hand" in listed
