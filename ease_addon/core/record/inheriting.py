"""Which ease each segment has after an edit.

An ease goes with the key that starts its segment, as an interpolation does in Blender. Unlike an
interpolation, it turns round with keys that are mirrored in time, unless it is muted.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Ints, Mask
from ..easing import backwards
from .format import Eases, numbered
from .identify import Trace
from .marks import MarkedKeys, Neighbours
from .motions import Motions


class Pairs:
    """How each of the animator's recorded keys stands to the next one.

    A pair has `kept` its order, or has `swapped` it. With keys at 10 and 20, moving the first to 25
    swaps them. So does turning them about 15, and then the pair is `mirrored`.
    """

    def __init__(self, keys: MarkedKeys, trace: Trace, motions: Motions, left: Mask) -> None:
        self.near = near = Neighbours.among(keys, trace.known & ~keys.added)
        pivot, shift = (keys.frame + trace.then.frame) / 2, keys.frame - trace.then.frame
        same_pivot, next_row = pivot == pivot[near.after], trace.row[near.after]
        self.kept = near.starts & (trace.around.after == next_row)
        # A copy that lands before a key has not swapped with it, unless it was mirrored about it.
        together = (trace.copied == trace.copied[near.after]) | same_pivot
        self.swapped = swapped = near.starts & (trace.around.before == next_row) & together

        # In a mirror both have moved, and not as parts of two stretches that changed places.
        both_moved = motions.moved & near.from_after(motions.moved) & ~near.from_after(self.kept)
        crossed = shift * shift[near.after] < 0
        # Or one is the pivot. Then handles, added keys or the keys beside it have turned too.
        flipped = motions.scale[:, 0] < 0
        more_turned = flipped | near.containing(motions.moved) | near.from_before(swapped)
        more_turned |= near.from_after(flipped | swapped)
        only_pair = (near.before < 0) & near.starts_last & same_pivot
        self.mirrored = swapped & (both_moved | crossed | more_turned | only_pair) & ~left


def hand_out_eases(keys: MarkedKeys, trace: Trace, pairs: Pairs, eases: Eases) -> None:
    """Each segment takes the ease that was recorded with its *giver*: mostly its own start key."""
    near, mirrored, rows = pairs.near, pairs.mirrored, np.arange(len(keys))
    giver = rows.copy()
    # The last key has no ease to bring, so moved before its neighbour it shares that one's.
    was_last = near.own & (trace.around.after < 0)
    passed = pairs.swapped & was_last & ~trace.copied
    passed &= ~near.from_before(pairs.kept) & ~near.from_after(pairs.kept)
    giver[mirrored | passed] = near.after[mirrored | passed]
    # The segment after a mirrored stretch keeps its ease.
    arrives = near.own & near.from_before(mirrored)
    first_of_stretch, last_of_stretch = mirrored & ~arrives, arrives & ~mirrored
    giver[last_of_stretch] = rows[first_of_stretch]
    # A last key divides the segment that it is pasted into, or that is pasted around it.
    for group in (trace.copied, ~trace.copied) if trace.copied.any() else ():
        others = Neighbours.among(keys, near.own & ~group)
        inside = was_last & group & (giver == rows) & others.between
        giver[inside] = giver[others.before[inside]]
    # And a new key divides the segment that it is in.
    new = ~trace.known & ~keys.added & near.between
    giver[new] = giver[near.before[new]]

    takers = np.flatnonzero(giver != rows)
    for column in keys.segment_marks:
        column[takers] = column[giver[takers]]
    keys.divides[new & (keys.ease != 0)] = True
    turned = (mirrored | (new & near.from_before(mirrored))) & keys.is_baked()
    _turn_round(keys, np.flatnonzero(turned), eases)
    keys.forget_eases(~keys.added & ~Neighbours.of(keys).starts)


def _turn_round(keys: MarkedKeys, starts: Ints, eases: Eases) -> None:
    keys.waits[starts] = keys.waits[starts, ::-1]
    before = keys.ease[starts]
    for number in np.unique(before).tolist():
        ease = eases[number]
        join = {"start": "end", "end": "start"}.get(ease.join, ease.join)
        turned = replace(ease, easing=backwards(ease.easing), join=join)
        keys.ease[starts[before == number]] = numbered(turned, eases)
