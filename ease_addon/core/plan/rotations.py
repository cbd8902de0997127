"""A quaternion's four channels, taken together as one rotation."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats, Ints, Mask
from ..record.marks import Neighbours
from ..rows import equal_rows

_LEAST_ANGLE = 1e-6  # Below this the keys' rounding decides the axis: blend them as numbers.


@dataclass(frozen=True)
class Rotations:
    """`quads` has the start rows of the four channels, for each segment that all four share."""

    rotation: Ints  # For each row, the number of its quaternion, or −1.
    quads: Ints
    unshared: Mask  # The other segments of quaternion channels.
    start: Floats  # For each row, the frames of the segment that it starts.
    end: Floats

    @classmethod
    def of(cls, frame: Floats, near: Neighbours, rotation: Ints) -> "Rotations":
        unshared, end = near.starts & (rotation >= 0), frame[near.after]
        rows = np.flatnonzero(unshared)
        order, first, sizes = equal_rows(end[rows], frame[rows], rotation[rows])
        quads = rows[order[first[sizes == 4, None] + np.arange(4)]]
        unshared[quads] = False
        return cls(rotation, quads, unshared, frame, end)

    def whole(self, chosen: Mask) -> Mask:
        """Add the other three of each segment that all four channels share."""
        whole = chosen.copy()
        whole[self.quads] = chosen[self.quads].any(axis=1, keepdims=True)
        return whole

    def spread(self, chosen: Mask) -> Mask:
        """Add all the other channels' segments that lie within the same frames."""
        spread = self.whole(chosen)
        for number in np.unique(self.rotation[self.unshared & ~chosen]):
            rows = np.flatnonzero(self.unshared & (self.rotation == number))
            start, end, taken = self.start[rows], self.end[rows], chosen[rows]
            inside = (start[:, None] >= start[taken]) & (end[:, None] <= end[taken])
            spread[rows] |= inside.any(axis=1)
        return spread


def arcs(start: Floats, end: Floats) -> tuple[Complexes, Floats]:
    """The turn from each quaternion in `start` to that in `end`, and the chord's normal.

    The turn is log(|end| / |start|) + iθ, with θ the angle between them as they are keyed.
    Blender blends through the same plane, so this is the arc that it plays. The normal is
    end − start turned a right angle in that plane. Both are 0 where nothing turns.
    """
    size = np.linalg.norm(start, axis=1, keepdims=True) + 1e-300
    along = (start / size * end).sum(axis=1, keepdims=True)
    side = end - along * start / size
    across = np.linalg.norm(side, axis=1, keepdims=True)
    angle = np.arctan2(across, along)
    turns = (angle > _LEAST_ANGLE) & (size > 1e-6) & (np.hypot(along, across) > 1e-6)
    turn = np.log(np.hypot(along, across) + 1e-300) - np.log(size) + 1j * angle
    normal = (along - size) * side / (across + 1e-300) - across * start / size
    return (turn * turns)[:, 0], normal * turns
