"""Ease in the Key menus, and the menu of presets."""

from typing import Any

import bpy

from . import editors


class EASE_MT_key(bpy.types.Menu):
    bl_label = "Ease"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator("ease.bake", icon="IPO_EASE_IN_OUT")
        layout.operator("ease.bake_interactive")
        layout.operator("ease.refresh")
        layout.operator("ease.unbake")
        layout.separator()
        layout.operator("ease.pick", icon="EYEDROPPER")
        layout.operator("ease.copy", icon="COPYDOWN")
        layout.operator("ease.paste", icon="PASTEDOWN")


class EASE_MT_presets(bpy.types.Menu):
    """Choose a preset by name, or share your own"""

    bl_label = "Presets"

    def draw(self, context: Any) -> None:
        from .presets import library

        layout: Any = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        row, presets = layout.row(), library.load().presets
        for own, rows in ((False, 12), (True, 30)):
            names = [preset.name for preset in presets if preset.own == own]
            for first in range(0, max(len(names), 1), rows):
                column = row.column()
                column.label(text="" if first else "Yours" if own else "Built In")
                column.separator()
                for name in names[first : first + rows]:
                    column.operator("ease.preset_use", text=name, translate=False).name = name
        if names:
            column.separator()
        column.operator("ease.presets_import", text="Import...", icon="IMPORT")
        column.operator("ease.presets_export", text="Export...", icon="EXPORT")


def draw_in_key_menu(menu: Any, context: Any) -> None:
    if editors.shows_keys(context):
        menu.layout.separator()
        menu.layout.menu("EASE_MT_key")


classes = (EASE_MT_key, EASE_MT_presets)
