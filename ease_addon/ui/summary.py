"""What is selected in each editor, kept between redraws for the ghost, the buttons and the notes.

Blender announces no change of key selection, so the keys are looked at again and compared. A few
curves are looked at on every redraw. A whole rig is left to a timer, which takes a tenth of the
time at most and reads the segments only once the keys have come to rest.
"""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import bpy
import numpy as np

from .. import channels
from ..core.arrays import Floats, Mask
from ..core.options import Ease, Stagger
from . import caches, editors, following, preferences, settings
from .preview import placement, speed
from .selection import Selection

_FEW_CURVES, _FEW_KEYS = 200, 20_000
_COMPARED = ("co", "handle_left", "handle_right", "interpolation", "type", "select_control_point")


class Reading:
    """The selected segments as arrays."""

    def __init__(self, context: Any, selection: Selection, recorded: bool) -> None:
        state, shows_speed = settings.of(context), _shows_speed(context)
        session = selection.open(state.lone, staggered=state.stagger > 0)
        self.segments, self.values = session.segments(own_frames=True), session.values
        self.has_bakes, self.skipped = session.has_bakes(), session.skipped
        self.polished, self._waits = session.polished(), session.waits
        self.baked_with = lru_cache(maxsize=1)(self._baked_with)
        # Refresh takes both sides of a lone key, and a script may ask for either.
        if state.lone != "both" and (recorded or shows_speed or not self.segments.eases):
            around = selection.open("both")
        else:
            around = session
        self.segments_around, self.bakes_around = len(around.segments().eases), around.has_bakes()
        scale, offset = placement.mapping(placement.View.of(context), session.channels)
        self.scale, self.offset = scale[self.segments.channel], offset[self.segments.channel]
        self.move = speed.Move.of(context, session, around) if shows_speed else None
        self._ease_ids = np.array([id(ease) for ease in self.segments.eases])
        self._eases = {id(ease): ease for ease in self.segments.eases if ease}

    def frames(self) -> Floats:
        """Each segment's first and last frame in the scene: (2, segments)."""
        ends = np.array([self.segments.start[:, 0], self.segments.end[:, 0]])
        return np.sort(ends * self.scale[:, 0] + self.offset[:, 0], axis=0)

    def _baked_with(self, ease: Ease, stagger: Stagger | None) -> Mask:
        """The segments that have this motion already, whatever their tolerance."""

        def motion(each: Ease) -> Any:
            return each.easing, each.mode == "handles", each.across, each.zoom

        same = [key for key, each in self._eases.items() if motion(each) == motion(ease)]
        in_turn = abs(self.segments.waits - self._waits(ease, stagger)).max(axis=1) < 1e-5
        return np.isin(self._ease_ids, same) & in_turn


@dataclass
class Summary:
    curves: int  # Taken,
    hidden: int  # and with selected keys that do not count.
    name: str  # Of the objects or bones, in the viewport.
    recorded: bool  # Whether anything is baked in their actions.
    fingerprint: int = 0
    listed: int = 0  # Stands for which curves the editor lists.
    reading: Reading | None = None
    outdated: int = 0  # Among all the curves listed, but for those that following sees to.
    pause: float = 0.0  # Seconds until the next look; 0 where it is taken on every redraw.


_summaries: dict[int, Summary] = {}


def current(context: Any) -> Summary:
    """Never out of date. It has a reading only where that is quickly had."""
    selection = Selection.of(context, settings.scope(context))
    curves, _, name = selection.curves()
    if not _are_few(curves):
        return Summary(len(curves), len(selection.hidden), name, bool(_records(_actions(curves))))
    return _look(context)


def recent(context: Any) -> Summary:
    """For drawing: with many curves it may be a moment old, and a redraw follows if it was."""
    summary = _summaries.get(context.area.as_pointer())
    if summary is None or not summary.pause:
        summary = _look(context)
    if summary.pause and not bpy.app.timers.is_registered(_catch_up):
        bpy.app.timers.register(_catch_up, first_interval=summary.pause)
    return summary


def as_drawn(context: Any) -> Summary:
    """For the panel's buttons, which share the look that the panel has just taken."""
    return _summaries.get(context.area.as_pointer()) or recent(context)


