import pytest

from ease_addon.core import FAMILIES, parse


@pytest.mark.parametrize(
    ("text", "sliders"),
    [
        ("smoothstep(2.5, repeat=3)", {"smoothstep_order": 2.5, "smoothstep_repeat": 3}),
        ("in(logistic(8) | smoothstep(2))", {"side": "in", "logistic_end_smoothness": 2}),
        ("back-out(2.5)", {"family": "back", "side": "out", "back_overshoot": 2.5}),
        ("cubic-bezier(0.5, -0.25, 0.25, 1)", {"cubic_bezier_x1": 0.5, "cubic_bezier_y1": -0.25}),
        ("steps(3, jump-both)", {"steps_count": 3, "steps_position": "jump-both"}),
    ],
)
def test_text_and_sliders_stay_in_step(bpy, panel, text, sliders):
    from ease_addon.ui import caches

    panel.text = text
    assert {name: getattr(panel, name) for name in sliders} == sliders
    family = panel.family
    panel.text = "linear"
    caches.drop()
    panel.family = family
    if family == "logistic":
        panel.logistic_steepness = 8
    for name, value in sliders.items():
        setattr(panel, name, value)
    assert panel.text == text


def test_a_slider_writes_short_numbers_and_leaves_the_others_exact(panel):
    panel.text = "cubic-bezier(0.123456789012, 0, 0.5, 1)"
    panel.cubic_bezier_x2 = 0.3
    assert panel.text == "cubic-bezier(0.123456789012, 0, 0.3, 1)"


def test_each_family_remembers_its_sliders_and_the_side_carries_over(panel):
    panel.text = "out(logistic(12))"
    panel.family = "back"
    assert panel.text == "back-out"
    panel.family = "logistic"
    assert panel.text == "out(logistic(12))"


@pytest.mark.parametrize("text", ["linear(0, 0.8 30%, 1)", "reverse(ease)", "in(back-in)"])
def test_text_without_sliders_is_kept_as_custom(panel, text):
    panel.text = text
    assert panel.family == "custom"
    assert parse(panel.text) == parse(text)


def test_mistyped_text_stays_to_be_mended_with_its_reason(panel):
    panel.text = "logistic(7)"
    panel.text = "logistc(3)"
    assert (panel.text, panel.logistic_steepness) == ("logistc(3)", 7)
    assert "logistic" in panel.problem
    panel.logistic_steepness = 4
    assert (panel.text, panel.problem) == ("logistic(4)", "")


def test_what_was_left_out_of_a_text_is_told_until_the_next_change(panel):
    panel.text = "transition: opacity 0.3s ease-in"
    assert "duration" in panel.remark
    panel.cubic_bezier_x1 = 0.3
    assert not panel.remark


@pytest.mark.parametrize("family", FAMILIES)
def test_every_slider_works_at_both_of_its_ends(panel, family):
    from ease_addon.ui import sliders

    panel.text = "logistic(5)"
    panel.family = family
    assert panel.easing() == FAMILIES[family]()
    for parameter in panel.controls().parameters:
        name = sliders.property_name(family, parameter)
        low, high = parameter.soft
        high = 0.75 if family == "ramp" and parameter.name != "order" else high
        for value in parameter.choices or (low, high, parameter.default):
            setattr(panel, name, value)
            assert not panel.problem
            assert getattr(panel, name) == pytest.approx(value)


def test_a_ramps_sliders_stop_where_the_shares_sum_to_one(panel):
    panel.text = "ramp(0.1, 0.3)"
    panel.ramp_accelerate = 1
    panel.ramp_brake = 0.9
    assert (panel.easing(), panel.problem) == (parse("ramp(0.7, 0.3)"), "")


def test_a_value_that_the_family_refuses_is_explained_and_not_taken(panel):
    panel.family = "physical-spring"
    panel.physical_spring_stiffness = 1e6
    assert panel.physical_spring_stiffness == 100
    assert "damping" in panel.problem


def test_the_panel_and_the_operator_have_the_defaults_and_modes_of_the_api(bpy, panel):
    from ease_addon.core.options import ACROSS, MODES, ORDERS, Ease, Stagger

    for holder in (panel.bl_rna, bpy.ops.ease.bake.get_rna_type()):
        names = ["mode", "tolerance", "step", "across", "zoom"]
        names += ["stagger", "order", "reverse", "spacing", "seed"]
        defaults = [holder.properties[name].default for name in names]
        assert Ease(panel.easing(), *defaults[:5]) == Ease(panel.easing())
        assert Stagger(*defaults[5:]) == Stagger(0)
        for name, choices in (("mode", MODES), ("across", ACROSS), ("order", ORDERS)):
            assert tuple(holder.properties[name].enum_items.keys()) == choices
