"""Reading and writing whole curves. No `Keyframe` is held: Blender moves them in memory."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.keys import KEY_COLUMNS, SELECTION, Array, Table


def read(curves: Sequence[Any], names: Sequence[str] = tuple(KEY_COLUMNS)) -> Table:
    points = [curve.keyframe_points for curve in curves]
    keys = Table.zeros([len(each) for each in points], {name: KEY_COLUMNS[name] for name in names})
    for name, column in keys.columns.items():
        flat, width = _flat(column)
        bounds = (keys.bounds * width).tolist()
        for each, start, end in zip(points, bounds, bounds[1:], strict=False):
            if end > start:
                each.foreach_get(name, flat[start:end])
    return keys


def write(curves: Sequence[Any], keys: Table, channels: Array) -> None:
    """Replace the keys of the curves numbered in `channels`, exactly.

    `FCurve.update()` is left to the caller, since it may move handles anywhere on the curve.
    """
    bounds = keys.bounds.tolist()
    # Blender copies the selection slowly, and `add` has selected every key already.
    columns = [
        (
            name,
            *_flat(keys[name]),
            keys.any(~keys[name]).tolist() if name in SELECTION else None,
        )
        for name in KEY_COLUMNS
    ]
    for channel in channels.tolist():
        points, start, end = curves[channel].keyframe_points, bounds[channel], bounds[channel + 1]
        points.clear()
        if end > start:
            points.add(end - start)
            for name, flat, width, differs in columns:
                if differs is None or differs[channel]:
                    points.foreach_set(name, flat[start * width : end * width])


def _flat(column: Array) -> tuple[memoryview, int]:
    """The column as one row, quick to slice, and the numbers that it has for each key."""
    native = column.reshape(-1).view(column.dtype.char)
    return native.data, int(np.prod(column.shape[1:]))
