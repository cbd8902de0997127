"""From a run and an ease to the frames of its roving keys and the pieces between them."""

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...keys import BEZIER, CONSTANT
from ...options import Ease
from ...rows import groups
from ..segments import Pieces
from .move import Move, moves
from .player import Player, rows_at
from .run import CannotRetimeError, Retimed, Run
from .stretches import THIRDS, Stretches, level_stretches, stretches
from .timing import moments


def retime(run: Run, ease: Ease) -> Retimed:
    """The keys that make Blender play the run's path with the timing of `ease`."""
    _check(run)
    keys, own_frame = run.keys, run.keys.co[:, 0].astype(float)
    frame = own_frame.copy()
    curved, rushed = np.zeros((2, len(keys)), bool)
    parts: list[Pieces] = []
    shown: list[Floats] = []
    for move in moves(run, ease):
        inner = np.isin(keys.channel, move.channels)
        inner &= (own_frame > move.start) & (own_frame < move.end)
        own = np.unique(np.append(own_frame[inner], [move.start, move.end]))
        roved, made = _timed(move, ease, own)
        frame[inner] = roved[own.searchsorted(own_frame[inner])]

        pieces, taken, level = _in_segments(run, frame, move, made, ease.tolerance)
        parts.append(pieces[taken])
        shown.append(np.tile(_shown(move, made, own, roved), len(move.channels))[taken])
        curved[pieces.segment[taken & ~level]] = True
        rushed |= _rushed(run, move)

    # A segment that stays level needs none of the keys that the other channels do.
    fitted, flat = Pieces.join(parts), np.flatnonzero(run.taken & ~curved)
    pieces = Pieces.join([fitted, _level(run, frame, flat)])
    kept = np.flatnonzero(np.append(curved[fitted.segment], np.ones(len(flat), bool)))
    order = kept[np.argsort(pieces.segment[kept], kind="stable")]
    return Retimed(frame, pieces[order], np.concatenate([*shown, own_frame[flat]])[order], rushed)


def values(run: Run, ease: Ease, channel: Ints, frames: Floats) -> Floats:
    """What each channel in `channel` (n,) would play at its row of `frames` (n, m)."""
    _check(run)
    played, found, player = np.empty(frames.shape), moves(run, ease), Player(run.keys)
    # A rig's channels are mostly asked for on the same frames, and are then played together.
    for rows in groups(*frames.T):
        at = frames[rows[0]]
        result = player(at)
        for move in found:
            inside = np.flatnonzero((at > move.start) & (at < move.end))
            x = (at[inside] - move.start) / move.length
            result[np.ix_(move.channels, inside)] = move.values(x)
        played[rows] = result[channel[rows]]
    return played


def _check(run: Run) -> None:
    """Refuse a run whose retiming would change frames that were not taken."""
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


def _timed(move: Move, ease: Ease, own: Floats) -> tuple[Floats, Stretches]:
    """The frames that the keys at the frames `own` rove to, and the stretches of the move."""
    values = move.track.player(own).T
    if np.isinf(move.track.ranges).all():  # Nothing moves, so there is nothing to retime.
        return own, level_stretches(own, values)
    keys, holds = moments(move, ease, own, values)
    return move.frames(keys.x[keys.own]), stretches(move, ease, keys, holds)


def _shown(move: Move, made: Stretches, own: Floats, roved: Floats) -> Floats:
    """For each stretch, the own frame of the path that its first key shows."""
    starts = made.frame[:, 0, 0]
    shown = move.track.clock.own_frames(move.easing((starts - move.start) / move.length))
    shown[starts.searchsorted(roved[:-1])] = own[:-1]
    return shown


def _rushed(run: Run, move: Move) -> Mask:
    """The segments in which a channel moves while the lead rests."""
    when = np.full(len(run.keys.counts), np.nan)
    when[move.channels] = move.track.rushed
    frame, at = run.keys.co[:, 0], when[run.keys.channel]
    return run.taken & (frame <= at) & (at < np.roll(frame, -1))


def _in_segments(
    run: Run, frame: Floats, move: Move, made: Stretches, tolerance: float
) -> tuple[Pieces, Mask, Mask]:
    """The stretches channel by channel; which lie in taken segments; which keep their key's value.

    Outside its taken segments a channel can get no keys, so there it has to be at rest.
    """
    row, track = rows_at(run.keys, frame, made.frame[:, 0, 0])[move.channels].ravel(), move.track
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
    values, count = run.keys.co[starts[:, None] + np.array([0, 0, 1, 1]), 1], len(starts)
    curved = np.full(count, BEZIER, "u1")
    return Pieces(starts, frames.astype(np.float32), values, curved, np.zeros(count))
