"""The Ease tab, in the sidebars of the Graph Editor, the Dope Sheet and the 3D viewport."""

import textwrap
from typing import TYPE_CHECKING, Any

import bpy

from ..core.words import count
from . import editors, fields, preferences, settings
from .menus import command, draw_mute
from .presets import library

if TYPE_CHECKING:
    from .chosen import Chosen
    from .summary import Survey

_BY_HAND = "Shaped by hand: it stretches with its keys. Refresh brings back the named ease."
_UNLED = "Its lead is gone, so it keeps its motion. Bake times it again."
_SPANS = {"segment": "", "time": " (Whole Move)", "distance": " (Steady Speed)"}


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
        selected = summary.recent(context)
        # Not split into labels and values: the sidebar is too narrow for "End Smoothness".
        layout, state = self.layout, settings.of(context)
        layout.operator_context = "INVOKE_DEFAULT"
        if editors.is_viewport(context):
            column = layout.column(align=True)
            column.row(align=True).prop(state, "scope", expand=True)
            column.label(text=_what_is_taken(selected), translate=False)
        _draw_buttons(layout, context)
        _draw_selected_ease(layout, context, selected.chosen)
        if selected.outdated:
            text = f"{count(selected.outdated, 'ease')} out of date"
            _draw_note(layout, context, text, "ERROR").operator("ease.update", text="Update")
        fields.draw_across(layout, state, _width(context))
        if state.across != "segment":
            _draw_lead(layout, context, selected.chosen)
        # The picture comes last: in a low Dope Sheet, what every bake needs is then in sight.
        column = layout.column(align=True)
        _draw_presets(column, context, state)
        state.draw(column)
        _draw_join(layout, state)
        if not state.mistyped:
            _draw_note(layout, context, state.obstacle(), "ERROR")
        if selected.chosen and selected.chosen.session.polished():
            unled = selected.chosen.session.has_lost_its_lead()
            _draw_note(layout, context, _UNLED if unled else _BY_HAND, "INFO")
        _draw_picture(layout.column(align=True), state)
        _draw_text(layout, context, state)


class Folded(Sidebar):
    """A section. Its header names what is switched on inside, so that nothing acts unseen."""

    bl_options: Any = {"DEFAULT_CLOSED"}  # noqa: RUF012


class StaggerSection(Folded):
    bl_label = "Stagger"

    def draw_header_preset(self, context: Any) -> None:
        if amount := settings.of(context).stagger:
            self.layout.label(text=f"{amount:.2f}  ")

    def draw(self, context: Any) -> None:
        layout, state = self.layout, settings.of(context)
        layout.operator_context = "INVOKE_DEFAULT"
        row = fields.draw_amount(layout, state, "Amount")
        button = row.row(align=True)
        button.ui_units_x = 2.4
        command(button, context, "ease.stagger_interactive", text="Drag")
        fields.draw_order(layout, state)


class OptionsSection(Folded):
    bl_label = "Options"

    def draw_header_preset(self, context: Any) -> None:
        state = settings.of(context)
        if words := [state.mode.title()] * (state.mode != "fit") + ["Zoom"] * state.zoom:
            text = ", ".join(words)
            self.layout.label(text=f"{text if _width(context) > 170 + 7 * len(text) else '•'}  ")

    def draw(self, context: Any) -> None:
        state = settings.of(context)
        fields.draw_mode(self.layout, state)
        fields.draw_lone(self.layout, state, settings.scope(context))


class OwnKeysSection(Folded):
    bl_label = "Your Keys"

    def draw(self, context: Any) -> None:
        layout = self.layout
        row = layout.row(align=True)
        row.operator("ease.jump", text="", icon="PREV_KEYFRAME").next = False
        row.operator("ease.jump", text="", icon="NEXT_KEYFRAME").next = True
        if editors.shows_keys(context):
            row.operator("ease.select_own_keys", text="Select Only")
        preferences.draw(layout.column(align=True), *preferences.SWITCHES)


