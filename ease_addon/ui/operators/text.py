"""Getting an easing into and out of the panel: Pick, Copy, Paste, and the Join toggles."""

from typing import Any

from bpy.props import EnumProperty

from ... import core
from ...core.options import JOINS
from .. import editors, fields, settings
from .common import EaseOperator, SelectionOperator


class EASE_OT_pick(SelectionOperator):
    """Read the easing of the selected segment: the one baked there, or else that of its handles"""

    bl_idname = "ease.pick"
    bl_label = "Pick Easing"
    bl_options = set()  # noqa: RUF012

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        if not editors.has_tab(context):
            return "Select keys in the Graph Editor or the Dope Sheet"
        return super().obstacle(context)

    def run(self, context: Any) -> None:
        from .. import selection
        from ..leads import Leads

        state = settings.of(context)
        session = self.open(context, state.lone)
        segment = selection.leading(context, session)
        listed = session.segments()
        if recorded := listed.eases[segment]:
            state.show(recorded.easing)
            state.stagger = round(float(listed.waits[segment].sum()), 5)
            for name in fields.OF_EASE:
                setattr(state, name, getattr(recorded, name))
            if recorded.across != "segment" and Leads(session).are_several:
                state.together = bool(recorded.lead)
        else:
            # Further digits would be the noise of 32-bit keys.
            points = (f"{number:.4f}" for number in session.handles(segment))
            state.show(core.parse(f"cubic-bezier({', '.join(points)})"))
        self.report({"INFO"}, f"Picked {state.text}")


class EASE_OT_toggle_join(EaseOperator):
    """Switch the panel's Join on or off at one end"""

    bl_idname = "ease.toggle_join"
    bl_label = "Join"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    end: EnumProperty(name="End", items=fields.JOINS[1:3])  # type: ignore[valid-type]

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        """This is why the toggles are operators: a greyed-out property cannot give its reason."""
        (about,) = (about for end, _, about in fields.JOINS if end == properties.end)
        return settings.of(context).why_no_join(properties.end) or about

    def run(self, context: Any) -> None:
        state = settings.of(context)
        # JOINS counts in binary: none, start, end, both.
        state.join = JOINS[JOINS.index(state.join) ^ JOINS.index(self.end)]


class EASE_OT_copy(EaseOperator):
    """Copy the easing to the clipboard as text"""

    bl_idname = "ease.copy"
    bl_label = "Copy Easing"

    def run(self, context: Any) -> None:
        context.window_manager.clipboard = text = settings.of(context).text
        self.report({"INFO"}, f"Copied {text}")


class EASE_OT_paste(EaseOperator):
    """Paste an easing from the clipboard: Ease's own text, CSS, four numbers or a Penner name"""

    bl_idname = "ease.paste"
    bl_label = "Paste Easing"

    def run(self, context: Any) -> None:
        text, state = context.window_manager.clipboard, settings.of(context)
        if not text.strip():
            raise core.EaseError("The clipboard holds no text: copy an easing first")
        core.parse(text)  # Or text that is no easing would be left in the field.
        state.text = text
        self.report({"INFO"}, ". ".join(filter(None, (f"Pasted {state.text}", state.remark))))
