"""Finding who plays an action, without a look through the whole file where that can be avoided."""

import pytest


@pytest.mark.parametrize("selected", [(), ("A",), ("A", "B")])
def test_all_players_are_found_whichever_are_selected(bpy, selected):
    from ease_addon import channels

    objects = {name: bpy.data.objects.new(name, None) for name in "ABC"}
    for name, obj in objects.items():
        bpy.context.scene.collection.objects.link(obj)
        obj.select_set(name in selected)
    objects["A"].keyframe_insert("location")
    action = objects["A"].animation_data.action
    action.use_fake_user = True
    objects["B"].animation_data_create().nla_tracks.new().strips.new("Strip", 1, action)
    assert set(channels.players([action])) == {objects["A"], objects["B"]}


def test_a_materials_own_nodes_are_a_player(bpy):
    from ease_addon import channels

    material = bpy.data.materials.new("Paint")
    if not material.node_tree:
        material.use_nodes = True
    material.node_tree.nodes["Principled BSDF"].inputs["Metallic"].keyframe_insert("default_value")
    assert channels.players([material.node_tree.animation_data.action]) == [material.node_tree]
