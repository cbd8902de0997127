"""Runs inside Blender's window: is each segment followed, or left as Blender made it?

What a followed segment should play is worked out here, from the easing's formula and from the
curve as Remove leaves it.
"""

from collections import defaultdict
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
from curve_kit import all_curves, logistic5

from ease_addon import api

EASING = "logistic(5)"  # It is symmetric, so a mirror leaves it the same.
WAIT = 0.3  # Of its segments, for a staggered bone.
KINDS = {
    "plain": {"easing": EASING},
    "staggered": {"easing": EASING},
    "quaternion": {"easing": EASING},
    "whole": {"easing": EASING, "across": "time"},
    "steady": {"easing": EASING, "across": "distance"},
}
GRID = np.arange(-110, 230, 0.5)
_TOLERANCE = 1e-3  # Of the range of a bone's values. A wrong guess is off by a hundred times that.


def bake(rig, frames=None):
    for kind, options in KINDS.items():
        bones = [bone for bone in rig.pose.bones if bone.name.startswith(kind)]
        stagger = WAIT if kind == "staggered" else 0
        with suppress(api.NothingToBakeError):
            api.bake(bones, **options, stagger=stagger, frames=frames, nla=True)


def action_of(rig):
    data = rig.animation_data
    strips = (strip for track in getattr(data, "nla_tracks", ()) for strip in track.strips)
    return getattr(data, "action", None) or next((s.action for s in strips if s.action), None)


def keys(rig):
    """Enough to see whether a command has changed any."""
    action = action_of(rig)
    return {
        (curve.data_path, curve.array_index): (
            [(*k.co, *k.handle_left, *k.handle_right, k.interpolation, k.type) for k in points],
            curve.extrapolation,
            len(curve.modifiers),
        )
        for curve in (all_curves(action) if action else ())
        for points in [curve.keyframe_points]
    }


class Playback:
    """What the rig's keys are and play at this moment, by bone and property.

    Of the modifiers only a loop counts, since it bears on the handles.
    """

    def __init__(self, rig):
        self.keys, self.poses, self.curves = (defaultdict(list) for _ in range(3))
        self.loops, action = set(), action_of(rig)
        for curve in all_curves(action.copy()) if action else ():
            for modifier in [each for each in curve.modifiers if each.type != "CYCLES"]:
                curve.modifiers.remove(modifier)
            points, path = curve.keyframe_points, curve.data_path
            if curve.modifiers:
                self.loops.add(path)
            self.keys[path].append([key.co[:] for key in points])
            self.poses[path].append([key.co[:] for key in points if key.type != "GENERATED"])
            self.curves[path].append(curve)
        self.values = {path: self.at(path, GRID) for path in self.curves}

    def at(self, path, frames):
        """A row for each component. Blender plays a quaternion at unit length."""
        rows = np.array([list(map(curve.evaluate, frames.tolist())) for curve in self.curves[path]])
        whole = path.endswith("quaternion") and len(rows) == 4
        return rows / np.maximum(np.linalg.norm(rows, axis=0), 1e-9) if whole else rows


class Twin:
    """A rig that was never baked, after the command; and then baked."""

    def __init__(self, rig, spans):
        """Only the `spans` are baked: a last key has no ease for the gap before a copy."""
        self.keys = keys(rig)
        for frames in spans if self.keys else ():
            bake(rig, frames)
        self.baked = Playback(rig)
        found = api.inspect(rig, nla=True).channels if self.keys else ()
        eased = {each.data_path for each in found if any(s.easing for s in each.segments)}
        # Where a bone has nothing to ease, those that are staggered with it close ranks.
        self.all_staggered = sum('"staggered' in path for path in eased) == 4 and len(spans) == 1


