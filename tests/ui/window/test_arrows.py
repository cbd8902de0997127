"""The arrow keys. The oracle is where Blender's own take the playhead before anything is baked."""

import pytest

pytestmark = pytest.mark.once

NOW = "bpy.context.scene.frame_current_final"
BAKE = "stage.api.bake(bpy.context.object, 'bounce-out')"
SWITCH = "bpy.context.preferences.addons[EXTENSION].preferences.arrows_skip_added_keys"


def stops(window, keys=("Up", "Up", "Down", "Down", "Down")):
    window.run("bpy.context.scene.frame_set(30)")
    window.move(*window.get("region().x + region().width - 300, region().y + 60"))
    return [window.press(key) or window.get(NOW) for key in keys]


@pytest.mark.parametrize(
    "editor", ["FCURVES", "DOPESHEET", "TIMELINE", "VIEW_3D", "NLA_EDITOR", "PROPERTIES"]
)
def test_the_arrows_stop_where_they_did_before_the_bake(blender, editor):
    blender.run(f"reset({editor!r})")
    before = stops(blender)
    assert len(set(before)) >= 3
    blender.run(BAKE)
    assert stops(blender) == before


def test_they_are_blenders_own_with_nothing_baked_in_view_or_with_the_preference_off(blender):
    def stops_at_added_keys():
        return not set(stops(blender)) <= {1, 25, 49, 73}

    blender.run("reset('VIEW_3D'); stage.key(bpy.context.object, 'scale', {27.5: 1, 33.5: 2})")
    own_way = stops(blender)
    blender.run(f"{SWITCH} = False")
    try:
        assert stops(blender) == own_way
        blender.run(f"reset('VIEW_3D'); {BAKE}")
        assert stops_at_added_keys()
    finally:
        blender.run(f"{SWITCH} = True")
    assert not stops_at_added_keys()


def test_they_go_by_the_users_keymap(blender):
    blender.run(f"""
        reset('VIEW_3D'); {BAKE}
        def jumps():
            items = bpy.context.window_manager.keyconfigs.user.keymaps["Frames"].keymap_items
            return [each for each in items if each.idname == "screen.keyframe_jump"]
    """)
    before = stops(blender)
    blender.run("for item in jumps(): item.shift_ui = True")
    try:
        assert stops(blender, ["Up", "shift+Up"]) == [30, before[0]]
    finally:
        blender.run("for item in jumps(): item.shift_ui = False")
