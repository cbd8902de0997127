"""One piece and no added key: the two handles that come nearest to the wanted curve."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..arrays import Floats, Mask
from ..keys import BEZIER, CONSTANT
from .bends import Arcs, Bends, by_kind, plain
from .beziers import FINE, INWARD, clamp, reweigh
from .layout import Layout
from .playback import weights
from .spans import Spans
from .wanted import Lookup, Wanted, tabulate

# Handles are (6, n) here: the reach, the offset and the swell of both.
_LOW = np.array([0, 0, -np.inf, -np.inf, -np.inf, -np.inf])[:, None]
_HIGH = np.array([1, 1, np.inf, np.inf, np.inf, np.inf])[:, None]
# The stages of a search: samples of the error, steps, and how many of the best trials go on.
_STAGES = [(23, 4, 3), (47, 8, 1), (127, 14, 1)]
_ROUGH_STAGES = [(63, 8, 6), (127, 8, 1), (255, 24, 1)]  # For curves with corners or jumps.
_REACHES = np.array([(a, b) for a in (0.05, 0.35, 0.65, 0.95) for b in (0.05, 0.35, 0.65, 0.95)]).T


def exact_handles(wanted: Wanted, spans: Spans, tolerance: float) -> Layout:
    """For a Bézier. If a handle is too short for Blender, both move to make up for its minimum."""
    x1, y1, x2, y2 = wanted.bezier or ()
    handles = np.repeat([[x1], [1 - x2], [y1], [y2 - 1], [0.0], [0.0]], len(spans), axis=1)
    shortest = np.minimum(spans.shortest / spans.length, 0.5)
    short = np.flatnonzero(min(x1, 1 - x2) < shortest)
    if len(short):
        low, high = (np.repeat(bound, len(short), axis=1) for bound in (_LOW, _HIGH))
        low[:2] = shortest[short]
        if 0 <= y1 <= 1 and 0 <= y2 <= 1:  # It does not overshoot, so the keys must not.
            low[2], low[3], high[2], high[3] = 0, -1, 1, 0
        lookup, bends = tabulate(wanted, min(tolerance, 1e-4)), plain(len(short))
        handles[:, short] = _improve(handles[:, short], low, high, lookup, bends, FINE, 24)[0]
    return _layout(handles, handles[:2] > 10 * shortest)


@lru_cache(maxsize=8)
def best_handles(wanted: Wanted, amounts: tuple[complex, ...]) -> Layout:
    """For any curve from 0 to 1: a row for each bend, all of one kind.

    The error has many local minima. So each bend gets a grid of trials, of which the best go on.
    """
    ((_, bends),) = by_kind(np.array(amounts, complex))
    lookup, count = tabulate(wanted, 1e-4), len(amounts)
    handles: Floats = np.zeros((6, count, _REACHES.shape[1]))  # (6, bends, trials)
    handles[:2] = _REACHES[:, None]
    if wanted.bezier:
        x1, y1, x2, y2 = wanted.bezier
        handles[:4, :, 0] = [[x1], [1 - x2], [y1], [y2 - 1]]
    for samples, steps, keep in _ROUGH_STAGES if len(wanted.breaks) else _STAGES:
        each = bends[np.repeat(np.arange(count), handles.shape[2])]
        found, error = _improve(handles.reshape(6, -1), _LOW, _HIGH, lookup, each, samples, steps)
        best = np.argsort(error.reshape(count, -1), axis=1, kind="stable")[None, :, :keep]
        handles = np.take_along_axis(found.reshape(6, count, -1), best, axis=2)
    layout = _layout(handles[..., 0], handles[:2, :, 0] > 0.05)
    # For steps that come late, holding the first value beats any handles.
    holding = abs(lookup.packed.real[(lookup.x > 0) & (lookup.x < 1)]).max()
    return replace(layout, interpolation=np.where(holding < error, CONSTANT, BEZIER))


def _layout(handles: Floats, leans: Mask) -> Layout:
    """A handle that `leans` is long enough in time to give its key a slope."""
    count, (reach, offset, swell) = handles.shape[1], handles.reshape(3, 2, -1)
    ends = np.tile([0.0, 1.0], (count, 1))
    layout = Layout.through(np.arange(count), np.full(count, BEZIER), ends, ends)
    slope = (offset * INWARD / np.where(leans, reach, np.inf)).T
    return replace(
        layout, slope=slope, vertical=~leans.T, reach=reach.T, offset=offset.T, swell=swell.T
    )


def _improve(
    handles: Floats,
    low: Floats,
    high: Floats,
    lookup: Lookup,
    bends: Bends,
    samples: int,
    steps: int,
) -> tuple[Floats, Floats]:
    """Lower the worst error by Gauss-Newton with Lawson's weights. Gives the best and its error."""
    (of_keys, of_handles), count = weights(samples), handles.shape[1]
    y, unknowns = np.repeat([[0.0], [1.0]], count, axis=1), 4  # Only a rotation has swells too.
    if isinstance(bends, Arcs):
        limit = np.concatenate([np.full((4, count), np.inf), [bends.most_swell()] * 2])
        low, high, unknowns = np.maximum(low, -limit), np.minimum(high, limit), 6
    best = handles = clamp(handles, low, high)
    least = np.full(count, np.inf)
    weight: Floats = np.ones((samples, count))
    for step in range(steps + 1):
        reach, offset, swell = handles.reshape(3, 2, -1)
        wanted, slope = lookup(of_keys[:, 1:] + of_handles @ (reach * INWARD))
        error, by_offset, by_swell = bends.error(y, offset, swell, wanted)
        worst = abs(error).max(axis=0)
        best, least = np.where(worst < least, handles, best), np.minimum(worst, least)
        if step == steps:
            break
        if step:
            weight = reweigh(weight, error, worst)
            weight /= weight.max(axis=0)
        jacobian = np.empty((unknowns, samples, count))
        derivatives = slope * -INWARD[..., None], by_offset, by_swell
        for row in range(0, unknowns, 2):
            jacobian[row : row + 2] = of_handles.T[..., None] * derivatives[row // 2]
        move = _step(jacobian, error, weight, handles <= low, handles >= high)
        handles = clamp(handles + move, low, high)
    return best, least


def _step(jacobian: Floats, error: Floats, weight: Floats, at_low: Mask, at_high: Mask) -> Floats:
    """One short Gauss-Newton step, (6, n), in which no unknown presses on a bound that it is at.

    `jacobian` is (unknowns, samples, n), and each of the n has its own normal equations.
    """
    unknowns, _, count = jacobian.shape
    weighted = (jacobian * weight).transpose(2, 0, 1)
    normal, gradient = weighted @ jacobian.T, weighted @ -error.T[..., None]
    each = np.arange(unknowns)  # The diagonal is raised a little, so that it is never singular.
    normal[:, each, each] += 1e-10 * normal[:, each, each] + 1e-30
    move, free = np.zeros((6, count)), np.ones((count, unknowns, 1), bool)
    for _ in range(3):  # Leave out what presses, and solve for the rest.
        system = np.where(free & free.swapaxes(1, 2), normal, np.eye(unknowns))
        move[:unknowns] = np.linalg.solve(system, gradient * free)[..., 0].T
        pressing = at_low & (move < 0) | at_high & (move > 0)
        if not pressing.any():
            break
        free &= ~pressing[:unknowns].T[..., None]
    # The offsets enter almost linearly, so they may take longer strides than the reaches.
    stride = np.maximum(abs(move[:2]).max(axis=0) / 0.05, abs(move[2:]).max(axis=0) / 0.5)
    return move / np.maximum(stride, 1)
