"""Several objects or bones on one clock. At a steady speed, a lead's inner key slides to its share
of the path's length, and whoever it leads has its own key there."""

import pytest

EARLY, LATE = {1: 0, 25: 1, 41: 4}, {1: 0, 25: 3, 41: 4}  # Alone, 25 slides to 11 and to 31.
STEADY = {"easing": "linear", "across": "distance"}


@pytest.fixture
def pair(stage):
    """Two selected objects. The second is active."""
    return [stage.animated("Early", poses=EARLY)[0], stage.animated("Late", poses=LATE)[0]]


@pytest.fixture
def inner_frames(bpy, stage):
    def frames():
        curves = [c for obj in bpy.data.objects for c in stage.channels.curves_of(obj)]
        own = [[k.co.x for k in c.keyframe_points if k.type != "GENERATED"] for c in curves]
        return [round(each[1], 1) for each in own]

    return frames


@pytest.mark.parametrize(
    ("given", "frames"),
    [
        ({}, [11, 31]),
        ({"together": True}, [31, 31]),
        ({"lead": "Early"}, [11, 11]),
        ({"lead": "Early", "together": True}, [11, 11]),
        ({"together": True, "across": "segment"}, [25, 25]),
    ],
)
def test_a_script_times_each_alone_unless_it_asks_for_a_lead(
    bpy, pair, inner_frames, given, frames
):
    bpy.ops.ease.bake(**STEADY | given)
    assert inner_frames() == frames


def test_the_first_that_moves_leads_if_the_active_one_stands_still(bpy, stage, pair, inner_frames):
    stage.animated("Still", poses={1: 2, 25: 2, 41: 2})
    bpy.ops.ease.bake(**STEADY, together=True)
    assert inner_frames()[:2] == [11, 11]


def test_a_camera_and_its_lens_are_one_and_need_no_lead(bpy, stage):
    bpy.ops.object.camera_add()
    camera = bpy.context.object
    stage.key(camera, "location", EARLY)
    for frame, camera.data.lens in ((1, 20), (41, 50)):
        camera.data.keyframe_insert("lens", frame=frame)
    bpy.ops.ease.bake(**STEADY, together=True)
    assert {s.lead for c in stage.api.inspect(camera).channels for s in c.segments} == {None}


@pytest.mark.parametrize(
    "given", [{"together": True}, {"lead": "Bone 1"}, {"lead": "Rig: Bone 1"}], ids=str
)
def test_a_bone_leads_by_its_name_or_as_the_active_one(bpy, stage, given):
    rig = stage.rig(3)
    rig.data.bones.active = rig.data.bones["Bone 1"]
    bpy.ops.ease.bake(**STEADY | given, scope="all")
    assert {s.lead for c in stage.api.inspect(rig).channels for s in c.segments} == {"Rig: Bone 1"}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"lead": "Nobody"}, "'Nobody' is not among"),
        ({"lead": "Other"}, "'Other' has no keys among"),
        ({"lead": "Early", "across": "segment"}, "across time or distance"),
        ({"lead": "Early", "stagger": 0.5}, "no lead, or no stagger"),
    ],
)
def test_a_bad_lead_is_refused(bpy, stage, pair, inner_frames, given, cause):
    stage.animated("Other")[0].select_set(False)
    with pytest.raises(RuntimeError, match=cause):
        bpy.ops.ease.bake(**STEADY | given)
    assert inner_frames() == [25, 25, 25]


def test_the_panel_names_the_lead_and_has_the_switch_only_where_it_acts(bpy, pair, panel, enter):
    from ui.layouts import drawn

    def row():
        return [
            each
            for each in drawn(bpy.types.EASE_PT_viewport.draw)
            if "ed by" in each or "ogether" in each
        ]

    enter("VIEW_3D", "UI")
    assert row() == []
    panel.across = "distance"
    assert row() == ["Together, led by Late"]
    bpy.context.view_layer.objects.active = pair[0]
    assert row() == ["Together, led by Early"]
    panel.together = False
    assert row() == ["Together"]
    bpy.ops.ease.bake(**STEADY, together=True)
    bpy.ops.ease.pick(scope="all")
    assert panel.together
    pair[0].select_set(False)
    assert row() == ["Led by Early"]
    pair[0].name = "Renamed"
    assert row() == ["Led by Renamed"]
    bpy.data.objects.remove(pair[0])
    assert row()[0] == "Led by Early (gone)"


def test_the_ghost_is_that_of_the_lead_until_it_is_baked(bpy, stage, pair, panel, enter):
    from ease_addon.ui import summary
    from ease_addon.ui.preview import ghost, overlay

    def ghost_lines():
        chosen = summary.current(bpy.context).chosen
        wanted = overlay._ghost_wanted(bpy.context, chosen)
        numbers = ghost.in_view(chosen, *wanted, 0, 99)
        return ghost.lines(chosen, *wanted, numbers) if len(numbers) else []

    enter()
    panel.text, panel.across = "linear", "distance"
    bpy.ops.ease.bake(**STEADY)
    lines = ghost_lines()
    bpy.ops.ease.bake(**STEADY, together=True)
    for obj, line in zip(pair, lines.reshape(2, -1, 2), strict=True):
        (curve,) = stage.channels.curves_of(obj)
        assert [curve.evaluate(frame) for frame in line[:, 0]] == pytest.approx(
            line[:, 1], abs=0.01
        )
    assert not len(ghost_lines())