def after_following(rig, made, outcomes):
    """The faults. This takes the eases off."""
    now = Playback(rig)
    if not now.values:
        return []
    api.unbake(action_of(rig))
    removed, faults = Playback(rig), []
    for path, values in now.values.items():
        own = removed.keys[path]
        if any(b[0] - a[0] < 0.01 for curve in own for a, b in pairwise(curve)) and not any(
            b[0] - a[0] < 0.01 for curve in made.keys[path] for a, b in pairwise(curve)
        ):
            faults.append(f"{path} has two keys on one frame after Remove: {own}")
        slack = _TOLERANCE * max(np.ptp(made.values[path]), 1)
        for index, curve in enumerate(values):
            poses = now.poses[path][index]
            ends = _anchors(path, now, removed, index)
            if path not in now.loops:
                ends = [-np.inf, *ends, np.inf]
            for first, last in pairwise(ends):
                inside = (first <= GRID) & (last >= GRID) & ~_previewed(now.curves[path][index])
                if not inside.any():
                    continue
                if abs(curve - made.values[path][index])[inside].max() < 1e-5:
                    outcomes["left"] += 1
                    continue
                misses = [
                    abs(each - curve[inside]).max()
                    for each in _followed(path, removed, index, first, last, GRID[inside])
                ]
                outcomes["followed"] += 1
                if min(misses) > slack:
                    off = abs(curve - made.values[path][index])[inside].max()
                    faults.append(
                        f"{path}[{index}] from {first:.2f} to {last:.2f} is {min(misses):.3g} from"
                        f" its ease and {off:.3g} from what Blender made"
                    )
            if len(poses) < len(made.poses[path][index]):
                faults.append(f"{path}[{index}] has lost keys: {made.poses[path][index]} → {poses}")
    return faults


def after_muting(rig, twin):
    """The faults. This unmutes the rig."""
    if (found := keys(rig)) != twin.keys:
        differing = [name for name in found if found[name] != twin.keys.get(name)]
        return [f"while muted, these differ from the twin's: {differing}"]
    if not found:
        return []
    api.unmute(action_of(rig))
    now, faults = Playback(rig), []
    for path, values in now.values.items():
        if '"staggered' in path and not twin.all_staggered:
            continue
        off = abs(values - twin.baked.values[path]).max()
        if off > _TOLERANCE * max(np.ptp(values), 1):
            faults.append(f"unmuted, {path} is {off:.3g} from its twin")
    return faults


def _previewed(curve):
    """Where one of the animator's keys is held until their next, as they set it to be."""
    held = np.zeros(len(GRID), bool)
    for key, following in pairwise(curve.keyframe_points):
        if key.interpolation == "CONSTANT" and "GENERATED" not in (key.type, following.type):
            held |= (key.co.x <= GRID) & (following.co.x > GRID)
    return held


def _anchors(path, now, removed, index):
    """The frames of the animator's keys that do not rove."""
    frames = {frame for frame, _ in now.keys[path][index]}
    own = [frame for frame, _ in removed.keys[path][index]]
    return [frame for frame in own if frame in frames and _stands(now, removed, path, index, frame)]


def _stands(now, removed, path, index, frame):
    return dict(now.keys[path][index])[frame] == dict(removed.keys[path][index])[frame]


def _followed(path, removed, index, first, last, frames):
    """Each thing that the curve may play at these frames, between two keys that do not rove."""
    at = partial(removed.at, path)
    yield at(frames)[index]  # Where no ease is, as beyond the keys.
    if not np.isfinite(last - first):
        return
    x = (frames - first) / (last - first)
    if '"whole' in path:
        yield at(first + (last - first) * logistic5(x))[index]
    elif '"steady' in path:
        times = np.linspace(first, last, 2000)
        length = np.append(0, np.cumsum(np.linalg.norm(np.diff(at(times)), axis=0)))
        yield at(np.interp(length[-1] * logistic5(x), length, times))[index]
    elif '"quaternion' in path:
        start, end = (
            np.array([dict(c).get(f, np.nan) for c in removed.keys[path]]) for f in (first, last)
        )
        start, end = start / np.linalg.norm(start), end / np.linalg.norm(end)
        for sign in (1, -1):
            angle, u = np.arccos(np.clip(sign * start @ end, -1, 1)), logistic5(x)
            if angle > 1e-6:
                blend = (
                    np.sin((1 - u) * angle) * start[index] + np.sin(u * angle) * sign * end[index]
                )
                yield blend / np.sin(angle)
    else:
        low, high = (dict(removed.keys[path][index])[frame] for frame in (first, last))
        staggered = '"staggered' in path
        for wait in np.linspace(0, WAIT, 4) if staggered else [0]:
            progress = np.clip((x - wait) / (1 - WAIT * staggered), 0, 1)
            yield low + (high - low) * logistic5(progress)
