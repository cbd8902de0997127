"""A path as a table of its values against the share of the way covered.

The share is of the path's own frames across time, and of its length across distance. The table
is a chain of straight cells, so fine that it stands in for the path. A pause has no length, and
so no cell: whatever else changes during one becomes a jump.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...rows import ranges
from .curves import Curves
from .length import Measure, choose_measure, moving, rounding
from .run import Run

SLACK = 1e-13  # A share counts as reached from this far below.
STRAY = 1 / 50  # Of the tolerance: how far the table may stray from the path.

# The first samples between two breaks. Those close to the ends give the slopes there.
_FIRST_SAMPLES = np.concatenate([[1e-5, 1e-3], np.arange(1, 16) / 16, [1 - 1e-3, 1 - 1e-5]])
_ROUNDS, _MOST_PARTS, _MOST_SAMPLES = 8, 256, 200_000
_LEAST_BEND = 1e-3  # A smaller change of slope, in ranges over the whole way, is no corner.
_RUSH, _NOTICED = 50, 0.1  # A speed in ranges over the whole way; a share of a range done faster.


@dataclass(frozen=True, eq=False)
class Track:
    """The path of some channels between two stops. One more cell lies past its end."""

    sampled_frame: Floats  # Own frames, with every key among them,
    sampled_share: Floats  # and the share covered at each.
    ranges: Floats  # (channels,): infinite for a channel that does not move.
    rounding: Floats  # (channels,): of 32-bit values as large as its own.
    start: Floats  # (cells,): the share at which each cell starts.
    width: Floats
    value: Floats  # (2, channels + 1, cells): at the start, and the change; last, the own frame.
    slope: Floats  # (2, channels, cells), likewise.
    beyond: Floats  # (channels, 2): the slopes before the start and after the end.
    corners: Floats  # The shares at which the path turns a corner or jumps.
    rushed: Floats  # (channels,): an own frame where it moves while the path rests; else NaN.

    @classmethod
    def of(
        cls, run: Run, curves: Curves, channels: Ints, breaks: Floats, across: str, tolerance: float
    ) -> "Track":
        # Samples this close beside each break tell a jump there from a slope.
        beside = max(1e-10, 8 * float(np.spacing(abs(breaks).max())))
        inside = breaks[:-1, None] + np.diff(breaks)[:, None] * _FIRST_SAMPLES
        frame = np.concatenate([breaks, breaks[:-1] + beside, breaks[1:] - beside, inside.ravel()])
        frame = np.unique(frame)
        values, measure = curves(channels, frame), None
        if across == "distance" and moving(values).any():
            measure = choose_measure(run, channels, values)
        for _ in range(_ROUNDS):
            parts = _parts(frame, values, measure, 2 * beside, tolerance * STRAY)
            if not len(frame) <= parts.sum() <= _MOST_SAMPLES + 8 * len(frame):
                break
            frame, values = _divided(frame, values, parts, curves, channels)
        return _tabulate(frame, values, measure, 2 * beside)

    def share_at(self, own_frames: Floats) -> Floats:
        return np.interp(own_frames, self.sampled_frame, self.sampled_share)

    def values(self, shares: Floats) -> Floats:
        """(channels, n). Past either end the path runs straight on."""
        values = self._look_up(self.value[:, :-1], shares)
        if len(shares) and (shares.min() < 0 or shares.max() > 1):
            values += self.beyond[:, :1] * np.minimum(shares, 0)
            values += self.beyond[:, 1:] * np.maximum(shares - 1, 0)
        return values

    def slopes(self, shares: Floats) -> Floats:
        """(channels, n), by the share."""
        return np.where(shares < -SLACK, self.beyond[:, :1], self._look_up(self.slope, shares))

    def own_frames(self, shares: Floats) -> Floats:
        return self._look_up(self.value[:, -1:], shares)[0]

    def _look_up(self, table: Floats, shares: Floats) -> Floats:
        cell = self.start[1:].searchsorted(shares + SLACK, side="right")
        along = ((shares - self.start[cell]) / self.width[cell]).clip(0, 1)
        return table[0].take(cell, axis=1) + table[1].take(cell, axis=1) * along


def _scales(values: Floats) -> Floats:
    """Each row's range, as a column; infinite for a row that does not move."""
    return np.where(moving(values), np.ptp(values, axis=1), np.inf)[:, None]


def _steps(
    frame: Floats, values: Floats, measure: Measure | None, narrowest: float
) -> tuple[Floats, Floats]:
    """The points on which the way is measured, and the share of it in each cell."""
    points = measure.points(values[measure.channels]) if measure else frame[None]
    steps = np.linalg.norm(np.diff(points), axis=0)
    # A jump has no length, but for the small one that ends an Elastic segment.
    small = (steps > 1e-5 * steps.sum()) & (steps < 1e-2 * steps.sum())
    steps *= (np.diff(frame) > narrowest) | small
    if measure and not steps.any():  # It moves by jumps alone.
        return _steps(frame, values, None, narrowest)
    steps *= steps > SLACK * steps.sum()
    return points, steps / steps.sum()


