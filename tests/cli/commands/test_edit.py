from itertools import pairwise

import pytest
from commands import assert_plays, listing, logistic
from staging import open_file, save, stage

from ease_addon import api, channels


def all_curves():
    found = channels.find(channels.animated(), nla=True).channels
    return {(channel.action.name, channel.name): channel.curve for channel in found}


def all_keys():
    return {
        name: [
            (*k.co, *k.handle_left, *k.handle_right, k.handle_left_type, k.interpolation)
            for k in curve.keyframe_points
        ]
        for name, curve in all_curves().items()
    }


def test_bake_writes_a_file_that_plays_the_easing_and_only_json_to_standard_output(
    bpy, cold_ease, shot
):
    before, out = shot.read_bytes(), shot.parent / "new folder" / "ö #1.blend"
    result = cold_ease("bake", shot, "-o", out, "--easing", "logistic(5)", "--json")
    assert (result.code, result.err) == (0, "")
    assert (result.json["segments"], result.json["output"]) == (1, str(out))
    assert 0 < result.json["max_error"] <= 1e-4
    assert_plays(bpy, out)
    assert listing(shot.parent).keys() == {shot, out}
    assert shot.read_bytes() == before


@pytest.mark.once
def test_a_file_that_is_replaced_is_kept_as_blend1(bpy, ease, shot):
    other, backup = shot.with_name("other.blend"), shot.with_name("other.blend1")
    other.write_bytes(b"someone's work")
    result = ease("bake", shot, "-o", other, "--easing", "logistic(5)")
    assert ("is kept as other.blend1" in result.out, backup.read_bytes()) == (
        True,
        b"someone's work",
    )
    assert_plays(bpy, other)
    for command in ("refresh", "unbake"):
        before = other.read_bytes()
        assert ease(command, other, "--in-place", "--json").json["backup"] == str(backup)
        assert backup.read_bytes() == before

    before = listing(shot.parent)
    assert "the input" in ease("unbake", backup, "-o", other).refusal()
    backup.chmod(0o444)
    assert "read-only" in ease("bake", other, "--in-place", "--easing", "ease").refusal(1)
    assert listing(shot.parent) == before


@pytest.mark.parametrize(
    "number", ["07", "35", *(pytest.param(n, marks=pytest.mark.once) for n in ("00", "06", "28"))]
)
def test_real_scenes_are_eased_and_unbake_gives_their_keys_back(
    bpy, ease, shared, tmp_path, number
):
    (scene,) = shared.glob(f"scenes/{number}_*.blend")
    out = tmp_path / "out.blend"
    result = ease("bake", scene, "-o", out, "--easing", "logistic(5)", "--nla")
    if number == "35" and bpy.app.version < (4, 4):
        assert "too new: it was saved by Blender 4.4" in result.refusal()
        return
    assert result.code == 0
    assert "warning: Saving moves the file from Blender" in result.err
    open_file(bpy, scene)
    original = all_keys()
    open_file(bpy, out)
    errors = [
        abs((curve.evaluate(a[0] + 0.3 * (b[0] - a[0])) - a[1]) / (b[1] - a[1]) - logistic(0.3))
        for name, curve in all_curves().items()
        for a, b in pairwise(original[name])
        if abs(b[1] - a[1]) > 0.01 and "quaternion" not in curve.data_path
    ]
    assert max(errors) < 1.2e-4
    assert ease("unbake", out, "--in-place", "--nla").code == 0
    open_file(bpy, out)
    assert all_keys() == original


