"""Mute and Unmute. They take whole objects or bones, as the tools that they make way for do."""

from typing import TYPE_CHECKING, Any

from .. import editors, muted
from .common import DRAGGING, NLA, EditOperator, progress

if TYPE_CHECKING:
    from ...channels import Report, Session


class MuteOperator(EditOperator):
    def finish(self, report: "Report", if_none: str) -> Any:
        muted.forget()
        if not (report.segments or report.skipped):
            self.report({"INFO"}, if_none)
            return {"CANCELLED"}
        self.conclude(report)
        return {"FINISHED"}  # Also if all that Unmute did was to forget the eases that are lost.

    def unmute(self, context: Any, session: "Session") -> Any:
        with progress(context) as tell:
            return self.finish(session.unmute(tell), "Nothing here is muted")


class SelectionMuteOperator(MuteOperator):
    nla: NLA  # type: ignore[valid-type]

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        from ..selection import Selection

        if editors.drags:
            return DRAGGING
        return None if Selection.of(context, "all").target else "Select an object or a bone"

    def open(self, context: Any) -> "Session":
        from ..selection import Selection

        return Selection.of(context, "all").open(nla=self.nla)


class EASE_OT_mute(SelectionMuteOperator):
    """Set the eases of the selected objects or bones aside, so that tools see only your own keys"""

    bl_idname = "ease.mute"
    bl_label = "Mute Eases"

    def run(self, context: Any) -> Any:
        return self.finish(self.open(context).mute(), "The selection has no ease to mute")


class EASE_OT_unmute(SelectionMuteOperator):
    """Bring back the muted eases of the selected objects or bones, on the keys as they now are"""

    bl_idname = "ease.unmute"
    bl_label = "Unmute Eases"

    def run(self, context: Any) -> Any:
        return self.unmute(context, self.open(context))


class EASE_OT_unmute_all(MuteOperator):
    """Bring back every muted ease of the file"""

    bl_idname = "ease.unmute_all"
    bl_label = "Unmute All Eases"

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        names = [action.name for action in muted.actions()]
        listed = ", ".join(names[:5]) + (", …" if names[5:] else "")
        return f"Eases are muted in {listed}, and do not play. Click to bring them all back"

    def run(self, context: Any) -> Any:
        from ... import channels

        return self.unmute(context, channels.Session(channels.find(muted.actions())))
