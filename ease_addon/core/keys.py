"""The keys of many F-curves as one table, so that a whole rig is planned in a few array steps."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self, get_args

import numpy as np

from .arrays import Floats, Ints, Mask
from .rows import Rows, ranges

# Blender's own numbers for an interpolation, a handle type and a key type.
CONSTANT, LINEAR, BEZIER, BACK, ELASTIC = 0, 1, 2, 3, 7
FREE, ALIGNED = 0, 3
KEYFRAME, GENERATED = 0, 5

SAME_FRAME = 0.01  # Blender merges keys that are closer.

# The kinds of column: how a row is stored, and its shape.
Points = Annotated[Floats, "<f4", (2,)]  # A frame and a value.
Numbers = Annotated[Floats, "<f4", ()]
Codes = Annotated[Ints, "u1", ()]
Switches = Annotated[Mask, "?", ()]

Attribute = Literal[
    "co",
    "handle_left",
    "handle_right",
    "handle_left_type",
    "handle_right_type",
    "interpolation",
    "type",
    "easing",
    "back",
    "amplitude",
    "period",
    "select_control_point",
    "select_left_handle",
    "select_right_handle",
]
ATTRIBUTES: tuple[Attribute, ...] = get_args(Attribute)
SELECTION: tuple[Attribute, ...] = ATTRIBUTES[-3:]
# The settings of the Back and Elastic interpolations, with the defaults of a new key.
DYNAMICS: dict[Attribute, float] = {"back": 1.70158, "amplitude": 0.8, "period": 4.1}


@dataclass(frozen=True, eq=False)
class Keys(Rows):
    """Rows in order of channel, then frame. The columns are the attributes of Blender's keys."""

    channel: Ints
    channel_count: int  # A channel may have no keys.
    co: Points
    handle_left: Points
    handle_right: Points
    handle_left_type: Codes
    handle_right_type: Codes
    interpolation: Codes
    type: Codes
    easing: Codes
    back: Numbers
    amplitude: Numbers
    period: Numbers
    select_control_point: Switches
    select_left_handle: Switches
    select_right_handle: Switches

    @classmethod
    def zeros(cls, counts: Ints | Sequence[int]) -> Self:
        """With this many keys in each channel."""
        channel = np.repeat(np.arange(len(counts)), np.asarray(counts, int))
        kinds: Any = (field.type for field in fields(cls)[2:])
        storage = (kind.__metadata__ for kind in kinds)
        columns = (np.zeros((len(channel), *shape), dtype) for dtype, shape in storage)
        return cls(channel, len(counts), *columns)

    @classmethod
    def stack(cls, tables: Sequence[Self]) -> Self:
        """The channels of each table in turn."""
        counts = np.concatenate([table.counts for table in tables])
        return cls.join(tables)._with_counts(counts)

    @property
    def frame(self) -> Floats:
        return self.co[:, 0]

    @property
    def value(self) -> Floats:
        return self.co[:, 1]

    @cached_property
    def bounds(self) -> Ints:
        """Channel c has the rows from `bounds[c]` to just before `bounds[c + 1]`."""
        return np.searchsorted(self.channel, np.arange(self.channel_count + 1))

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.bounds)

    def rows(self, channel: int) -> slice:
        return slice(self.bounds[channel], self.bounds[channel + 1])

    def channels_with(self, rows: Mask | Ints) -> Mask:
        """For each channel, whether it has one of these rows."""
        return np.bincount(self.channel[rows], minlength=self.channel_count) > 0

    def channels(self, which: Ints) -> Self:
        """A copy of these channels alone, numbered from 0."""
        counts = self.counts[which]
        return self[ranges(self.bounds[which], counts)]._with_counts(counts)

    def in_order(self) -> Self:
        """Sorted by frame: a script may have moved keys without telling Blender."""
        if not ((self.frame[1:] < self.frame[:-1]) & (np.diff(self.channel) == 0)).any():
            return self
        return self[np.lexsort((self.frame, self.channel))]

    def has_free_handles(self) -> Mask:
        return (self.handle_left_type == FREE) & (self.handle_right_type == FREE)

    def _with_counts(self, counts: Ints) -> Self:
        channel = np.repeat(np.arange(len(counts)), counts)
        return replace(self, channel=channel, channel_count=len(counts))
