"""What keys hold for a wanted value y: y itself, or with a *bend* b the number exp(b · y).

A real bend is a zoom. A complex one is a rotation, in the plane of its two quaternions. Blender
normalises a rotation as it plays, so only the angle counts and the radius is free: a key's *swell*
turns both its handles outward from the arc, which lets a rotation do with fewer keys.

Arrays of keys and handles here are (2, n): for the start and for the end of each piece.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complexes, Floats, Ints
from ..rows import Rows
from .playback import weights

Points = NDArray[np.inexact[Any]]  # Complex in a rotation, and otherwise real.

_ALIKE = 1 / 128  # Bends that differ by less share their handles, if that proves good enough.


@dataclass(frozen=True)
class Bends(Rows):
    """A row for each span or piece. This base class is for keys that hold y itself."""

    amount: Points

    def rounded(self) -> Self:
        """Each moved to the middle of its cell in a grid, so that like ones can share a fit."""
        return self

    def points(self, y: Floats, offset: Floats, swell: Floats) -> tuple[Points, Points]:
        """What the keys at `y` hold, and their handles at `y + offset`."""
        return y, y + offset

    def miss(self, played: Points, wanted: Floats) -> Floats:
        """By how much the y that these points stand for exceeds `wanted`."""
        return played.real - wanted

    def error(
        self, y: Floats, offset: Floats, swell: Floats, wanted: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The miss at each of a piece's samples, (samples, n), and how it grows with each offset
        and with each swell, (2, samples, n). Those two leave out the handle's weight at the sample.
        """
        of_keys, of_handles = weights(len(wanted))
        return of_keys @ y + of_handles @ offset - wanted, np.ones((2, 1, 1)), np.zeros((2, 1, 1))


class _Bent(Bends):
    def _played(
        self, y: Floats, offset: Floats, swell: Floats, count: int
    ) -> tuple[Points, Points]:
        """The keys, and the piece at `count` samples, both divided by the piece's first key."""
        of_keys, of_handles = weights(count)
        keys, handles = self.points(y - y[0], offset, swell)
        # As pairs of reals, the product takes a quarter of the time.
        ends, arms = (np.ascontiguousarray(part).view(float) for part in (keys, handles - keys))
        return keys, (of_keys @ ends + of_handles @ arms).view(keys.dtype)


class Zooms(_Bent):
    def rounded(self) -> Self:
        return type(self)((np.floor(self.amount / _ALIKE) + 0.5) * _ALIKE)

    def points(self, y: Floats, offset: Floats, swell: Floats) -> tuple[Points, Points]:
        keys = np.exp(self.amount * y)
        return keys, keys * (1 + self.amount * offset)

    def miss(self, played: Points, wanted: Floats) -> Floats:
        return np.log(np.maximum(played.real, 1e-300)) / self.amount.real - wanted

    def error(
        self, y: Floats, offset: Floats, swell: Floats, wanted: Floats
    ) -> tuple[Floats, Floats, Floats]:
        keys, played = self._played(y, offset, swell, len(wanted))
        played = np.maximum(played, 1e-9 * keys.min(axis=0))  # A trial may dip below zero.
        return self.miss(played, wanted - y[0]), keys[:, None] / played, np.zeros((2, 1, 1))


class Arcs(_Bent):
    def rounded(self) -> Self:
        cell = self.amount / _ALIKE
        return type(self)((np.rint(cell.real) + 1j * (np.floor(cell.imag) + 0.5)) * _ALIKE)

    def most_swell(self) -> Floats:
        """This keeps a quaternion's length within about a tenth of 1, or less in a small turn."""
        return 0.5 * np.minimum(self.amount.imag, 1)

    def points(self, y: Floats, offset: Floats, swell: Floats) -> tuple[Points, Points]:
        keys = np.exp(self.amount * y)
        return keys, keys * (1 + self.amount * offset * (1 + 1j * swell))

    def miss(self, played: Points, wanted: Floats) -> Floats:
        angle = np.arctan2(played.imag, played.real) - wanted * self.amount.imag
        whole_turns = 2 * np.pi * np.rint(angle / (2 * np.pi))
        return (angle - whole_turns) / self.amount.imag

    def error(
        self, y: Floats, offset: Floats, swell: Floats, wanted: Floats
    ) -> tuple[Floats, Floats, Floats]:
        keys, played = self._played(y, offset, swell, len(wanted))
        # Moving a handle by z · amount · key turns the played point, as y, by Re(gain · z).
        gain = (keys * (self.amount / (1j * self.amount.imag)))[:, None] * (1 / (played + 1e-30))
        by_offset = gain.real - gain.imag * swell[:, None]
        return self.miss(played, wanted - y[0]), by_offset, gain.imag * -offset[:, None]


def plain(count: int) -> Bends:
    return Bends(np.zeros(count))


def by_kind(bend: Complexes) -> Iterator[tuple[Ints, Bends]]:
    """The rows that are plain, those that zoom and those that turn, each with their bends."""
    turns = bend.imag != 0
    for mask, bends in (
        (bend == 0, Bends(bend.real)),
        ((bend != 0) & ~turns, Zooms(bend.real)),
        (turns, Arcs(bend)),
    ):
        if mask.any():
            yield np.flatnonzero(mask), bends[mask]
