"""Fitting several curves, such as the channels of a path, with their keys on shared frames."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from .bends import plain
from .best import MARGIN, SHARES, Best
from .place import Placed, place
from .problem import Problem
from .search import lay_out
from .spans import Spans
from .wanted import Wanted, tabulate


@dataclass(frozen=True)
class Fitted:
    """The 32-bit keys of several curves, whose keys' frames are the same."""

    frame: Floats  # (curves, pieces, 4): a key, its right handle, the next left handle, that key.
    value: Floats  # Likewise.
    interpolation: Ints  # (curves, pieces)
    error: Floats  # (curves,): as Blender plays them, as a share of the curve's scale.


def fit_curves(
    wanted: Wanted, scales: Floats, start: float, end: float, tolerance: float
) -> Fitted:
    """Keys on shared frames, within `tolerance` times each curve's scale."""
    scale = np.where(np.asarray(scales) > 0, scales, 1.0)[:, None]
    scaled = replace(
        wanted,
        values=lambda x: wanted.values(x) / scale,
        slopes=lambda x: wanted.slopes(x) / scale,
    )
    spans = Spans.of(np.array([start], float), np.array([end], float))
    # A path is seldom asked for twice, and its table can be large: keep it out of the caches.
    # Its slopes count for more than a slight overshoot, so its handles are not held back.
    lookup = replace(tabulate.__wrapped__(scaled, tolerance), rising=False)
    best = Best[Placed](1, MARGIN * tolerance)
    for share in SHARES:
        layout, met = lay_out(Problem(scaled, lookup, spans, plain(1), share * tolerance))
        keys = place(layout, spans, plain(1), lambda x: lookup(x)[0], rising=False)
        best.offer(keys, keys.error)
        if best.error[0] <= best.enough or not met[0]:  # Only rounding is mended by aiming lower.
            break
    keys = best.rows()
    shape = len(scale), -1, 4
    return Fitted(
        keys.frame.reshape(shape).astype(np.float32),
        (keys.point.real.reshape(shape) * scale[..., None]).astype(np.float32),
        keys.interpolation.reshape(shape[:2]),
        keys.error.reshape(shape[:2]).max(axis=1),
    )
