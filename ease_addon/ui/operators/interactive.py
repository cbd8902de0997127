"""Bake while dragging."""

from typing import Any

from .. import editors, settings
from ..preview import overlay
from .bake import BakeOperator


class EASE_OT_bake_interactive(BakeOperator):
    """Bake while you drag the easing's main parameter, or a Bézier's two handles"""

    bl_idname = "ease.bake_interactive"
    bl_label = "Bake Ease Interactively"
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}  # noqa: RUF012

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        from ..drag import why_not

        if not editors.shows_keys(context):
            return "Select keys in the Graph Editor or the Dope Sheet"
        in_panel = editors.in_sidebar(context) and why_not(settings.of(context).easing())
        return super().obstacle(context) or in_panel or None

    def invoke(self, context: Any, event: Any) -> Any:
        from ..drag import Drag

        def start(context: Any) -> Any:
            self._drag = Drag(context, event, self.open(context), self.ease())
            context.window_manager.modal_handler_add(self)
            return {"RUNNING_MODAL"}

        self.follow_panel(context)
        return self.attempt(start, context)

    def modal(self, context: Any, event: Any) -> Any:
        drag = self._drag
        try:
            outcome = drag.handle(context, event) if drag in overlay.drags else "CANCELLED"
            if outcome == "FINISHED":
                self.easing = str(drag.ease.easing)
                (outcome,) = self.attempt(lambda c: self.bake(c, drag.ease, drag.session), context)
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
