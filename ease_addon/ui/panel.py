"""The Ease tab, in the sidebars of the Graph Editor, the Dope Sheet and the 3D viewport."""

import textwrap
from typing import Any

import bpy

from ..core.words import count
from . import editors, options, preferences, settings
from .menus import command
from .preview import overlay


class Sidebar:
    bl_region_type: Any = "UI"
    bl_category = editors.TAB
    layout: Any

    @classmethod
    def poll(cls, context: Any) -> bool:
        return editors.has_tab(context)


class Main(Sidebar):
    bl_label = "Ease"

    def draw_header_preset(self, context: Any) -> None:
        if editors.is_graph(context):
            state, row = settings.of(context), self.layout.row(align=True)
            icon = "GHOST_ENABLED" if state.show_ghost else "GHOST_DISABLED"
            row.prop(state, "show_speed", text="", icon="SMOOTHCURVE")
            row.prop(state, "show_ghost", text="", icon=icon)
            row.separator()

    def draw(self, context: Any) -> None:
        from . import summary

        editors.note_tab(context.area)
        selected = summary.as_drawn(context) if overlay.drags else summary.recent(context)
        # Not split into labels and values: the sidebar is too narrow for "End Smoothness".
        layout, state = self.layout, settings.of(context)
        layout.operator_context = "INVOKE_DEFAULT"
        if editors.is_viewport(context):
            column = layout.column(align=True)
            column.row(align=True).prop(state, "scope", expand=True)
            column.label(text=_what_is_taken(selected), translate=False)
        _draw_buttons(layout, context)
        _draw_notes(layout, context, selected)
        options.draw_across(layout, state, _width(context))
        _draw_picture(layout, context, state)
        state.draw(layout)
        _draw_text(layout, context, state)


class Section(Sidebar):
    """Folded away. Its header names what is switched on inside, so that nothing acts unseen."""

    bl_options: Any = {"DEFAULT_CLOSED"}  # noqa: RUF012


class Stagger(Section):
    bl_label = "Stagger"

    def draw_header_preset(self, context: Any) -> None:
        if amount := settings.of(context).stagger:
            self.layout.label(text=f"{amount:.2f}  ")

    def draw(self, context: Any) -> None:
        layout, state = self.layout, settings.of(context)
        layout.operator_context = "INVOKE_DEFAULT"
        row = options.draw_amount(layout, state, "Amount")
        button = row.row(align=True)
        button.ui_units_x = 2.4
        command(button, context, "ease.stagger_interactive", text="Drag")
        options.draw_order(layout, state)
        if not state.mistyped:
            _draw_note(layout, context, state.obstacle(), "ERROR")


class Options(Section):
    bl_label = "Options"

    def draw_header_preset(self, context: Any) -> None:
        state = settings.of(context)
        if words := [state.mode.title()] * (state.mode != "fit") + ["Zoom"] * state.zoom:
            text = ", ".join(words)
            self.layout.label(text=f"{text if _width(context) > 170 + 7 * len(text) else '•'}  ")

    def draw(self, context: Any) -> None:
        state = settings.of(context)
        options.draw_mode(self.layout, state)
        options.draw_lone(self.layout, state, settings.scope(context))


class OwnKeys(Section):
    bl_label = "Your Keys"

    def draw(self, context: Any) -> None:
        layout = self.layout
        row = layout.row(align=True)
        row.operator("ease.jump", text="", icon="PREV_KEYFRAME").next = False
        row.operator("ease.jump", text="", icon="NEXT_KEYFRAME").next = True
        if editors.shows_keys(context):
            row.operator("ease.select_own_keys", text="Select Only")
        preferences.draw(layout)


def _panels(editor: str, space: str) -> list[type]:
    """Blender needs a class of its own for each panel in each editor."""
    main = f"EASE_PT_{editor}"
    sections = {"stagger": Stagger, "options": Options, "own_keys": OwnKeys}
    common = {"bl_space_type": space, "__module__": __name__}
    return [type(main, (Main, bpy.types.Panel), common)] + [
        type(f"{main}_{name}", (section, bpy.types.Panel), common | {"bl_parent_id": main})
        for name, section in sections.items()
    ]


classes: tuple[type, ...] = (
    *_panels("graph", "GRAPH_EDITOR"),
    *_panels("dope_sheet", "DOPESHEET_EDITOR"),
    *_panels("viewport", "VIEW_3D"),
)


def _what_is_taken(selected: Any) -> str:
    if not selected.curves:
        return "No keys in the selection"
    if not selected.reading:
        return selected.name
    if not selected.reading.segments.eases:
        return f"{selected.name}: no segment here"
    frames = selected.reading.frames()
    return f"{selected.name}: frames {frames.min():.6g}–{frames.max():.6g}"


def _draw_buttons(layout: Any, context: Any) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    row.scale_y = 1.5
    command(row, context, "ease.bake", text="Bake", icon="IPO_EASE_IN_OUT")
    row = column.row(align=True)
    for name, text in (("bake_interactive", "Drag"), ("refresh", "Refresh"), ("unbake", "Remove")):
        command(options.cell(row, text), context, f"ease.{name}", text=text)


def _draw_notes(layout: Any, context: Any, selected: Any) -> None:
    if selected.outdated:
        text = f"{count(selected.outdated, 'ease')} out of date"
        _draw_note(layout, context, text, "ERROR").operator("ease.update", text="Update")
    if selected.reading and selected.reading.polished:
        text = "Your polish is left alone here. Refresh replaces it."
        _draw_note(layout, context, text, "INFO")


def _draw_picture(layout: Any, context: Any, state: Any) -> None:
    from .presets import library
    from .preview import icons, picture

    presets, column = library.load(), layout.column(align=True)
    preset = presets.matching(state.easing())
    row = column.row(align=True)
    row.menu("EASE_MT_presets", text=preset.name if preset else "Presets", translate=False)
    row.operator("ease.preset_add", text="", icon="ADD")
    remove = row.row(align=True)
    remove.enabled = own = bool(preset and preset.own)
    remove.operator("ease.preset_remove", text="", icon="REMOVE").name = (
        preset.name if preset and own else ""
    )
    column.template_icon_view(
        state,
        "picture",
        show_labels=True,
        scale=icons.PICTURE_ROWS,
        scale_popup=icons.THUMBNAIL_ROWS,
    )
    column.label(text=picture.caption(state.easing()))
    _draw_note(layout, context, presets.problem, "ERROR")


def _draw_text(layout: Any, context: Any, state: Any) -> None:
    column = layout.column(align=True)
    field = column.row(align=True)
    field.alert = bool(state.mistyped)
    field.prop(state, "text", text="")
    row = column.row(align=True)
    command(row, context, "ease.pick", text="Pick")
    row.operator("ease.copy", text="Copy")
    row.operator("ease.paste", text="Paste")
    _draw_note(layout, context, state.problem or state.remark, "ERROR" if state.problem else "INFO")


def _draw_note(layout: Any, context: Any, text: str | None, icon: str) -> Any:
    """Returns its box."""
    if not text:
        return None
    box = layout.box()
    column = box.column(align=True)
    column.scale_y = 0.8
    for number, line in enumerate(textwrap.wrap(text, max(int((_width(context) - 80) / 6), 12))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)
    return box


def _width(context: Any) -> float:
    return context.region.width / editors.ui_scale(context)
