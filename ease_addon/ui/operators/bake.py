"""Bake, Refresh and Remove."""

from typing import TYPE_CHECKING, Any

from bpy.props import BoolProperty, StringProperty

from ...core import EaseError, parse
from ...core.options import Ease
from .. import editors, options, settings
from .base import EaseOperator, progress, selection_obstacle

if TYPE_CHECKING:
    from ...channels import Session


class SelectionOperator(EaseOperator):
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    nla: BoolProperty(  # type: ignore[valid-type]
        name="NLA Strips",
        description="Also take the actions of the selected objects' NLA strips",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def open(self, context: Any) -> "Session":
        from ..selection import open_session

        return open_session(context, self.nla)


class BakeOperator(SelectionOperator):
    """A script gets what it passes, or the defaults. A button or menu entry gets the panel's."""

    if TYPE_CHECKING:
        easing: str
        mode: str
        tolerance: float
        step: float

    # No hard limits: Blender would silently clamp what ought to be refused.
    __annotations__ = {
        "easing": StringProperty(
            name="Easing",
            description="Easing as text, such as logistic(5) or cubic-bezier(.4, 0, .2, 1)",
            default="smoothstep",
            options={"SKIP_SAVE"},
        ),
        **options.properties({}, {}, {"SKIP_SAVE"}),
    }

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        if editors.in_sidebar(context) and settings.of(context).mistyped:
            return "Mend the easing's text first"
        return selection_obstacle(context)

    def follow_panel(self, context: Any) -> None:
        state = settings.of(context)
        for name, source in (("easing", "text"), *zip(options.NAMES, options.NAMES, strict=True)):
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(state, source))

    def ease(self) -> Ease:
        return Ease(parse(self.easing), self.mode, self.tolerance, self.step)

    def run(self, context: Any) -> Any:
        return self.bake(context, self.ease(), self.open(context))

    def bake(self, context: Any, ease: Ease, session: "Session") -> Any:
        with progress(context) as tell:
            report = session.bake(ease, progress=tell)
        if not (report.segments or report.skipped):
            mend = (
                ""
                if self.nla or editors.shows_keys(context)
                else " (for NLA strips, pass nla=True)"
            )
            raise EaseError(f"Nothing to bake: the selection has no two keys to ease between{mend}")
        return self.conclude(report)

    def draw(self, context: Any) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "easing")
        options.draw(layout, self)
        if not editors.shows_keys(context):
            layout.prop(self, "nla")


class EASE_OT_bake(BakeOperator):
    """Ease the selected segments with a few added keys, replacing any earlier ease on them"""

    bl_idname = "ease.bake"
    bl_label = "Bake Ease"

    def invoke(self, context: Any, event: Any) -> Any:
        self.follow_panel(context)
        return self.execute(context)


class BakedOperator(SelectionOperator):
    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return selection_obstacle(context, baked=True)


class EASE_OT_refresh(BakedOperator):
    """Fit the selected segments' eases again, after their keys were moved"""

    bl_idname = "ease.refresh"
    bl_label = "Refresh Ease"

    def run(self, context: Any) -> Any:
        with progress(context) as tell:
            return self.conclude(self.open(context).refresh(tell))


class EASE_OT_unbake(BakedOperator):
    """Take the ease off the selected segments, and give back their own handles and interpolation"""

    bl_idname = "ease.unbake"
    bl_label = "Remove Ease"

    def run(self, context: Any) -> Any:
        return self.conclude(self.open(context).unbake())
