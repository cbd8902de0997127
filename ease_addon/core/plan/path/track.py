"""A path with its clock: the values of its channels at each share of the way."""

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...options import Ease
from .clock import SLACK, Clock, change, first_samples, in_time
from .length import choose_measure, moving, rounding
from .player import Player
from .run import Run

_LEAST_BEND = 1e-3  # A smaller change of slope, in ranges over the whole way, is no corner.
_RUSH, _NOTICED = 50, 0.1  # A speed in ranges over the whole way; a share of a range done faster.
_SNAP = 0.01  # A share of a range that is noticed if it takes no time at all.


class Track:
    """Some channels of a run, between two stops. Past either end the path runs straight on."""

    ranges: Floats  # (channels,): infinite for a channel that does not move.
    rounding: Floats  # (channels,): of 32-bit values as large as its own.
    corners: Floats  # The shares at which the path turns a corner or jumps.
    rushed: Mask  # (channels,): whether it moves while the lead rests.
    fastest: Floats  # (channels,): the own frame at which it does so most.

    def __init__(self, run: Run, channels: Ints, start: float, end: float, ease: Ease) -> None:
        # Where a channel has two keys on the last frame, the path arrives at the first of them.
        beyond = (np.roll(run.keys.frame, 1) >= end) & (np.diff(run.keys.channel, prepend=-1) == 0)
        keys = run.keys[~beyond]
        self.player = Player(keys.channels(channels))
        breaks = self.player.breaks(start, end)
        frames = first_samples(breaks)
        values = self.player(frames)
        self.ranges = np.where(moving(values), np.ptp(values, axis=1), np.inf)
        self.rounding = rounding(values)

        leads = run.leads[channels]
        if ease.across == "distance" and np.isfinite(self.ranges[leads]).any():
            measure = choose_measure(run, channels[leads], values[leads])
            lead = Player(keys.channels(measure.channels))
            # A copy lies in memory row by row, where NumPy is quicker with so few rows.
            self.clock = Clock(lambda at: measure.points(lead(at).copy()), breaks, ease.tolerance)
            carried = ~np.isin(channels, measure.channels)  # These have no say in the pace.
        else:
            self.clock = Clock(in_time, breaks, ease.tolerance)
            carried = np.zeros(len(channels), bool)

        changes = abs(np.diff(values))
        # An overshoot needs a finite slope. A vertical handle has none, and nor has a channel that
        # is carried along and still moves as the lead comes to rest.
        steepest = (changes.sum(axis=1) * np.where(carried, 2, 100))[:, None]
        first, last = self.clock.first_cells, self.clock.last_cells
        leaving, arriving = self._slopes(first, 0.0 * first), self._slopes(last, np.ones(len(last)))
        self._beyond = np.column_stack([leaving[:, 0], arriving[:, -1]]).clip(-steepest, steepest)
        self.corners = self._corners(leaving, arriving, end)

        # A carried channel is rushed where it changes much while the clock hardly advances.
        changes /= self.ranges[:, None]
        steps = np.diff(self.clock.share_at(frames))
        changes *= changes > _RUSH * steps
        noticed = (changes.sum(axis=1) > _NOTICED) | (changes @ (steps == 0) > _SNAP)
        self.rushed, self.fastest = carried & noticed, frames[changes.argmax(axis=1)]

    def values(self, shares: Floats) -> Floats:
        """(channels, n)."""
        clock = self.clock
        values = self.player(clock.own_frames(shares))
        if clock.duration.min() <= clock.instant:  # A jump with a length is crossed in a line.
            cell, along = clock.locate(shares)
            jumps = clock.duration[cell] <= clock.instant
            before, after = (self.player(each[cell[jumps]]) for each in (clock.first, clock.last))
            values[:, jumps] = before + (after - before) * along[jumps]
        if len(shares) and (shares.min() < 0 or shares.max() > 1):
            values += self._beyond[:, :1] * np.minimum(shares, 0)
            values += self._beyond[:, 1:] * np.maximum(shares - 1, 0)
        return values

    def slopes(self, shares: Floats) -> Floats:
        """(channels, n), by the share."""
        slopes = self._slopes(*self.clock.locate(shares))
        slopes[:, shares < -SLACK] = self._beyond[:, :1]
        slopes[:, shares > 1 + SLACK] = self._beyond[:, 1:]
        return slopes

    def _slopes(self, cell: Ints, along: Floats) -> Floats:
        low, high, step = self.clock.step_around(cell, along)
        return change(self.player, low, high) / step

    def _corners(self, leaving: Floats, arriving: Floats, end: float) -> Floats:
        """Given each leg's slopes at its two ends. The straight lines beyond count as legs too."""
        clock = self.clock
        starts, ends = clock.first[clock.first_cells], clock.last[clock.last_cells]
        jump = abs(change(self.player, ends, np.append(starts[1:], end)))
        jumps = np.append(False, (jump > 2 * self.rounding[:, None]).any(axis=0))
        before, after = np.hsplit(self._beyond, 2)
        bend = np.hstack([leaving, after]) - np.hstack([before, arriving])
        bends = (abs(bend) > _LEAST_BEND * self.ranges[:, None]).any(axis=0)
        return np.append(clock.start[clock.first_cells], 1)[jumps | bends]
