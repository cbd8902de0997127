"""Following: when the animator has finished an edit, the eases it touched are fitted again.

`channels.follow` decides what is followed and what is left. This package decides when: `watch`
feeds Blender's events to the `machine`, `activity` waits for an edit to end, `commands` names it,
and `refits` acts. Without a window none of it runs.
"""

from . import activity, notices
from .watch import is_left_alone, leave_frame, start, stop, waits_for_playhead

__all__ = ["classes", "is_left_alone", "leave_frame", "start", "stop", "waits_for_playhead"]

classes = (activity.EASE_OT_watch_pointer, notices.EASE_OT_notify)
