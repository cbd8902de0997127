"""Where the Graph Editor draws a channel: in degrees, normalised, or through an NLA strip.

Blender does not hand these mappings to scripts, so they are worked out here as it does.
"""

import math
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import bpy
import numpy as np

from ... import channels
from ...core.arrays import Floats, Ints
from ...core.keys import BACK, BEZIER, CONSTANT, ELASTIC, Keys
from ...core.plan.view import Listing
from .. import caches

_STEPS = np.linspace(0, 1, 33)  # Blender looks for a segment's extremes at these.
_CUSTOM = re.compile(r'\["((?:[^"\\]|\\.)*)"\]$')  # A path that ends in a custom property.

_normalised: dict[tuple[str, Any], Floats] = {}  # The ranges last seen under Auto Normalize.
caches.dropped(_normalised.clear)


def mapping(context: Any, shown: Sequence[channels.Channel]) -> tuple[Floats, Floats]:
    """For each channel, the scale and offset that take (frame, value) to the editor's axes."""
    scale, offset = np.ones((len(shown), 2)), np.zeros((len(shown), 2))
    scale[:, 0], offset[:, 0] = time_mapping(shown)
    if _is_normalised(context) and shown:
        low, high = _shown_ranges(context, shown).T
        flat = high - low <= 256 * np.spacing(np.maximum(abs(low), abs(high)).astype("f"))
        scale[:, 1] = 2 / np.where(flat, 2, high - low)
        offset[:, 1] = np.where(flat, -low, -low * scale[:, 1] - 1)
    elif context.scene.unit_settings.system_rotation == "DEGREES":
        scale[[_is_angle(channel) for channel in shown], 1] = math.degrees(1)
    return scale, offset


def time_mapping(shown: Sequence[channels.Channel]) -> tuple[Floats, Floats]:
    """For each channel, the scale and offset from the action's time to the scene's."""
    strips = tweaks({block for each in shown for block in (each.owner, *each.holders)})
    scale, offset = np.reshape([strips.get(each.action, (1, 0)) for each in shown], (-1, 2)).T
    return scale, offset


def scene_frames(shown: Sequence[channels.Channel], segments: Listing) -> Floats:
    """Each segment's first and last frame in the scene: (2, segments)."""
    scale, offset = time_mapping(shown)
    ends = np.array([segments.start[:, 0], segments.end[:, 0]])
    return np.sort(ends * scale[segments.channel] + offset[segments.channel], axis=0)


def tweaks(players: Iterable[Any]) -> dict[Any, tuple[float, float]]:
    """The scale and offset of each action that one of them is tweaking through an NLA strip."""
    found = {}
    for player in players:
        if (data := getattr(player, "animation_data", None)) and data.use_tweak_mode:
            zero, far = map(data.nla_tweak_strip_time_to_scene, (0, 1024))
            found[data.action] = (far - zero) / 1024, zero
    return found


def bezier_points(keys: Keys, starts: Ints, steps: Floats) -> Floats:
    """Points (piece, step, axis) along the Bézier pieces that start at these rows."""
    first, last = keys.co[starts].astype(float), keys.co[starts + 1].astype(float)
    length = np.maximum(last[:, :1] - first[:, :1], 1e-9)

    def control(key: Floats, handle: Floats) -> Floats:
        arm = handle - key  # A handle longer than its segment is shortened.
        return key + arm * length / np.maximum(abs(arm[:, :1]), length)

    inner = control(first, keys.handle_right[starts]), control(last, keys.handle_left[starts + 1])
    t, s = steps, 1 - steps
    weights = np.column_stack([s**3, 3 * s * s * t, 3 * s * t * t, t**3])
    return weights @ np.stack([first, *inner, last], axis=1)


def settings(context: Any, curves: Iterable[Any]) -> Hashable:
    """All that decides the mapping of these curves, beside their keys."""
    tweaked = {curve.id_data for curve in curves} if context.scene.is_nla_tweakmode else set()
    return (
        _is_normalised(context) and (context.space_data.use_auto_normalization, _range(context)),
        context.scene.unit_settings.system_rotation,
        tuple(tweaks(channels.players(tweaked)).values()),
    )


def _is_normalised(context: Any) -> bool:
    return getattr(context.space_data, "use_normalization", False)


def _range(context: Any) -> tuple[float, float]:
    """The frames whose keys count when a curve is normalised."""
    scene = context.scene
    if scene.use_preview_range:
        return scene.frame_preview_start, scene.frame_preview_end + 1
    return -math.inf, math.inf


def _is_angle(channel: channels.Channel) -> bool:
    try:
        holder = channel.owner.path_resolve(channel.data_path, False).data
        if custom := _CUSTOM.search(channel.data_path):
            settings = holder.id_properties_ui(bpy.utils.unescape_identifier(custom[1]))
            return settings.as_dict().get("subtype") in ("ANGLE", "EULER", "AXISANGLE")
        return bool(
            holder.bl_rna.properties[channel.data_path.rpartition(".")[2]].unit == "ROTATION"
        )
    except (AttributeError, KeyError, TypeError, ValueError):  # The path leads nowhere.
        return False


def _shown_ranges(context: Any, shown: Sequence[channels.Channel]) -> Floats:
    """With Auto Normalize off, Blender keeps the ranges that it last used."""
    ranges = _ranges([channel.curve for channel in shown], *_range(context))
    names = [(channel.action.name_full, channel.name) for channel in shown]
    if not context.space_data.use_auto_normalization:
        return np.array([_normalised.setdefault(n, r) for n, r in zip(names, ranges, strict=True)])
    _normalised.clear()
    _normalised.update(zip(names, ranges, strict=True))
    return ranges


def _ranges(curves: list[Any], first: float, last: float) -> Floats:
    """Each curve's lowest and highest value, over the segments that end between these frames."""
    keys = channels.read_keys(curves, ["co", "handle_left", "handle_right", "interpolation"])
    frame, value = keys.co.astype(float).T
    before = np.maximum(np.arange(len(keys)) - 1, keys.bounds[keys.channel])
    low, high = np.minimum(value, value[before]), np.maximum(value, value[before])
    kind = np.where(before < np.arange(len(keys)), keys.interpolation[before], CONSTANT)

    rows = np.flatnonzero(kind == BEZIER)
    played = bezier_points(keys, rows - 1, _STEPS)[..., 1]
    low[rows], high[rows] = played.min(axis=1), played.max(axis=1)
    for row in np.flatnonzero((kind == BACK) | (kind == ELASTIC)):  # These overshoot too.
        times = frame[row - 1] + (frame[row] - frame[row - 1]) * _STEPS
        samples = [curves[keys.channel[row]].evaluate(time) for time in times]
        low[row], high[row] = min(samples), max(samples)

    outside = (frame < first) | (frame >= last)
    low[outside], high[outside] = np.inf, -np.inf
    ranges, keyed = np.zeros((len(curves), 2)), keys.counts > 0
    ranges[keyed, 0] = np.minimum.reduceat(low, keys.bounds[:-1][keyed])
    ranges[keyed, 1] = np.maximum.reduceat(high, keys.bounds[:-1][keyed])
    return np.where(np.isfinite(ranges), ranges, 0)
