import pytest
from staging import save, stage

from ease_addon import api, channels


@pytest.fixture
def plays_like(bpy, tmp_path):
    """Compares two bakes of a ball that makes a small move and then a vast one."""
    from ease_addon.cli.worker import comparison

    def baked(small, tolerance, extrapolation="CONSTANT"):
        ball = stage(bpy)
        for frame, x in ((60, -3), (120, 5000)):
            ball.location.x = x
            ball.keyframe_insert("location", index=0, frame=frame)
        api.bake(ball, "sine-in", tolerance=tolerance)
        api.bake(ball, small, tolerance=tolerance, frames=(9, 60))
        (curve,) = channels.curves_of(ball)
        curve.keyframe_points[0].handle_left.y += 1
        curve.extrapolation = extrapolation
        return len(curve.keyframe_points)

    def compare(*other):
        keys = baked(*other)
        path = save(bpy, tmp_path / "other.blend")
        same_keys = baked("logistic(5)", 1e-4) == keys
        return comparison.plays_like(str(path)), same_keys

    return compare


def test_other_keys_for_the_same_easing_play_the_same(plays_like):
    assert plays_like("logistic(5)", 1e-5) == (True, False)


@pytest.mark.parametrize("other", [("logistic(5.05)", 1e-4), ("logistic(5)", 1e-4, "LINEAR")])
def test_a_slight_difference_in_a_small_move_or_beyond_the_keys_is_seen(plays_like, other):
    assert not plays_like(*other)[0]


@pytest.mark.parametrize(("end", "same"), [((1.2, 1.6, 0, 0), True), ((1.2, 0, 1.6, 0), False)])
def test_a_quaternion_is_judged_by_its_turn_and_not_its_length(bpy, tmp_path, end, same):
    from ease_addon.cli.worker import comparison

    def turn(*poses):
        ball = stage(bpy)
        for frame, pose in zip((1, 9), poses, strict=True):
            ball.rotation_quaternion = pose
            ball.keyframe_insert("rotation_quaternion", frame=frame)

    turn((2, 0, 0, 0), end)
    path = save(bpy, tmp_path / "other.blend")
    turn((1, 0, 0, 0), (0.6, 0.8, 0, 0))
    assert comparison.plays_like(str(path)) == same


@pytest.mark.parametrize(("off", "same"), [(5e-5, True), (5e-4, False)])
def test_a_quaternions_part_may_be_off_by_a_share_of_the_whole_turn(bpy, tmp_path, off, same):
    from ease_addon.cli.worker import comparison

    def turn(z):
        ball = stage(bpy)
        for frame, pose in ((1, (1, 0, 0, 0)), (9, (0.6, 0.8, 0, z))):
            ball.rotation_quaternion = pose
            ball.keyframe_insert("rotation_quaternion", frame=frame)

    turn(0.01)
    path = save(bpy, tmp_path / "other.blend")
    turn(0.01 + off)
    assert comparison.plays_like(str(path)) == same


@pytest.mark.parametrize(("across", "same"), [("time", True), ("segment", False)])
def test_a_move_across_keys_is_judged_by_its_whole_range(bpy, tmp_path, across, same):
    from ease_addon.cli.worker import comparison

    ball = stage(bpy)
    ball.location.x = 5000
    ball.keyframe_insert("location", index=0, frame=60)
    api.bake(ball, "logistic(5)", across=across)
    key = channels.curves_of(ball)[0].keyframe_points[0]
    key.handle_right.y += 0.1
    path = str(tmp_path / "other.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    key.handle_right.y -= 0.1
    assert comparison.plays_like(path) == same


def test_a_shot_without_animation_plays_like_itself(bpy, tmp_path):
    from ease_addon.cli.worker import comparison

    stage(bpy).animation_data_clear()
    path = str(tmp_path / "other.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    assert comparison.plays_like(path)