def for_overlays(context: Any, *, dragging: bool) -> Reading | None:
    """None while a reading that is a moment old may hold curves that an undo or a delete freed."""
    summary = as_drawn(context) if dragging else recent(context)
    is_whole = not summary.pause or summary.listed == _addresses(context.visible_fcurves or ())
    return summary.reading if is_whole else None


def _look(context: Any, *, settle: bool = False) -> Summary:
    """Many curves get a reading only from a `settle` that finds them unchanged."""
    started, area = time.perf_counter(), context.area.as_pointer()
    selection = Selection.of(context, settings.scope(context))
    curves, listed, name = selection.curves()
    follows, state = preferences.is_on("follow_edits"), settings.of(context)
    watched = curves if follows else listed
    actions = _actions(watched)
    left_alone = list(filter(following.is_left_alone, _actions(listed)))
    records = _records(actions + left_alone)
    unfollowed = records.keys() & left_alone
    fingerprint = hash(
        (
            (len(curves), len(selection.hidden), name, selection.playhead, frozenset(unfollowed)),
            (state.lone, state.stagger > 0, selection.by_name is None),
            (placement.View.of(context), str(records)),
            context.scene.cursor.location[:],  # A stagger may start from it.
            _shows_speed(context) and (True, context.active_editable_fcurve),
            (_fingerprint(watched), addresses := _addresses(listed)),
        )
    )
    summary = _summaries.get(area)
    if summary is None or summary.fingerprint != fingerprint:
        summary = Summary(len(curves), len(selection.hidden), name, bool(records.keys() & actions))
        summary.fingerprint, summary.listed = fingerprint, addresses
        _summaries[area], settle = summary, False
    few, compared = _are_few(watched), time.perf_counter()
    if not summary.reading and (settle or few):
        summary.reading = Reading(context, selection, summary.recorded)
        if unfollowed:
            found = channels.find([curve for curve in listed if curve.id_data in unfollowed])
            summary.outdated = channels.Session(found, only_stale=True).outdated()
    slow = not few or len(listed) > _FEW_CURVES or context.screen.is_animation_playing
    spent = (time.perf_counter() if few else compared) - started
    summary.pause = max(10 * spent, 0.05) if slow else 0
    return summary


@caches.dropped
def forget() -> None:
    _summaries.clear()
    if bpy.app.timers.is_registered(_catch_up):
        bpy.app.timers.unregister(_catch_up)


def _catch_up() -> float | None:
    again, showing = None, set()
    for window, area in editors.areas():
        before = _summaries.get(area.as_pointer())
        with bpy.context.temp_override(window=window, area=area):
            if not (before and editors.has_tab(bpy.context) and editors.shows_tab(area)):
                continue
            shown, after = before.reading, _look(bpy.context, settle=True)
        showing.add(area.as_pointer())
        if after is not before or after.reading is not shown:
            editors.redraw_tab(area)
        if not after.reading:
            again = after.pause / 3
    for closed in _summaries.keys() - showing:
        del _summaries[closed]
    return again


def _shows_speed(context: Any) -> bool:
    return editors.is_graph(context) and settings.of(context).show_speed


def _are_few(curves: list[Any]) -> bool:
    return len(curves) <= _FEW_CURVES and sum(len(c.keyframe_points) for c in curves) <= _FEW_KEYS


def _actions(curves: list[Any]) -> list[Any]:
    return list(dict.fromkeys(curve.id_data for curve in curves))


def _records(actions: list[Any]) -> dict[Any, Any]:
    """Of those that have one."""
    stored = {action: channels.stored_data(action) for action in dict.fromkeys(actions)}
    return {action: data for action, data in stored.items() if data is not None}


def _addresses(curves: Iterable[Any]) -> int:
    return hash(tuple(curve.as_pointer() for curve in curves))


def _fingerprint(curves: list[Any]) -> int:
    keys = channels.read_keys(curves, _COMPARED)
    states = [(c.as_pointer(), c.data_path, c.lock, c.group and c.group.lock) for c in curves]
    return hash((*states, *(getattr(keys, name).tobytes() for name in _COMPARED)))
