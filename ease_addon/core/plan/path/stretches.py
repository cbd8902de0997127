"""The pieces of a move: fitted between its moments, or straight where there is nothing to fit."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...fit import Wanted, fit_curves
from ...fit.wanted import BESIDE
from ...keys import BEZIER, CONSTANT, LINEAR
from ...options import Ease
from ...rows import Rows
from ..segments import THIRDS
from .clock import STRAY
from .moments import Moments
from .move import Move
from .together import fit_together

_SHORT = 3.5  # In gaps between keys: the fitter needs more room than this.
# Up to this many channels each get handle lengths of their own, which saves about half of the keys
# but takes milliseconds a channel. More are fitted together.
FEW_CHANNELS = 24
_PROBES = np.arange(1, 16) / 16


@dataclass(frozen=True)
class Stretches(Rows):
    """A row from each key to the next, with a column for each channel. See `Pieces`."""

    frame: Floats  # (n, channels, 4)
    value: Floats  # (n, channels, 4)
    interpolation: Ints  # (n, channels)
    error: Floats  # (n, channels), in the channels' own units.


def stretches(move: Move, ease: Ease, keys: Moments, holds: Mask) -> Stretches:
    """From the move's start to its end. `holds` has a row for each moment but the last."""
    short = np.diff(keys.x) < _SHORT * move.gap
    straight = short | holds | (ease.mode == "sample")
    parts = [_straight(move, keys, np.flatnonzero(straight), holds, short)]
    tolerance, curved = ease.tolerance * (1 - 2 * STRAY), np.flatnonzero(~straight)
    if np.isfinite(move.track.ranges).sum() <= FEW_CHANNELS:
        edges = np.flatnonzero(np.diff(~straight, prepend=False, append=False)).reshape(-1, 2)
        parts += [_fitted(move, keys[first : last + 1], tolerance) for first, last in edges]
    elif len(curved):
        pieces = fit_together(move, keys[curved], keys[curved + 1], tolerance)
        value, error = pieces.value.swapaxes(1, 2), pieces.error
        frame = np.broadcast_to(pieces.frame[:, None], value.shape)
        parts.append(Stretches(frame, value, np.full(error.shape, BEZIER), error))
    whole = Stretches.join(parts)
    return whole[np.argsort(whole.frame[:, 0, 0])]


def level_stretches(frames: Floats, values: Floats) -> Stretches:
    """Between keys at `frames` (n,) with `values` (n, channels) that are all but equal."""
    value = np.stack([values[:-1], values[:-1], values[1:], values[1:]], axis=-1)
    frame, shape = frames[:-1, None, None] + np.diff(frames)[:, None, None] * THIRDS, value.shape
    curved = np.full(shape[:2], BEZIER)
    return Stretches(np.broadcast_to(frame, shape), value, curved, np.zeros(shape[:2]))


def _straight(move: Move, keys: Moments, rows: Ints, holds: Mask, short: Mask) -> Stretches:
    """Lines and holds. Short ones are the time that a jump takes: they count on whole frames."""
    start, end = move.frames(keys.x[rows]), move.frames(keys.x[rows + 1])
    first, last = keys.value[rows, :, None], keys.value[rows + 1, :, None]
    change = (last - first) * ~holds[rows, None, None]
    frame = start[:, None, None] + (end - start)[:, None, None] * THIRDS
    value = first + change * THIRDS
    value[..., 3:] = last

    whole = (np.ceil(start) - start) / (end - start)
    counts = ~short[rows] | ((whole < 1) & (np.ceil(start) > move.start))
    along = np.where(short[rows, None], whole[:, None], _PROBES)
    x = move.progress(start[:, None] + (end - start)[:, None] * along)
    wanted = move.values(x.ravel() + BESIDE).reshape(len(move.channels), *x.shape).swapaxes(0, 1)
    error = abs(first + change * along[:, None] - wanted).max(axis=2) * counts[:, None]
    interpolation = np.broadcast_to(np.where(holds[rows, None], CONSTANT, LINEAR), error.shape)
    return Stretches(np.broadcast_to(frame, value.shape), value, interpolation, error)


def _fitted(move: Move, keys: Moments, tolerance: float) -> Stretches:
    """The fewest pieces through these moments, among which nothing jumps."""
    frames, scales = move.frames(keys.x), move.track.ranges
    used = np.isfinite(scales)  # An infinite range marks a channel that does not move.
    origin, size = move.progress(frames[0]), (frames[-1] - frames[0]) / move.length
    corners = (keys.x[1:-1] - origin) / size

    def progress(x: Floats) -> Floats:
        """The move's progress, kept on the same side of each moment as the fitter's `x`."""
        before = corners.searchsorted(x)
        return (origin + x * size).clip(keys.x[before] + BESIDE, keys.x[before + 1] - BESIDE)

    wanted = Wanted(  # Unlike a mask, `compress` lays each curve out in a row, which is quicker.
        lambda x: move.values(progress(x)).compress(used, axis=0),
        lambda x: move.slopes(progress(x)).compress(used, axis=0) * size,
        corners=tuple(corners.tolist()),
    )
    fit = fit_curves(wanted, scales[used], frames[0], frames[-1], tolerance)
    source = np.maximum(np.cumsum(used) - 1, 0)  # The unused channels get another's frames.
    frame, value = (each[source].swapaxes(0, 1).astype(float) for each in (fit.frame, fit.value))
    value[:, ~used] = keys.value[0, ~used, None]
    error = np.zeros(frame.shape[:2])
    error[:, used] = fit.error * scales[used]

    # The moments keep their frames and values to the last bit.
    key_frames = np.append(frame[:, 0, 0], frames[-1])
    nearest = ((key_frames[:-1] + key_frames[1:]) / 2).searchsorted(frames)
    piece_starts, piece_ends = (nearest[:-1], 0, np.s_[:-1]), (nearest[1:] - 1, 3, np.s_[1:])
    for rows, point, moment in (piece_starts, piece_ends):
        error[rows] = np.maximum(error[rows], abs(value[rows, :, point] - keys.value[moment]))
        frame[rows, :, point], value[rows, :, point] = frames[moment, None], keys.value[moment]
    return Stretches(frame, value, fit.interpolation[source].T, error)
