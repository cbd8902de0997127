import pytest

from ease_addon.core import FAMILIES

PANELS = {"FCURVES": "EASE_PT_graph", "DOPESHEET": "EASE_PT_dope_sheet"}


@pytest.fixture
def drawn(panel):
    from ui import layouts

    return layouts.drawn


@pytest.mark.parametrize("editor", PANELS)
def test_each_family_shows_its_own_sliders_and_no_others(bpy, enter, panel, drawn, editor):
    enter(editor, "UI")
    sidebar = getattr(bpy.types, PANELS[editor])
    assert sidebar.poll(bpy.context)
    for name, family in FAMILIES.items():
        panel.family = name
        shown = drawn(sidebar.draw)
        names = [parameter.name for parameter in family.parameters()]
        own = [n for n in names if n != "direction"] + ["end_smoothness"] * (name == "logistic")
        side = ["side"] * (name in ("smoothstep", "logistic") or "direction" in names)
        sliders = [f"{name}_{each}".replace("-", "_") for each in own]
        assert shown[shown.index("family") + 1 : shown.index("text")] == side + sliders
        assert {"ease.bake", "ease.refresh", "ease.unbake", "picture"} <= set(shown)


def test_the_options_are_folded_away_and_follow_the_mode(bpy, panel, drawn):
    for name in PANELS.values():
        options = getattr(bpy.types, f"{name}_options")
        assert "DEFAULT_CLOSED" in options.bl_options
        for panel.mode, setting in (("fit", "tolerance"), ("sample", "step")):
            assert drawn(options.draw) == ["mode", setting]


def test_the_graph_editor_has_the_ghost_switch(bpy, panel, drawn):
    for panel.show_ghost in (False, True):
        assert drawn(bpy.types.EASE_PT_graph.draw_header_preset) == ["show_ghost"]


def test_a_mistake_in_the_text_is_explained_in_the_panel(bpy, enter, panel, drawn):
    enter(region="UI")
    panel.text = "logistic(2000)"
    assert "1000" in " ".join(drawn(bpy.types.EASE_PT_graph.draw))


def test_editors_without_f_curve_keys_have_no_panel(bpy, enter):
    enter("DRIVERS", "UI")
    assert not bpy.types.EASE_PT_graph.poll(bpy.context)
    enter("DOPESHEET", "UI").mode = "MASK"
    assert not bpy.types.EASE_PT_dope_sheet.poll(bpy.context)


def test_drawing_writes_no_data(bpy, stage, enter, panel, drawn):
    obj, curve = stage.animated()
    enter(region="UI")
    bpy.ops.ease.bake(easing="logistic(5)")
    action = obj.animation_data.action

    def state():
        settings = [(p, panel.is_property_set(p)) for p in ("source", "mistyped", "problem")]
        return stage.keys(curve), action["ease_record"].to_dict(), settings, len(bpy.data.images)

    before = state()
    drawn(bpy.types.EASE_PT_graph.draw)
    assert bpy.ops.ease.unbake.poll()
    assert state() == before


def test_the_key_menus_lead_to_every_command(bpy, enter, drawn):
    for editor, menu in (("FCURVES", "GRAPH_MT_key"), ("DOPESHEET", "DOPESHEET_MT_key")):
        enter(editor)
        assert drawn(getattr(bpy.types, menu).draw._draw_funcs[-1]) == ["EASE_MT_key"]
    names = ("bake", "bake_interactive", "refresh", "unbake", "pick", "copy", "paste")
    assert drawn(bpy.types.EASE_MT_key.draw) == [f"ease.{name}" for name in names]


def test_the_presets_menu_lists_every_preset(bpy, panel, drawn):
    from ease_addon.ui.presets.builtin import BUILT_IN

    bpy.ops.ease.preset_add(name="Mine")
    shown = drawn(bpy.types.EASE_MT_presets.draw)
    assert shown.count("ease.preset_use") == len(BUILT_IN) + 1
    assert shown[-2:] == ["ease.presets_import", "ease.presets_export"]


def test_the_redo_panel_and_the_name_dialog_show_their_properties(bpy, enter):
    from types import SimpleNamespace

    from ui.layouts import Layout

    def shown(name):
        operator, names = getattr(bpy.types, f"EASE_OT_{name}"), []
        rna = getattr(bpy.ops.ease, name).get_rna_type()
        defaults = {p.identifier: p.default for p in rna.properties if p.type != "POINTER"}
        operator.draw(SimpleNamespace(layout=Layout(names), bl_rna=rna, **defaults), bpy.context)
        return names

    assert shown("preset_add") == ["name"]
    assert shown("bake") == ["easing", "mode", "tolerance", "nla"]
    enter()
    assert shown("bake") == shown("bake_interactive") == ["easing", "mode", "tolerance"]


def test_every_operator_has_a_tooltip(bpy, panel):
    assert all(getattr(bpy.ops.ease, name).get_rna_type().description for name in dir(bpy.ops.ease))
