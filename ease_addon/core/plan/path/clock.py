"""A clock says which of a path's own frames has been reached at each share of the way.

Across time the way is the frames themselves. Across distance it is the length that the lead
covers. The clock is a table of straight cells, so fine that the error does not show. A pause has
no length, and so no cell: the clock jumps over it.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints
from ...rows import ranges

SLACK = 1e-13  # A share counts as reached from this far below.
STRAY = 1 / 50  # Of the tolerance: how far the table may stray from the path.

Points = Callable[[Floats], Floats]  # From own frames (n,) to where the lead is, (dimensions, n).

# The first samples between two breaks. Those close to the ends give the slopes there.
_FIRST_SAMPLES = np.concatenate([[1e-5, 1e-3], np.arange(1, 16) / 16, [1 - 1e-3, 1 - 1e-5]])
_ROUNDS, _MOST_PARTS, _MOST_SAMPLES = 8, 256, 200_000
_WIDEST_STEP = 1e-4  # Of the frames: how far to either side a slope is measured.


def first_samples(breaks: Floats) -> Floats:
    """Own frames that show the rough shape of curves which change their formula at `breaks`."""
    beside, width = _instant(breaks) / 2, np.diff(breaks)[:, None]
    inside = breaks[:-1, None] + width * _FIRST_SAMPLES
    return np.unique(np.concatenate([breaks, breaks[:-1] + beside, breaks[1:] - beside, *inside]))


def in_time(frames: Floats) -> Floats:
    """The points of a way that is measured in frames."""
    return frames[None]


def change(points: Points, before: Floats, after: Floats) -> Floats:
    """From each of the frames `before` to the one in `after`. One call is quicker than two."""
    both = points(np.append(before, after))
    return both[:, len(before) :] - both[:, : len(before)]


class Clock:
    """Cell n starts at the share `start[n]`, and lasts from `first[n]` to `last[n]` in own frames.

    Cells that follow one another with no break, pause or cusp between them form a *leg*.
    """

    def __init__(self, points: Points, breaks: Floats, tolerance: float) -> None:
        frame, self.instant = first_samples(breaks), _instant(breaks)
        if not _steps(frame, points(frame), self.instant).any():  # It moves by jumps alone.
            points = in_time
        for _ in range(_ROUNDS):
            place = points(frame)
            steps = _steps(frame, place, self.instant)
            sampled, frame = frame, _divided(frame, _parts(frame, place, steps, breaks, tolerance))
            if not len(sampled) < len(frame) <= _MOST_SAMPLES + 8 * len(sampled):
                break
        way = np.append(0, np.cumsum(steps))
        self._points, self._length = points, way[-1]
        self._frame, self._share = sampled, way / way[-1]

        cells = np.flatnonzero(steps)
        self.start, self._width = self._share[cells], steps[cells] / way[-1]
        self.first, self.last = sampled[cells], sampled[cells + 1]
        self.duration = self.last - self.first
        heading = np.diff(place)[:, cells] / steps[cells]
        smooth = (np.diff(cells) == 1) & ((heading[:, :-1] * heading[:, 1:]).sum(axis=0) > 0.5)
        lasting = self.duration > self.instant
        opens = np.append(True, ~(smooth & lasting[:-1] & lasting[1:]))
        self.first_cells = np.flatnonzero(opens)
        self.last_cells = np.flatnonzero(np.roll(opens, -1))
        self._leg = np.cumsum(opens) - 1

    def share_at(self, own_frames: Floats) -> Floats:
        return np.interp(own_frames, self._frame, self._share)

    def locate(self, shares: Floats) -> tuple[Ints, Floats]:
        """The cell of each share, and how far along it the share lies, from 0 to 1."""
        cell = self.start[1:].searchsorted(shares + SLACK, side="right")
        return cell, ((shares - self.start[cell]) / self._width[cell]).clip(0, 1)

    def own_frames(self, shares: Floats) -> Floats:
        """A pause is over as soon as its share is reached, even one at the very end."""
        cell, along = self.locate(shares)
        frames = self.first[cell] + self.duration[cell] * along
        return np.where(shares + SLACK >= 1, self._frame[-1], frames)

    def step_around(self, cell: Ints, along: Floats) -> tuple[Floats, Floats, Floats]:
        """A short step within the leg, to measure slopes on: its two own frames, and its share."""
        first, width, leg = self.first[cell], self.duration[cell], self._leg[cell]
        reach = np.minimum(width, _WIDEST_STEP * (self._frame[-1] - self._frame[0]))
        low = np.maximum(first + width * along - reach, self.first[self.first_cells[leg]])
        high = np.minimum(first + width * along + reach, self.last[self.last_cells[leg]])
        step = np.linalg.norm(change(self._points, low, high), axis=0) / self._length
        return low, high, np.maximum(step, SLACK)


def _instant(breaks: Floats) -> float:
    """A change within so few frames is a jump, not a slope."""
    return max(2e-10, 16 * float(np.spacing(abs(breaks).max())))


def _steps(frame: Floats, place: Floats, instant: float) -> Floats:
    """The length of each cell. A jump has none, but for the small one that ends an Elastic."""
    steps = np.linalg.norm(np.diff(place), axis=0)
    small = (steps > 1e-5 * steps.sum()) & (steps < 1e-2 * steps.sum())
    steps *= (np.diff(frame) > instant) | small
    return steps * (steps > SLACK * steps.sum())


def _parts(frame: Floats, place: Floats, steps: Floats, breaks: Floats, tolerance: float) -> Ints:
    """Into how many parts each cell must be cut, for the table to be true enough."""
    width, instant = np.diff(frame), _instant(breaks)
    width *= width > instant
    off_path = _stray(np.diff(place) / np.ptp(place, axis=1).max(), width)
    # Being early or late shows in every channel, which may cross its range between two breaks.
    between_breaks = np.diff(breaks)[breaks[1:-1].searchsorted(frame[:-1], side="right")]
    off_time = np.minimum(_stray(width[None], steps), width) / between_breaks
    excess = np.maximum(off_path, off_time) / (STRAY * tolerance)
    parts = np.where(excess > 1, np.ceil(1.2 * np.sqrt(excess)), 1)
    return np.minimum(parts, np.ceil(2 * width / instant)).clip(1, _MOST_PARTS).astype(int)


def _stray(changes: Floats, width: Floats) -> Floats:
    """How far the worst row bends away from each straight cell, judged by the cells beside it."""
    solid = width > 0
    safe = np.where(solid, width, 1)
    bend = abs(np.diff(changes / safe)).max(axis=0) / (safe[:-1] + safe[1:])
    bend = np.concatenate([[0], bend * (solid[:-1] & solid[1:]), [0]])
    return np.maximum(bend[:-1], bend[1:]) * width**2 / 4


def _divided(frame: Floats, parts: Ints) -> Floats:
    """The frames with each cell cut into its number of equal parts."""
    cell, number = np.repeat(np.arange(len(parts)), parts), ranges(0 * parts, parts)
    return np.append(frame[cell] + (np.diff(frame) / parts)[cell] * number, frame[-1])
