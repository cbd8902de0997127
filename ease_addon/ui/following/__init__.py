"""Following: when the animator has finished an edit, the eases it touched are fitted again.

`channels.follow` does the fitting. This package decides when (`watch`, `activity`), keeps the
refit from disturbing the pose (`playhead`), and tells the animator of polish (`notices`).
Without a window none of it runs.
"""

import bpy

from . import activity, notices, watch
from .watch import is_left_alone, leave_frame, waits_for_playhead

__all__ = ["classes", "is_left_alone", "leave_frame", "start", "stop", "waits_for_playhead"]

classes = (activity.EASE_OT_watch_pointer, notices.EASE_OT_notify)


def start() -> None:
    if not bpy.app.background:
        activity.start()
        watch.start()


def stop() -> None:
    watch.stop()
    activity.stop()
