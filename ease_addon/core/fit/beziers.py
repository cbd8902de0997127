"""The best handle lengths for many Bézier pieces at once.

A piece runs between two points of the wanted curve, along its tangents there, so joins are smooth
and only two lengths are free. The error at parameter t is y(t) − wanted(x(t)), which needs no
cubic solved, and Gauss-Newton minimises it.

Arrays here have a column for each piece, which keeps NumPy's inner loops long.
"""

import numpy as np

from ..arrays import Floats, Ints
from .bends import Bends
from .playback import weights
from .wanted import Lookup

# The error has up to three local minima: even handles, and either one the longer.
_STARTS = np.array([[1 / 3, 0.15, 0.55], [1 / 3, 0.55, 0.15]])
# A trial is given up if its error is over this many budgets: at its start, and after each step.
_HOPELESS = np.array([np.inf, 300, 30, 10, 4, 2, 0])
_BLOCK = 3000  # Pieces searched at a time, which bounds the memory.
INWARD = np.array([[1.0], [-1.0]])  # The direction in time of the first handle, and of the second.
COARSE, FINE = 9, 40  # Samples of a piece, for the search and for the final say.


def clamp(x: Floats, low: Floats, high: Floats) -> Floats:
    """`np.clip` for inner loops: on small arrays its checks cost more than its work."""
    return np.minimum(np.maximum(x, low), high)


