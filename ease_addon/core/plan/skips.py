"""The segments that are left alone, and why.

Some cannot be eased at all. Others could, but the animator meant them as they are: a cut, a
switch, a sprite's cell, captured motion.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import CONSTANT
from .curves import Curves

Notes = list[tuple[Mask, str]]  # Each is a mask of segments, and what to say of them.

DENSE = (
    "the curve is dense, with a key on nearly every frame; thin it with Key > Density > Decimate, "
    "or ease it as one move across its keys"
)
_CUT = "a hold of a frame or less is a cut; give its key another interpolation to ease it"
_SHORTEST_SEGMENT = 0.03  # Frames. A shorter one is a jump, with no room for a key inside.
_FULL_TURN = np.pi - 1e-4
_LONGEST_CUT = 1.01  # Frames. The slack is for keys far from frame 0, which are rounded.
_DENSE_LENGTH = 1.3  # Frames: a capture at 24 a second is still dense in a scene at 30.
_DENSE_COUNT = 5  # Short segments in a streak. Fewer may be a quick action, keyed by hand.


def for_new_ease(curves: Curves, chosen: Mask, ease: Ints) -> tuple[Mask, Notes]:
    """Leave out the segments that a bake does not give their `ease`, a number for each row."""
    cut = holds(curves) & (_lengths(curves) <= _LONGEST_CUT)
    rules = [*_impossible(curves, ease), *_switches(curves), *_unfit(curves, ease)]
    rules.insert(-1, (cut, _CUT))  # The first rule that fits is the reason given.
    return _sift(curves, chosen, rules)


def for_recorded_ease(curves: Curves, chosen: Mask, ease: Ints) -> tuple[Mask, Notes]:
    """Leave out the segments that can no longer take their `ease`."""
    return _sift(curves, chosen, [*_impossible(curves, ease), *_unfit(curves, ease)])


def _sift(curves: Curves, chosen: Mask, rules: Notes) -> tuple[Mask, Notes]:
    """The segments that no rule names, and the others under the first rule that does."""
    wanted, skipped = chosen, []
    for mask, reason in rules:
        if (named := chosen & mask).any():
            named = chosen & curves.rotations.whole(named)
            skipped.append((named, reason))
            chosen = chosen & ~named
    # Part of a baked run cannot be fitted alone. A muted run can lose a segment, as a new one can.
    return chosen & ~curves.whole_runs(wanted & ~chosen & curves.keys.is_baked()), skipped


def holds(curves: Curves) -> Mask:
    """The segments that keep their first value to the end, and have no ease yet."""
    return (curves.own_interpolation == CONSTANT) & (curves.keys.ease == 0)


def _impossible(curves: Curves, ease: Ints) -> Iterator[tuple[Mask, str]]:
    frame, near = curves.own_frames, curves.near
    finite = np.isfinite(frame) & np.isfinite(curves.keys.value)
    yield ~(finite & near.from_after(finite)), "a key is not a finite number"
    yield frame[near.after] <= frame + _SHORTEST_SEGMENT, "its keys are on the same frame"
    yield (
        curves.arcs[0].imag > _FULL_TURN,
        "the two quaternions are opposite, so the turn has no axis; add a key between them",
    )
    if (zoom := np.isin(ease, [n for n, each in curves.eases.items() if each.zoom])).any():
        yield from _no_ratio(curves, zoom)


def _unfit(curves: Curves, ease: Ints) -> Iterator[tuple[Mask, str]]:
    across = np.isin(ease, [n for n, each in curves.eases.items() if each.across != "segment"])
    yield _dense(curves) & ~across, DENSE
    yield (
        across & (curves.own_interpolation == CONSTANT),
        "a hold ends a move across keys; give its key another interpolation to include it",
    )


def _no_ratio(curves: Curves, zoom: Mask) -> Iterator[tuple[Mask, str]]:
    sign = np.sign(curves.keys.value)
    signs, mend = sign * sign[curves.near.after], "change that key, or bake it without Zoom"
    yield (
        zoom & curves.traits.quaternion[curves.keys.channel],
        "a rotation has no ratio to zoom by; bake it without Zoom",
    )
    yield zoom & (signs == 0), f"a zoom cannot start or end at zero; {mend}"
    yield zoom & (signs < 0), f"a zoom cannot join values of opposite signs; {mend}"


def _switches(curves: Curves) -> Iterator[tuple[Mask, str]]:
    keys, after, traits, held = curves.keys, curves.near.after, curves.traits, holds(curves)
    value = keys.value
    whole = value == np.rint(value)
    yield (
        held & traits.counting[keys.channel],
        "it holds whole numbers, such as a sprite's cells; bake this channel alone to ease it",
    )
    yield (
        held & traits.untyped[keys.channel] & whole & whole[after],
        "it holds whole numbers and its type cannot be found, so it may be a switch; "
        "give its keys another interpolation to ease it",
    )


def _lengths(curves: Curves) -> Floats:
    with np.errstate(invalid="ignore"):  # Keys that are not finite have been left out already.
        return curves.own_frames[curves.near.after] - curves.own_frames


def _dense(curves: Curves) -> Mask:
    """The segments in long streaks of short ones.

    An eased segment does not count, since it may only have been squeezed. But if such a streak
    was keyed inside an ease, all the parts of that ease count.
    """
    keys, own = curves.keys, np.flatnonzero(curves.near.own)
    short = ((_lengths(curves) <= _DENSE_LENGTH) & curves.near.starts)[own]
    streak = np.cumsum(~short)  # Each longer segment, and each curve's last key, ends one.
    is_dense = short & (np.bincount(streak, short)[streak] >= _DENSE_COUNT)
    divides = keys.divides[own]  # The keys that were set inside an ease.
    whole = np.cumsum(~divides)  # The same for the parts of what was one segment.
    divided = (divides | np.append(divides[1:], False)) & np.isin(whole, whole[is_dense & divides])
    dense = np.zeros(len(keys), bool)
    dense[own] = divided | (is_dense & ~keys.is_baked()[own])
    return dense
