"""Bake, Refresh, Remove and Update."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bpy.props import StringProperty

from ...core import EaseError, parse
from ...core.options import Ease, Stagger
from ...core.text import remark
from .. import editors, fields, settings
from .common import EaseOperator, SelectionOperator, progress

if TYPE_CHECKING:
    from ...channels import Session

_LONE = fields.properties(in_panel=False, options={"SKIP_SAVE", "HIDDEN"})["lone"]
_NO_SWING = "The hold stays flat: the move beside it stops there. Give that move Drop or Linear"


class BakeOperator(SelectionOperator):
    """A script gets what it passes, or the defaults. A button or menu entry gets the panel's."""

    if TYPE_CHECKING:
        easing: str
        across: str
        lead: str
        stagger: float
        lone: str

    __annotations__ = {
        "easing": StringProperty(
            name="Easing",
            description="Easing as text, such as logistic(5) or cubic-bezier(.4, 0, .2, 1)",
            default="smoothstep",
            options={"SKIP_SAVE"},
        ),
        "lead": StringProperty(
            name="Lead",
            description='The object or bone ("Rig: Hips") whose move times all that is taken',
            options={"SKIP_SAVE"},
        ),
        **fields.properties(in_panel=False, options={"SKIP_SAVE"}),
    }

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        in_panel = editors.in_sidebar(context) and settings.of(context).obstacle()
        return in_panel or super().obstacle(context)

    def run(self, context: Any) -> Any:
        outcome = self.bake(context, self.open(context, self.lone, self.stagger > 0))
        if self.options.is_repeat:  # From Adjust Last Operation: show its values in the panel.
            state = settings.of(context)
            state.show(parse(self.easing))
            for name in fields.NAMES:
                setattr(state, name, getattr(self, name))
            if self.scope != "selection":
                state.scope = self.scope
        return outcome

    def wanted(self, context: Any, session: "Session") -> tuple[Ease, Stagger | None]:
        from ..leads import Leads

        lead = self.lead or Leads(session).usual(context, self)
        return fields.wanted(self, parse(self.easing), lead)

    def bake(self, context: Any, session: "Session") -> Any:
        from ..leads import Leads

        ease, stagger = self.wanted(context, session)
        lead = Leads(session).named(ease.lead)
        with progress(context) as tell:
            report = session.bake(ease, stagger=stagger, lead=lead, progress=tell)
        if note := remark(self.easing):
            self.report({"INFO"}, note)
        if report.segments and not report.keys_added and _stays_flat(session, ease):
            report = replace(report, warnings=(_NO_SWING, *report.warnings))
        if report.segments or report.skipped:
            return self.conclude(report)
        if self.scope == "playhead":
            raise EaseError("Nothing to bake: move the playhead between two keys")
        takes_strips = self.nla or self.scope != "selection" or editors.shows_keys(context)
        mend = "" if takes_strips else " (for NLA strips, pass nla=True)"
        raise EaseError(f"Nothing to bake: the selection has no two keys to ease between{mend}")

    def draw(self, context: Any) -> None:
        layout = self.layout
        settings.of(context).last_bake.draw(layout)
        layout.prop(self, "easing", text="")
        layout.separator(factor=0.5)
        fields.draw_across(layout, self)
        if self.lead:
            layout.prop(self, "lead")
        elif self.across != "segment":
            fields.draw_together(layout, self, "")
        fields.draw_amount(layout, self)
        if self.stagger:
            fields.draw_order(layout, self)
        layout.separator(factor=0.5)
        fields.draw_mode(layout, self)
        fields.draw_join(layout, self)
        if self.scope != "selection":
            row = layout.row(align=True)
            for scope, *_ in settings.SCOPES:
                row.prop_enum(self, "scope", scope)
        if self.scope != "selection" or editors.shows_keys(context):
            fields.draw_lone(layout, self, self.scope)
        else:
            layout.prop(self, "nla")


def _stays_flat(session: "Session", ease: Ease) -> bool:
    """Whether this is a join, such as Follow Through, that finds no speed to swing a hold with."""
    import numpy as np

    if ease.join == "none":
        return False
    swings = np.ptp(session.values(ease, np.linspace(0, 1, 17)), axis=1)
    return not (swings > 1e-6).any()


class EASE_OT_bake(BakeOperator):
    """Ease the selected segments with a few added keys, replacing any earlier ease on them"""

    bl_idname = "ease.bake"
    bl_label = "Bake Ease"


class EASE_OT_refresh(SelectionOperator):
    """Fit the selected eases again, also over polish. A key or handle stands for both sides"""

    bl_idname = "ease.refresh"
    bl_label = "Refresh Ease"
    needs_a_bake = takes_both_sides = True

    def run(self, context: Any) -> Any:
        from ..selection import Selection, lone_handles

        if editors.is_graph(context) and not Selection.of(context, self.scope).target:
            for curve in editors.shown_curves(context):
                for number in lone_handles(curve).tolist():
                    curve.keyframe_points[number].select_control_point = True
        session = self.open(context, "both")
        with progress(context) as tell:
            return self.conclude(session.refresh(tell))


class EASE_OT_unbake(SelectionOperator):
    """Take the ease off the selected segments, and give back their own handles and interpolation"""

    bl_idname = "ease.unbake"
    bl_label = "Remove Ease"
    needs_a_bake = True

    lone: _LONE  # type: ignore[valid-type]

    def run(self, context: Any) -> Any:
        return self.conclude(self.open(context, self.lone).unbake())


class EASE_OT_update(EaseOperator):
    """Fit every ease that is out of date to its keys, selected or not. Polish is left alone"""

    bl_idname = "ease.update"
    bl_label = "Update Eases"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    def run(self, context: Any) -> Any:
        from ... import channels
        from ..selection import Selection

        _, listed, _ = Selection.of(context, settings.scope(context)).curves()
        if report := channels.follow(list(dict.fromkeys(curve.id_data for curve in listed))):
            self.conclude(report)
            return {"FINISHED"}
        self.report({"INFO"}, "Every ease is up to date")
        return {"CANCELLED"}
