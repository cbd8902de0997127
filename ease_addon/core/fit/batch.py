"""Keys for many segments with one ease: each distinct length is fitted once."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..keys import Array, groups
from ..options import Ease
from . import playback
from .direct import from_handles, sample_count, sampled
from .layout import Layout, lay_out
from .nodes import Span
from .shapes import Shapes, place

# Shares of the tolerance to aim at, in turn, until the rounded keys measure within it.
_SHARES = (0.9, 0.6, 0.3)
_MARGIN = 0.98  # The probes can miss the peak of the error by a little.
_TURN_STEP = 0.25  # Rotations share a layout with all whose turn rounds up to the same multiple.


def fit_shapes(
    ease: Ease,
    start: Array,
    end: Array,
    turn: Array,
    reserve: Callable[[Array, int], None] = lambda segments, keys: None,
) -> Iterator[Shapes]:
    """Shapes for the segments from frames `start` to `end`; `turn` is 0 but for rotations.

    `reserve(segments, keys)` hears how many keys each of these will get before they are built.
    """
    origin, grain = np.floor(start), playback.grain(start, end)
    kind = np.ceil(turn.imag / _TURN_STEP) * 1j + np.rint(turn.real / _TURN_STEP)
    if ease.mode == "sample":
        kind = (turn != 0) * 1j
    for rows in groups(start - origin, end - origin, grain, kind.real, kind.imag):
        one = rows[0]
        span = Span(
            start[one] - origin[one],
            end[one] - origin[one],
            playback.SHORTEST_HANDLE + grain[one],
            float(playback.closest_keys(grain[one])),
        )
        tries: list[Shapes] = []
        least, winner = np.full(len(rows), np.inf), np.zeros(len(rows), int)
        todo = np.arange(len(rows))
        for layout in _layouts(ease, span, complex(kind[one]) * _TURN_STEP):
            reserve(rows[todo], len(layout.frame) - 2)
            turns = turn[rows[todo]] if kind[one] else None
            shapes = place(layout, ease.easing, todo, origin[rows[todo]], turns, grain[one])
            met = shapes.error <= _MARGIN * ease.tolerance
            # Out of tolerance either way, more keys must earn their place.
            better = met | (shapes.error < 0.7 * least[todo])
            least[todo[better]], winner[todo[better]] = shapes.error[better], len(tries)
            tries.append(shapes)
            todo = todo[~met]
            if not len(todo) or not layout.within_budget:
                break
        for number, shapes in enumerate(tries):
            won = shapes[winner[shapes.segment] == number]
            if len(won):
                yield replace(won, segment=rows[won.segment])


def _layouts(ease: Ease, span: Span, turn: complex) -> Iterator[Layout]:
    """Layouts from the sparsest on."""
    if ease.mode == "sample":
        yield sampled(ease.easing, span, ease.step)
        return
    if points := ease.easing.bezier():
        yield from_handles(ease.easing, span, points)
    # One minimum for all the usual frame numbers, so that they share their layouts.
    span = replace(span, shortest_handle=max(span.shortest_handle, 0.00125))
    for share in _SHARES:
        yield lay_out(ease.easing, span, turn, ease.tolerance, share)


def fewest_keys(ease: Ease, start: Array, end: Array) -> Array:
    """For each segment, a quick lower bound on the keys that it will get."""
    gap = playback.closest_keys(playback.grain(start, end))
    if ease.mode == "sample":
        return sample_count(end - start, ease.step, gap)
    breaks = np.array([0, *sorted(ease.easing.jumps() + ease.easing.corners()), 1])
    room = np.sort(np.diff(breaks)[:-1])
    return np.maximum(len(room) - np.searchsorted(room, 3 * gap / (end - start)) - 1, 0)


def fitted_keys(ease: Ease, length: float) -> tuple[Array, Array]:
    """The frames and values of the keys, ends included, from (0, 0) to (`length`, 1)."""
    (shapes,) = fit_shapes(ease, np.zeros(1), np.array([float(length)]), np.zeros(1, complex))
    return np.append(shapes.frame[0, :, 0], length), np.append(shapes.blend[0, :, 0], 1.0)
