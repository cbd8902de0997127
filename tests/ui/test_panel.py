import pytest

from ease_addon.core import FAMILIES

PANELS = {
    "FCURVES": "EASE_PT_graph",
    "DOPESHEET": "EASE_PT_dope_sheet",
    "VIEW_3D": "EASE_PT_viewport",
}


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
        assert shown[shown.index("family") + 1 : shown.index("Join")] == side + sliders
        assert {"ease.bake", "ease.refresh", "ease.unbake", "picture"} <= set(shown)


def test_the_sections_are_folded_away_and_the_options_follow_the_mode(bpy, enter, panel, drawn):
    for editor, name in PANELS.items():
        enter(editor, "UI")
        for section in ("stagger", "options", "own_keys"):
            folded = getattr(bpy.types, f"{name}_{section}")
            assert "DEFAULT_CLOSED" in folded.bl_options
            assert drawn(folded.draw)
        for panel.mode, setting in (("fit", ["tolerance"]), ("sample", ["step"]), ("handles", [])):
            shown = drawn(getattr(bpy.types, f"{name}_options").draw)
            assert shown[3 : shown.index("zoom")] == setting
            assert shown[-1] == "lone"


@pytest.mark.parametrize(
    ("option", "value", "greyed"),
    [
        ("mode", "sample", "join join"),
        ("mode", "handles", "across=time across=distance join join stagger"),
        ("zoom", True, "across=time across=distance join join"),
        ("across", "time", "join join mode=handles zoom"),
        ("stagger", 0.5, "join join mode=handles"),
        ("text", "steps(3)", "join join"),
        ("text", "circ-in", "join"),
        ("join", "end", "across=time across=distance stagger mode=sample mode=handles zoom"),
    ],
)
def test_what_cannot_go_with_an_option_is_greyed_out(
    bpy, enter, panel, drawn, option, value, greyed
):
    enter(region="UI")
    setattr(panel, option, value)
    parts = (getattr(bpy.types, f"EASE_PT_graph{part}") for part in ("", "_stagger", "_options"))
    shown = [name for part in parts for name in drawn(part.draw)]
    names = [name[1:-1].removeprefix("ease.toggle_") for name in shown if name.startswith("(")]
    assert [name for name in names if not name.startswith("ease.")] == greyed.split()


def test_each_join_toggle_switches_its_own_end_and_says_why_it_cannot(bpy, panel):
    from types import SimpleNamespace

    joins = []
    for end in ("start", "end", "start", "end"):
        bpy.ops.ease.toggle_join(end=end)
        joins.append(panel.join)
    assert joins == ["start", "both", "end", "none"]
    panel.zoom = True
    tooltip = bpy.types.EASE_OT_toggle_join.description(bpy.context, SimpleNamespace(end="end"))
    assert "zoom" in tooltip


def test_follow_through_brings_its_join_and_takes_it_away_again(bpy, panel):
    panel.lone = "arriving"
    bpy.ops.ease.preset_use(name="Follow Through")
    assert (panel.text, panel.join, panel.lone) == ("spring(0.6)", "start", "leaving")
    bpy.ops.ease.preset_use(name="Smooth")
    assert panel.join == "none"
    panel.join = "both"
    bpy.ops.ease.preset_use(name="Snappy")
    assert panel.join == "both"


def test_a_folded_section_names_what_is_on_inside_it(bpy, enter, panel, drawn):
    def headers():
        sections = bpy.types.EASE_PT_graph_stagger, bpy.types.EASE_PT_graph_options
        return [text.strip() for each in sections for text in drawn(each.draw_header_preset)]

    enter()
    assert headers() == []
    panel.stagger, panel.mode, panel.zoom = 0.25, "sample", True
    assert headers() == ["0.25", "Sample, Zoom"]


def test_only_the_graph_editor_has_the_speed_and_ghost_switches(bpy, enter, drawn):
    for editor, name in PANELS.items():
        enter(editor, "UI")
        switches = ["show_speed", "show_ghost"] * (editor == "FCURVES")
        assert drawn(getattr(bpy.types, name).draw_header_preset) == switches


