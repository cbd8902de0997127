"""The ghost: what the selected segments would play, drawn on the Graph Editor's axes."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...core import Easing
from ...core.arrays import Floats, Ints
from ...core.options import Ease, Stagger
from ...core.record.marks import State
from .. import caches, editors
from ..chosen import Chosen
from . import pen

MOST_POINTS = 200_000  # In all the lines together.
_FINEST, _COARSEST = 400, 12  # Points in one line.

_batches: dict[int, tuple[Any, Any]] = {}  # For each editor: what was drawn, and its lines.
caches.dropped(_batches.clear)


def draw(context: Any, chosen: Chosen, ease: Ease, stagger: Stagger | None) -> None:
    """Panning and zooming reuse the lines, until other segments come into view."""
    numbers = in_view(chosen, ease, stagger, *editors.frames_in_view(context))
    if not len(numbers):
        return
    editor, wanted = context.area.as_pointer(), (chosen, ease, stagger, numbers.tobytes())
    if editor not in _batches or _batches[editor][0] != wanted:
        points = lines(chosen, ease, stagger, numbers)
        _batches[editor] = wanted, pen.line_batch(points) if len(points) else None
    if _batches[editor][1] is None:  # A bake would skip them all.
        return
    # A crowd is drawn thin and faint, so that the real curves show through.
    crowd = np.log10(len(numbers))
    alpha = np.interp(crowd, (0.5, 2, 3.5), (0.85, 0.4, 0.08))
    width = np.interp(crowd, (1, 2), (1.5, 1))
    pen.stroke(_batches[editor][1], (*pen.ink(context), alpha), width * editors.ui_scale(context))


def is_plain(ease: Ease, stagger: Stagger | None) -> bool:
    """Whether each segment plays the easing as it is."""
    return ease.across == "segment" and ease.join == "none" and not (ease.zoom or stagger)


def in_view(chosen: Chosen, ease: Ease, stagger: Stagger | None, first: float, last: float) -> Ints:
    """The numbers of the segments that reach into these frames, and that a bake would change."""
    segments, (start, end) = chosen.segments, chosen.frames
    moves = segments.end[:, 1] != segments.start[:, 1]
    if ease.join != "none":  # A hold swings too.
        moves[:] = True
    elif ease.across != "segment":  # The move may now pass through a level segment's frames.
        moves = np.isin(segments.channel, segments.channel[moves])
    moves &= ~chosen.baked_with(ease, stagger)
    moves &= segments.state != State.OUTDATED  # These show what they will be once fitted.
    return np.flatnonzero(moves & (end >= first) & (start <= last))


def lines(chosen: Chosen, ease: Ease, stagger: Stagger | None, numbers: Ints) -> Floats:
    """Points (segment, point, axis). The more segments, the fewer points to each."""
    most = int(np.clip(MOST_POINTS // len(numbers), _COARSEST, _FINEST))
    plain = is_plain(ease, stagger) and ease.mode != "handles"
    x = telling_points(ease.easing, most) if plain else np.linspace(0, 1, most)
    start, end = chosen.segments.start[numbers], chosen.segments.end[numbers]
    values = chosen.values(ease, stagger, x, numbers)
    taken = ~np.isnan(values).any(axis=1)  # A bake would skip the others.
    if ease.across == "segment":  # The keys keep their values, whatever CSS says of the ends.
        values[:, 0], values[:, -1] = start[:, 1], end[:, 1]
    points = np.stack([start[:, :1] + (end - start)[:, :1] * x, values], axis=-1)
    return (points * chosen.scale[numbers, None] + chosen.offset[numbers, None])[taken]


@lru_cache(maxsize=8)
def telling_points(easing: Easing, most: int = _FINEST) -> Floats:
    """Few progress values, between which straight lines follow the easing."""
    jumps = np.array([0, *easing.jumps(), 1])
    x = np.concatenate([np.linspace(0, 1, 1025), easing.corners(), jumps - 1e-7, jumps + 1e-7])
    x = np.unique(np.clip(x, 0, 1))
    y = easing(x)
    y[[0, -1]] = 0, 1
    # A quaternion's channels bend even where the easing is straight, so follow a turn as well.
    tracks = y, np.exp(2.5j * y) / 2.5
    taken = (x == 0) | (x == 1)
    for _ in range(most - 2):  # Each time, take the point that the lines miss by most.
        miss = np.max([abs(np.interp(x, x[taken], track[taken]) - track) for track in tracks], 0)
        if miss.max() < 4e-4:
            break
        taken[miss.argmax()] = True
    return x[taken]
