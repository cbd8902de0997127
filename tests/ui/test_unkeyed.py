"""A pose that is not keyed yet outlasts a change of keys, in each Blender."""


def test_a_pose_that_is_not_keyed_outlasts_a_change_of_keys(bpy, stage):
    from ease_addon.ui import unkeyed

    rig = stage.rig(1)
    bone = rig.pose.bones[0]
    bone['say "a.b"'] = 0.0
    bone.keyframe_insert('["say \\"a.b\\""]', frame=1)
    bpy.context.view_layer.update()
    bone.location, bone['say "a.b"'] = (7, 8, 9), 0.5
    with unkeyed.pose_kept([rig.animation_data.action]):
        stage.api.bake(rig, "bounce-out")
    bpy.context.view_layer.update()
    assert (bone.location[:], bone['say "a.b"']) == ((7, 8, 9), 0.5)
