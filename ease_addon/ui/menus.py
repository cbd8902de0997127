"""Ease in the Key menus and the viewport's Animation menus, and the menu of presets."""

from typing import Any

import bpy

from . import editors, hooks, muted, preferences, settings
from .presets import library


def command(layout: Any, context: Any, operator: str, **look: Any) -> None:
    """A button for an operator that works on the selection, as this editor's tab means it."""
    button = layout.operator(operator, **look)
    if editors.is_viewport(context):
        button.scope = settings.scope(context)


def draw_mute(layout: Any, context: Any, **look: Any) -> None:
    """One toggle, which is down while the selected objects or bones have a muted ease."""
    if muted.in_selection(context):
        layout.operator("ease.unmute", icon="MUTE_IPO_OFF", depress=True, **look)
    else:
        layout.operator("ease.mute", icon="MUTE_IPO_ON", **look)


class EASE_MT_key(bpy.types.Menu):
    bl_label = "Ease"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        command(layout, context, "ease.bake", icon="IPO_EASE_IN_OUT")
        for name in ("bake_interactive", "stagger_interactive", "refresh", "unbake"):
            command(layout, context, f"ease.{name}")
        draw_mute(layout, context)
        layout.separator()
        for text, icon, forward in (("Previous", "PREV", False), ("Next", "NEXT", True)):
            look = {"text": f"Jump to {text} Own Key", "icon": f"{icon}_KEYFRAME"}
            layout.operator("ease.jump", **look).next = forward
        if editors.shows_keys(context):
            layout.operator("ease.select_own_keys")
        layout.separator()
        command(layout, context, "ease.pick", icon="EYEDROPPER")
        layout.operator("ease.copy", icon="COPYDOWN")
        layout.operator("ease.paste", icon="PASTEDOWN")


class EASE_MT_presets(bpy.types.Menu):
    """Choose a preset by name, or share your own"""

    bl_label = "Presets"

    def draw(self, context: Any) -> None:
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


def attach() -> None:
    for menu in ("GRAPH_MT_key", "DOPESHEET_MT_key", "VIEW3D_MT_object_animation"):
        hooks.append(getattr(bpy.types, menu), _draw_entry)
    hooks.append(bpy.types.GRAPH_MT_view, _draw_view_entry)


def _draw_entry(menu: Any, context: Any) -> None:
    if editors.has_tab(context):
        menu.layout.separator()
        menu.layout.menu("EASE_MT_key")


def _draw_view_entry(menu: Any, context: Any) -> None:
    if editors.is_graph(context):
        menu.layout.separator()
        preferences.draw(menu.layout, "show_eases")


classes = (EASE_MT_key, EASE_MT_presets)
