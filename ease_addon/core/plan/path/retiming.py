"""From a run and an ease to the frames of its roving keys and the pieces between them."""

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...keys import BEZIER, CONSTANT
from ...options import Ease
from ..segments import Pieces
from .curves import Curves
from .move import Move, moves
from .run import CannotRetimeError, Retimed, Run
from .stretches import THIRDS, Stretches, level_stretches, stretches
from .timing import moments


def retime(run: Run, ease: Ease) -> Retimed:
    """The keys that make Blender play the run's path with the timing of `ease`."""
    curves = _checked(run)
    frame, curved = curves.frame.copy(), np.zeros(len(run.keys), bool)
    parts, own_frames = [], [np.zeros(0)]
    rushed = np.zeros(len(run.keys), bool)
    for move in moves(run, curves, ease):
        inner = np.isin(run.keys.channel, move.channels)
        inner &= (curves.frame > move.start) & (curves.frame < move.end)
        own = np.unique(np.append(curves.frame[inner], [move.start, move.end]))
        roved, made = _timed(move, ease, own, curves(move.channels, own).T)
        frame[inner] = roved[own.searchsorted(curves.frame[inner])]

        starts = made.frame[:, 0, 0]
        shown = move.track.own_frames(move.easing((starts - move.start) / move.length))
        shown[starts.searchsorted(roved[:-1])] = own[:-1]
        pieces, taken, level = _in_segments(run, frame, move, made, ease.tolerance)
        parts.append(pieces[taken])
        own_frames.append(np.tile(shown, len(move.channels))[taken])
        curved[pieces.segment[taken & ~level]] = True
        at = np.full(len(run.keys.counts), np.nan)
        at[move.channels] = move.track.rushed
        at = at[run.keys.channel]
        rushed |= run.taken & (curves.frame <= at) & (at < np.roll(curves.frame, -1))

    # A segment that stays level needs none of the keys that the other channels do.
    pieces, level = Pieces.join(parts), np.flatnonzero(run.taken & ~curved)
    kept = curved[pieces.segment]
    pieces = Pieces.join([pieces[kept], _level(run, frame, level)])
    own_frame = np.append(np.concatenate(own_frames)[kept], curves.frame[level])
    order = np.argsort(pieces.segment, kind="stable")
    return Retimed(frame, pieces[order], own_frame[order], rushed)


def values(run: Run, ease: Ease, channel: Ints, frames: Floats) -> Floats:
    """What each channel in `channel` (n,) would play at its row of `frames` (n, m)."""
    curves, played = _checked(run), np.empty(frames.shape)
    found = moves(run, curves, ease)
    for number in np.unique(channel):
        at = frames[channel == number].ravel()
        result = curves(np.array([number]), at)[0]
        for move in found:
            if number in move.channels:
                inside = (at > move.start) & (at < move.end)
                x = (at[inside] - move.start) / move.length
                result[inside] = move.values(x)[move.channels.searchsorted(number)]
        played[channel == number] = result.reshape(-1, frames.shape[1])
    return played


def _checked(run: Run) -> Curves:
    """The run's curves, unless retiming them would change frames that were not taken."""
    keys, frame = run.keys, run.keys.co[:, 0]
    if not np.isfinite([keys.co, keys.handle_left, keys.handle_right]).all():
        raise CannotRetimeError("a key or handle is not a finite number; set it again")
    first, last = np.diff(keys.channel, prepend=-1) != 0, np.diff(keys.channel, append=-1) != 0
    inside = (frame >= run.stops[0]) & (frame <= run.stops[-1])
    in_run = run.taken | np.roll(run.taken, 1)
    roves = in_run & ~np.isin(frame, run.stops)
    left_out = ~run.taken & ~last & (keys.interpolation != CONSTANT)
    for rows, reason in (
        (
            (roves & (left_out | np.roll(left_out, 1))) | (in_run & ~inside),
            "its channels start or end the move on different keys, as at frame {:g}; "
            "key them all on the move's first and last frames",
        ),
        (
            roves & (first | last) & run.extended[keys.channel],
            "a channel runs on in a line from its key at frame {:g}, inside the move; "
            "key it on the move's first and last frames",
        ),
        (
            run.taken & (np.roll(frame, -1) <= frame),
            "a channel has two keys on frame {:g}; delete one",
        ),
    ):
        if rows.any():
            raise CannotRetimeError(reason.format(frame[rows][0]))
    return Curves(keys)


def _timed(move: Move, ease: Ease, own: Floats, values: Floats) -> tuple[Floats, Stretches]:
    """Where the keys at the frames `own`, with `values` (n, channels), sit; and the stretches."""
    if np.isinf(move.track.ranges).all():  # Nothing moves, so there is nothing to retime.
        return own, level_stretches(own, values)
    keys, holds = moments(move, ease, own, values)
    return move.frames(keys.x[~np.isnan(keys.own_frame)]), stretches(move, ease, keys, holds)


def _in_segments(
    run: Run, frame: Floats, move: Move, made: Stretches, tolerance: float
) -> tuple[Pieces, Mask, Mask]:
    """The stretches channel by channel; which lie in taken segments; which keep their key's value.

    Outside its taken segments a channel can get no keys, so there it has to be at rest.
    """
    spans, starts, track = map(run.keys.rows, move.channels), made.frame[:, 0, 0], move.track
    row = np.ravel([s.start + frame[s][1:].searchsorted(starts, side="right") for s in spans])
    pieces = Pieces(
        row,
        made.frame.swapaxes(0, 1).reshape(-1, 4).astype(np.float32),
        made.value.swapaxes(0, 1).reshape(-1, 4).astype(np.float32),
        made.interpolation.T.ravel().astype("u1"),
        (np.maximum(made.error - track.rounding, 0) / track.ranges).T.ravel(),
    )
    own, taken = run.keys.co[row], run.taken[row] & (pieces.frame[:, 0] >= frame[row])
    away = abs(pieces.value - own[:, 1:]) / np.repeat(tolerance * track.ranges, len(made))[:, None]
    leaves = np.where(pieces.interpolation == BEZIER, away[:, :3].max(axis=1), away[:, 0]) > 1
    if (leaves & ~taken).any():
        raise CannotRetimeError(
            f"the easing turns back past frame {own[leaves & ~taken][0, 0]:g}, where a channel's "
            "keys end or hold; key every channel on the move's first and last frames"
        )
    return pieces, taken, away.max(axis=1) <= 1 / 8


def _level(run: Run, frame: Floats, starts: Ints) -> Pieces:
    """One piece with level handles for each of these segments."""
    frames = frame[starts, None] * THIRDS[::-1] + frame[starts + 1, None] * THIRDS
    values, count = run.keys.co[starts[:, None] + [0, 0, 1, 1], 1], len(starts)
    curved = np.full(count, BEZIER, "u1")
    return Pieces(starts, frames.astype(np.float32), values, curved, np.zeros(count))
