"""Whether the open file plays the same animation as another bake of its shot.

Two versions of Ease may fit one easing with different keys, and they keep different records. So
only the values that Blender plays are compared, and only in actions: a bake changes nothing else.
"""

from itertools import pairwise
from typing import Any

import bpy
import numpy as np

from ... import api, channels
from ...core.arrays import Floats
from ...core.options import Ease

_SAME = 2 * Ease.tolerance  # Of a move's range: each of two fits may be off by the default.
_ROUNDING = 1e-6  # Of a value, which is 32-bit.
_ByName = dict[tuple[Any, ...], Any]  # F-curves by action, slot, data path and index.
_Frames = dict[tuple[str, str, int], set[float]]  # By action, data path and index.


def plays_like(path: str) -> bool:
    """This links the other file's actions, so do not save afterwards."""
    data: Any = bpy.data
    ours = _curves([action for action in data.actions if action.users and not action.library])
    passed = _passed_keys()
    try:
        with data.libraries.load(path, link=True) as (offered, linked):
            linked.actions = offered.actions
    except OSError:  # As when a newer Blender saved it.
        return False
    theirs = _curves(linked.actions)
    return all(name in theirs and _alike(name, ours, theirs, passed) for name in ours)


def _curves(actions: list[Any]) -> _ByName:
    return {
        (action.name, slot, curve.data_path, curve.array_index): curve
        for action in actions
        for slot, curves in enumerate(channels.slots(action).values())
        for curve in curves
    }


def _passed_keys() -> _Frames:
    """The frames of the own keys inside a move across keys."""
    return {
        (channel.action, channel.data_path, channel.index): {
            before.end
            for before, after in pairwise(channel.segments)
            if {before.across, after.across} <= {"time", "distance"}
        }
        for channel in api.inspect(list(channels.animated()), nla=True).channels
    }


def _alike(name: tuple[Any, ...], ours: _ByName, theirs: _ByName, passed: _Frames) -> bool:
    """Tried at the keys of both, at three places between each two, and beyond the ends.

    As in a bake, each move is judged by its own range: a segment, or all that were eased as one.
    """
    one, other = ours[name], theirs[name]
    keys = np.unique([key.co.x for curve in (one, other) for key in curve.keyframe_points])
    if not len(keys):
        return True
    keys = np.array([keys[0] - 1, *keys, keys[-1] + 1])
    frames = np.interp(np.arange(4 * len(keys) - 3) / 4, np.arange(len(keys)), keys)
    played = np.array([_played(name, curves, frames) for curves in (ours, theirs)])
    own = [key.co.x for key in one.keyframe_points if key.type != "GENERATED"]
    action, _, data_path, index = name
    between_moves = sorted(set(own[1:-1]) - passed.get((action, data_path, index), set()))
    for first, last in pairwise([0, *np.searchsorted(frames, between_moves), len(frames)]):
        new, old = played[..., first : last + 1]
        move = np.linalg.norm(np.ptp(new, axis=1))
        if abs(new - old).max() > _SAME * move + _ROUNDING * abs(new).max():
            return False
    return True


def _played(name: tuple[Any, ...], curves: _ByName, frames: Floats) -> Floats:
    """A row of values; or for a part of a quaternion all four, at unit length as Blender plays it.

    A rotation is fitted by its angle, so one part may be off by much of its own small range.
    """
    four: list[Any] = [curves.get((*name[:-1], index)) for index in range(4)]
    if not (name[-2].endswith("rotation_quaternion") and all(four)):
        return np.array([[curves[name].evaluate(frame) for frame in frames]])
    values = np.array([[curve.evaluate(frame) for frame in frames] for curve in four])
    return values / np.linalg.norm(values, axis=0).clip(min=_ROUNDING)
