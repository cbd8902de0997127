"""A bake that will not be seen says why. Each case first shows that Blender does not play it."""

import pytest
from curve_kit import armature, curves, empty, key, logistic5

pytest.importorskip("bpy")
from ease_addon import api

EASED = float(logistic5(0.35))


def push_down(thing):
    data = thing.animation_data
    track = data.nla_tracks.new()
    strip = track.strips.new("Strip", 0, data.action)
    data.action = None
    return track, strip


def strip_above(thing, **settings):
    push_down(thing)
    key(thing, "location", {0: (5, 5, 5), 20: (6, 6, 6)})
    change(push_down(thing)[1], **settings)


def action_above(thing, **settings):
    push_down(thing)
    key(thing, "location", {0: (5, 5, 5), 20: (6, 6, 6)})
    change(thing.animation_data, **settings)


def track_below(thing, solo=False, **settings):
    action = thing.animation_data.action
    thing.animation_data.action = action.copy()
    curves(thing)[0].data_path = "scale"
    track = push_down(thing)[0]
    if solo:
        track.is_solo = True
    change(thing.animation_data, action=action, **settings)


def change(thing, **settings):
    for name, value in settings.items():
        setattr(thing, name, value)


def modifier(thing, kind, **settings):
    change(curves(thing)[0].modifiers.new(kind), **settings)


def without_influence(thing):
    strip = push_down(thing)[1]
    change(strip, use_animated_influence=True, influence=0)
    strip.fcurves[0].keyframe_points[0].co.y = 0


SILENCED = [
    ("muted", lambda t: change(curves(t)[0], mute=True)),
    ("Generator modifier", lambda t: modifier(t, "GENERATOR")),
    ("Built-In Function modifier", lambda t: modifier(t, "FNGENERATOR")),
    ("driver", lambda t: t.driver_add("location", 0)),
    ("leads nowhere", lambda t: change(curves(t)[0], data_path='pose.bones["Gone"].location')),
    ("Influence is 0", lambda t: track_below(t, action_influence=0)),
    ("soloed", lambda t: track_below(t, solo=True)),
    ("muted", lambda t: change(push_down(t)[0], mute=True)),
    ("muted", lambda t: change(push_down(t)[1], mute=True)),
    ("switched off", lambda t: push_down(t) and change(t.animation_data, use_nla=False)),
    ("Influence of NLA strip", without_influence),
    ("replaces it in the NLA", strip_above),
    ("replaces it in the NLA", action_above),
]
PLAYED = [
    lambda t: modifier(t, "GENERATOR", mute=True),
    lambda t: modifier(t, "GENERATOR", use_additive=True, coefficients=(0, 0)),
    lambda t: modifier(t, "GENERATOR", use_influence=True, influence=0),
    lambda t: modifier(t, "GENERATOR", use_restricted_range=True, frame_end=60, frame_start=50),
    lambda t: modifier(t, "CYCLES"),
    lambda t: t.driver_add("location", 1),
    lambda t: change(t.driver_add("location", 0), mute=True),
    lambda t: change(t.animation_data, action_influence=0),
    track_below,
    push_down,
    lambda t: strip_above(t, mute=True),
    lambda t: strip_above(t, frame_start_ui=30, extrapolation="NOTHING"),
    lambda t: action_above(t, action_influence=0),
]


def bake_and_play(bpy, arrange):
    thing = empty(bpy)
    for frame, x in ((0, 0), (20, 1)):
        thing.location.x = x
        thing.keyframe_insert("location", index=0, frame=frame, group="Move")
    action = thing.animation_data.action
    arrange(thing)
    report = api.bake(action, "logistic(5)")
    bpy.context.scene.frame_set(7)
    assert report.segments == 1
    assert not api.unbake(action).warnings
    return report.warnings, thing.location.x


@pytest.mark.parametrize(("cause", "arrange"), SILENCED)
def test_what_keeps_the_keys_from_playing_is_named(bpy, cause, arrange):
    (warning,), played = bake_and_play(bpy, arrange)
    assert abs(played - EASED) > 0.01
    assert cause in warning
    assert warning.startswith("Empty: X Location")