def _panels(editor: str, space: str) -> list[type]:
    """Blender needs a class of its own for each panel in each editor."""
    main = f"EASE_PT_{editor}"
    sections = {"stagger": StaggerSection, "options": OptionsSection, "own_keys": OwnKeysSection}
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


def _what_is_taken(selected: "Survey") -> str:
    if not selected.curves:
        return "No keys in the selection"
    if not selected.chosen:
        return selected.name
    if not selected.chosen.segments.eases:
        return f"{selected.name}: no segment here"
    frames = selected.chosen.frames
    return f"{selected.name}: frames {frames.min():.6g}–{frames.max():.6g}"


def _draw_buttons(layout: Any, context: Any) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    row.scale_y = 1.5
    command(row, context, "ease.bake", text="Bake", icon="IPO_EASE_IN_OUT")
    toggle = row.row(align=True)
    toggle.ui_units_x = 3.8
    draw_mute(toggle, context, text="Mute")
    row = column.row(align=True)
    for name, text in (("bake_interactive", "Drag"), ("refresh", "Refresh"), ("unbake", "Remove")):
        command(fields.cell(row, text), context, f"ease.{name}", text=text)


def _draw_selected_ease(layout: Any, context: Any, chosen: "Chosen | None") -> None:
    """Names the eases that Bake would replace."""
    presets, row = library.load(), layout.row(align=True)
    names = [presets.name_of(ease) + _SPANS[ease.across] for ease in chosen.eases] if chosen else []
    text = (", ".join([*dict.fromkeys(names)][:4]) or "no ease") if chosen else "…"
    row.label(text=f"Selected: {text}", translate=False)
    command(row, context, "ease.pick", text="", icon="EYEDROPPER")


def _draw_lead(layout: Any, context: Any, chosen: "Chosen | None") -> None:
    """Several objects or bones get the Together switch. One alone is told its lead, if any."""
    state = settings.of(context)
    if not chosen or chosen.leads.are_several:
        lead = chosen.leads.usual(context, state) if chosen else ""
        fields.draw_together(layout, state, lead.rpartition(": ")[2])  # A bone without its rig.
    elif lead := max(chosen.led_by, default=""):
        layout.label(text=f"Led by {lead}", translate=False)


def _draw_presets(layout: Any, context: Any, state: Any) -> None:
    presets = library.load()
    preset = presets.matching(state.easing(), state.join)
    row = layout.row(align=True)
    row.menu("EASE_MT_presets", text=preset.name if preset else "Presets", translate=False)
    row.operator("ease.preset_add", text="", icon="ADD")
    remove = row.row(align=True)
    own = preset.name if preset and preset.own else ""
    remove.enabled = bool(own)
    remove.operator("ease.preset_remove", text="", icon="REMOVE").name = own
    _draw_note(layout, context, presets.problem, "ERROR")


def _draw_join(layout: Any, state: Any) -> None:
    row = fields.labelled(layout, "Join").row(align=True)
    for end, text, _ in fields.JOINS[1:3]:
        toggle = row.row(align=True)
        toggle.enabled = not state.why_no_join(end)
        toggle.operator(
            "ease.toggle_join", text=text, depress=state.join in (end, "both")
        ).end = end


def _draw_picture(layout: Any, state: Any) -> None:
    from .preview import icons, picture

    layout.template_icon_view(
        state,
        "picture",
        show_labels=True,
        scale=icons.PICTURE_ROWS,
        scale_popup=icons.THUMBNAIL_ROWS,
    )
    layout.label(text=picture.caption(state.easing()))


def _draw_text(layout: Any, context: Any, state: Any) -> None:
    row = layout.row(align=True)
    field = row.row(align=True)
    field.alert = bool(state.mistyped)
    field.prop(state, "text", text="")
    row.operator("ease.copy", text="", icon="COPYDOWN")
    row.operator("ease.paste", text="", icon="PASTEDOWN")
    _draw_note(layout, context, state.problem or state.remark, "ERROR" if state.problem else "INFO")


def _draw_note(layout: Any, context: Any, text: str | None, icon: str) -> Any:
    """A box of wrapped text, which is returned so that a button can be added to it."""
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
