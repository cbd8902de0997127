"""The speed that each joined end is to have, read from the keys beside it.

Nothing of this is recorded. A joined ease is out of date when its own handle shows another speed.
Arrays of speeds are (n, 2): for each segment's start and end, in value per frame.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BEZIER, CONSTANT, LINEAR, Keys
from ..options import joined_ends
from ..record.marks import State
from ..traits import Cycle
from . import quaternions
from .curves import Curves
from .joining import Joints
from .path.interpolations import BuiltIn

_SAME = 2e-3  # Speeds that differ by less than this share are the same.
_ROUNDING = 1e-6  # Of a handle's height, as a share of the value.
_STUB = 0.002  # Frames. A handle this short stands for none: Blender keeps none under 0.001.


class JoinedEases(NamedTuple):
    """Each has a row for each of the joints."""

    joints: Joints
    astray: Mask  # Its keys do not have the speeds that it is to have.
    vertical: Mask  # An end that was to be joined has a vertical tangent beside it.


def find(curves: Curves, channels: Mask, fresh: Mask) -> JoinedEases:
    """The joined eases of these channels. The `fresh` segments have just been eased anew."""
    keys, after = curves.keys, curves.near.after
    joined = np.zeros((len(keys), 2), bool)
    for number, ease in curves.eases.items():
        joined[(keys.ease == number) & (keys.state == State.FITTED)] = joined_ends(ease.join)
    rows = _moves(curves, joined[:, 0] | joined[:, 1], channels)
    used, starts = rows >= 0, rows[rows >= 0]

    def by_move(column: Floats) -> Floats:
        """From (segments, 2) to (moves, 2, 4)."""
        spread = np.zeros((*rows.shape, 2))
        spread[used] = column
        return spread.swapaxes(1, 2)

    def speeds(slopes: Floats, at: Ints) -> Floats:
        """(moves, 2, 3), from the slopes at the keys `at`."""
        slope, value, turns = by_move(slopes), by_move(keys.value[at]), used[:, 1]
        spin = quaternions.spin(value[turns].reshape(-1, 4), slope[turns].reshape(-1, 4))
        slope[turns, :, :3] = spin.reshape(-1, 2, 3)
        return slope[..., :3]

    # The speeds that the eases have now, and how much of those may be rounding.
    ends = np.column_stack([starts, after[starts]])
    there, neighbour = _neighbours(curves, ends)
    reach, rise = _arms(keys, ends, inward=True)
    own, value = speeds(rise / reach, ends), by_move(keys.value[ends])
    noise = _ROUNDING * np.linalg.norm(value, axis=2) * by_move(1 / abs(reach)).max(axis=2)

    def differs(wanted: Floats) -> Mask:
        slack = _SAME * np.linalg.norm(wanted, axis=2) + noise + 1e-12
        return np.linalg.norm(wanted - own, axis=2) > slack

    slopes = _beside(curves, there, neighbour)
    # Two eases that are joined to each other take the slope of the animator's handle. Once they
    # agree they keep their speed until one is fitted anew, so an edit does not travel along a row.
    mutual = (neighbour >= 0) & joined[neighbour, [1, 0]]
    unsettled = differs(speeds(slopes, there))[np.nonzero(used)[0]]
    mutual &= unsettled | fresh[starts, None] | fresh[neighbour]
    if mutual.any():
        slopes = np.where(mutual, _animators_slopes(curves, ends, there), slopes)

    wanted, asked = speeds(slopes, there), joined[rows[:, 0]]
    vertical = asked & np.isnan(wanted).any(axis=2)
    frame = by_move(keys.frame[ends])[..., 0]
    joints = Joints(rows, frame, value, np.nan_to_num(wanted), asked & ~vertical)
    astray = asked & differs(wanted)
    return JoinedEases(joints, astray[:, 0] | astray[:, 1], vertical[:, 0] | vertical[:, 1])


def _moves(curves: Curves, joined: Mask, channels: Mask) -> Ints:
    """The start keys, (moves, 4): a quaternion's in the order of its parts, or one and −1s."""
    keys, quads = curves.keys, curves.rotations.quads
    quads = quads[np.linalg.norm(keys.value[[quads, curves.near.after[quads]]], axis=2).all(axis=0)]
    quads = np.take_along_axis(quads, curves.traits.indices[keys.channel[quads]].argsort(), axis=1)
    alone = joined & channels[keys.channel]
    alone[quads] = False
    single = np.full((np.count_nonzero(alone), 4), -1)
    single[:, 0] = np.flatnonzero(alone)
    whole = joined[quads].all(axis=1) & channels[keys.channel[quads]].any(axis=1)
    return np.concatenate([single, quads[whole]])


