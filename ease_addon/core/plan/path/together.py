"""Fitting many channels at once, by giving their keys and handles all the same frames.

A piece's handles lie along each channel's tangents, so only their two lengths are free, and those
are found once for all channels. From each key, the next is put as far on as the worst channel
allows. Arrays have the channels last, which keeps NumPy's inner loops long.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...fit import playback
from ...fit.wanted import BESIDE
from ...rows import Rows
from .moments import Moments
from .move import Move

_AIM = 0.9  # Of the tolerance. The worst error may lie between the points that are looked at.
_STEP_PROBES, _FINAL_PROBES = 8, 17
_STEPS = 2  # Of Gauss-Newton, for the handle lengths of each piece that is tried.
_BLOCK = 400_000  # Values worked on at a time.
_INWARD = np.array([1.0, -1.0])


@dataclass(frozen=True)
class SharedPieces(Rows):
    """A row for each piece."""

    frame: Floats  # (n, 4): the key, its right handle, the next key's left handle, the next key.
    value: Floats  # (n, 4, channels), likewise.
    error: Floats  # (n, channels), in the channels' own units.


def fit_together(move: Move, first: Moments, last: Moments, tolerance: float) -> SharedPieces:
    """Pieces from each moment in `first` to the one in `last`, in no particular order."""
    size = max(_BLOCK // (len(move.channels) * _FINAL_PROBES), 1)
    blocks = (slice(at, at + size) for at in range(0, len(first), size))
    parts = [part for rows in blocks for part in _walk(move, first[rows], last[rows], tolerance)]
    return SharedPieces.join(parts)


def _walk(move: Move, start: Moments, goal: Moments, tolerance: float) -> Iterator[SharedPieces]:
    """The first piece toward each goal, then the second, and so on until all are reached."""
    guess = np.full(len(start), move.length)
    while len(start):
        pieces = _longest(move, start, goal, guess, tolerance)
        yield pieces
        reached = pieces.frame[:, 3]
        left = reached < move.frames(goal.x)
        start = Moments(move.progress(reached), pieces.value[:, 3], ~left)[left]
        goal, guess = goal[left], 1.2 * np.ptp(pieces.frame[left], axis=1)


def _longest(
    move: Move, start: Moments, goal: Moments, guess: Floats, tolerance: float
) -> SharedPieces:
    """From each start, about the longest piece that is within the tolerance.

    `guess` is a length in frames to try first. The error grows as the length's fourth power, which
    tells what to try next.
    """
    begin, end, gap = move.frames(start.x), move.frames(goal.x), move.gap * move.length
    good, bad = np.zeros(len(start)), np.full(len(start), np.inf)  # Lengths tried so far.
    rows, trial = np.arange(len(start)), _key_frames(begin, guess, end, gap)
    nearest = _key_frames(begin, good, end, gap)  # If even this is too far, it has to do.
    tried: list[SharedPieces] = []
    winner = rows.copy()
    while len(rows):
        pieces = _fitted(move, start[rows], _on_the_way(move, goal[rows], trial))
        error = ((pieces.error - move.track.rounding) / move.track.ranges).max(axis=1)
        strain, length = error / (_AIM * tolerance), trial - begin[rows]
        fits = (strain <= 1) | (trial == nearest[rows])
        winner[rows[fits]] = sum(map(len, tried)) + np.flatnonzero(fits)
        good[rows[fits]], bad[rows[~fits]] = length[fits], length[~fits]
        tried.append(pieces)

        factor = (np.maximum(strain, 1e-4) ** -0.25).clip(0.25, np.where(fits, 4, 0.9))
        trial = _key_frames(begin[rows], length * factor, end[rows], gap)
        length = trial - begin[rows]
        going = (length > 1.05 * good[rows]) & (length < bad[rows])
        rows, trial = rows[going], trial[going]
    return SharedPieces.join(tried)[winner]


def _key_frames(begin: Floats, length: Floats, end: Floats, gap: float) -> Floats:
    """Where a key can go, at most `length` after `begin`: on `end`, or else on a whole frame."""
    wish = np.minimum(begin + length, end - gap)
    subframe = np.maximum(np.floor(wish / gap), np.ceil(begin / gap) + 1) * gap
    frame = np.where(np.floor(wish) >= begin + gap, np.floor(wish), subframe)
    return np.where((begin + length >= end) | (frame > end - gap), end, frame)


def _on_the_way(move: Move, goal: Moments, frames: Floats) -> Moments:
    """Keys on the wanted curves at these frames; or the goal itself, on its frame."""
    x, there = move.progress(frames), frames == move.frames(goal.x)
    value = np.where(there[:, None], goal.value, move.values(x).T)
    return Moments(np.where(there, goal.x, x), value, there)


def _fitted(move: Move, first: Moments, last: Moments) -> SharedPieces:
    """The best piece between each two keys."""
    x, keys = np.column_stack([first.x, last.x]), np.stack([first.value, last.value], axis=1)
    frames = move.frames(x)
    slope = move.slopes((x + BESIDE * _INWARD).ravel()).T.reshape(keys.shape) / move.length
    length, ranges, count = np.diff(frames), move.track.ranges, len(x)

    # The error has several local minima. Start from the better of two guesses.
    reach = np.vstack([np.tile(length / 3, 2), np.minimum(_reach_of_path(move, x), length)])
    rows = np.tile(np.arange(count), 2)
    for _ in range(_STEPS):
        frame, value = _with_handles(frames[rows], keys[rows], slope[rows], reach)
        t, misses = _misses(move, frame, value, _STEP_PROBES)
        misses /= ranges
        worst = abs(misses).reshape(-1, count, misses[0].size).max(axis=2)
        rows = np.arange(count)
        best = worst.argmin(axis=0) * count + rows
        longer = _step(frame[best], value[best] / ranges, t[best], misses[best])
        reach = np.minimum(reach[best] * (1 + longer), length)
    frame, value = _with_handles(frames, keys, slope, reach)
    error = abs(_misses(move, frame, value, _FINAL_PROBES)[1]).max(axis=1)
    return SharedPieces(frame, value, error * (length >= 2 * move.gap * move.length))


def _reach_of_path(move: Move, x: Floats) -> Floats:
    """The lengths in frames, (n, 2), of handles that span a third of the own frames covered.

    They make a piece of the animator's own Bézier, which keeps to the path exactly, even where the
    clock races. Even handles do better where it crawls.
    """
    clock, inside = move.track.clock, (x + BESIDE * _INWARD).ravel()
    shares = move.easing(inside)
    low, high, step = clock.step_around(*clock.locate(shares))
    pace = abs((high - low) / step * move.speed(inside)).reshape(x.shape) / move.length
    covered = abs(np.diff(clock.own_frames(shares).reshape(x.shape)))
    return np.maximum(covered, 1e-9) / 3 / np.maximum(pace, 1e-100)


def _with_handles(
    frames: Floats, keys: Floats, slope: Floats, reach: Floats
) -> tuple[Floats, Floats]:
    """The pieces' frames and values, with the handles where Blender can have them."""
    (start, end), (right, left) = frames.T, (frames + reach * _INWARD).T
    right, left = playback.handle_frames(start, end, right, left, playback.grain(start, end))
    # What rounding moves in time moves along the tangent, unless that is all but vertical.
    rounded = np.column_stack([right, left]) - frames
    run = np.where(reach < playback.SHORTEST_HANDLE, reach * _INWARD, rounded)
    value = keys[:, [0, 0, 1, 1]]
    value[:, 1:3] += slope * run[..., None]
    return np.column_stack([start, right, left, end]), value


