"""What following relies on in each Blender. Its behaviour is tested in the window."""


def test_a_pose_that_is_not_keyed_outlasts_a_change_of_keys(bpy, stage):
    from ease_addon.ui.following import viewport

    rig = stage.rig(1)
    bone = rig.pose.bones[0]
    bone['say "a.b"'] = 0.0
    bone.keyframe_insert('["say \\"a.b\\""]', frame=1)
    bpy.context.view_layer.update()
    bone.location, bone['say "a.b"'] = (7, 8, 9), 0.5
    with viewport.pose_kept([rig.animation_data.action]):
        stage.api.bake(rig, "bounce-out")
    bpy.context.view_layer.update()
    assert (bone.location[:], bone['say "a.b"']) == ((7, 8, 9), 0.5)


def test_without_a_window_nothing_follows_an_edit(bpy, stage, tmp_path):
    _, curve = stage.animated()
    stage.api.bake(curve, "bounce-out")
    curve.keyframe_points[0].co_ui.y = 2
    edited = stage.keys(curve)
    bpy.context.view_layer.update()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    assert stage.keys(curve) == edited
