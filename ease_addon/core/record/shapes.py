"""The shape of a left segment, which is its ease from then on."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..rows import ranges
from .marks import MarkedKeys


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
