"""From a run and an ease to the frames of its roving keys and the pieces between them."""

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...keys import BEZIER
from ...options import Ease
from ...rows import groups
from ..segments import Pieces, level
from .moments import moments
from .move import Move, moves
from .player import Player, rows_at
from .run import CannotRetimeError, Retimed, Run
from .stretches import Stretches, level_stretches, stretches


def retime(run: Run, ease: Ease) -> Retimed:
    """The keys that make Blender play the run's path with the timing of `ease`."""
    _check(run)
    keys, own_frame = run.keys, run.keys.frame.astype(float)
    frame = own_frame.copy()
    curved, rushed = np.zeros((2, len(keys)), bool)
    parts: list[Pieces] = []
    for move in moves(run, ease):
        inner = np.isin(keys.channel, move.channels)
        inner &= (own_frame > move.start) & (own_frame < move.end)
        own = np.unique(np.append(own_frame[inner], [move.start, move.end]))
        roved, made = _timed(move, ease, own)
        frame[inner] = roved[own.searchsorted(own_frame[inner])]

        shown = _shown(move, made, own, roved)
        pieces, taken, still = _in_segments(run, frame, move, made, shown, ease.tolerance)
        parts.append(pieces[taken])
        curved[pieces.segment[taken & ~still]] = True
        rushed |= _rushed(run, move)

    # A segment that stays level needs none of the keys that the other channels do.
    fitted, flat = Pieces.join(parts), np.flatnonzero(run.taken & ~curved)
    pieces = Pieces.join([fitted, _level(run, frame, flat)])
    kept = np.flatnonzero(np.append(curved[fitted.segment], np.ones(len(flat), bool)))
    order = kept[np.argsort(pieces.segment[kept], kind="stable")]
    return Retimed(frame, pieces[order], rushed)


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
            result[np.ix_(move.channels, inside)] = move.values(move.progress(at[inside]))
        played[rows] = result[channel[rows]]
    return played


def _check(run: Run) -> None:
    if not np.isfinite([run.keys.co, run.keys.handle_left, run.keys.handle_right]).all():
        raise CannotRetimeError("a key or handle is not a finite number; set it again")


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
    shown = move.track.clock.own_frames(move.easing(move.progress(starts)))
    shown[starts.searchsorted(roved[:-1])] = own[:-1]
    return shown


def _rushed(run: Run, move: Move) -> Mask:
    """The segments in which a channel moves while the lead rests."""
    keys, track = run.keys, move.track
    rushed, when = np.zeros(keys.channel_count, bool), np.zeros(keys.channel_count)
    rushed[move.channels], when[move.channels] = track.rushed, track.fastest
    during = (keys.frame <= when[keys.channel]) & (when[keys.channel] < np.roll(keys.frame, -1))
    return run.taken & rushed[keys.channel] & during


def _in_segments(
    run: Run, frame: Floats, move: Move, made: Stretches, shown: Floats, tolerance: float
) -> tuple[Pieces, Mask, Mask]:
    """Sort a move's stretches into the segments of each channel, whose own keys are at `frame`.

    Returns a piece for each channel and stretch, which of them lie in segments that are `taken`
    for the run, and which stay level. Elsewhere a channel can get no keys, so it has to be at rest.
    """
    track, starts = move.track, made.frame[:, 0, 0]
    row = rows_at(run.keys, frame, starts)[move.channels].ravel()
    pieces = Pieces(  # From (stretches, channels, …) to one row for each, in order of channel.
        segment=row,
        frame=made.frame.swapaxes(0, 1).reshape(-1, 4).astype(np.float32),
        value=made.value.swapaxes(0, 1).reshape(-1, 4).astype(np.float32),
        interpolation=made.interpolation.T.ravel().astype("u1"),
        error=(np.maximum(made.error - track.rounding, 0) / track.ranges).T.ravel(),
        own_frame=np.tile(shown, len(move.channels)),
    )
    before_first_key = pieces.frame[:, 0] < frame[row]
    taken, own = run.taken[row] & ~before_first_key, run.keys.co[row]

    # How many tolerances each of a piece's four points is from its segment's start key. The last
    # point is the next piece's first, and counts there.
    drift = abs(pieces.value - own[:, 1:]) / np.repeat(tolerance * track.ranges, len(made))[:, None]
    moving = np.where(pieces.interpolation == BEZIER, drift[:, :3].max(axis=1), drift[:, 0]) > 1
    if (moving & ~taken).any():
        raise CannotRetimeError(
            f"the easing turns back past frame {own[moving & ~taken][0, 0]:g}, where a channel's "
            "keys end or hold; key every channel on the move's first and last frames"
        )
    return pieces, taken, drift.max(axis=1) <= 1 / 8  # Made level, it is still well in tolerance.


def _level(run: Run, frame: Floats, starts: Ints) -> Pieces:
    """One piece with level handles for each of these segments."""
    ends = frame[starts], frame[starts + 1], run.keys.value[starts], run.keys.value[starts + 1]
    pieces = level(starts, *ends)
    pieces.interpolation[:] = BEZIER  # The two values may differ by a rounding, which is no jump.
    return pieces
