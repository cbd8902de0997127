"""What passes between planning and fitting: segments to ease, and the keys that come back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Complexes, Floats, Ints
from ..errors import EaseError
from ..rows import Rows

Progress = Callable[[float], object]


@dataclass(frozen=True)
class Segments(Rows):
    """A row for each segment of each channel."""

    start: Floats  # The frames of its two keys,
    end: Floats
    first: Floats  # and their values.
    last: Floats
    waits: Floats  # (n, 2): the shares of it that a stagger leaves level, before and after.
    turn: Complexes  # These two are 0 but in a quaternion: see `rotations.arcs`.
    normal: Floats


@dataclass(frozen=True)
class Pieces(Rows):
    """A row for each stretch from one key to the next, as Blender is to store it.

    A segment with n added keys has n + 1 rows, which follow one another in order of time.
    """

    segment: Ints
    frame: Floats  # (n, 4): the key, its right handle, the next key's left handle, the next key.
    value: Floats  # (n, 4), likewise.
    interpolation: Ints
    error: Floats  # As a share of the change. A segment's error is the largest of its rows'.
    own_frame: Floats  # In a run, the frame of the path that its first key shows; else 0.

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """There may be no parts."""
        points, numbers = np.zeros((0, 4), np.float32), np.zeros(0)
        none = cls(np.zeros(0, int), points, points, np.zeros(0, "u1"), numbers, numbers)
        return super().join([none, *parts])

    def errors(self, size: int) -> Floats:
        """The largest in each of `size` segments."""
        error, opens = np.zeros(size), np.flatnonzero(np.diff(self.segment, prepend=-1))
        if len(opens):
            error[self.segment[opens]] = np.maximum.reduceat(self.error, opens)
        return error

    def check_range(self) -> None:
        if np.isinf(self.value).any():
            raise EaseError("The eased values are too large for Blender's keys: use less overshoot")
