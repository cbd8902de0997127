"""What a joined ease plays, and its keys.

A channel plays its ease plus a kick for each joined end (`easing/kicks.py`), as large as the speed
that the easing lacks there. A quaternion is turned by its kicks, so for it the speeds are angular.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import fit
from ..arrays import Floats, Ints, Mask
from ..easing import Easing
from ..easing.kicks import with_kicks
from ..options import Ease
from ..rows import Rows, groups
from . import quaternions
from .segments import Pieces, Progress, afford, level

_AT_ONCE = 200  # Moves in one fit, whose table takes some 100 kB for each channel.
_END_HANDLE = 0.1  # Of its piece. A shorter one would have the speed, but not show it.
_SAME_KEY = 0.02  # Frames. A key this close to a break is the key of that break.
_ROUNDING = 1.2e-7  # Of a 32-bit value, as a share of it.


@dataclass(frozen=True)
class Joints(Rows):
    """A row for each move: a segment of one channel, or of a quaternion's four.

    A single channel uses only the first of the four values, and of the three speeds.
    """

    rows: Ints  # (n, 4): the rows of the channels' start keys; or one row and three −1s.
    frame: Floats  # (n, 2): at the start and at the end.
    value: Floats  # (n, 2, 4)
    speed: Floats  # (n, 2, 3): the wanted one, per frame. For a quaternion see `quaternions.spin`.
    joined: Mask  # (n, 2): the ends that are to have it.

    @property
    def turns(self) -> Mask:
        return self.rows[:, 1] >= 0


def values(joints: Joints, easing: Easing, x: Floats) -> tuple[Ints, Floats]:
    """The start key of each channel, and what it would play at each progress in `x`."""
    motion = _Motion(joints, easing)
    return motion.rows, motion.values(x)


def shape(joints: Joints, ease: Ease, progress: Progress) -> Iterator[Pieces]:
    """The keys, in parts. Moves of one length are fitted together, and so share their frames."""
    done, keys = 0, 0.0
    for alike in groups(*fit.likeness(*joints.frame.T)):
        breaks = ease.easing.breaks()
        for rows in _batches(joints.turns, alike, ease.easing):
            # A batch has keys wherever those before it have, and adds any that it needs.
            pieces, breaks = _fitted(_Motion(joints[rows], ease.easing), breaks, ease.tolerance)
            done, keys = done + len(rows), afford(keys + len(pieces))
            progress(done / len(joints))
            yield pieces


def _batches(turns: Mask, rows: Ints, easing: Easing) -> Iterator[Ints]:
    # A Bézier may need no key in a single channel, which must then not get those of a rotation.
    for some in (rows[~turns[rows]], rows[turns[rows]]) if easing.bezier() else (rows,):
        count = -(-len(some) // _AT_ONCE)
        yield from (some[number::count] for number in range(count))


class _Motion:
    """The curves of some moves: first the single channels, then the quaternions' four each."""

    def __init__(self, joints: Joints, easing: Easing) -> None:
        joints = joints[np.argsort(joints.turns, kind="stable")]
        self.easing, self.single = easing, np.count_nonzero(~joints.turns)
        self.move, part = np.nonzero(joints.rows >= 0)  # For each curve.
        self.rows, self.frame = joints.rows[self.move, part], joints.frame[self.move]
        self.ends = joints.value[self.move, :, part]
        self.poses = joints.value[self.single :]

        change = (joints.value[:, 1] - joints.value[:, 0])[:, :3]
        change[self.single :] = quaternions.turn(self.poses[:, 0], self.poses[:, 1])
        own = with_kicks(easing, np.array([0.0, 1.0]))[1][0, :, None] * change[:, None]
        lacking = joints.speed * np.diff(joints.frame)[..., None] - own
        # (moves, 3, 3): along each axis, how much there is of the easing and of the two kicks.
        self.sizes = np.dstack([change, *(lacking * joints.joined[..., None]).swapaxes(0, 1)])

    def values(self, x: Floats) -> Floats:
        played = self._played(with_kicks(self.easing, x)[0])
        played[:, x == 0], played[:, x == 1] = self.ends.T[..., None]
        return played

    def slopes(self, x: Floats) -> Floats:
        """By a small step along the three curves' tangents, which unlike x crosses no corner."""
        # The fitter asks a hair inside the ends, where smoothstep(0.1) has already gathered speed.
        at, slopes = with_kicks(self.easing, np.where(np.minimum(x, 1 - x) < 1e-11, x.round(), x))
        step = 1e-5 / np.maximum(abs(slopes).max(axis=0), 1)
        turning = self._turned(at + step * slopes) - self._turned(at - step * slopes)
        return np.concatenate([self.sizes[: self.single, 0] @ slopes, turning / (2 * step)])

    def scales(self) -> Floats:
        """What each curve's tolerance is a share of: the change, or the kicks' swing if greater."""
        kicks = with_kicks(self.easing, _PROBES)[0][1:]
        swing = np.linalg.norm(self.sizes[..., 1:] @ kicks, axis=1).max(axis=1)
        scale = np.maximum(np.linalg.norm(self.sizes[..., 0], axis=1), swing)
        # Four channels that are each off by half the tolerance keep the angle within it.
        scale[self.single :] *= np.linalg.norm(self.poses, axis=2).min(axis=1) / 2
        return scale[self.move]

    def _played(self, curves: Floats) -> Floats:
        single = self.ends[: self.single, :1] + self.sizes[: self.single, 0] @ curves
        return np.concatenate([single, self._turned(curves)])

    def _turned(self, curves: Floats) -> Floats:
        """The quaternions' channels, where the easing and the kicks have these values."""
        sizes, lengths = self.sizes[self.single :], np.linalg.norm(self.poses, axis=2)
        first = (
            self.poses[:, 0, :, None] * (lengths[:, 1:] / lengths[:, :1])[..., None] ** curves[0]
        )
        eased = quaternions.turned(first, sizes[..., :1] * curves[0])
        return quaternions.turned(eased, sizes[..., 1:] @ curves[1:]).reshape(-1, curves.shape[1])


