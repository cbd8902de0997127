"""Which ease each segment has after an edit.

An ease goes with the key that starts its segment, as an interpolation does in Blender. Unlike an
interpolation, it turns round with keys that are mirrored in time, unless it is muted.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Ints, Mask
from ..easing import backwards
from ..options import Ease
from .format import Eases, numbered
from .identify import Trace
from .marks import MarkedKeys, Neighbours, State
from .motions import Motions


class Pairs:
    """How the animator's recorded keys now follow one another."""

    def __init__(self, keys: MarkedKeys, trace: Trace) -> None:
        self.near = near = Neighbours.among(keys, trace.known & ~keys.added)
        before, after = trace.around
        self.kept = near.starts & (after == trace.row[near.after])
        was, now = trace.then.frame, keys.frame
        self.as_far_apart = was + now == (was + now)[near.after]
        # A copy that lands before a key has not swapped with it, unless it was mirrored about it.
        together = (trace.copied == trace.copied[near.after]) | self.as_far_apart
        self.swapped = near.starts & (before == trace.row[near.after]) & together


def mirrored(keys: MarkedKeys, trace: Trace, motions: Motions) -> Mask:
    """The segments that were mirrored, unlike those whose one key was moved past the other."""
    pairs, then = Pairs(keys, trace), trace.then
    near, swapped = pairs.near, pairs.swapped
    if not swapped.any():
        return swapped
    both_moved = motions.moved & near.from_after(motions.moved) & ~near.from_after(pairs.kept)
    both_moved |= (keys.frame - then.frame) * (keys.frame - then.frame)[near.after] < 0
    # One end may be the pivot. Then handles, added keys or the keys beside it have turned too.
    flipped = motions.scale[:, 0] < 0
    more_turned = flipped | near.containing(motions.moved) | near.from_before(swapped)
    more_turned |= near.from_after(flipped | swapped)
    alone = (near.before < 0) & (near.after[near.after] < 0)
    return swapped & (both_moved | more_turned | (alone & pairs.as_far_apart))


def hand_out_eases(keys: MarkedKeys, trace: Trace, mirrored: Mask, eases: Eases) -> None:
    pairs, rows = Pairs(keys, trace), np.arange(len(keys))
    near, giver = pairs.near, rows.copy()
    # The last key has no ease to bring, so moved before its neighbour it shares that one's.
    was_last = near.own & (trace.around[1] < 0)
    passed = pairs.swapped & was_last & ~trace.copied
    passed &= ~near.from_before(pairs.kept) & ~near.from_after(pairs.kept)
    giver[mirrored | passed] = near.after[mirrored | passed]
    # The segment after a mirrored stretch keeps its ease.
    follows = near.own & near.from_before(mirrored)
    giver[follows & ~mirrored] = rows[mirrored & ~follows]
    # A last key divides the segment that it is pasted into, or that is pasted around it.
    for side in (trace.copied, ~trace.copied):
        others = Neighbours.among(keys, near.own & ~side)
        inside = was_last & side & (giver == rows) & (others.before >= 0) & (others.after >= 0)
        giver[inside] = giver[others.before[inside]]
    # And a new key divides the segment that it is in.
    new = ~trace.known & ~keys.added & (near.before >= 0) & (near.after >= 0)
    giver[new] = giver[near.before[new]]

    takers = np.flatnonzero(giver != rows)
    for column in keys.segment_marks:
        column[takers] = column[giver[takers]]
    keys.divides[new & (keys.ease != 0)] = True
    turned = (mirrored | (new & near.from_before(mirrored))) & (keys.state != State.MUTED)
    _turn_round(keys, np.flatnonzero(turned), eases)
    keys.forget_eases(~keys.added & ~Neighbours.of(keys).starts)


def _turn_round(keys: MarkedKeys, starts: Ints, eases: Eases) -> None:
    keys.waits[starts] = keys.waits[starts, ::-1]
    before = keys.ease[starts]
    for number in np.unique(before[before != 0]).tolist():
        keys.ease[starts[before == number]] = numbered(_backwards(eases[number]), eases)


def _backwards(ease: Ease) -> Ease:
    join = {"start": "end", "end": "start"}.get(ease.join, ease.join)
    return replace(ease, easing=backwards(ease.easing), join=join)
