"""When to follow. Handlers tell the state machine what happens, and a timer acts on it."""

import time
import traceback
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import bpy
from bpy.app.handlers import persistent

from .. import editors, muted
from . import activity, commands, notices
from .machine import Event, Machine, Stage

if TYPE_CHECKING:
    from .refits import Refits

_IDLE_SECONDS, _WAITING_SECONDS = 0.05, 0.01  # Between two calls of the timer.
_RENDER_PATIENCE = 20  # Seconds that a render waits for the refit.


@dataclass
class _File:
    machine: Machine = field(default_factory=Machine)
    history: commands.History = field(default_factory=commands.History)
    refits: "Refits | None" = None  # It is made on the first look, which imports NumPy.
    edited_at: dict[int, float] = field(default_factory=dict)  # The playhead at each new edit.
    frame: float = 0.0  # The last that was shown.
    render_waits: bool = False


_file = _File()
_hooks = ExitStack()  # It takes out again all that `start` has hung into Blender.


def start() -> None:
    if bpy.app.background:
        return
    for name, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, name).append(handler)
        _hooks.callback(getattr(bpy.app.handlers, name).remove, handler)
    context: Any = bpy.context
    items = context.window_manager.keyconfigs.addon.keymaps.new(name="Window").keymap_items
    _hooks.callback(items.remove, items.new("ease.watch_pointer", "MOUSEMOVE", "ANY", any=True))
    bpy.app.timers.register(_tick, persistent=True)
    _hooks.callback(bpy.app.timers.unregister, _tick)


def stop() -> None:
    global _file
    _file = _File()
    with suppress(ValueError):  # Another add-on may have cleared a list of handlers.
        _hooks.close()


def is_left_alone(action: Any) -> bool:
    """Whether no refit has been made or is due, so that its eases may be out of date."""
    return _file.machine.stage(action.session_uid) is Stage.UNTOUCHED


def waits_for_playhead() -> bool:
    return bool(_file.machine.members[Stage.POSING])


def leave_frame() -> None:
    """Make the refits that wait for the playhead to move."""
    _file.machine.tell_all(Event.MOVE_ON)
    _follow(may_wait=False)


@persistent
def _opened(*_: Any) -> None:
    global _file
    from .refits import Refits

    _file = _File()
    _file.refits = Refits(_file.machine)


@persistent
def _updated(scene: Any, depsgraph: Any) -> None:
    if depsgraph.mode == "VIEWPORT":
        _note_edits(_tagged_actions(depsgraph), scene.frame_current_final)


@persistent
def _changing_frame(scene: Any, *_: Any) -> None:
    """While playback cannot keep up, the next frame takes an edit along, and no update is told."""
    if not bpy.app.is_job_running("RENDER"):
        _note_untold_edits(scene, _file.frame)
        _file.frame = scene.frame_current_final
        _file.machine.tell_all(Event.MOVE_ON)


@persistent
def _undone(*_: Any) -> None:
    """At once, since Adjust Last Operation goes on to repeat its edit on these keys."""
    _file.edited_at.clear()
    _file.machine.tell_all(Event.UNDO)
    if _file.refits:
        _file.refits.undone()
    _follow(may_wait=True)


@persistent
def _catch_up(*_: Any) -> None:
    """Before saving or rendering."""
    from .refits import baked

    editors.update_scenes()
    for action in baked():
        _file.machine.tell(Event.EDIT, action.session_uid)
    _follow(may_wait=False)


@persistent
def _before_render(*_: Any) -> None:
    from .refits import baked

    if not baked():
        return
    if not bpy.app.is_job_running("RENDER"):
        _catch_up()
        return
    # F12 renders in a job of its own, which must not write keys while the editors draw them.
    _file.render_waits, deadline = True, time.monotonic() + _RENDER_PATIENCE
    while _file.render_waits and time.monotonic() < deadline:
        time.sleep(_WAITING_SECONDS)


_HANDLERS = {
    "load_post": _opened,
    "depsgraph_update_post": _updated,
    "frame_change_pre": _changing_frame,
    "undo_post": _undone,
    "redo_post": _undone,
    "save_pre": _catch_up,
    "render_init": _before_render,
}


def _tick() -> float:
    context: Any = bpy.context
    render_waits = _file.render_waits
    try:
        if not _file.refits:  # Following began with this file already open.
            _opened()
        if render_waits:
            _catch_up()
        if not context.window_manager.is_interface_locked:
            _look(context)
    except Exception:  # Blender would drop the timer, and following would end unnoticed.
        traceback.print_exc()
        _file.machine.tell_all(Event.REFIT)
        notices.say(["Ease could not follow that edit: try Refresh. The console has the details"])
    if render_waits:
        _file.render_waits = False
    return _WAITING_SECONDS if _file.machine.members[Stage.EDITED] else _IDLE_SECONDS


def _look(context: Any) -> None:
    finished, frame = _file.history.names(), context.scene.frame_current_final
    if finished:  # The timer may come between an operator and its update.
        _note_untold_edits(context.scene, frame)
    if any(name.startswith(activity.KEY_OPERATORS) for name in finished):
        _note_edits(_hidden_actions(context), frame)
    _follow(may_wait=True)
    if finished and not activity.holds_keys():
        _file.history.clear()
        notices.say(muted.advice(finished, context))


def _note_edits(uids: Iterable[int], frame: float) -> None:
    for uid in uids:
        _file.machine.tell(Event.EDIT, uid)
        _file.edited_at.setdefault(uid, frame)
        activity.mouse.since_edit = False


def _note_untold_edits(scene: Any, frame: float) -> None:
    for depsgraph in filter(None, (layer.depsgraph for layer in scene.view_layers)):
        _note_edits(_tagged_actions(depsgraph), frame)


def _tagged_actions(depsgraph: Any) -> list[int]:
    """Found by name: to touch the `original` of an action that was just deleted can crash."""
    updates = depsgraph.updates if depsgraph.id_type_updated("ACTION") else ()
    names = [each.id.name for each in updates if isinstance(each.id, bpy.types.Action)]
    actions: Any = bpy.data.actions
    local = (actions.get((name, None)) for name in names)
    return [action.session_uid for action in local if action]


def _hidden_actions(context: Any) -> set[int]:
    """The dependency graph leaves out objects that are disabled, whose keys can still be edited."""
    found = set()
    for window, area in editors.areas():
        with context.temp_override(window=window, area=area):
            if editors.shows_keys(context) and context.space_data.dopesheet.show_hidden:
                found |= {curve.id_data.session_uid for curve in context.visible_fcurves or ()}
    return found


def _follow(may_wait: bool) -> None:
    edited = _file.machine.members[Stage.EDITED]
    if not (edited and _file.refits) or activity.holds_keys():
        return
    from ... import channels

    command = commands.kind(_file.history.names(), activity.mouse.over_keys)
    _file.history.clear()
    edits = {uid: channels.Edit(command, frame) for uid, frame in _file.edited_at.items()}
    _file.edited_at.clear()
    # With no bake in the file, no baked keys were pasted either.
    actions = bpy.data.actions if any(map(channels.is_baked, bpy.data.actions)) else ()
    _file.refits.follow(
        {each: edits.get(each.session_uid) for each in actions if each.session_uid in edited},
        may_wait,
    )
    for gone in list(edited - _file.edited_at.keys()):
        _file.machine.tell(Event.REFIT, gone)
