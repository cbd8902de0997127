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
from .shapes import Shapes, nearest_turn, place

# What to try in turn, until the rounded keys measure within the tolerance: the share of it to
# aim at, and how alike two rotations must be to share the frames of their keys.
_ATTEMPTS = ((0.9, 1 / 4), (0.6, 1 / 4), (0.7, 1 / 128), (0.4, 2**-24))
_MARGIN = 0.98  # The probes can miss the peak of the error by a little.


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
    origin, gap = np.floor(start), playback.closest_keys(start, end)
    # One minimum for the first few hundred frames, so that they share their layouts.
    shortest = playback.SHORTEST_HANDLE + np.maximum(playback.grain(start, end), 2.0**-15)
    spans = np.array([start - origin, end - origin, shortest, gap])
    for rows in groups(*spans, turn != 0):
        span = Span(*spans[:, rows[0]].tolist())
        tries: list[Shapes] = []
        least, winner = np.full(len(rows), np.inf), np.zeros(len(rows), int)
        open_rows = np.ones(len(rows), bool)
        for layout, todo, alike in _layouts(ease, span, turn[rows], open_rows):
            reserve(rows[todo], len(layout.frame) - 2)
            turns = turn[rows[todo]] if turn[rows[0]] else None
            shapes = place(layout, ease.easing, todo, origin[rows[todo]], turns, alike / 32)
            met = shapes.error <= _MARGIN * ease.tolerance
            # Out of tolerance either way, more keys must earn their place.
            better = met | (shapes.error < 0.7 * least[todo])
            least[todo[better]], winner[todo[better]] = shapes.error[better], len(tries)
            tries.append(shapes)
            open_rows[todo] = ~met & layout.within_budget
        for number, shapes in enumerate(tries):
            won = shapes[winner[shapes.segment] == number]
            if len(won):
                yield replace(won, segment=rows[won.segment])


def _layouts(
    ease: Ease, span: Span, turn: Array, open_rows: Array
) -> Iterator[tuple[Layout, Array, float]]:
    """Layouts from the sparsest on, each with the segments to try it on: those still open."""
    if ease.mode == "sample":
        yield sampled(ease.easing, span, ease.step), np.flatnonzero(open_rows), 1
        return
    if points := ease.easing.bezier():
        yield from_handles(ease.easing, span, points), np.flatnonzero(open_rows), 1
    for share, alike in _ATTEMPTS:
        todo = np.flatnonzero(open_rows)
        near = nearest_turn(turn[todo], alike)
        for rows in groups(near.real, near.imag):
            yield (
                lay_out(ease.easing, span, complex(near[rows[0]]), ease.tolerance, share),
                todo[rows],
                alike,
            )


def fewest_keys(ease: Ease, start: Array, end: Array) -> Array:
    """For each segment, a quick lower bound on the keys that it will get."""
    if ease.mode == "sample":
        return sample_count(end - start, ease.step, playback.CLOSEST_KEYS)
    gap = playback.closest_keys(start, end)
    breaks = np.array([0, *sorted(ease.easing.jumps() + ease.easing.corners()), 1])
    room = np.sort(np.diff(breaks)[:-1])
    return np.maximum(len(room) - np.searchsorted(room, 3 * gap / (end - start)) - 1, 0)


def fitted_keys(ease: Ease, length: float) -> tuple[Array, Array]:
    """The frames and values of the keys, ends included, from (0, 0) to (`length`, 1)."""
    (shapes,) = fit_shapes(ease, np.zeros(1), np.array([float(length)]), np.zeros(1, complex))
    return np.append(shapes.frame[0, :, 0], length), np.append(shapes.blend[0, :, 0], 1.0)
