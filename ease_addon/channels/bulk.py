"""Reading and writing whole curves. No `Keyframe` is held: Blender moves them in memory."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import bpy
import numpy as np

from ..core.arrays import Ints, Mask
from ..core.keys import ATTRIBUTES, BEZIER, SAME_FRAME, SELECTION, Attribute, Keys
from ..core.rows import Column

# What `keyframe_points.add` gives every key, and so need not be written.
_NEW_KEY: dict[Attribute, int] = {"interpolation": BEZIER, **dict.fromkeys(SELECTION, True)}


def read(curves: Sequence[Any], names: Sequence[Attribute] = ATTRIBUTES) -> Keys:
    """The columns that are not named are left as zeros."""
    keys = Keys.zeros([len(curve.keyframe_points) for curve in curves])
    read_into(keys, curves, names)
    return keys


def read_into(keys: Keys, curves: Sequence[Any], names: Sequence[Attribute]) -> None:
    points = [curve.keyframe_points for curve in curves]
    for name in names:
        flat, width = _flat(getattr(keys, name))
        bounds = (keys.bounds * width).tolist()
        for each, start, end in zip(points, bounds, bounds[1:], strict=False):
            if end > start:
                each.foreach_get(name, flat[start:end])


def write(curves: Sequence[Any], keys: Keys, channels: Ints) -> None:
    """Replace the keys of the curves numbered in `channels`, exactly.

    Solving automatic handles is left to the caller, since it may move them anywhere on the curve.
    """
    wanted = np.isin(np.arange(keys.channel_count), channels)
    _write(curves, keys, wanted, dict.fromkeys(ATTRIBUTES, np.zeros_like(wanted)))


def write_changes(
    curves: Sequence[Any], keys: Keys, channels: Ints, present: Keys, names: Sequence[Attribute]
) -> None:
    """As `write`, but only where the columns `names` differ from the keys that are `present`."""
    wanted = np.isin(np.arange(keys.channel_count), channels)
    same = wanted & (keys.counts == present.counts)
    rows = np.flatnonzero(same[keys.channel])
    # A drag mostly keeps every count, and then nothing need be picked out.
    new, old = (np.s_[:],) * 2 if same.all() else (rows, np.flatnonzero(same[present.channel]))
    differs = {
        name: keys.channels_with(
            rows[_bits(getattr(keys, name))[new] != _bits(getattr(present, name))[old]]
        )
        for name in names
    }
    # Blender knows the active key by its number, so that goes wrong where keys come, go or pass.
    rebuilt = (wanted & ~same) | differs.get("select_control_point", False)
    _write(curves, keys, rebuilt, differs)


def solved(keys: Keys, like: Sequence[Any]) -> Keys:
    """The handles that Blender gives these keys, on curves with the settings of those in `like`.

    This is done outside the open file, so it is safe while drawing.
    """
    data: Any = bpy.data
    with data.temp_data() as scratch:
        action = scratch.actions.new("Ease")
        if not hasattr(action, "fcurves"):
            strip = action.layers.new("Ease").strips.new(type="KEYFRAME")
            action = strip.channelbag(action.slots.new("OBJECT", "Ease"), ensure=True)
        curves = [action.fcurves.new(f"curve{number}") for number in range(len(like))]
        for curve, model in zip(curves, like, strict=True):
            with suppress(AttributeError):  # While drawing, Blender refuses to set anything.
                curve.extrapolation, curve.auto_smoothing = (
                    model.extrapolation,
                    model.auto_smoothing,
                )
                if (loop := next(iter(model.modifiers), None)) and loop.type == "CYCLES":
                    copy = curve.modifiers.new("CYCLES")
                    copy.mode_before, copy.mode_after = loop.mode_before, loop.mode_after
        # Last, and with no `update`: that and the settings above would merge keys on one frame.
        keys.select_control_point[:] = False
        write(curves, keys, np.arange(len(curves)))
        for curve in curves:
            curve.keyframe_points.handles_recalc()
        return read(curves, ("handle_left", "handle_right"))


def _write(
    curves: Sequence[Any], keys: Keys, rebuilt: Mask, differs: dict[Attribute, Mask]
) -> None:
    """Make some curves anew. Write each column to those, and to the curves where it `differs`."""
    bounds, touched = keys.bounds.tolist(), np.any([rebuilt, *differs.values()], axis=0)
    points = {c: curves[c].keyframe_points for c in np.flatnonzero(touched).tolist()}
    for channel in np.flatnonzero(rebuilt).tolist():
        points[channel].clear()
        points[channel].add(bounds[channel + 1] - bounds[channel])
    for name, wanted in differs.items():
        column = getattr(keys, name)
        unlike_new = keys.channels_with(column != _NEW_KEY[name]) if name in _NEW_KEY else True
        flat, width = _flat(column)
        for c in np.flatnonzero((wanted | (rebuilt & unlike_new)) & (keys.counts > 0)).tolist():
            points[c].foreach_set(name, flat[bounds[c] * width : bounds[c + 1] * width])
    if not bpy.app.background:  # Without a window there is no panel to show an active key.
        _activate_lone_keys(curves, keys, rebuilt)


def _activate_lone_keys(curves: Sequence[Any], keys: Keys, channels: Mask) -> None:
    """Make a curve's only selected key the one in the Active Keyframe panel.

    Scripts can neither read nor set which that is, but keying a key makes it so.
    """
    selected = np.flatnonzero(keys.select_control_point & channels[keys.channel])
    for row in selected[np.bincount(keys.channel[selected])[keys.channel[selected]] == 1].tolist():
        rows, points = keys.rows(keys.channel[row]), curves[keys.channel[row]].keyframe_points
        crowd = abs(keys.frame[rows] - keys.frame[row]) < 2 * SAME_FRAME  # Keying may hit another.
        if crowd.sum() == 1 and np.isfinite(keys.co[rows]).all():
            kind = points[row - rows.start].type
            points.insert(*keys.co[row].tolist(), options={"REPLACE", "FAST"}, keyframe_type=kind)
            for name in SELECTION:  # Keying has selected all three.
                if not getattr(keys, name)[row]:
                    setattr(points[row - rows.start], name, False)


def _bits(column: Column) -> Ints:
    return column.view(f"u{column[:1].nbytes or column.itemsize}").reshape(-1)


def _flat(column: Column) -> tuple[memoryview, int]:
    """The column as one row, quick to slice, and the numbers that it has for each key."""
    native = column.reshape(-1).view(column.dtype.char)
    return native.data, int(np.prod(column.shape[1:]))
