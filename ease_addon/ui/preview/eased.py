"""The eases of the Graph Editor's selected curves, on its axes, kept between redraws."""

from typing import Any

import numpy as np

from ... import channels
from ...core.arrays import Floats, Ints
from ...core.keys import BEZIER, CONSTANT, Keys
from ...core.record.marks import State
from ...core.record.outcomes import Command
from .. import caches, summary
from . import placement

MOST_CURVES = 60  # Of more, only the active one is shown: it would be a thicket, and slow.
_STEPS = np.linspace(0, 1, 17)  # Along a piece.


class EasedCurves:
    def __init__(self, context: Any, curves: list[Any]) -> None:
        session = channels.Session(channels.find(curves), edit=channels.Edit(Command.OTHER))
        self.channels, self.segments = session.channels, session.segments()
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

    def ends(self, numbers: Ints) -> Floats:
        """Points (segment, start or end, axis)."""
        channel = self.segments.channel[numbers, None]
        ends = np.stack([self.segments.start[numbers], self.segments.end[numbers]], axis=1)
        return ends * self.scale[channel] + self.offset[channel]

    def heights(self, number: int, frames: Floats) -> Floats:
        """Of the curve of a segment, at these frames of the scene."""
        channel = self.segments.channel[number]
        curve, scale, offset = (
            self.channels[channel].curve,
            self.scale[channel],
            self.offset[channel],
        )
        values = [curve.evaluate(frame) for frame in (frames - offset[0]) / scale[0]]
        return np.array(values) * scale[1] + offset[1]


_kept: dict[int, tuple[int, EasedCurves]] = {}  # For each editor, with its fingerprint.
caches.dropped(_kept.clear)


def in_editor(context: Any) -> EasedCurves | None:
    """None if nothing is baked in the selected curves' actions."""
    curves = context.selected_visible_fcurves or []
    if len(curves) > 1 and (active := context.active_editable_fcurve):
        curves = [active, *(curve for curve in curves if curve != active)]
    if len(curves) > MOST_CURVES:
        curves = curves[:1]
    if not (records := summary.records_of([curve.id_data for curve in curves])):
        return None
    editor = context.area.as_pointer()
    fingerprint = hash((summary.fingerprint_of(context, curves), str(records)))
    if editor not in _kept or _kept[editor][0] != fingerprint:
        _kept[editor] = fingerprint, EasedCurves(context, curves)
    return _kept[editor][1]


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
    """(piece, point, axis). A bake's pieces are Bézier, linear or constant."""
    points = placement.bezier_points(keys, starts, _STEPS)
    first, last = points[:, :1], points[:, -1:]
    kind = keys.interpolation[starts]
    points[kind != BEZIER] = (first + (last - first) * _STEPS[:, None])[kind != BEZIER]
    held = kind == CONSTANT
    points[held, :-1, 1], points[held, -2, 0] = first[held, :, 1], last[held, 0, 0]
    return points
