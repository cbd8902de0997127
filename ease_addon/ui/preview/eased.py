"""The eases of the Graph Editor's selected curves, on its axes, kept between redraws."""

import time
from typing import Any

import bpy
import numpy as np

from ... import channels
from ...core.arrays import Floats, Ints
from ...core.keys import BEZIER, CONSTANT, Keys
from ...core.record.marks import State
from ...core.record.outcomes import Command
from .. import caches, editors, summary
from . import placement

MOST_CURVES = 60  # Of more, only the active one is shown: it would be a thicket, and slow.
_SLOW_SECONDS, _REST_SECONDS = 0.08, 0.15  # See `_waits_for_rest`.
_STEPS = np.linspace(0, 1, 33)  # Along a piece.


class EasedCurves:
    def __init__(self, context: Any, curves: list[Any], fingerprint: int) -> None:
        started, self.fingerprint, self.last_seen = time.perf_counter(), fingerprint, fingerprint
        session = channels.Session(channels.find(curves), edit=channels.Edit(Command.OTHER))
        self.channels, self.segments = session.channels, session.segments()
        self.outdated = session.outdated_segments()  # Those that the panel counts.
        self.scale, self.offset = placement.mapping(context, self.channels)
        # A session also brings the rest of each rotation and run, which may not be selected.
        ranks = {curve: rank for rank, curve in enumerate(curves)}
        rank = np.array([ranks.get(each.curve, -1) for each in self.channels], int)
        channel = self.segments.channel
        eased = np.array([ease is not None for ease in self.segments.eases], bool)
        eased &= rank[channel] >= 0

        # The numbers of the eased segments, with the curves in the order given.
        self.numbers = np.flatnonzero(eased)[np.argsort(rank[channel[eased]], kind="stable")]
        marked = np.flatnonzero(np.isin(channel, channel[eased]))
        self.own_keys = np.unique(self.ends(marked).reshape(-1, 2), axis=0)

        present = channels.read_keys([each.curve for each in self.channels]).in_order()
        coming = [session.followed_keys()]
        if (self.segments.state[eased] == State.MUTED).any():
            coming.append(session.unmuted_keys())
        # For each curve that is yet to change, the lines that it will then have.
        self.lines: list[tuple[Any, Floats]] = []
        for keys in coming:
            starts = _new_pieces(keys, present)
            for number in np.intersect1d(keys.channel[starts], channel[eased]).tolist():
                points = _points(keys, starts[keys.channel[starts] == number])
                on_axes = points * self.scale[number] + self.offset[number]
                self.lines.append((self.channels[number].curve, on_axes))
        self.is_slow = time.perf_counter() - started > _SLOW_SECONDS

    def ends(self, numbers: Ints) -> Floats:
        """Points (segment, start or end, axis)."""
        channel = self.segments.channel[numbers, None]
        ends = np.stack([self.segments.start[numbers], self.segments.end[numbers]], axis=1)
        return ends * self.scale[channel] + self.offset[channel]

    def heights(self, number: int, frames: Floats) -> Floats:
        """What a label must clear over these rising frames: the segment's curve and pale lines."""
        channel = self.segments.channel[number]
        curve = self.channels[channel].curve
        scale, offset = self.scale[channel], self.offset[channel]
        values = [curve.evaluate(frame) for frame in (frames - offset[0]) / scale[0]]
        heights = [np.array(values) * scale[1] + offset[1]]
        for points in (lines.reshape(-1, 2) for each, lines in self.lines if each == curve):
            heights.append(points[(points[:, 0] >= frames[0]) & (points[:, 0] <= frames[-1]), 1])
        return np.concatenate(heights)


_kept: dict[int, EasedCurves] = {}  # For each editor.
caches.dropped(_kept.clear)


def in_editor(context: Any) -> EasedCurves | None:
    """None if nothing is baked in the selected curves' actions, and while a slow refit waits."""
    curves = context.selected_visible_fcurves or []
    if len(curves) > 1 and (active := context.active_editable_fcurve):
        curves = [active, *(curve for curve in curves if curve != active)]
    if len(curves) > MOST_CURVES:
        curves = curves[:1]
    if not (records := summary.records_of([curve.id_data for curve in curves])):
        return None
    editor = context.area.as_pointer()
    fingerprint = hash((summary.fingerprint_of(context, curves), str(records)))
    kept = _kept.get(editor)
    if not kept or kept.fingerprint != fingerprint:
        if kept and _waits_for_rest(context, kept, fingerprint):
            return None
        _kept[editor] = EasedCurves(context, curves, fingerprint)
    return _kept[editor]


@caches.dropped
def _cancel_redraw() -> None:
    if bpy.app.timers.is_registered(editors.redraw_tabs):
        bpy.app.timers.unregister(editors.redraw_tabs)


def _waits_for_rest(context: Any, kept: EasedCurves, fingerprint: int) -> bool:
    """A slow refit would make a move of keys jerky, so it is drawn only when the mouse rests."""
    has_moved, kept.last_seen = kept.last_seen != fingerprint, fingerprint
    if not (kept.is_slow and has_moved and context.window.modal_operators):
        return False
    _cancel_redraw()
    bpy.app.timers.register(editors.redraw_tabs, first_interval=_REST_SECONDS)
    return True


def _new_pieces(keys: Keys, present: Keys) -> Ints:
    """The rows that start a piece which the present keys do not have."""

    def pieces(table: Keys) -> tuple[Ints, Any]:
        starts = np.flatnonzero(np.diff(table.channel) == 0)
        facts = table.channel[starts], table.interpolation[starts], *_controls(table, starts)
        rows = np.column_stack(facts).astype(float)
        return starts, rows.view(f"V{rows.shape[1] * rows.itemsize}")[:, 0]

    (starts, coming), (_, there) = pieces(keys), pieces(present)
    return starts[~np.isin(coming, there)]


def _controls(keys: Keys, starts: Ints) -> tuple[Floats, ...]:
    ends = starts + 1
    return keys.co[starts], keys.handle_right[starts], keys.handle_left[ends], keys.co[ends]


def _points(keys: Keys, starts: Ints) -> Floats:
    """Points (piece, step, axis). A bake's pieces are Bézier, linear or constant."""
    points = placement.bezier_points(keys, starts, _STEPS)
    first, last = points[:, :1], points[:, -1:]
    kind = keys.interpolation[starts]
    points[kind != BEZIER] = (first + (last - first) * _STEPS[:, None])[kind != BEZIER]
    held = kind == CONSTANT
    points[held, :-1, 1], points[held, -2, 0] = first[held, :, 1], last[held, 0, 0]
    return points
