"""The best handle lengths for many candidate Bézier pieces at once.

A piece runs between two points of the easing, along its tangents there, so joins are smooth
and only two lengths are free. The error at parameter t is y(t) − easing(x(t)), which needs no
cubic solved, and Gauss-Newton minimises it.

A rotation is fitted as the plane curve exp(turn · progress), where `turn` is the logarithm of
the end quaternion over the start one in their common plane. The angle of that curve is what
plays once Blender has normalised the quaternion.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..keys import Array, Rows
from .playback import probes
from .target import Target

# The error has up to three local minima: even handles, and either one the longer.
_STARTS = np.array([[1 / 3, 1 / 3], [0.15, 0.55], [0.55, 0.15]])
_INWARD = np.array([1.0, -1.0])
COARSE, FINE = 9, 40  # Samples of a piece, for the search and for the final say.


@dataclass(frozen=True)
class Pieces(Rows):
    """Each field has a column for the start and one for the end, in easing coordinates."""

    x: Array
    y: Array
    run: Array  # A handle of length 1 reaches this far along x, into the piece,
    rise: Array  # and this far along y.
    shortest: Array  # No handle reaches less far along x than this.
    low: Array  # Bounds of the lengths.
    high: Array

    @classmethod
    def between(
        cls, x: Array, y: Array, slope: Array, vertical: Array, shortest: float, monotone: bool
    ) -> "Pieces":
        width, height = x[:, 1:] - x[:, :1], abs(y[:, 1:] - y[:, :1])
        run = np.where(vertical, 0.0, width)
        rise = np.where(vertical, np.sign(slope) * height, slope * width) * _INWARD
        high = np.where(vertical, 4.0, 1.0)
        if monotone:  # A piece whose handles stay between its end values cannot overshoot.
            high = height / np.maximum(abs(rise), height + 1e-300)
            high[rise == 0] = 1
        low = np.minimum(np.where(vertical, 0.0, shortest / width), high)
        return cls(x, y, run, rise, np.full(x.shape, shortest), low, high)

    def handles(self, lengths: Array) -> tuple[Array, Array]:
        """How far each handle reaches into the piece along x, and its offset in y."""
        return np.maximum(lengths * self.run, self.shortest), lengths * self.rise

    def residuals(
        self, lengths: Array, target: Target, turn: Array | complex, samples: int
    ) -> tuple[Array, Array, Array]:
        """The error at each sample, and its derivatives by the two lengths."""
        weights = probes(samples)[1]
        reach, offset = self.handles(lengths)
        ends, inner = weights[::2] + weights[1::2], weights[1:3]
        wanted, slope = target(self.x @ ends + (reach * _INWARD) @ inner)
        rise_a, rise_b = self.rise[:, :1], self.rise[:, 1:]
        if isinstance(turn, np.ndarray) or turn:
            keys = np.exp(turn * (self.y - self.y[:, :1]))
            point = keys @ ends + (keys * turn * offset) @ inner
            played = self.y[:, :1] + np.arctan2(point.imag, point.real) / turn.imag
            gain = turn / turn.imag / (point + 1e-30)
            rise_a, rise_b = rise_a * gain.imag, rise_b * (gain * keys[:, 1:]).imag
        else:
            played = self.y @ ends + offset @ inner
        by_a = (rise_a - slope * self.run[:, :1]) * inner[0]
        by_b = (rise_b + slope * self.run[:, 1:]) * inner[1]
        return played - wanted, by_a, by_b

    def clip(self, lengths: Array) -> Array:
        return np.minimum(np.maximum(lengths, self.low), self.high)

    def error(self, lengths: Array, target: Target, turn: complex, samples: int) -> Array:
        return abs(self.residuals(lengths, target, turn, samples)[0]).max(axis=1)


def search(
    pieces: Pieces, guess: Array | None, target: Target, turn: complex, budget: float
) -> tuple[Array, Array]:
    """Lengths and their errors. Work on a piece stops once it is good enough, or hopeless."""
    best = pieces.clip(_STARTS[0] if guess is None else guess)
    if guess is None:
        least = pieces.error(best, target, turn, COARSE)
        owner = np.repeat(np.flatnonzero(least > budget), len(_STARTS))
        trial = pieces[owner]
        lengths = trial.clip(np.resize(_STARTS, (len(owner), 2)))
    else:
        least, owner = np.full(len(pieces), np.inf), np.arange(len(pieces))
        trial, lengths = pieces, best.copy()
    for hopeless in (np.inf, 300, 30, 10, 4, 2, 0) if guess is None else (300, 10, 3, 0):
        error, by_a, by_b = trial.residuals(lengths, target, turn, COARSE)
        worst = abs(error).max(axis=1)
        np.minimum.at(least, owner, worst)
        record = worst == least[owner]
        best[owner[record]] = lengths[record]
        going = np.flatnonzero((least[owner] > budget) & (worst < hopeless * budget))
        if not len(going):
            break
        owner, trial = owner[going], trial[going]
        lengths = _step(trial, lengths[going], error[going], by_a[going], by_b[going], 1.0)
    return best, least


def polish(
    pieces: Pieces,
    lengths: Array,
    target: Target,
    turn: Array | complex,
    samples: int = FINE,
    steps: int = 4,
) -> tuple[Array, Array]:
    """Lower the worst error. `turn` is one for all, or a column with a row for each piece."""
    best, least = lengths.copy(), np.full(len(pieces), np.inf)
    weight: Array | float = 1.0
    for left in range(steps, -1, -1):
        error, by_a, by_b = pieces.residuals(lengths, target, turn, samples)
        worst = abs(error).max(axis=1)
        better = worst < least - 1e-9  # Even handles stay even where they are exact.
        best[better], least[better] = lengths[better], worst[better]
        if left:
            lengths = _step(pieces, lengths, error, by_a, by_b, weight)
            weight = reweigh(weight, error, worst[:, None])
    return best, least


def reweigh(weight: Array | float, error: Array, worst: Any) -> Array:
    """Lawson's rule: weigh large errors more, and least squares nears the least worst error."""
    return weight * (abs(error) / (worst + 1e-300) + 0.01)


def _step(
    pieces: Pieces, lengths: Array, error: Array, by_a: Array, by_b: Array, weight: Array | float
) -> Array:
    """One Gauss-Newton step, kept short and within bounds."""
    wa, wb, ones = by_a * weight, by_b * weight, np.ones(error.shape[1])
    aa, ab, bb = (wa * by_a) @ ones, (wa * by_b) @ ones, (wb * by_b) @ ones
    ae, be = (wa * error) @ ones, (wb * error) @ ones
    damping = 1e-9 * (aa + bb) + 1e-60
    aa, bb = aa + damping, bb + damping
    low, high = np.maximum(pieces.low - lengths, -0.2), np.minimum(pieces.high - lengths, 0.2)
    # Where one length meets a bound, the other is solved again for what that left.
    da = np.minimum(np.maximum((ab * be - bb * ae) / (aa * bb - ab * ab), low[:, 0]), high[:, 0])
    db = np.minimum(np.maximum(-(be + ab * da) / bb, low[:, 1]), high[:, 1])
    da = np.minimum(np.maximum(-(ae + ab * db) / aa, low[:, 0]), high[:, 0])
    return lengths + np.array([da, db]).T
