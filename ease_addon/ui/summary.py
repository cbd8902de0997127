"""What is selected in each editor, kept between redraws for the ghost, the buttons and the notes.

Blender announces no change of key selection, so the keys are looked at again and compared. A few
curves are looked at on every redraw. A whole rig is left to a timer, which takes a tenth of the
time at most and reads the segments only once the keys have come to rest.
"""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import bpy

from .. import channels
from . import caches, editors, following, preferences, settings
from .chosen import Chosen
from .preview import placement
from .selection import Selection, lone_handles

_FEW_CURVES, _FEW_KEYS = 200, 20_000
_PLACES = ("co", "handle_left", "handle_right")
_COMPARED: Any = (*_PLACES, "interpolation", "type", "select_control_point")


@dataclass
class Survey:
    """What one look at an editor has found."""

    curves: int  # How many a click would take.
    hidden: int  # How many have selected keys that do not count, because they are hidden.
    name: str  # Of the objects or bones, in the viewport.
    recorded: bool  # Whether anything is baked in their actions.
    handles: bool = False  # Whether no key is selected, but a handle of the active curve is.
    fingerprint: int = 0  # Of all that the survey depends on.
    listed: int = 0  # A hash of which curves the editor lists.
    chosen: Chosen | None = None  # None until the segments have been read.
    outdated: int = 0  # Eases of the listed curves that are out of date, and will stay so.
    pause: float = 0.0  # Seconds until the next look; 0 where it is taken on every redraw.


_surveys: dict[int, Survey] = {}


def current(context: Any) -> Survey:
    """Never out of date. It has the chosen segments only where they are quickly had."""
    selection = Selection.of(context, settings.scope(context))
    curves, _, name = selection.curves()
    if not _are_few(curves):
        return Survey(len(curves), len(selection.hidden), name, bool(records_of(_actions(curves))))
    return _look(context)


def recent(context: Any) -> Survey:
    """For drawing: with many curves it may be a moment old, and a redraw follows if it was."""
    survey = _kept(context.area)
    if survey and editors.drags:  # A drag has the keys in hand: go by what they were before.
        return survey
    if survey is None or not survey.pause:
        survey = _look(context)
    if survey.pause and not bpy.app.timers.is_registered(_catch_up):
        bpy.app.timers.register(_catch_up, first_interval=survey.pause)
    return survey


def as_drawn(context: Any) -> Survey:
    """For the panel's buttons, which share the look that the panel has just taken."""
    return _kept(context.area) or recent(context)


def for_overlays(context: Any) -> Chosen | None:
    """None if an undo or a delete may have freed one of its curves since the last look."""
    survey = recent(context)
    is_safe = not survey.pause or survey.listed == _addresses(context.visible_fcurves or ())
    return survey.chosen if is_safe else None


def fingerprint_of(context: Any, curves: list[Any]) -> int:
    """It changes with the curves' keys and locks, and with where the editor draws them.

    A new curve may get the address of a deleted one, so their actions count too.
    """
    keys = channels.read_keys(curves, _COMPARED)
    states = [
        (c.as_pointer(), id(c.id_data), c.data_path, c.lock, c.group and c.group.lock)
        for c in curves
    ]
    columns = (getattr(keys, name).tobytes() for name in _COMPARED)
    return hash((placement.settings(context, curves), *states, *columns))


def _kept(area: Any) -> Survey | None:
    survey = _surveys.get(area.as_pointer())
    return None if survey and survey.chosen and survey.chosen.is_stale() else survey


def _look(context: Any) -> Survey:
    """A few curves' segments are read at once; many, by the first look that finds no change."""
    started = time.perf_counter()
    selection, state = Selection.of(context, settings.scope(context)), settings.of(context)
    curves, listed, name = selection.curves()
    # With following off, an edit to any listed curve may put an ease out of date.
    watched = curves if preferences.is_on("follow_edits") else listed
    actions = _actions(watched)
    left_alone = list(filter(following.is_left_alone, _actions(listed)))
    records = records_of(actions + left_alone)
    unfollowed = records.keys() & left_alone
    found = Survey(len(curves), len(selection.hidden), name, bool(records.keys() & actions))
    found.listed = _addresses(listed)
    if not curves and editors.is_graph(context) and (active := context.active_editable_fcurve):
        found.handles = bool(len(lone_handles(active)) and records_of([active.id_data]))
    found.fingerprint = hash(
        (
            (found.curves, found.hidden, found.handles, found.listed, name, selection.playhead),
            (fingerprint_of(context, watched), str(records), frozenset(unfollowed)),
            (state.lone, state.stagger > 0, selection.by_name is None),
            context.scene.cursor.location[:],  # A stagger may start from it.
        )
    )
    kept = _kept(context.area)
    survey = kept if kept and kept.fingerprint == found.fingerprint else found
    _surveys[context.area.as_pointer()] = survey
    few, compared = _are_few(watched), time.perf_counter()
    if not survey.chosen and (few or survey is kept):
        survey.chosen = Chosen(context, selection)
        if unfollowed:
            theirs = channels.find([curve for curve in listed if curve.id_data in unfollowed])
            survey.outdated = channels.Session(theirs, only=channels.due_for_following).outdated()
    slow = not few or len(listed) > _FEW_CURVES or context.screen.is_animation_playing
    spent = (time.perf_counter() if few else compared) - started
    survey.pause = max(10 * spent, 0.05) if slow else 0
    return survey


@caches.dropped
def forget() -> None:
    _surveys.clear()
    if bpy.app.timers.is_registered(_catch_up):
        bpy.app.timers.unregister(_catch_up)


def _catch_up() -> float | None:
    """The timer: look at each editor that shows the tab, until all have their segments read."""
    again, showing = None, set()
    for window, area in editors.areas():
        before = _surveys.get(area.as_pointer())
        with bpy.context.temp_override(window=window, area=area):
            if not (before and editors.has_tab(bpy.context) and editors.shows_tab(area)):
                continue
            shown, after = before.chosen, _look(bpy.context)
        showing.add(area.as_pointer())
        if after is not before or after.chosen is not shown:
            editors.redraw_tab(area)
        if not after.chosen:
            again = after.pause / 3
    for closed in _surveys.keys() - showing:
        del _surveys[closed]
    return again


def _are_few(curves: list[Any]) -> bool:
    return len(curves) <= _FEW_CURVES and sum(len(c.keyframe_points) for c in curves) <= _FEW_KEYS


def _actions(curves: list[Any]) -> list[Any]:
    return list(dict.fromkeys(curve.id_data for curve in curves))


def records_of(actions: list[Any]) -> dict[Any, Any]:
    """The stored record of each of these actions that has one."""
    stored = {action: channels.stored_data(action) for action in dict.fromkeys(actions)}
    return {action: data for action, data in stored.items() if data is not None}


def _addresses(curves: Iterable[Any]) -> int:
    return hash(tuple(curve.as_pointer() for curve in curves))
