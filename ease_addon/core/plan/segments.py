"""What passes between planning and fitting: segments to ease, and the keys that come back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Complexes, Floats, Ints
from ..errors import EaseError
from ..fit.grouping import largest
from ..keys import BEZIER, CONSTANT
from ..rows import Rows

MOST_KEYS = 10_000_000
THIRDS = np.arange(4) / 3  # Where a straight piece has its keys and handles.

Progress = Callable[[float], object]


def unwatched(_: float) -> None:
    """The progress of work that nobody waits for."""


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
        return largest(self.error, self.segment, size)

    def check_range(self) -> None:
        if np.isinf(self.value).any():
            raise EaseError("The eased values are too large for Blender's keys: use less overshoot")


def level(segment: Ints, start: Floats, end: Floats, value: Floats, then: Floats) -> Pieces:
    """Pieces that stay at `value`. Where the next key's value `then` differs, they hold."""
    frame = start[:, None] + (end - start)[:, None].astype(float) * THIRDS
    frame[:, 3] = end
    points = np.array([value, value, then, then], np.float32).T
    interpolation = np.where(points[:, 0] == points[:, 3], BEZIER, CONSTANT).astype("u1")
    zeros = np.zeros(len(segment))
    return Pieces(segment, frame.astype(np.float32), points, interpolation, zeros, zeros)


def afford(count: float) -> float:
    """`count`, unless that is too many keys for one bake."""
    if count > MOST_KEYS:
        raise EaseError(
            f"This bake would write {count:,.0f} keys or more, over the limit of {MOST_KEYS:,}: "
            "bake fewer curves or frames, or use a larger step or tolerance"
        )
    return count