class Beziers:
    """Pieces whose keys and handles' directions are fixed, and whose handles' lengths are sought.

    Each field is (2, n): for the start and for the end of each piece. They are views of the one
    array `packed`, so that taking some pieces is a single step.
    """

    FIELDS = 8

    def __init__(self, packed: Floats, bends: Bends) -> None:
        self.packed, self.bends = packed, bends
        self.x, self.y = packed[:2]  # The key: its place in a `Lookup`, and its value.
        self.run, self.rise = packed[2:4]  # A handle of length 1: inward along x, and along y.
        self.low, self.high = packed[4:6]  # The bounds on a length.
        self.shortest = packed[6]  # Blender's shortest handle, along x.
        self.swell = packed[7]  # See the module `bends`.

    def __len__(self) -> int:
        return self.packed.shape[2]

    def take(self, pieces: Ints) -> "Beziers":
        return Beziers(self.packed.take(pieces, axis=2), self.bends[pieces])

    def clip(self, lengths: Floats) -> Floats:
        return clamp(lengths, self.low, self.high)

    def handles(self, lengths: Floats) -> tuple[Floats, Floats]:
        """How far each handle reaches into the piece along x, and its offset in y."""
        return np.maximum(lengths * self.run, self.shortest), lengths * self.rise

    def residuals(
        self, lengths: Floats, lookup: Lookup, samples: int
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The error, (samples, n), and its derivatives by the lengths, (2, samples, n).

        Two more follow: its derivatives by the offsets and by the swells, as in `Bends.error`.
        """
        (reach, offset), (of_keys, of_handles) = self.handles(lengths), weights(samples)
        wanted, slope = lookup(of_keys @ self.x + of_handles @ (reach * INWARD))
        error, by_offset, by_swell = self.bends.error(self.y, offset, self.swell, wanted)
        by_length = by_offset * self.rise[:, None] - slope * (self.run * INWARD)[:, None]
        by_length *= of_handles.T[..., None]
        return error, by_length, by_offset, by_swell


def search(
    pieces: Beziers, lookup: Lookup, budget: float, head_start: int = 1
) -> tuple[Floats, Floats]:
    """Each piece's lengths, from scratch, and its error. It stops once within `budget`.

    Even handles are tried `head_start` times before the other starts join in. That saves work,
    since they serve most pieces, but may settle for a local minimum that is not the lowest.
    """
    if (count := len(pieces)) > _BLOCK:
        blocks = np.array_split(np.arange(count), -(-count // _BLOCK))
        parts = [search(pieces.take(block), lookup, budget, head_start) for block in blocks]
        return np.hstack([part[0] for part in parts]), np.hstack([part[1] for part in parts])
    # Trial number s · count + p is piece p from start s. These two hold each trial's best so far.
    best, least = _STARTS.repeat(count, axis=1), np.full(3 * count, np.inf)
    trials, lengths, unmet = np.arange(count), best[:, :count], np.ones(count, bool)
    for step in range(head_start + len(_HOPELESS)):
        if step == head_start:
            late = count + np.flatnonzero(np.tile(unmet, 2))
            trials, lengths = np.append(trials, late), np.hstack([lengths, best[:, late]])
        if not len(trials):
            continue
        tried = pieces.take(trials % count)
        lengths = tried.clip(lengths)
        error, by_length, *_ = tried.residuals(lengths, lookup, COARSE)
        worst = abs(error).max(axis=0)
        better = (worst <= least[trials]).nonzero()[0]
        least[trials[better]], best[:, trials[better]] = worst[better], lengths[:, better]
        unmet = least.reshape(3, count).min(axis=0) > budget
        hopeless = _HOPELESS[step - head_start * (trials >= count)] * budget
        going = (unmet[trials % count] & (worst < hopeless)).nonzero()[0]
        if len(going):
            lengths = _step(tried, lengths, error, by_length, by_length)
        trials, lengths = trials[going], lengths.take(going, axis=1)
    winner = least.reshape(3, count).argmin(axis=0) * count + np.arange(count)
    return best[:, winner], least[winner]


def polish(
    pieces: Beziers, lengths: Floats, lookup: Lookup, samples: int, steps: int, enough: float = 0
) -> tuple[Floats, Floats]:
    """Lengths near to these with a lower worst error, and that error. It stops at `enough`."""
    best, least, rows = lengths.copy(), np.full(len(pieces), np.inf), np.arange(len(pieces))
    weight: Floats = np.ones((samples, len(pieces)))
    for step in range(steps + 1):
        error, by_length, *_ = pieces.residuals(lengths, lookup, samples)
        worst = abs(error).max(axis=0)
        better = worst < least[rows] - 1e-9  # Even handles stay even where they are exact.
        best[:, rows[better]], least[rows[better]] = lengths[:, better], worst[better]
        going = (worst > enough).nonzero()[0]
        if step == steps or not len(going):
            break
        lengths = _step(pieces, lengths, error, by_length, by_length * weight)
        weight = reweigh(weight, error, worst)
        if len(going) < len(rows):
            rows, pieces = rows[going], pieces.take(going)
            lengths, weight = lengths.take(going, axis=1), weight.take(going, axis=1)
    return best, least


def reweigh(weight: Floats, error: Floats, worst: Floats) -> Floats:
    """Lawson's rule: weigh large errors more, and least squares nears the least worst error."""
    return weight * (abs(error) / (worst + 1e-300) + 0.01)


def _step(
    pieces: Beziers, lengths: Floats, error: Floats, by_length: Floats, weighted: Floats
) -> Floats:
    """The lengths after one Gauss-Newton step (da, db), kept short and within bounds.

    With a and b for the derivatives by the two lengths, e for the error, and products summed over
    the samples, it solves aa·da + ab·db = −ae and ab·da + bb·db = −be for each piece.
    """
    squares = np.einsum("ksn,ksn->kn", weighted, by_length)
    ab = np.einsum("sn,sn->n", weighted[0], by_length[1])
    ae, be = np.einsum("ksn,sn->kn", weighted, error)
    aa, bb = squares + (1e-9 * (squares[0] + squares[1]) + 1e-60)  # Raised, so never singular.
    low, high = np.maximum(pieces.low - lengths, -0.2), np.minimum(pieces.high - lengths, 0.2)
    # Where one length meets a bound, the other is solved again for what that left.
    da = clamp((ab * be - bb * ae) / (aa * bb - ab * ab), low[0], high[0])
    db = clamp(-(be + ab * da) / bb, low[1], high[1])
    da = clamp(-(ae + ab * db) / aa, low[0], high[0])
    return lengths + np.array([da, db])
