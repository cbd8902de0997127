"""How Blender plays 32-bit keys, and how to place handles that it plays correctly."""

from functools import lru_cache

import numpy as np

from ..keys import Array

SNAP = 1e-4  # Within this many frames of a key, Blender plays the key's value.
SHORTEST_HANDLE = 0.001  # From 4.5 on, any edit lengthens a shorter handle.
CLOSEST_KEYS = 1 / 64  # Blender merges keys that are within 0.01 frame.


def grain(start: Array, end: Array) -> Array:
    """A spacing of frames on which Blender's 32-bit sums over a segment's handles are exact."""
    reach = np.maximum(np.maximum(abs(2 * end - start), abs(2 * start - end)), 6 * (end - start))
    return np.spacing(reach.astype(np.float32)).astype(float)


def closest_keys(start: Array, end: Array) -> Array:
    """The least distance between keys in a segment: more where 32-bit frames are coarse."""
    furthest = np.maximum(abs(start), abs(end)).astype(np.float32)
    return np.maximum(CLOSEST_KEYS, 4 * np.spacing(furthest).astype(float))


def handle_frames(
    start: Array, end: Array, right: Array, left: Array, spacing: Array
) -> tuple[Array, Array]:
    """The frames nearest to the handles `right` and `left` that are safe between two keys."""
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


def times(frames: Array, t: Array) -> Array:
    """Frames into each piece at the Bézier parameters `t`, from Blender's 32-bit coefficients."""
    q0, q1, q2, q3 = frames.astype(np.float32).T
    coefficients = [3 * (q1 - q0), 3 * (q0 - 2 * q1 + q2), q3 - q0 + 3 * (q1 - q2)]
    return np.stack(coefficients, axis=-1).astype(float) @ np.array([t, t**2, t**3])


@lru_cache(maxsize=8)
def probes(count: int) -> tuple[Array, Array]:
    """Parameters inside (0, 1), crowded toward the ends, and their four Bernstein weights."""
    t = (1 - np.cos(np.pi * np.arange(1, count + 1) / (count + 1))) / 2
    s = 1 - t
    return t, np.array([s**3, 3 * s * s * t, 3 * s * t * t, t**3])
