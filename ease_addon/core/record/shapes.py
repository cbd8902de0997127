"""The shape of a left segment, which is its ease from then on."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..options import Ease
from ..rows import ranges
from .marks import MarkedKeys


@dataclass(frozen=True)
class ShapedEase(Ease):
    """The ease of a left segment while it is muted, and has no keys to hold its shape."""

    # For each key: its place, its left and right handles, and its interpolation.
    shape: tuple[tuple[float, ...], ...] = ()

    @classmethod
    def of(cls, ease: Ease, keys: MarkedKeys) -> Self:
        """`keys` are those of the segment, from end to end."""
        rows = np.column_stack([keys.co, keys.handle_left, keys.handle_right, keys.interpolation])
        return cls(**vars(ease), shape=tuple(map(tuple, rows.tolist())))

    def named(self) -> Ease:
        return Ease(**{name: getattr(self, name) for name in Ease.__dataclass_fields__})


@dataclass(frozen=True)
class Shapes:
    """Shapes that are to be stretched to some segments. `keys` has a channel for each."""

    starts: Ints
    keys: MarkedKeys
    turned: Mask  # It is to play backwards.
    level_scale: Floats  # By how much its values are scaled, if its ends are level.

    @classmethod
    def none(cls) -> Self:
        return cls(np.zeros(0, int), MarkedKeys.zeros([]), np.zeros(0, bool), np.zeros(0))

    @classmethod
    def recorded(
        cls, starts: Ints, source: MarkedKeys, ends: tuple[Ints, Ints], level_scale: Floats
    ) -> Self:
        """`ends` has the rows in `source` of each segment's present first and last key."""
        first, counts = np.minimum(*ends), abs(ends[1] - ends[0]) + 1
        channel = np.repeat(np.arange(len(starts)), counts)
        keys = replace(source[ranges(first, counts)], channel=channel, channel_count=len(starts))
        return cls(starts, keys, ends[0] > ends[1], level_scale)

    @classmethod
    def muted(cls, starts: Ints, eases: list[ShapedEase]) -> Self:
        keys = MarkedKeys.zeros([len(ease.shape) for ease in eases])
        rows = np.array([row for ease in eases for row in ease.shape]).reshape(-1, 7)
        keys.co[:], keys.handle_left[:], keys.handle_right[:] = np.hsplit(rows[:, :6], 3)
        keys.interpolation[:] = rows[:, 6]
        return cls(starts, keys, np.zeros(len(eases), bool), np.ones(len(eases)))
