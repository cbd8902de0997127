import pytest

from ease_addon.core import parse

pytest.importorskip("bpy")
from ease_addon.ui.controls import Controls


@pytest.mark.parametrize(
    ("text", "value", "dragged"),
    [
        ("in(smoothstep(1, repeat=2))", 3, "in(smoothstep(3, repeat=2))"),
        ("logistic(5) | smoothstep(2)", 9, "logistic(9) | smoothstep(2)"),
        ("back-out", 3, "back-out(3)"),
        ("steps(4)", 7, "steps(7)"),
        ("cubic-bezier(.1, 0, .7, 1)", 0.4, "cubic-bezier(.2, 0, .4, 1)"),
        ("cubic-bezier(.1, 0, .7, 1)", 0.9, "cubic-bezier(.8, 0, 0, 1)"),
        ("cubic-bezier(0, 0, 1, 1)", 0.5, "cubic-bezier(.5, 0, .5, 1)"),
    ],
)
def test_a_drag_changes_the_main_parameter_alone(text, value, dragged):
    controls = Controls.of(parse(text))
    changed = controls.with_value(controls.main.name, value)
    assert changed.easing() == parse(dragged)
    assert changed.value(controls.main.name) == pytest.approx(value)
