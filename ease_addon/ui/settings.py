"""The panel's state, as `window_manager.ease`: never saved in a file, and no part of undo."""

import sys
from functools import lru_cache
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, PointerProperty, StringProperty

from ..core import EaseError, Easing, parse
from ..core.options import Ease, Stagger, unjoinable
from ..core.text import remark
from . import editors, fields, hooks, sliders
from .presets import picker

SCOPES = (
    ("playhead", "Playhead", "The segment under the playhead, on the selected objects or bones"),
    ("all", "All Keys", "Every segment of the selected objects or bones"),
)

# Snappy. Smooth is the curve that Blender makes anyway, so a first bake would show nothing.
_FIRST_EASING = "logistic(2) | smoothstep(1)"

_parse = lru_cache(maxsize=16)(parse)


def of(context: Any) -> Any:
    return context.window_manager.ease


def scope(context: Any) -> str:
    """What this editor's tab works on; see `Selection.of`."""
    return of(context).scope if editors.is_viewport(context) else "selection"


class EaseLastBake(sliders.Sliders, bpy.types.PropertyGroup):
    """The sliders of Adjust Last Operation, which change the `easing` of the last operator.

    Blender runs it again after a change of any button there. As properties of the operator, the
    sliders would all turn up in the Python that the Info editor writes for it.
    """

    __annotations__ = dict(sliders.PROPERTIES)

    def easing(self) -> Easing:
        try:
            return _parse(getattr(self._operator(), "easing", ""))
        except EaseError:
            return of(bpy.context).easing()

    def keep(self, easing: Easing) -> None:
        if hasattr(operator := self._operator(), "stagger"):
            operator.easing = str(easing)

    def _operator(self) -> Any:
        return getattr(getattr(bpy.context, "active_operator", None), "properties", None)


def _set_text(self: Any, text: str) -> None:
    try:
        self.show(parse(text))
        self.remark = remark(text)
    except EaseError as error:
        self.mistyped, self.problem = text, str(error)  # It stays in the field, to be mended.


def _switch(name: str, description: str, default: bool) -> Any:
    return BoolProperty(name=name, description=description, default=default, **sliders.redrawing())


class EaseSettings(sliders.Sliders, bpy.types.PropertyGroup):
    __annotations__ = {
        # The last good text; a bad one since; why that is bad; and what a paste had to leave out.
        "source": StringProperty(default=_FIRST_EASING, options={"HIDDEN"}),
        "mistyped": StringProperty(options={"HIDDEN"}),
        "problem": StringProperty(options={"HIDDEN"}),
        "remark": StringProperty(options={"HIDDEN"}),
        "last_bake": PointerProperty(type=EaseLastBake, options={"HIDDEN"}),
        "text": StringProperty(
            name="Easing",
            description="The easing as text, such as logistic(5), back-out or a CSS easing",
            get=lambda self: self.mistyped or self.source,
            set=_set_text,
            **sliders.redrawing(),
        ),
        "picture": EnumProperty(
            name="Presets",
            description="The easing's value (line) and speed (shaded). Click to choose a preset",
            items=lambda self, context: picker.items(self.easing()),
            get=lambda self: picker.CURRENT,
            set=lambda self, number: picker.choose(self, number),
            **sliders.redrawing(),
        ),
        "scope": EnumProperty(
            name="Segments", description="What to ease", items=SCOPES, **sliders.redrawing()
        ),
        "show_ghost": _switch(
            "Ghost", "Draw the easing over the selected segments before it is baked", True
        ),
        "show_speed": _switch(
            "Speed",
            "Draw the speed of the selected move: shaded as it plays, and as a line for the ghost",
            False,
        ),
        **fields.properties(in_panel=True, **sliders.redrawing()),
        **sliders.PROPERTIES,
    }

    def easing(self: Any) -> Easing:
        """The last good one, while the text is mistyped."""
        return _parse(self.source)

    def keep(self, easing: Easing) -> None:
        self.source, self.mistyped, self.problem, self.remark = str(easing), "", "", ""

    def refuse(self, problem: str) -> None:
        self.problem = problem

    def why_no_join(self: Any, end: str) -> str | None:
        """Why this end's toggle is greyed out. One that is on can always be switched off."""
        if self.join in (end, "both"):
            return None
        return fields.conflict_with(self, join=end) or unjoinable(self.easing(), end)

    def wanted(self: Any, lead: str = "") -> tuple[Ease, Stagger | None]:
        """What Bake would bake. Raises EaseError where the panel has to be mended first."""
        if self.mistyped:
            raise EaseError("Mend the easing's text first")
        if reason := fields.conflict_with(self):
            raise EaseError(reason)
        return fields.wanted(self, self.easing(), lead)

    def obstacle(self) -> str | None:
        try:
            self.wanted()
        except EaseError as error:
            return str(error)
        return None


classes = (EaseLastBake, EaseSettings)


def attach() -> None:
    manager: Any = bpy.types.WindowManager
    manager.ease = PointerProperty(type=EaseSettings)
    hooks.on_removal(_detach)


def _detach() -> None:
    # Blender 4.2 never frees a property's callbacks. Through their globals they would keep `bpy`
    # alive, and the wheel would crash on exit. Python does clear the globals of living modules,
    # so the modules are kept alive too, by one of those callbacks.
    package = __name__.removesuffix("ui.settings")
    vars(_set_text)["modules"] = [m for name, m in sys.modules.items() if name.startswith(package)]
    for each in bpy.data.window_managers:
        each.property_unset("ease")  # Or its values would linger as a custom property.
    manager: Any = bpy.types.WindowManager
    del manager.ease
