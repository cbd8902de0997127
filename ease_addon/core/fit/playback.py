"""How Blender plays 32-bit keys, and how to place handles that it plays correctly."""

from functools import lru_cache

import numpy as np

from ..arrays import Floats

SNAP = 1e-4  # Within this many frames of a key, Blender plays the key's value.
SHORTEST_HANDLE = 0.001  # From 4.5 on, any edit lengthens a shorter handle.
CLOSEST_KEYS = 1 / 64  # Blender merges keys that are within 0.01 frame.


def grain(start: Floats, end: Floats) -> Floats:
    """A spacing of frames on which Blender's 32-bit sums over a segment's handles are exact."""
    reach = np.maximum(np.maximum(abs(2 * end - start), abs(2 * start - end)), 6 * (end - start))
    return np.spacing(reach.astype(np.float32)).astype(float)


def closest_keys(start: Floats, end: Floats) -> Floats:
    """The least distance between keys in a segment: more where 32-bit frames are coarse."""
    furthest = np.maximum(abs(start), abs(end)).astype(np.float32)
    return np.maximum(CLOSEST_KEYS, 4 * np.spacing(furthest).astype(float))


def handle_frames(
    start: Floats, end: Floats, right: Floats, left: Floats, spacing: Floats
) -> tuple[Floats, Floats]:
    """The frames nearest to the handles `right` and `left` that are safe between two keys."""
    # Each handle goes on the grid, and is longer than the shortest even in 32 bits.
    shortest = np.float32(SHORTEST_HANDLE)
    low = np.nextafter(start.astype(np.float32) + shortest, np.float32(np.inf)).astype(float)
    high = np.nextafter(end.astype(np.float32) - shortest, np.float32(-np.inf)).astype(float)
    low, high = np.ceil(low / spacing) * spacing, np.floor(high / spacing) * spacing
    right = np.minimum(np.maximum(np.rint(right / spacing) * spacing, low), end)
    left = np.maximum(np.minimum(np.rint(left / spacing) * spacing, high), start)

    # Blender divides by the cubic coefficient of time, and loses every digit where that is
    # tiny beside the quadratic one. Shorten the longer handle until it is not.
    cubic = end - start + 3 * (right - left)
    least = 1e-4 * abs(3 * (start - 2 * right + left))
    unsafe = (cubic != 0) & (abs(cubic) < least)
    if unsafe.any():
        away = np.where(cubic > 0, 1, -1)
        shift = unsafe * away * np.ceil((least - abs(cubic)) / 3 / spacing) * spacing
        longer = right - start > end - left
        right, left = right + shift * longer, left - shift * ~longer
    return right, left


def likeness(start: Floats, end: Floats) -> list[Floats]:
    """Columns that are equal for spans whose keys round alike, once moved by whole frames.

    A span is only like those in the same place if its 32-bit frames are uneven or very coarse.
    """
    origin, spacing = np.floor(start), grain(start, end)
    first, last = (np.spacing(frame.astype(np.float32)) for frame in (start, end))
    uneven = (first != last) | (spacing > 1)
    return [end - start, start - origin, spacing, first, origin * uneven]


def time_coefficients(frame: Floats) -> Floats:
    """(n, 3): of t, t² and t³ in the pieces with these frames (4, n), as Blender rounds them."""
    q0, q1, q2, q3 = frame.astype(np.float32)
    return np.array([3 * (q1 - q0), 3 * (q0 - 2 * q1 + q2), q3 - q0 + 3 * (q1 - q2)], float).T


@lru_cache(maxsize=16)
def probes(count: int) -> tuple[Floats, Floats]:
    """For `count` Bézier parameters inside (0, 1), which are crowded toward the ends: their first
    three powers, (3, count), and their Bernstein weights, (4, count).
    """
    t = (1 - np.cos(np.pi * np.arange(1, count + 1) / (count + 1))) / 2
    return np.array([t, t**2, t**3]), bernstein(t).T.copy()


def bernstein(t: Floats) -> Floats:
    """How much of each of its four points a Bézier has at these parameters: (..., 4)."""
    s = 1 - t
    return np.stack([s**3, 3 * s * s * t, 3 * s * t * t, t**3], axis=-1)


@lru_cache(maxsize=16)
def weights(count: int) -> tuple[Floats, Floats]:
    """(count, 2) each: how much a piece has there of its two keys, and of its handles' offsets."""
    start, right, left, end = probes(count)[1]
    return np.column_stack([start + right, left + end]), np.column_stack([right, left])
