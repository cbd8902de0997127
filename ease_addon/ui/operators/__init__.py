"""The `bpy.ops.ease` operators. They import NumPy and the rest of Ease only once they are used."""

from .bake import EASE_OT_bake, EASE_OT_refresh, EASE_OT_unbake, EASE_OT_update
from .interactive import EASE_OT_bake_interactive, EASE_OT_stagger_interactive
from .keys import EASE_OT_arrow_jump, EASE_OT_jump, EASE_OT_select_own_keys
from .mute import EASE_OT_mute, EASE_OT_unmute, EASE_OT_unmute_all
from .presets import (
    EASE_OT_preset_add,
    EASE_OT_preset_remove,
    EASE_OT_preset_use,
    EASE_OT_presets_export,
    EASE_OT_presets_import,
)
from .text import EASE_OT_copy, EASE_OT_paste, EASE_OT_pick, EASE_OT_toggle_join

__all__ = ["classes"]

classes = (
    EASE_OT_bake,
    EASE_OT_bake_interactive,
    EASE_OT_stagger_interactive,
    EASE_OT_refresh,
    EASE_OT_unbake,
    EASE_OT_mute,
    EASE_OT_unmute,
    EASE_OT_unmute_all,
    EASE_OT_jump,
    EASE_OT_arrow_jump,
    EASE_OT_select_own_keys,
    EASE_OT_update,
    EASE_OT_pick,
    EASE_OT_toggle_join,
    EASE_OT_copy,
    EASE_OT_paste,
    EASE_OT_preset_use,
    EASE_OT_preset_add,
    EASE_OT_preset_remove,
    EASE_OT_presets_import,
    EASE_OT_presets_export,
)