def _neighbours(curves: Curves, ends: Ints) -> tuple[Ints, Ints]:
    """For each end: the key that the curve goes on from, which over a loop's seam is its other
    end; and the start key of the segment that plays there, or −1.
    """
    keys, near, channel = curves.keys, curves.near, curves.keys.channel[ends[:, 0]]
    outermost = np.column_stack([keys.bounds[channel], keys.bounds[channel + 1] - 1])
    seam = (ends == outermost) & (curves.traits.cycles[channel] == Cycle.REPEAT)
    there = np.where(seam, outermost[:, ::-1], ends)
    before, after = there.T
    return there, np.column_stack([near.before[before], np.where(near.after[after] < 0, -1, after)])


def _beside(curves: Curves, there: Ints, neighbour: Ints) -> Floats:
    """The slopes that play before the first of the keys `there`, and after the second."""
    keys, traits, channel = curves.keys, curves.traits, curves.keys.channel[there[:, 0]]
    reach, rise = _arms(keys, there, inward=False)
    # Beyond its ends a curve goes on along the outer handle, or is level. It turns round at rest.
    goes_on = traits.extended[channel, None] & (traits.cycles[channel] == Cycle.NONE)
    slopes = rise / reach * (goes_on & (keys.interpolation[there] != CONSTANT))
    for end in (0, 1):
        inside = neighbour[:, end] >= 0
        slopes[inside, end] = _played(keys, there[inside, end] + end - 1, side=1 - end)
    return slopes


def _played(keys: Keys, pieces: Ints, side: int) -> Floats:
    """The slopes at the start (side 0) or the end (1) of the pieces after these keys.

    They are NaN at a vertical tangent.
    """
    points = keys.co[pieces], keys.handle_right[pieces], keys.handle_left[pieces + 1]
    ordered = np.array([*points, keys.co[pieces + 1]], float)[:: -1 if side else 1]
    arm, next_arm, chord = ordered[1:] - ordered[0]
    height = np.ptp(ordered[..., 1], axis=0)
    # Where there is no handle to speak of, a Bézier sets out toward its next point.
    stub = abs(arm[:, 0]) < _STUB
    vertical = stub & (abs(arm[:, 1]) > 0.01 * height)
    arm[stub] = np.where(abs(next_arm[:, :1]) < _STUB, chord, next_arm)[stub]
    kind = keys.interpolation[pieces]
    reach, rise = np.where((kind == LINEAR)[:, None], chord, arm).T
    slopes = np.divide(rise, reach, np.zeros(len(pieces)), where=(kind != CONSTANT) & (reach != 0))
    slopes[(vertical & (kind == BEZIER)) | ~np.isfinite(slopes)] = np.nan
    for at in np.flatnonzero(kind > BEZIER).tolist():
        slopes[at] = _built_in(BuiltIn.of(keys, pieces[at]), side)
    return slopes


def _built_in(curve: BuiltIn, side: int) -> float:
    """Measured just inside, since some of these jump at the key itself."""
    x = abs(side - np.array([1e-8, 2e-8, 1e-6, 2e-6]))
    near, further = (np.diff(curve(x)) / np.diff(x))[::2]
    if abs(near) > 2 * abs(further) + abs(curve.change):
        return np.nan
    return near / curve.length if abs(near) > 1e-5 * abs(curve.change) else 0.0


def _animators_slopes(curves: Curves, ends: Ints, there: Ints) -> Floats:
    """At each end, the mean slope of the two handles that the animator's keys have with no bake."""
    own, rows = curves.own_keys(np.unique(curves.keys.channel[ends]))
    inner = _arms(own, rows.searchsorted(ends), inward=True)
    outer = _arms(own, rows.searchsorted(there), inward=False)
    return (inner[1] / inner[0] + outer[1] / outer[0]) / 2


def _arms(keys: Keys, ends: Ints, inward: bool) -> tuple[Floats, Floats]:
    """The reach and the rise of the handles that point into the segments, or out of them."""
    first, second = (keys.handle_right, keys.handle_left)[:: 1 if inward else -1]
    arms = np.stack([first[ends[:, 0]], second[ends[:, 1]]], axis=1).astype(float) - keys.co[ends]
    return np.where(arms[..., 0] == 0, np.inf, arms[..., 0]), arms[..., 1]
