"""The keys of many F-curves as one table, so that a whole rig is planned in a few array steps."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from .arrays import Ints, Mask
from .rows import Column, bounds_of, ranges

Columns = dict[str, Column]
ColumnTypes = dict[str, tuple[str, tuple[int, ...]]]  # The type and shape of a row of each.

# Blender's own numbers for an interpolation, a handle type and a key type.
CONSTANT, LINEAR, BEZIER, BACK, ELASTIC = 0, 1, 2, 3, 7
FREE, ALIGNED = 0, 3
KEYFRAME, GENERATED = 0, 5

# The columns are named after the attributes of Blender's Keyframe.
KEY_COLUMNS: ColumnTypes = {
    "co": ("<f4", (2,)),
    "handle_left": ("<f4", (2,)),
    "handle_right": ("<f4", (2,)),
    "handle_left_type": ("u1", ()),
    "handle_right_type": ("u1", ()),
    "interpolation": ("u1", ()),
    "type": ("u1", ()),
    "easing": ("u1", ()),
    "back": ("<f4", ()),
    "amplitude": ("<f4", ()),
    "period": ("<f4", ()),
    "select_control_point": ("?", ()),
    "select_left_handle": ("?", ()),
    "select_right_handle": ("?", ()),
}
HANDLE_TYPES = ("handle_left_type", "handle_right_type")
# The settings of the Back and Elastic interpolations, with the defaults of a new key.
DYNAMICS = {"back": 1.70158, "amplitude": 0.8, "period": 4.1}
SELECTION = ("select_control_point", "select_left_handle", "select_right_handle")


@dataclass(frozen=True)
class Table:
    """Rows in order of channel, then frame. Channel c has rows `bounds[c]` to `bounds[c + 1]`."""

    bounds: Ints
    columns: Columns

    @classmethod
    def zeros(cls, counts: Any, columns: ColumnTypes) -> Self:
        bounds = bounds_of(counts)
        size = bounds[-1]
        return cls(bounds, {k: np.zeros((size, *shape), t) for k, (t, shape) in columns.items()})

    @classmethod
    def join(cls, tables: "list[Table]") -> Self:
        """The channels of each in turn, with the columns of the first."""
        columns = {k: np.concatenate([t[k] for t in tables]) for k in tables[0].columns}
        return cls(bounds_of(np.concatenate([t.counts for t in tables])), columns)

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def __getattr__(self, name: str) -> Column:
        try:
            return vars(self)["columns"][name]
        except KeyError:
            raise AttributeError(name) from None

    def __len__(self) -> int:
        return int(self.bounds[-1])

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.bounds)

    @cached_property
    def channel(self) -> Ints:
        """The channel of each row."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def rows(self, channel: int) -> slice:
        return slice(self.bounds[channel], self.bounds[channel + 1])

    def any(self, rows: Mask | Ints) -> Mask:
        """For each channel, whether it has one of these rows."""
        return np.bincount(self.channel[rows], minlength=len(self.counts)) > 0

    def take(self, rows: Ints, counts: Any) -> Self:
        columns = {name: column.take(rows, axis=0) for name, column in self.columns.items()}
        return type(self)(bounds_of(counts), columns)

    def channels(self, which: Ints) -> Self:
        return self.take(ranges(self.bounds[which], self.counts[which]), self.counts[which])

    def view(self, channels: slice) -> Self:
        """Some neighbouring channels, not copied."""
        bounds = self.bounds[channels.start : channels.stop + 1]
        columns = {name: column[bounds[0] : bounds[-1]] for name, column in self.columns.items()}
        return type(self)(bounds - bounds[0], columns)

    def where(self, mask: Mask) -> Self:
        counts = np.bincount(self.channel[mask], minlength=len(self.counts))
        return self.take(np.flatnonzero(mask), counts)

    def in_order(self) -> Self:
        """Sorted by frame: a script may have moved keys without telling Blender."""
        frame = self["co"][:, 0]
        if not ((frame[1:] < frame[:-1]) & (np.diff(self.channel) == 0)).any():
            return self
        return self.take(np.lexsort((frame, self.channel)), self.counts)

    def copy(self) -> Self:
        return type(self)(self.bounds, {k: column.copy() for k, column in self.columns.items()})


Keys = Table
