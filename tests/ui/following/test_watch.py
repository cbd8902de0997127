"""The watcher without a window. Its behaviour in one is tested there."""


def test_without_a_window_nothing_follows_an_edit(bpy, stage, tmp_path):
    _, curve = stage.animated()
    stage.api.bake(curve, "bounce-out")
    curve.keyframe_points[0].co_ui.y = 2
    edited = stage.keys(curve)
    bpy.context.view_layer.update()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    assert stage.keys(curve) == edited