def _parts(
    frame: Floats, values: Floats, measure: Measure | None, narrowest: float, allowed: float
) -> Ints:
    """Into how many parts each cell must be cut, to stray no more than `allowed` of a range."""
    width = np.diff(frame)
    width *= width > narrowest
    changes = np.diff(values) / _scales(values)
    stray = _stray(changes, width)
    if measure:
        points, steps = _steps(frame, values, measure, narrowest)
        by_share = np.minimum(_stray(changes, steps), abs(changes).max(axis=0))
        # Even channels that run straight turn a rotation along an arc.
        arcs = _stray(np.diff(points) / np.ptp(points, axis=1).max(), width)
        stray = np.max([stray, by_share, arcs], axis=0)
    parts = np.where(stray > allowed, np.ceil(1.2 * np.sqrt(stray / allowed)), 1)
    return np.minimum(parts, np.ceil(2 * width / narrowest)).clip(1, _MOST_PARTS).astype(int)


def _stray(changes: Floats, width: Floats) -> Floats:
    """How far the worst row bends away from each straight cell, judged by the cells beside it."""
    solid = width > 0
    safe = np.where(solid, width, 1)
    bend = abs(np.diff(changes / safe)).max(axis=0) / (safe[:-1] + safe[1:])
    bend = np.concatenate([[0], bend * (solid[:-1] & solid[1:]), [0]])
    return np.maximum(bend[:-1], bend[1:]) * width**2 / 4


def _divided(
    frame: Floats, values: Floats, parts: Ints, curves: Curves, channels: Ints
) -> tuple[Floats, Floats]:
    """The samples with each cell cut into its number of equal parts."""
    parts = np.append(parts, 1)
    cell, number = np.repeat(np.arange(len(parts)), parts), ranges(0 * parts, parts)
    frame = frame[cell] + (np.diff(frame, append=frame[-1]) / parts)[cell] * number
    values, new = values.take(cell, axis=1), np.flatnonzero(number)
    values[:, new] = curves(channels, frame[new])
    return frame, values


def _tabulate(frame: Floats, values: Floats, measure: Measure | None, narrowest: float) -> Track:
    points, steps = _steps(frame, values, measure, narrowest)
    share = np.append(0, np.cumsum(steps))
    share /= share[-1]
    cells = np.flatnonzero(steps)
    width, samples = steps[cells], np.vstack([values, frame])
    first, change = samples.take(cells, axis=1), np.diff(samples).take(cells, axis=1)

    heading = np.diff(points).take(cells, axis=1)
    heading /= np.linalg.norm(heading, axis=0)
    smooth = (np.diff(cells) == 1) & ((heading[:, :-1] * heading[:, 1:]).sum(axis=0) > 0.5)
    smooth &= np.minimum(change[-1, :-1], change[-1, 1:]) > narrowest
    leaving, arriving = _slopes(change[:-1] / width, width, smooth)
    # An overshoot needs a finite slope. A vertical handle has none, and nor has a channel that
    # is not measured and still moves as the path comes to rest.
    steepest = 2 * abs(change[:-1]).sum(axis=1, keepdims=True)
    steepest[measure.channels if measure else slice(None)] *= 50
    beyond = np.column_stack([leaving[:, 0], arriving[:, -1]]).clip(-steepest, steepest)
    onward = beyond[:, 1]
    leaving = np.column_stack([leaving, onward])
    first = np.column_stack([first, samples[:, -1]])

    scale, noise = _scales(values), rounding(values)
    jump = abs(first[:-1, 1:] - first[:-1, :-1] - change[:-1]) > 2 * noise[:, None]
    bend = abs(leaving[:, 1:] - arriving) > _LEAST_BEND * scale
    start, changes = np.append(share[cells], 1), abs(np.diff(values)) / scale
    changes *= changes > _RUSH * steps
    rushed = (changes.sum(axis=1) > _NOTICED) & (~measure.channels if measure else False)
    return Track(
        frame,
        share,
        scale[:, 0],
        noise,
        start,
        np.append(width, 1),
        np.array([first, np.column_stack([change, np.zeros(len(change))])]),
        np.array([leaving, np.column_stack([arriving, onward]) - leaving]),
        beyond,
        start[np.append((beyond[:, 0] != leaving[:, 0]).any(), (jump | bend).any(axis=0))],
        np.where(rushed, frame[changes.argmax(axis=1)], np.nan),
    )


def _slopes(chord: Floats, width: Floats, smooth: Mask) -> tuple[Floats, Floats]:
    """Each cell's slopes at its start and end: those of a parabola, where cells join smoothly."""
    bend = np.diff(chord) * (smooth / (width[:-1] + width[1:]))
    leaving, arriving = chord.copy(), chord.copy()
    leaving[:, 1:] -= bend * width[1:]
    arriving[:, :-1] += bend * width[:-1]
    return leaving, arriving
