"""What a bake remembers of each key: who made it, the handles it had before, its segment's ease.

These *marks* are more columns in the table of keys. A segment is named by the row of its start
key, so a set of segments is a mask of rows, and a segment's marks stand in that row.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, NamedTuple, Self

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import FREE, Codes, Keys, Numbers, Points, Switches
from ..rows import Column, Rows

Ids = Annotated[Ints, "<u4", ()]
Stamps = Annotated[Ints, "<u8", ()]


class State(IntEnum):
    """How a segment's keys stand to its ease."""

    FITTED = 0
    OUTDATED = 1  # Its ends have changed, and it is due to be fitted again.
    LEFT = 2  # It keeps a shape that the animator or one of Blender's commands gave it.
    PREVIEW = 3  # Set to Constant or Linear for now. As Bézier it is fitted again.
    MUTED = 4  # Remembered, while the curve is as Remove would leave it.


class Use(IntEnum):
    """What a side of one of the animator's keys is shaped for."""

    OWN = 0  # As the animator had it.
    EASE = 1
    EXTRAPOLATION = 2  # To carry on the line that the curve had beyond its end.


class Side(NamedTuple):
    """The columns of the left or the right side of the keys."""

    handle: Floats
    kind: Ints
    was_handle: Floats
    was_kind: Ints
    use: Ints


@dataclass(frozen=True, eq=False)
class MarkedKeys(Keys):
    stamp: Stamps  # See `stamps`.
    added: Switches
    own_frame: Numbers  # In a run: when the animator's own keys reach this point.
    # Of one of the animator's keys.
    frozen: Switches  # Its handles were made free, to stay put. The originals are in `was_…`.
    unsolved: Switches  # The curve has been edited since: automatic originals are out of date.
    roving: Switches  # A run has taken it from its `own_frame`.
    pinned: Switches  # In a muted run: it did not rove, and will not.
    left_use: Codes
    right_use: Codes  # The right side includes the interpolation.
    was_handle_left: Points
    was_handle_right: Points
    was_handle_left_type: Codes
    was_handle_right_type: Codes
    was_interpolation: Codes
    # Of the segment that it starts.
    ease: Ids  # See `format.ease_id`; 0 for none.
    state: Codes
    waits: Points  # The shares that a stagger leaves level, before and after the move.
    run: Ids  # The same for all the segments of one move across keys; else 0.
    leads: Switches  # Its run's length is measured on this channel.
    error: Numbers  # NaN where it is not known; ∞ for a left shape that tilts (`left_shapes`).
    divides: Switches  # Its start key was set inside an ease, and it has not been fitted since.
    lost_key: Switches  # A command other than Delete has taken one of the animator's keys from it.

    @classmethod
    def blank(cls, keys: Keys) -> Self:
        """A copy of the keys, with no marks."""
        marked = cls.zeros(keys.counts)
        for name, column in keys.columns().items():
            getattr(marked, name)[:] = column
        return marked

    @property
    def sides(self) -> tuple[Side, Side]:
        left = self.handle_left, self.handle_left_type
        right = self.handle_right, self.handle_right_type
        return (
            Side(*left, self.was_handle_left, self.was_handle_left_type, self.left_use),
            Side(*right, self.was_handle_right, self.was_handle_right_type, self.right_use),
        )

    @property
    def segment_marks(self) -> list[Column]:
        return self._columns_from("ease")

    @property
    def marks(self) -> list[Column]:
        return self._columns_from("stamp")

    def is_baked(self) -> Mask:
        """The segments whose keys and handles an ease has taken over."""
        return (self.ease != 0) & (self.state != State.MUTED)

    def own_frames(self) -> Floats:
        """Where each key stands when nothing roves."""
        return np.where(self.roving, self.own_frame, self.frame)

    def freeze(self, rows: Ints) -> None:
        """Remember these keys' handles, and make them free where they stand."""
        for side in self.sides:
            side.was_handle[rows], side.was_kind[rows] = side.handle[rows], side.kind[rows]
            side.kind[rows] = FREE
        self.was_interpolation[rows], self.frozen[rows] = self.interpolation[rows], True

    def move_in_time(self, rows: Ints, frames: Floats) -> None:
        """Move keys with their handles."""
        shift = frames.astype(float) - self.frame[rows]
        for side in self.sides:
            side.handle[rows, 0] += shift
        self.frame[rows] = frames

    def stop_roving(self, rows: Ints) -> None:
        """Make the frames where these keys stand their own."""
        self.roving[rows], self.own_frame[rows] = False, 0

    def forget_eases(self, starts: Ints | Mask) -> None:
        for column in self.segment_marks:
            column[starts] = 0

    def forget_marks(self, rows: Ints | Mask) -> None:
        """Make these keys the animator's, just as they are."""
        for column in self.marks:
            column[rows] = 0

    def _columns_from(self, first: str) -> list[Column]:
        columns = self.columns()
        return list(columns.values())[list(columns).index(first) :]


@dataclass(frozen=True, eq=False)
class Neighbours(Rows):
    """For each row, the nearest of the animator's `own` keys on either side, or −1."""

    own: Mask
    before: Ints
    after: Ints

    @classmethod
    def of(cls, keys: MarkedKeys) -> Self:
        return cls.among(keys, ~keys.added)

    @classmethod
    def among(cls, keys: Keys, own: Mask) -> Self:
        size = len(keys)
        rows = np.arange(size)
        before = np.append(-1, np.maximum.accumulate(np.where(own, rows, -1)))[:-1]
        after = np.append(np.minimum.accumulate(np.where(own, rows, size)[::-1])[::-1], size)[1:]
        before[before < keys.bounds[keys.channel]] = -1
        after[after >= keys.bounds[keys.channel + 1]] = -1
        return cls(own, before, after)

    @property
    def starts(self) -> Mask:
        """The keys that start a segment."""
        return self.own & (self.after >= 0)

    @property
    def starts_last(self) -> Mask:
        """The keys that start the last segment of their curves."""
        return self.starts & (self.after[self.after] < 0)

    @property
    def between(self) -> Mask:
        """The rows that have an own key on both sides."""
        return (self.before >= 0) & (self.after >= 0)

    @property
    def head(self) -> Ints:
        """For each row, the own key that it is or follows; −1 for none."""
        return np.where(self.own, np.arange(len(self.own)), self.before)

    def from_before(self, mask: Mask) -> Mask:
        """For each row, whether the own key before it is in `mask`."""
        return mask[self.before] & (self.before >= 0)

    def from_after(self, mask: Mask) -> Mask:
        return mask[self.after] & (self.after >= 0)

    def from_head(self, mask: Mask) -> Mask:
        """For each row, whether the own key that it is or follows is in `mask`."""
        return np.where(self.own, mask, self.from_before(mask))

    def containing(self, mask: Mask) -> Mask:
        """The own keys that are followed by an added key in `mask`."""
        return self.mask(self.before[mask & ~self.own & (self.before >= 0)])