@pytest.mark.once
def test_options_narrow_the_bake_and_names_match_as_typed(bpy, ease, tmp_path):
    name = 'Bäll [v2].001 "*"'
    ball = stage(bpy, name)
    for frame, value in ((1, 0), (9, 2), (17, 5)):
        ball.location.y = ball.scale.y = value
        ball.keyframe_insert("location", index=1, frame=frame)
        ball.keyframe_insert("scale", index=1, frame=frame)
        bpy.context.scene.camera.location.y = value
        bpy.context.scene.camera.keyframe_insert("location", index=1, frame=frame)
    shot = save(bpy, tmp_path / "shot.blend")
    before = all_keys()
    narrow = (
        "--object",
        name.replace("äll ", "a\u0308ll\u00a0"),
        "--data-path",
        "location",
        "--index",
        1,
    )
    how = ("--easing", "logistic(5)", "--mode", "sample", "--step", 2, "--frames", -3, 10)
    assert ease("bake", shot, "--in-place", *narrow, *how).code == 0
    open_file(bpy, shot)
    (changed,) = [keys for channel, keys in all_keys().items() if keys != before[channel]]
    assert [key[0] for key in changed] == [1, 3, 5, 7, 9, 17]
    assert changed[1][1] == pytest.approx(2 * logistic(0.25), abs=1e-6)


@pytest.mark.once
def test_refresh_follows_an_edited_end_key(bpy, ease, tmp_path):
    ball = stage(bpy)
    (curve,) = channels.curves_of(ball)
    curve.keyframe_points[-1].co.y = 1
    api.bake(ball, "logistic(5)")
    curve.keyframe_points[-1].co.y = 4
    shot = save(bpy, tmp_path / "shot.blend")
    assert ease("refresh", shot, "--in-place").code == 0
    assert_plays(bpy, shot)


@pytest.mark.once
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--easing", "logistc(5)"], "logistic"),
        (["--tolerance", "0"], "tolerance must be"),
        (["--tolerance", "nan"], "tolerance must be"),
        (["--tolerance", "fine"], "--tolerance"),
        (["--step", "-1"], "step must be"),
        (["--stagger", "1"], "stagger must be"),
        (["--reverse"], "give 'stagger' too"),
        (["--stagger", "0.5", "--spacing", "wobbly"], "spacing must be an easing"),
        (["--zoom", "--across", "time"], "cannot zoom"),
        (["--join", "both", "--stagger", "0.5"], "cannot be joined"),
        (["--lead", "Ball"], "give 'across' too"),
        (["--across", "time", "--lead", ""], "must be the name"),
        (["--across", "time", "--lead", "Ball", "--stagger", "0.5"], "no lead, or no stagger"),
        (["--across", "time", "--lead", "Bal"], "bone named 'Bal'; did you mean 'Ball'?"),
        (["--across", "time", "--lead", "Camera"], "The lead 'Camera' has no keys"),
        (["--frames", "9", "1"], "a first and a later"),
        (["--index", "-1"], "index must be"),
        (["--timeout", "0"], "above 0"),
        (["--blender", "nowhere"], "nowhere is not a program"),
        (["-o", "shot.blend"], "--in-place"),
        (["-o", "link.blend"], "--in-place"),
        (["-o", "out.txt"], "ends in .blend"),
        (["--object", "bal"], "no object named 'bal'; did you mean 'Ball'?"),
        (["--object", "Camera"], "Nothing to bake"),
    ],
)
def test_a_bad_request_gets_one_line_and_changes_nothing(ease, shot, monkeypatch, words, cause):
    monkeypatch.chdir(shot.parent)
    shot.with_name("link.blend").symlink_to(shot)
    before = listing(shot.parent)
    assert cause in ease("bake", shot, "-o", "out.blend", "--easing", "ease", *words).refusal()
    assert listing(shot.parent) == before


@pytest.mark.once
def test_the_input_is_not_overwritten_unless_asked(ease, shot):
    assert "--in-place" in ease("bake", shot, "--easing", "ease").refusal()


@pytest.mark.once
def test_unbaking_what_was_never_baked_is_refused_also_in_json(ease, shot):
    result = ease("unbake", shot, "--in-place", "--json")
    assert (result.code, result.json) == (
        2,
        {"error": "Nothing to unbake: no baked segment matches"},
    )
