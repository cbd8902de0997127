"""When a move needs a key: where it reaches one of the animator's, turns a corner, or jumps.

Keys cannot share a frame, yet a move may reach several at once: both ends of a pause, or all
those that a jump passes over. They are then packed as closely as Blender allows, just before
that moment. One more key beside them stays on the wanted curve, so that playback leaves it for
only a few hundredths of a frame.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Mask
from ...fit.wanted import BESIDE
from ...options import Ease
from ...rows import Rows
from ..segments import afford
from .move import Move
from .run import CannotRetimeError

_SAME_FRAME = 1e-3
_LEVEL_PROBES = np.linspace(0, 1, 8)


@dataclass(frozen=True)
class Moments(Rows):
    """The keys that all channels of a move must have, in order of time, its stops included."""

    x: Floats
    value: Floats  # (n, channels)
    own: Mask  # The stops and the animator's keys.

    def with_added(self, move: Move, x: Floats) -> "Moments":
        """With more keys, on the wanted curve."""
        if not len(x):
            return self
        both = self.join([self, Moments(x, move.values(x + BESIDE).T, np.zeros(len(x), bool))])
        return both[np.argsort(both.x, kind="stable")]


def moments(move: Move, ease: Ease, own_frames: Floats, own_values: Floats) -> tuple[Moments, Mask]:
    """The keys needed, and which of the stretches between them hold their value until a jump.

    `own_frames` (n,) and `own_values` (n, channels) are those of the stops and the inner keys.
    """
    room = int(1 / move.gap) + 1
    if len(own_frames) > max(room, 2):
        raise CannotRetimeError(
            f"frames {move.start:g} to {move.end:g} are too few for the keys between them to "
            "rove; make the move longer, or delete some of its keys"
        )
    # A key roves to where the move first reaches it.
    shares = move.track.clock.share_at(own_frames)
    which, passed = move.crossings(np.concatenate([shares, move.track.corners]))
    reached = np.ones(len(shares))
    np.minimum.at(reached, which[which < len(shares)], passed[which < len(shares)])
    reached[0], reached[-1] = 0, 1
    reached = np.maximum.accumulate(reached)

    added = _added(move, ease, reached, shares, passed[which >= len(shares)])
    added = added if len(added) + len(reached) <= room else added[:0]
    order = np.argsort(np.concatenate([reached, added + 2 * BESIDE]), kind="stable")
    x, is_own = _spread(np.concatenate([reached, added])[order], move.gap), order < len(reached)
    keys = Moments(x[is_own], own_values, is_own[is_own]).with_added(move, x[~is_own])

    allowed = move.track.ranges * ease.tolerance / 4

    def apart(x: Floats, value: Floats) -> Mask:
        return (abs(move.values(x).T - value) / allowed).max(axis=1) > 1

    # Where the wanted curve jumps away from a key, one more key takes the jump at once.
    roomy = np.diff(keys.x) > 2 * move.gap
    leaves_off = apart(keys.x[:-1] + BESIDE, keys.value[:-1])
    keys = keys.with_added(move, keys.x[:-1][leaves_off & roomy] + move.gap)

    # Where it jumps onto a key, the stretch before holds if it is level, or else gets one more.
    start, end = keys.x[:-1] + BESIDE, keys.x[1:] - BESIDE
    arrives_off = apart(end, keys.value[1:])
    holds = arrives_off.copy()
    for share in _LEVEL_PROBES if holds.any() else ():
        holds &= ~apart(start + share * (end - start), keys.value[:-1])
    held_from, roomy = keys.x[:-1][holds], np.diff(keys.x) > 2 * move.gap
    keys = keys.with_added(move, keys.x[1:][arrives_off & ~holds & roomy] - move.gap)
    return keys, np.isin(keys.x[:-1], held_from)


def _added(move: Move, ease: Ease, reached: Floats, shares: Floats, corners: Floats) -> Floats:
    """Where more keys are needed: at jumps, and at corners or samples, that no own key serves.

    Own key i lies `shares[i]` along the path, and is reached at the progress `reached[i]`.
    """
    easing, same = move.easing, _SAME_FRAME / move.length
    jumps = np.array(easing.jumps())
    last = reached.searchsorted(jumps + same) - 1
    lands_on_key = (jumps - reached[last] < same) & (
        abs(easing(jumps + BESIDE) - shares[last]) < ease.tolerance / 100
    )
    jumps = _thinned(jumps[~lands_on_key & (jumps > same) & (jumps < 1 - same)], 2 * move.gap)
    if ease.mode == "sample":
        step, clearance = max(ease.step / move.length, move.gap), move.gap
        afford(len(move.channels) / step)
        others = np.arange(1, 1 / step) * step
    else:
        others, clearance = _thinned(np.append(corners, easing.breaks()), 2 * move.gap), same
    keyed = np.sort(np.concatenate([reached, jumps]))
    no_key_near = keyed.searchsorted(others - clearance) == keyed.searchsorted(others + clearance)
    return np.concatenate([jumps, others[no_key_near]])


def _thinned(x: Floats, least: float) -> Floats:
    """Sorted, without those that follow another by less than `least`."""
    kept: list[float] = []
    for at in np.sort(x).tolist():
        if not kept or at - kept[-1] >= least:
            kept.append(at)
    return np.array(kept)


def _spread(x: Floats, gap: float) -> Floats:
    """At least `gap` apart, from 0 to 1. Crowded ones move earlier, or later at the very start."""
    offset = gap * np.arange(len(x))
    packed = np.minimum.accumulate((x - offset)[::-1])[::-1]
    spread = np.where(packed == x - offset, x, packed + offset)
    return np.append(np.maximum(spread, offset)[:-1], 1)
