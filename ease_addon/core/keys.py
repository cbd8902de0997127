"""The keys of many F-curves as one table, so that a whole rig is planned in a few array steps."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self, get_args

import numpy as np

from .arrays import Floats, Ints, Mask
from .rows import Rows, hash_rows, look_up, ranges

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


def rounding(points: Floats) -> Floats:
    """How far Blender may move these points, in frame and in value, when nobody meant to.

    The editors convert 32-bit keys to degrees or NLA time and back, and any edit may lengthen a
    handle to 0.001 frame.
    """
    return 2e-6 * abs(points) + np.array([0.005, 1e-7], points.dtype)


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

    @cached_property
    def has_next(self) -> Mask:
        """All but the last key of each channel."""
        return np.diff(self.channel, append=-1) == 0

    def before(self, mask: Mask) -> Mask:
        """The keys just before these, in their channels."""
        return np.roll(mask, -1) & self.has_next

    def after(self, mask: Mask) -> Mask:
        return np.roll(mask & self.has_next, 1)

    def frame_range(self, rows: Mask | Ints) -> Floats:
        """(2, channels): the first and last frame of these keys; ∞ and −∞ where there are none."""
        first, last = found = np.full((2, self.channel_count), [[np.inf], [-np.inf]])
        np.minimum.at(first, self.channel[rows], self.frame[rows])
        np.maximum.at(last, self.channel[rows], self.frame[rows])
        return found

    def on_frames_of(self, others: "Keys", rows: Mask, among: Mask) -> Ints:
        """For each of those `rows`, the key `among` these on its frame and channel, or −1."""
        wanted = hash_rows(others.frame[rows] + 0, others.channel[rows])  # −0 + 0 is 0.
        found = look_up(wanted, hash_rows(self.frame[among] + 0, self.channel[among]))
        return np.append(np.flatnonzero(among), -1)[found]

    def played(self, pieces: Ints, frames: Floats) -> Floats:
        """What the pieces that start at these rows play, at a frame each."""
        a, d, kind = self.co[pieces].astype(float), self.co[pieces + 1], self.interpolation[pieces]
        b = np.where((kind == LINEAR)[:, None], a, self.handle_right[pieces])
        c = np.where((kind == LINEAR)[:, None], d, self.handle_left[pieces + 1])
        t, step = np.full((len(pieces), 1), 0.5), 0.25
        for _ in range(30):  # Time never runs backwards in a piece, so halving finds its parameter.
            point = (1 - t) ** 2 * ((1 - t) * a + 3 * t * b) + t * t * (3 * (1 - t) * c + t * d)
            t, step = t + np.where(point[:, :1] < frames[:, None], step, -step), step / 2
        return np.where(kind == CONSTANT, a[:, 1], point[:, 1])

    def order(self) -> Ints | None:
        """The rows sorted by frame, or None if they are so already."""
        if not ((self.frame[1:] < self.frame[:-1]) & self.has_next[:-1]).any():
            return None
        return np.lexsort((self.frame, self.channel))

    def in_order(self) -> Self:
        """A script may have moved keys without telling Blender."""
        return self if (order := self.order()) is None else self[order]

    def has_free_handles(self) -> Mask:
        return (self.handle_left_type == FREE) & (self.handle_right_type == FREE)

    def _with_counts(self, counts: Ints) -> Self:
        channel = np.repeat(np.arange(len(counts)), counts)
        return replace(self, channel=channel, channel_count=len(counts))
