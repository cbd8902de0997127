"""Bake while dragging."""

from typing import Any

from ...core import parse
from .. import editors, fields, settings
from ..controls import why_no_drag
from .bake import BakeOperator


class DragOperator(BakeOperator):
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}  # noqa: RUF012

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        if not editors.has_tab(context):
            return "Drag in the Graph Editor, the Dope Sheet or the 3D viewport"
        in_panel = editors.in_sidebar(context) and cls.why_not(settings.of(context))
        return super().obstacle(context) or in_panel or None

    @classmethod
    def why_not(cls, state: Any) -> str | None:
        raise NotImplementedError

    def begin(self, context: Any, event: Any) -> Any:
        """Returns the drag."""
        raise NotImplementedError

    def invoke(self, context: Any, event: Any) -> Any:
        def start(context: Any) -> Any:
            self._drag = self.begin(context, event)
            context.window_manager.modal_handler_add(self)
            return {"RUNNING_MODAL"}

        self.follow_panel(context)
        return self.attempt(start, context)

    def modal(self, context: Any, event: Any) -> Any:
        drag = self._drag
        try:
            outcome = drag.handle(context, event) if drag in editors.drags else "CANCELLED"
            if outcome == "FINISHED":
                self.easing = str(drag.ease.easing)
                self.stagger = drag.stagger.amount if drag.stagger else 0
                (outcome,) = self.attempt(lambda c: self.bake(c, drag.session), context)
        except BaseException:
            drag.cancel()
            raise
        if outcome == "FINISHED":
            drag.close()
        elif outcome == "CANCELLED":
            drag.cancel()
        return {outcome}

    def cancel(self, context: Any) -> None:
        self._drag.cancel()


class EASE_OT_bake_interactive(DragOperator):
    """Bake while you drag the easing's main parameter, or a Bézier's two handles"""

    bl_idname = "ease.bake_interactive"
    bl_label = "Bake Ease Interactively"

    @classmethod
    def why_not(cls, state: Any) -> str | None:
        return why_no_drag(state.easing())

    def begin(self, context: Any, event: Any) -> Any:
        from ..drag.drag import Drag, easing_tool

        session = self.open(context, self.lone, self.stagger > 0)
        tool = easing_tool(context, event, session, *self.wanted(context, session))
        return Drag(context, session, tool)


class EASE_OT_stagger_interactive(DragOperator):
    """Bake while you drag the stagger's amount, and watch the objects or bones spread out"""

    bl_idname = "ease.stagger_interactive"
    bl_label = "Stagger Ease Interactively"

    @classmethod
    def why_not(cls, state: Any) -> str | None:
        return fields.conflict_with(state, staggered=True)

    def begin(self, context: Any, event: Any) -> Any:
        from ..drag.drag import Drag, stagger_tool

        ease, _ = fields.wanted(self, parse(self.easing))
        tool = stagger_tool(event, ease, fields.stagger(self))
        return Drag(context, self.open(context, self.lone, staggered=True), tool)
