"""The family menu and its sliders, as Blender properties that stand for parts of an easing's text.

They store nothing. Each reads its value from the easing and writes a changed easing back, so
they cannot fall out of step with it. The panel and Adjust Last Operation both use them.
"""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty

from ..core import FAMILIES, CubicBezier, EaseError, Easing
from ..core.easing import Parameter
from . import caches, editors
from .controls import BOTH, SMOOTHNESS, Controls, label, sliders

_NAMES = list(FAMILIES)
# Penner's families have icons of their own name.
_ICONS = {
    "smoothstep": "EASE_IN_OUT",
    "logistic": "EASE_IN_OUT",
    "ramp": "EASE_IN_OUT",
    "cubic-bezier": "BEZIER",
    "spring": "ELASTIC",
    "physical-spring": "ELASTIC",
    "steps": "CONSTANT",
}
_SIDES = (
    ("in", "In", "Start slowly, and arrive at speed"),
    ("out", "Out", "Start at speed, and settle"),
    (BOTH, "Both", "Ease at both ends"),
)

_last_used: dict[str, Controls] = {}  # So that a family comes back as it was left.
caches.dropped(_last_used.clear)


class Sliders:
    """The base of a property group that has PROPERTIES. A subclass gets and keeps the easing."""

    def easing(self) -> Easing:
        raise NotImplementedError

    def keep(self, easing: Easing) -> None:
        raise NotImplementedError

    def refuse(self, problem: str) -> None:
        """Called with the reason when a slider's value is not taken."""

    def controls(self) -> Controls | None:
        return Controls.of(self.easing())

    def controls_of(self, family: str) -> Controls:
        now = self.controls()
        if now and now.base.name == family:
            return now
        return _last_used.get(family) or Controls(FAMILIES[family]())

    def show(self, easing: Easing) -> None:
        """Change the easing, and remember the sliders of the one that it replaces."""
        if now := self.controls():
            _last_used[now.base.name] = now
        self.keep(easing)

    def draw(self, layout: Any) -> None:
        layout.prop(self, "family", text="")
        if not (controls := self.controls()):
            return
        if controls.side:
            layout.row().prop(self, "side", expand=True)
        columns = 2 if isinstance(controls.base, CubicBezier) else 1
        grid = layout.grid_flow(row_major=True, columns=columns, even_columns=True, align=True)
        for parameter in controls.parameters:
            name = property_name(controls.base.name, parameter)
            grid.prop(self, name, text="" if parameter.choices else label(parameter), slider=True)


def property_name(family: str, parameter: Parameter) -> str:
    return f"{family}_{parameter.name}".replace("-", "_")


def linked(getter: Callable[[Any], Any], make: Callable[[Any, Any], Easing]) -> dict[str, Any]:
    """The settings of a property that stands for a part of the easing."""

    def setter(self: Sliders, value: Any) -> None:
        try:
            self.show(make(self, value))
        except EaseError as error:
            self.refuse(str(error))

    return {"get": getter, "set": setter, **redrawing()}


def redrawing() -> dict[str, Any]:
    """The settings of a property of the panel: it cannot be keyed, and the ghost follows it."""
    return {"update": lambda self, context: editors.redraw_tabs(), "options": set()}


def _icon(family: str) -> str:
    icon = f"IPO_{_ICONS.get(family, family.upper())}"
    known: Any = bpy.types.UILayout.bl_rna
    return icon if icon in known.functions["label"].parameters["icon"].enum_items else "FCURVE"


def _family_number(self: Sliders) -> int:
    controls = self.controls()
    return _NAMES.index(controls.base.name) if controls else len(_NAMES)


def _from_family(self: Sliders, number: int) -> Easing:
    if number == len(_NAMES):
        return self.easing()
    now = self.controls()
    return self.controls_of(_NAMES[number]).with_side(now.side if now else None).easing()


def _side_number(self: Sliders) -> int:
    controls = self.controls()
    return [side[0] for side in _SIDES].index((controls and controls.side) or BOTH)


def _from_side(self: Sliders, number: int) -> Easing:
    controls = self.controls()
    return controls.with_side(_SIDES[number][0]).easing() if controls else self.easing()


def _slider(family: str, parameter: Parameter) -> Any:
    choices = parameter.choices

    def getter(self: Sliders) -> Any:
        value = self.controls_of(family).value(parameter.name)
        return choices.index(value) if choices else value

    def make(self: Sliders, value: Any) -> Easing:
        # Six digits shed the noise of a 32-bit slider.
        value = choices[value] if choices else float(f"{value:.6g}")
        return self.controls_of(family).with_value(parameter.name, value).easing()

    common: dict[str, Any] = {"name": label(parameter), "description": parameter.description}
    common |= {"default": parameter.default, **linked(getter, make)}
    if choices:
        items = [(word, word.replace("-", " ").title(), f"As {word} in CSS") for word in choices]
        return EnumProperty(items=items, **common)
    limits = ("min", "max", "soft_min", "soft_max")
    common |= dict(zip(limits, parameter.hard + parameter.soft, strict=True))
    if parameter.integer:
        return IntProperty(**common)
    return FloatProperty(step=min(parameter.soft[1] - parameter.soft[0], 100), **common)


_FAMILY_ITEMS = [
    (name, family.label, family.description, _icon(name), number)
    for number, (name, family) in enumerate(FAMILIES.items())
]
_CUSTOM_ITEMS = [*_FAMILY_ITEMS, ("custom", "Custom", "Edit it as text", "TEXT", len(FAMILIES))]

PROPERTIES = {
    "family": EnumProperty(
        name="Family",
        description="Kind of easing",
        items=lambda self, context: _FAMILY_ITEMS if self.controls() else _CUSTOM_ITEMS,
        **linked(_family_number, _from_family),
    ),
    "side": EnumProperty(
        name="Ease",
        description="Which ends of the segment are eased",
        items=_SIDES,
        default=BOTH,
        **linked(_side_number, _from_side),
    ),
    **{
        property_name(name, parameter): _slider(name, parameter)
        for name, family in FAMILIES.items()
        for parameter in sliders(family)
    },
    property_name("logistic", SMOOTHNESS): _slider("logistic", SMOOTHNESS),
}