def _misses(move: Move, frame: Floats, value: Floats, probes: int) -> tuple[Floats, Floats]:
    """Parameters along each piece, (n, probes); and there, what Blender plays less what is wanted.

    The time that a jump takes is left out beside each key. Where the lead stops for an instant,
    the others pass that key at an infinite speed, which no handle can show.
    """
    reach = (frame[:, [1, 2]] - frame[:, [0, 3]]) * _INWARD
    # Near a key, a piece has gone on by about 3·reach·t + 3·rest·t² frames.
    gap, rest = move.gap * move.length / 3, np.diff(frame)[:, 1:2] - reach
    margin = 2 * gap / (reach + np.sqrt(reach**2 + 4 * np.maximum(rest, 0) * gap))
    low, high = np.hsplit(np.minimum(margin, 0.25), 2)
    t = low + (1 - high - low) * np.sin(np.linspace(0, np.pi / 2, probes)) ** 2
    a, b, c = playback.time_coefficients(frame.T).T[..., None]
    at = move.progress(frame[:, :1] + t * (a + t * (b + t * c)))
    misses = playback.bernstein(t) @ value
    misses -= move.values(at.ravel()).T.reshape(misses.shape)
    return t, misses


def _step(frame: Floats, value: Floats, t: Floats, misses: Floats) -> Floats:
    """By what share to lengthen each handle, (n, 2), for the least squares of all the misses."""
    rates = np.stack([(1 - t) ** 2, 2 * t * (1 - t), t * t], axis=-1)
    runs, rises = np.diff(frame)[..., None], np.diff(value, axis=1)
    # The piece's own slope stands in for the wanted one.
    slope = rates @ rises / np.maximum(rates @ runs, 1e-9)
    # A longer handle raises the piece, and also shifts it in time along that slope.
    effect = rises[:, ::2, None] - slope[:, None] * runs[:, ::2, None]
    effect *= (playback.bernstein(t)[..., 1:3] * _INWARD).swapaxes(1, 2)[..., None]
    effect = effect.reshape(len(frame), 2, -1)
    normal = effect @ effect.swapaxes(1, 2)
    normal += (1e-9 * np.trace(normal, axis1=1, axis2=2)[:, None, None] + 1e-30) * np.eye(2)
    pull = effect @ misses.reshape(len(frame), -1, 1)
    return -np.linalg.solve(normal, pull)[..., 0].clip(-0.5, 0.5)
