"""What the length of a path is measured on: location, else rotation, else the values.

Each is a way to turn the channels' values into points, so that length is always the plain
distance from point to point.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...arrays import Floats, Ints, Mask
from .run import Run


@dataclass(frozen=True)
class Measure:
    """`points` takes the values of the run's `channels`, a row for each."""

    channels: Ints
    points: Callable[[Floats], Floats]


def rounding(values: Floats) -> Floats:
    """For each row, the change that 32-bit keys and playback cannot tell from none."""
    return 1.2e-7 * np.maximum(abs(values).max(axis=1), 1)


def moving(values: Floats) -> Mask:
    """For each row, whether it changes by more than rounding."""
    return np.ptp(values, axis=1) > 2 * rounding(values)


def choose_measure(run: Run, channels: Ints, values: Floats) -> Measure:
    """The first measure by which these channels move, given samples (channels, n) of them."""
    names = np.array([run.data_paths[c].rpartition(".")[2] for c in channels])
    for location in (names == "location", names == "delta_location"):
        if moving(values[location]).any():
            return Measure(channels[location], np.asarray)
    for name, rest, quaternions in (
        ("rotation_quaternion", (1, 0, 0, 0), _unit),
        ("rotation_euler", (0, 0, 0), partial(_from_euler, run.euler_order)),
        ("rotation_axis_angle", (0, 0, 1, 0), _from_axis_angle),
    ):
        for rotation in (names == name, names == "delta_" + name):
            points = partial(_turned, quaternions, rest, run.indices[channels[rotation]])
            if rotation.any() and moving(points(values[rotation])).any():
                return Measure(channels[rotation], points)
    return Measure(channels[moving(values)], np.asarray)


def _turned(
    quaternions: Callable[[Floats], Floats], rest: tuple[int, ...], indices: Ints, values: Floats
) -> Floats:
    """Unit quaternions, whose distance over a short step is half the angle turned.

    A part of the rotation that is not among the channels has its value at rest.
    """
    parts = np.repeat(np.array(rest, float)[:, None], values.shape[1], axis=1)
    parts[indices] = values
    return quaternions(parts)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)


def _from_axis_angle(parts: Floats) -> Floats:
    return np.vstack([np.cos(parts[0] / 2), np.sin(parts[0] / 2) * _unit(parts[1:])])


def _from_euler(order: str, angles: Floats) -> Floats:
    turned = np.zeros((4, angles.shape[1]))
    turned[0] = 1
    for axis in map("XYZ".index, order):
        i, j, k = (1 + (axis + step) % 3 for step in range(3))
        about = np.empty_like(turned)  # The product of that axis and the rotation so far.
        about[[0, i, j, k]] = -turned[i], turned[0], -turned[k], turned[j]
        turned = np.cos(angles[axis] / 2) * turned + np.sin(angles[axis] / 2) * about
    return turned
