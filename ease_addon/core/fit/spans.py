"""The stretches of frames that a curve is fitted to, with the limits that Blender sets on each."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..rows import Rows
from . import playback


@dataclass(frozen=True)
class Spans(Rows):
    """A row for each span. All fields are in frames, but for `subframes`."""

    start: Floats  # Where progress is 0,
    end: Floats  # and where it is 1.
    first: Floats  # The end keys: on `start` and `end`, or a sliver away where no key can be.
    last: Floats
    shortest: Floats  # The shortest handle that Blender keeps, once rounded.
    gap: Floats  # The least distance between keys.
    subframes: Mask  # Few keys matter more here than whole frames.

    @classmethod
    def of(cls, start: Floats, end: Floats, free: Mask | bool = False) -> "Spans":
        """Spans whose end keys are on their ends."""
        return cls.between_keys(start, end, start, end, free)

    @classmethod
    def between_keys(
        cls, start: Floats, end: Floats, first: Floats, last: Floats, free: Mask | bool
    ) -> "Spans":
        """Those with an end on a subframe, and those marked `free`, may have keys on subframes."""
        # One minimum for the first few hundred frames, so that they share their fits.
        shortest = playback.SHORTEST_HANDLE + np.maximum(playback.grain(first, last), 2.0**-15)
        subframes = free | (start % 1 != 0) | (end % 1 != 0)
        return cls(start, end, first, last, shortest, playback.closest_keys(first, last), subframes)

    @property
    def length(self) -> Floats:
        return self.end - self.start

    def progress(self, span: Ints, frame: Floats) -> Floats:
        return (frame - self.start[span]) / self.length[span]

    def from_zero(self, length: Floats) -> "Spans":
        """Spans from frame 0 with these lengths, and the same limits."""
        zero = np.zeros(len(length))
        return Spans(zero, length, zero, length, self.shortest, self.gap, self.subframes)
