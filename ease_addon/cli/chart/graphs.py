"""The lines to draw for one easing."""

from dataclasses import dataclass

import numpy as np

from ...core import Easing
from ...core.easing.polyline import polyline
from ...core.options import Ease
from ...core.plan.shaping import Segments, values

Line = list[tuple[float, float]]

_TOLERANCE = 4e-4  # Of the chart's height: a tenth of a pixel.
_CELLS = 200
_BESIDE = 1e-9  # The speed is taken this far to each side of a jump or corner.


@dataclass(frozen=True)
class Graph:
    label: str
    value: Line
    speed: Line
    keys: Line
    speed_range: tuple[float, float]


def of_handles(ease: Ease, length: float, label: str, keys: Line) -> Graph:
    """What a bake with handles only plays over `length` frames, which is not quite the easing."""
    zero, one, x = np.zeros(1), np.ones(1), np.linspace(0, 1, _CELLS + 1)
    segment = Segments(zero, length * one, zero, one, np.zeros((1, 2)), 0j * zero, zero)
    (y,) = values(segment, ease, x)
    slopes = np.gradient(y, x, edge_order=2)
    value, speed = (list(zip(x.tolist(), each.tolist(), strict=True)) for each in (y, slopes))
    label = f"{label}, handles only, off by {np.abs(y - ease.easing(x)).max():.1%}"
    return Graph(label, value, speed, keys, (min(slopes.min(), 0), max(slopes.max(), 1)))


def of_easing(easing: Easing, label: str, keys: Line) -> Graph:
    grid = np.linspace(0, 1, _CELLS + 1)
    value = polyline(easing, _TOLERANCE * max(float(np.ptp(easing(grid))), 1))
    breaks = np.array(easing.jumps() + easing.corners())
    x = np.concatenate([grid, [at for at, _ in value], breaks - _BESIDE, breaks + _BESIDE])
    x = np.setdiff1d(x.clip(0, 1), breaks)
    slopes = easing.derivative(x).clip(-1e12, 1e12)
    shown = slopes
    if np.isinf(easing.derivative([0, *easing.corners(), 1])).any():
        # A vertical tangent leaves the chart; it must not flatten the rest of the speed.
        shown = easing.derivative(grid[1:] - 0.49 / _CELLS).clip(-1e12, 1e12)
    speed = list(zip(x.tolist(), slopes.tolist(), strict=True))
    return Graph(label, value, speed, keys, (min(shown.min(), 0), max(shown.max(), 1)))