_PROBES = np.linspace(0, 1, 129) ** 2  # Crowded at the start, where a stiff spring swings.


def _fitted(
    motion: _Motion, breaks: tuple[float, ...], tolerance: float
) -> tuple[Pieces, tuple[float, ...]]:
    """Fit moves of one length, with a key at each progress in `breaks`.

    Returns their pieces, and the `breaks` for the next batch: the progress of all these keys.
    """
    (start, end), (first, last) = motion.frame.T, motion.ends.T
    # A swing that 32 bits cannot hold gets no keys, and no fit is finer than they are.
    rounding = _ROUNDING * abs(motion.ends).max(axis=1)
    moves = (first != last) | (np.ptp(motion.values(_PROBES), axis=1) > 4 * rounding + 1e-12)
    still = level(*(column[~moves] for column in (motion.rows, start, end, first, first)))
    if not moves.any():
        return still, breaks
    jumps = motion.easing.jumps()
    curves = lambda x: motion.values(x)[moves], lambda x: motion.slopes(x)[moves]
    wanted = fit.Wanted(*curves, jumps, breaks, end_handle=_END_HANDLE)
    scales = np.maximum(motion.scales(), rounding / tolerance)[moves]
    keys = fit.fit_curves(wanted, scales, start[0], end[0], tolerance)
    count = keys.frame.shape[1]
    frame = (keys.frame + (start - start[0])[moves, None, None]).astype(np.float32)
    pieces = Pieces(
        np.repeat(motion.rows[moves], count),
        frame.reshape(-1, 4),
        keys.value.reshape(-1, 4),
        keys.interpolation.ravel().astype("u1"),
        np.repeat(keys.error, count),
        np.zeros(keys.interpolation.size),
    )
    inner = (keys.frame[0, 1:, 0] - start[0]) / (end[0] - start[0])
    # A break's key is rounded. The break itself stays, since the curves turn exactly there.
    apart = abs(inner[:, None] - [0, *breaks]).min(axis=1) * (end[0] - start[0]) > _SAME_KEY
    return Pieces.join([still, pieces]), (*breaks, *inner[apart].tolist())
