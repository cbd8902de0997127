"""A path with an easing on it: what the channels are to play from one stop to the next."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...arrays import Floats, Ints
from ...easing import Easing
from ...easing.outline import first_true
from ...fit.playback import closest_keys
from ...fit.wanted import BESIDE, STEEPEST
from ...options import Ease
from .clock import SLACK
from .run import Run
from .track import Track

_SEARCH_CELLS = 2048  # Several to each swing of the liveliest spring.


@dataclass(frozen=True, eq=False)
class Move:
    """Progress, `x`, runs from 0 at the frame `start` to 1 at `end`."""

    start: float
    end: float
    channels: Ints
    track: Track
    easing: Easing

    @property
    def length(self) -> float:
        return self.end - self.start

    @cached_property
    def gap(self) -> float:
        """The least progress between two keys."""
        return float(closest_keys(np.array(self.start), np.array(self.end))) / self.length

    def progress(self, frames: Floats) -> Floats:
        return (frames - self.start) / self.length

    def frames(self, x: Floats) -> Floats:
        """As Blender stores them. The first rounding makes a frame of 1e-12 into 0."""
        frames = np.round(self.start + x * self.length, 7).astype(np.float32).astype(float)
        return np.where(x <= 0, self.start, np.where(x >= 1, self.end, frames))

    def values(self, x: Floats) -> Floats:
        """(channels, n)."""
        return self.track.values(self.easing(x))

    def slopes(self, x: Floats) -> Floats:
        """(channels, n), by the progress."""
        return self.track.slopes(self.easing(x)) * self.speed(x)

    def speed(self, x: Floats) -> Floats:
        """The easing's slope, finite even at a vertical tangent."""
        return self.easing.derivative(x).clip(-STEEPEST, STEEPEST)

    def crossings(self, shares: Floats) -> tuple[Ints, Floats]:
        """Each time the move passes one of the shares, either way: which one, and the progress.

        They are in order of share, then time. A share reached from the outset is passed at 0.
        """
        breaks = np.array(self.easing.breaks())
        x = np.linspace(0, 1, _SEARCH_CELLS + 1)
        x = np.unique(np.concatenate([x, breaks - BESIDE, breaks, breaks + BESIDE]).clip(0, 1))
        reached = self.easing(x) + SLACK >= shares[:, None]
        which, after = np.nonzero(np.diff(reached, prepend=False))

        def passed(trials: Floats) -> Floats:
            beyond = self.easing(trials) + SLACK >= shares[which, None]
            return beyond == reached[which, after, None]

        return which, first_true(passed, x[np.maximum(after - 1, 0)], x[after])


def moves(run: Run, ease: Ease) -> list[Move]:
    """A move between each two stops, of the channels that have a part in it."""
    frame, found = run.keys.frame, []
    for start, end in pairwise(run.stops.tolist()):
        overlaps = run.taken & (frame < end) & (np.roll(frame, -1) > start)
        if overlaps.any():
            channels = np.flatnonzero(run.keys.channels_with(overlaps))
            track = Track(run, channels, start, end, ease)
            found.append(Move(start, end, channels, track, ease.easing))
    return found
