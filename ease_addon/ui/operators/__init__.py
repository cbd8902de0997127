"""The `bpy.ops.ease` operators. They import NumPy and the rest of Ease only once they are used."""

from . import bake, interactive, mute, own_keys, presets, text

classes = (
    bake.EASE_OT_bake,
    interactive.EASE_OT_bake_interactive,
    interactive.EASE_OT_stagger_interactive,
    bake.EASE_OT_refresh,
    bake.EASE_OT_unbake,
    mute.EASE_OT_mute,
    mute.EASE_OT_unmute,
    mute.EASE_OT_unmute_all,
    own_keys.EASE_OT_jump,
    own_keys.EASE_OT_arrow_jump,
    own_keys.EASE_OT_select_own_keys,
    bake.EASE_OT_update,
    text.EASE_OT_pick,
    text.EASE_OT_toggle_join,
    text.EASE_OT_copy,
    text.EASE_OT_paste,
    presets.EASE_OT_preset_use,
    presets.EASE_OT_preset_add,
    presets.EASE_OT_preset_remove,
    presets.EASE_OT_presets_import,
    presets.EASE_OT_presets_export,
)
