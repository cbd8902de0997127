"""Quaternion arithmetic on arrays whose axis 1 is (w, x, y, z).

A *turn* is a vector along the axis of a rotation, as long as half its angle.
"""

import numpy as np

from ..arrays import Floats


def turned(quaternion: Floats, turn: Floats) -> Floats:
    angle = np.sqrt((turn * turn).sum(axis=1, keepdims=True)) + 1e-300
    by = np.concatenate([np.cos(angle), turn * (np.sin(angle) / angle)], axis=1)
    return _product(by, quaternion)


def turn(start: Floats, end: Floats) -> Floats:
    """From one quaternion to the other as they are keyed, even if that is the long way round."""
    between = _over(end, start)
    sine = np.linalg.norm(between[:, 1:], axis=1, keepdims=True) + 1e-300
    return between[:, 1:] / sine * np.arctan2(sine, between[:, :1])


def spin(quaternion: Floats, slopes: Floats) -> Floats:
    """The turn per frame, half the angular velocity, of quaternions with these slopes."""
    return _over(slopes, quaternion)[:, 1:]


def _over(a: Floats, b: Floats) -> Floats:
    return _product(a, b * [1, -1, -1, -1] / ((b * b).sum(axis=1, keepdims=True) + 1e-300))


def _product(a: Floats, b: Floats) -> Floats:
    (aw, ax, ay, az), (bw, bx, by, bz) = a.swapaxes(0, 1), b.swapaxes(0, 1)
    parts = (
        aw * bw - ax * bx - ay * by - az * bz,
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
    )
    return np.stack(parts, axis=1)