def test_the_viewport_says_what_a_click_would_take(bpy, stage, enter, panel, drawn):
    def said():
        return drawn(bpy.types.EASE_PT_viewport.draw)[1]

    enter("VIEW_3D", "UI")
    assert said() == "No keys in the selection"
    stage.animated()
    bpy.context.scene.frame_set(30)
    assert said() == "Ball: frames 25–49"
    bpy.context.scene.frame_set(90)
    assert said() == "Ball: no segment here"
    panel.scope = "all"
    stage.animated("Box", poses={5: 0, 80: 1})
    assert said() == "2 objects: frames 1–80"
    bones = stage.rig(3).pose.bones
    stage.choose(bones[0], False)
    assert said() == "2 bones: frames 1–49"


def test_an_ease_out_of_date_is_told_when_no_refit_is_on_its_way(bpy, stage, enter, drawn):
    _, curve = stage.animated(poses={1: 0, 25: 4})
    enter(region="UI")
    bpy.ops.ease.bake(easing="logistic(5)")
    assert "ease.update" not in drawn(bpy.types.EASE_PT_graph.draw)
    curve.keyframe_points[-1].co_ui = 40, 3  # Without a window, nothing follows this.
    stage.select(curve)
    assert "1 ease out of date" in " ".join(drawn(bpy.types.EASE_PT_graph.draw))
    assert bpy.ops.ease.update() == {"FINISHED"}
    assert stage.miss(curve, lambda x: stage.logistic(x, 5), 1, 40) < 1.1e-4
    assert "ease.update" not in drawn(bpy.types.EASE_PT_graph.draw)


def test_polish_is_noted_while_its_segment_is_selected(bpy, stage, enter, drawn):
    def noted():
        return "by hand" in " ".join(drawn(bpy.types.EASE_PT_graph.draw))

    _, curve = stage.animated()
    enter(region="UI")
    bpy.ops.ease.bake(easing="logistic(5)")
    assert not noted()
    curve.keyframe_points[2].handle_right.y += 0.5
    assert noted()
    stage.select(curve, 49, 73)
    assert not noted()


def test_the_panel_names_the_eases_of_the_selection_and_not_its_own(bpy, stage, enter, drawn):
    def named():
        return next(each for each in drawn(bpy.types.EASE_PT_graph.draw) if "Selected" in each)

    _, curve = stage.animated()
    enter(region="UI")
    assert named() == "Selected: no ease"
    stage.api.bake(curve, "back-out", frames=(1, 25))
    stage.api.bake(curve, "logistic(7)", frames=(25, 49))
    assert named() == "Selected: Overshoot, logistic(7)"
    stage.select(curve, 25)
    assert named() == "Selected: logistic(7)"
    stage.api.bake(curve, "back-out", across="distance")
    assert named() == "Selected: Overshoot (Steady Speed)"


def test_the_first_bake_of_the_panel_differs_from_blenders_own_curve(bpy, stage, panel):
    _, curve = stage.animated(poses={1: 0, 25: 1})
    before = curve.evaluate(8)
    bpy.ops.ease.bake(easing=panel.text)
    assert abs(curve.evaluate(8) - before) > 0.1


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


@pytest.mark.parametrize(
    ("editor", "menu"),
    [
        ("FCURVES", "GRAPH_MT_key"),
        ("DOPESHEET", "DOPESHEET_MT_key"),
        ("VIEW_3D", "VIEW3D_MT_object_animation"),
    ],
)
def test_the_menus_lead_to_every_command(bpy, enter, drawn, editor, menu):
    enter(editor)
    assert drawn(getattr(bpy.types, menu).draw._draw_funcs[-1]) == ["EASE_MT_key"]
    names = ["bake", "bake_interactive", "stagger_interactive", "refresh", "unbake", "mute"]
    names += ["jump", "jump"]
    names += ["select_own_keys"] * (editor != "VIEW_3D") + ["pick", "copy", "paste"]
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
    assert {"family", "logistic_steepness", "easing", "stagger", "zoom", "nla"} < {*shown("bake")}
    enter()
    assert shown("bake") == shown("bake_interactive") == shown("stagger_interactive")
    assert shown("bake")[-1] == "lone"


def test_every_operator_has_a_tooltip(bpy, panel):
    assert all(getattr(bpy.ops.ease, name).get_rna_type().description for name in dir(bpy.ops.ease))
