def test_an_unchanged_selection_is_not_read_again_and_a_changed_one_is(bpy, stage, enter):
    from ease_addon.ui import summary

    _, curve = stage.animated()
    space = enter()
    seen = [summary.current(bpy.context).chosen]
    assert summary.current(bpy.context).chosen is seen[0]
    for change in (
        lambda: stage.select(curve, 1),
        lambda: setattr(curve.keyframe_points[1].co, "y", 9),
        lambda: setattr(curve, "data_path", "rotation_euler"),
        lambda: setattr(space, "use_normalization", True),
        lambda: bpy.ops.ease.bake(easing="ease"),
    ):
        change()
        seen.append(summary.current(bpy.context).chosen)
        assert seen[-1] is not seen[-2]


def test_redrawing_a_whole_rig_reads_no_keys(bpy, stage, enter, monkeypatch):
    from ease_addon.ui import caches, summary

    stage.rig(30)
    enter()
    first = summary.recent(bpy.context)
    assert (first.curves, first.chosen) == (300, None)
    monkeypatch.setattr(stage.channels, "read_keys", None)
    assert summary.recent(bpy.context) is first
    assert bpy.app.timers.is_registered(summary._catch_up)
    caches.drop()
    assert not bpy.app.timers.is_registered(summary._catch_up)


def test_a_reading_whose_action_was_deleted_is_taken_again(bpy, stage, enter):
    from ease_addon.ui import summary

    rig = stage.rig(30)
    enter()
    for curve in stage.channels.curves_of(rig)[10:]:
        stage.select(curve)
    assert summary.for_overlays(bpy.context)
    bpy.data.actions.remove(rig.animation_data.action)
    assert not summary.for_overlays(bpy.context).segments.eases


def test_nothing_is_drawn_while_a_reading_holds_a_curve_that_was_deleted(bpy, stage, enter):
    from ease_addon.ui import summary

    rig = stage.rig(30)
    enter()
    first, *others = stage.channels.curves_of(rig)
    for curve in others[9:]:
        stage.select(curve)
    assert summary.for_overlays(bpy.context)
    (curves,) = stage.channels.slots(first.id_data).values()
    curves.remove(first)
    assert summary.recent(bpy.context).chosen
    assert summary.for_overlays(bpy.context) is None