@pytest.mark.parametrize("arrange", PLAYED)
def test_keys_that_do_play_get_no_warning(bpy, arrange):
    assert bake_and_play(bpy, arrange) == ((), pytest.approx(EASED, abs=1e-4))


@pytest.mark.parametrize("path", ["location", "rotation_euler", "scale"])
@pytest.mark.parametrize("kind", ["LOCATION", "ROTATION", "SCALE", "TRANSFORMS"])
@pytest.mark.parametrize("settings", [{}, {"influence": 0.5}, {"mute": True}, {"target": None}])
def test_a_copy_constraint_is_named_just_where_it_stills_the_object(bpy, path, kind, settings):
    thing = empty(bpy)
    change(thing.constraints.new("COPY_" + kind), **{"target": empty(bpy)} | settings)
    warnings = api.animate(thing, path, {0: 1, 20: 2}, "ease", index=0).warnings
    seen = []
    for frame in (0, 10):
        bpy.context.scene.frame_set(frame)
        seen.append([number for row in thing.matrix_world for number in row])
    still = seen[0] == pytest.approx(seen[1], abs=1e-5)
    assert ["constraint 'Copy" in warning for warning in warnings] == [True] * still


def test_a_constraint_that_is_switched_by_keys_gets_no_warning(bpy):
    thing = empty(bpy)
    constraint = thing.constraints.new("COPY_LOCATION")
    constraint.target = empty(bpy)
    key(constraint, "influence", {0: 0, 20: 1})
    assert not api.animate(thing, "location", {0: 1, 20: 2}, "ease", index=0).warnings


def test_a_muted_group_is_named(bpy):
    (warning,), _ = bake_and_play(bpy, lambda t: change(curves(t)[0].group, mute=True))
    assert "muted" in warning


def test_animate_path_is_named_and_its_mend_works(bpy):
    bpy.ops.curve.primitive_bezier_circle_add()
    path, follower = bpy.context.object, empty(bpy)
    follower.constraints.new("FOLLOW_PATH").target = path
    with bpy.context.temp_override(object=follower):
        bpy.ops.constraint.followpath_path_animate(constraint="Follow Path", owner="OBJECT")
    report = api.animate(path.data, "eval_time", {1: 0, 101: 100}, "logistic(5)")
    assert "Generator modifier replaces its keys; delete" in report.warnings[0]
    (curve,) = curves(path.data)
    curve.modifiers.remove(curve.modifiers[0])
    bpy.context.scene.frame_set(26)
    assert path.data.eval_time == pytest.approx(100 * logistic5(0.25), abs=0.01)


def test_a_rotation_of_another_mode_gets_one_line_unless_the_mode_is_keyed(bpy):
    thing = empty(bpy)
    key(thing, "rotation_euler", {0: (0, 0, 0), 20: (1, 0, 1)})
    thing.rotation_mode = "QUATERNION"
    (warning,) = api.bake(thing, "ease").warnings
    assert warning.startswith("Empty: X Euler Rotation; Empty: Z Euler Rotation:")
    assert "rotation mode" in warning
    key(thing, "rotation_mode", {0: "XYZ", 30: "QUATERNION"})
    assert not api.bake(thing, "ease").warnings


def test_a_connected_bone_a_muted_shape_key_and_a_simulated_object_are_named(bpy):
    rig = armature(bpy, ["Arm", "Hand"])
    bpy.ops.object.mode_set(mode="EDIT")
    change(rig.data.edit_bones["Hand"], parent=rig.data.edit_bones["Arm"], tail=(0, 2, 0))
    rig.data.edit_bones["Hand"].use_connect = True
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.ops.mesh.primitive_cube_add()
    bpy.ops.rigidbody.object_add()
    cube = bpy.context.object
    smile = cube.shape_key_add() and cube.shape_key_add(name="Smile")
    smile.mute = True
    for owner, path, index, cause in (
        (rig.pose.bones["Hand"], "location", 0, "connected bone"),
        (smile, "value", None, "'Smile' is switched off"),
        (cube, "location", 0, "rigid body"),
    ):
        assert cause in api.animate(owner, path, {0: 0, 9: 1}, "ease", index=index).warnings[0]
