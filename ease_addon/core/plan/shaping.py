"""The keys for many segments with one ease. Segments that are alike are fitted once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import fit
from ..arrays import Complexes, Floats, Ints, Mask
from ..easing import Easing
from ..errors import EaseError
from ..keys import CONSTANT
from ..options import Ease
from . import blending
from .path.player import cubic, solve
from .segments import Pieces, Progress, Segments, afford, level, unwatched


def shape(segments: Segments, ease: Ease, progress: Progress) -> Pieces:
    """The keys that make Blender play `ease` on each of the segments."""
    easing = ease.easing
    if ease.mode != "handles":
        easing, segments = blending.unwrap_waits(easing, segments)
    flat = (segments.first == segments.last) & (segments.normal == 0)
    rows, parts = np.flatnonzero(flat), []
    if len(rows):
        still = segments[rows]
        parts.append(level(rows, still.start, still.end, still.first, still.first))
    rows, done = np.flatnonzero(~flat), 0
    for some, pieces in _moving(segments[rows] if parts else segments, easing, ease):
        parts.append(replace(pieces, segment=rows[pieces.segment]))
        done += some
        progress(done / len(rows))
    return parts[0] if len(parts) == 1 else Pieces.join(parts)


def values(segments: Segments, ease: Ease, x: Floats) -> Floats:
    """What each segment would play at each progress in `x`: a row for each segment."""
    x = np.asarray(x, float)
    if ease.mode == "handles":
        return _played(segments, shape(segments, ease, unwatched), x)
    before, after = segments.waits.T[..., None]
    if segments.waits.any():
        eased = ease.easing((x - before) / (1 - before - after))
        eased = np.where(x < before, 0.0, np.where(x > 1 - after, 1.0, eased))
    else:
        eased = np.broadcast_to(ease.easing(x), (len(segments), len(x)))
    bend = blending.bends(segments, ease.zoom)
    (base, gain), rows = blending.blends(segments, bend), bend != 0
    played = base[:, None] + gain.real[:, None] * eased
    played[rows] = (
        base[rows, None] + (gain[rows, None] * np.exp(bend[rows, None] * eased[rows])).real
    )
    return played


def fitted_keys(ease: Ease, length: float) -> tuple[Floats, Floats]:
    """The frames and values of the keys, ends included, from (0, 0) to (`length`, 1)."""
    zero, one = np.zeros(1), np.ones(1)
    segment = Segments(zero, length * one, zero, one, np.zeros((1, 2)), 0j * zero, zero)
    pieces = shape(segment, ease, unwatched)
    return np.append(pieces.frame[:, 0], length), np.append(pieces.value[:, 0], 1.0)


def _moving(segments: Segments, easing: Easing, ease: Ease) -> Iterator[tuple[int, Pieces]]:
    """The pieces in parts, each with the number of segments that it holds."""
    bend = blending.bends(segments, ease.zoom)
    if ease.zoom:
        blending.check_zoom(easing, segments, bend)
    # Segments of one length, with the same waits and bend, are of a kind. Fit one of each kind.
    signature = *fit.likeness(segments.start, segments.end), *segments.waits.T, bend.real, bend.imag
    model_rows, kind = fit.distinct(*signature)
    models, by_kind = segments[model_rows], np.argsort(kind, kind="stable")
    spans, waits = _windows(models)
    (base, gain), moved = blending.blends(segments, bend), segments.start - models.start[kind]
    parts = _fitted(easing, ease, models.start, spans, waits, bend[model_rows], np.bincount(kind))
    for placed, ends in parts:
        # Hand those keys to each segment of their kind, scaled to its values and moved in time.
        members, _ = fit.rows_of(kind[by_kind], np.unique(placed.span))
        chosen = by_kind[members]
        piece_rows, whose = fit.rows_of(placed.span, kind[chosen])
        placed, segment = placed[piece_rows], chosen[whose]
        scale = gain[segment, None]
        value = (placed.point * (scale if placed.point.dtype.kind == "c" else scale.real)).real
        with np.errstate(over="ignore"):
            value = (value + base[segment, None]).astype(np.float32)
        frame = (placed.frame + moved[segment, None]).astype(np.float32)
        interpolation, no_run = placed.interpolation.astype("u1"), np.zeros(len(segment))
        pieces = Pieces(segment, frame, value, interpolation, placed.error, no_run)
        if waits.any():
            pieces = _with_waits(pieces, segments, waits[kind], ends)
        yield len(chosen), pieces


def _fitted(
    easing: Easing,
    ease: Ease,
    start: Floats,
    spans: fit.Spans,
    waits: Mask,
    bend: Complexes,
    copies: Ints,
) -> Iterator[tuple[fit.Placed, tuple[float, float]]]:
    """The fitter's parts, with the values of their end keys.

    Each span stands for `copies` segments. It refuses as soon as those would have too many keys.
    """
    whole = blending.of_easing(easing, (0.0, 1.0))
    added = {
        "fit": fit.fewest_keys(whole, spans),
        "sample": fit.fewest_samples(spans, ease.step),
        "handles": 0 * copies,
    }[ease.mode]
    total = afford(int(added @ copies))
    for rows, ends in _by_end_values(easing, waits):
        curve, some = blending.of_easing(easing, ends), spans[rows]
        if ease.mode == "sample":
            parts = fit.sample_spans(curve, some, bend[rows], start[rows], ease.step)
        else:
            fitter = fit.fit_spans if ease.mode == "fit" else fit.fit_handles
            parts = fitter(curve, some, bend[rows], ease.tolerance)
        for placed in parts:
            span = rows[placed.span]
            here, counts = np.unique(span, return_counts=True)
            total = afford(total + ((counts - 1 - added[here]) * copies[here]).sum())
            yield replace(placed, span=span), ends


def _windows(segments: Segments) -> tuple[fit.Spans, Mask]:
    """Where the easing plays, and (n, 2) whether the wait before and after has room for a key."""
    start, end, (before, after) = segments.start, segments.end, segments.waits.T
    if not segments.waits.any():
        return fit.Spans.of(start, end), np.zeros((len(start), 2), bool)
    leaves, arrives = start + before * (end - start), end - after * (end - start)
    gap, waiting = fit.closest_keys(start, end), (before != 0) | (after != 0)
    short = np.flatnonzero(waiting & (arrives - leaves < 4 * gap))
    if len(short):
        row = short[0]
        raise EaseError(
            f"The move between frames {start[row]:g} and {end[row]:g} would last only "
            f"{max(arrives[row] - leaves[row], 0):.2g} frames, too short for Blender's keys: "
            "wait less, with a smaller stagger or a wider during(), or move the keys apart"
        )
    keyed = np.array([leaves - start >= gap, end - arrives >= gap])
    keys = np.where(keyed, np.array([leaves, arrives]).round(9).astype(np.float32), [start, end])
    # A window that is a rounding error away from its key starts or ends right on it.
    leaves, arrives = np.where(abs(keys - [leaves, arrives]) < 1e-9, keys, [leaves, arrives])
    return fit.Spans.between_keys(leaves, arrives, keys[0], keys[1], waiting), keyed.T


def _by_end_values(easing: Easing, waits: Mask) -> Iterator[tuple[Ints, tuple[float, float]]]:
    """Rows, with the values of their windows' end keys. Next to a wait these are the easing's."""
    own = easing(0.0), easing(1.0)
    differs = waits & [own[0] != 0, own[1] != 1]
    for first, last in ((False, False), (False, True), (True, False), (True, True)):
        rows = np.flatnonzero((differs[:, 0] == first) & (differs[:, 1] == last))
        if len(rows):
            yield rows, (own[0] if first else 0.0, own[1] if last else 1.0)


def _with_waits(
    pieces: Pieces, segments: Segments, waits: Mask, end_values: tuple[float, float]
) -> Pieces:
    """Add the level pieces before and after the windows, in the segments that have `waits`.

    `end_values` are the easing's at the two ends of those windows: mostly 0 and 1.
    """
    # The first piece of each window that has a wait before it; the last of each with one after.
    bounds = np.flatnonzero(np.diff(pieces.segment, prepend=-1, append=-1))
    opens, closes = bounds[:-1], bounds[1:] - 1
    opens, closes = opens[waits[pieces.segment[opens], 0]], closes[waits[pieces.segment[closes], 1]]

    rows, leaves = pieces.segment[opens], pieces.frame[opens, 0]
    if end_values[0] == 0:
        pieces.value[opens, 0] = segments.first[rows]
    before = level(rows, segments.start[rows], leaves, segments.first[rows], pieces.value[opens, 0])
    parts = [before, pieces]

    rows, arrives = pieces.segment[closes], pieces.frame[closes, 3]
    end, last = segments.end[rows], segments.last[rows]
    if end_values[1] == 1:
        pieces.value[closes, 3] = last
    else:  # The easing ends off the key, and jumps to it a moment later.
        gap = fit.closest_keys(segments.start[rows], end)
        later = np.where(end - arrives >= 2 * gap, arrives + gap, end)
        parts.append(level(rows, arrives, later, pieces.value[closes, 3], last))
        rows, arrives, end, last = (column[later < end] for column in (rows, later, end, last))
    whole = Pieces.join([*parts, level(rows, arrives, end, last, last)])
    return whole[np.argsort(whole.segment, kind="stable")]  # The parts are in order of time.


def _played(segments: Segments, pieces: Pieces, x: Floats) -> Floats:
    """The values at each progress of segments that are one piece each."""
    pieces = pieces[np.argsort(pieces.segment)]
    start, end = segments.start[:, None], segments.end[:, None]
    # Solve x(t) = x for the Bézier parameter, once for each distinct pair of handle times.
    handle_x = (pieces.frame[:, 1:3] - start) / (end - start)
    model_rows, kind = fit.distinct(*handle_x.T)
    (x1, x2), count = handle_x[model_rows].T, len(model_rows)
    timings = cubic(np.ones(count), x1, 1 - x2).repeat(len(x), axis=1)
    t = solve(timings, np.tile(x.clip(0, 1), count)).reshape(count, len(x))[kind]
    t = np.where((pieces.interpolation == CONSTANT)[:, None], x >= 1, t)
    a, b, c, d = pieces.value.T[..., None].astype(float)
    return (1 - t) ** 2 * ((1 - t) * a + 3 * t * b) + t * t * (3 * (1 - t) * c + t * d)
