"""Where the Graph Editor draws a channel: in degrees, normalised, or through an NLA strip.

Blender does not hand these mappings to scripts, so they are worked out here as it does.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ... import channels
from ...core.arrays import Floats, Ints
from ...core.keys import BEZIER, CONSTANT, Keys
from .. import caches

_STEPS = np.linspace(0, 1, 33)  # Blender looks for a segment's extremes at these.
_BACK, _ELASTIC = 3, 7  # The other interpolations that can overshoot.
_CUSTOM = re.compile(r'\["((?:[^"\\]|\\.)*)"\]$')  # A path that ends in a custom property.

_normalised: dict[tuple[str, Any], Floats] = {}  # The ranges last seen under Auto Normalize.


@dataclass(frozen=True)
class View:
    """The settings that decide the mapping."""

    normalised: bool
    frozen: bool
    degrees: bool
    preview_range: tuple[int, int] | None
    tweaks: tuple[tuple[str, float, float], ...]  # An action, and its strip's scale and offset.

    @classmethod
    def of(cls, context: Any) -> "View":
        space, scene = context.space_data, context.scene
        frames = scene.frame_preview_start, scene.frame_preview_end
        return cls(
            getattr(space, "use_normalization", False),
            not getattr(space, "use_auto_normalization", True),
            scene.unit_settings.system_rotation == "DEGREES",
            frames if scene.use_preview_range else None,
            _tweaks(),
        )


def mapping(view: View, shown: Sequence[channels.Channel]) -> tuple[Floats, Floats]:
    """For each channel, the scale and offset that take (frame, value) to the editor's axes."""
    scale, offset = np.ones((len(shown), 2)), np.zeros((len(shown), 2))
    scale[:, 0], offset[:, 0] = time_mapping(view, shown)
    if view.normalised and shown:
        low, high = _shown_ranges(view, shown).T
        flat = high - low <= 256 * np.spacing(np.maximum(abs(low), abs(high)).astype("f"))
        scale[:, 1] = 2 / np.where(flat, 2, high - low)
        offset[:, 1] = np.where(flat, -low, -low * scale[:, 1] - 1)
    elif view.degrees:
        scale[[_is_angle(channel) for channel in shown], 1] = math.degrees(1)
    return scale, offset


def time_mapping(view: View, shown: Sequence[channels.Channel]) -> tuple[Floats, Floats]:
    """For each channel, the scale and offset from the action's time to the scene's."""
    scale, offset = np.ones(len(shown)), np.zeros(len(shown))
    for action, *strip in view.tweaks:
        rows = [channel.action.name_full == action for channel in shown]
        scale[rows], offset[rows] = strip
    return scale, offset


@caches.dropped
def _forget() -> None:
    _normalised.clear()


def _tweaks() -> tuple[tuple[str, float, float], ...]:
    found = []
    for owner in channels.animated():
        data = owner.animation_data
        if data.use_tweak_mode and data.action:
            zero, far = map(data.nla_tweak_strip_time_to_scene, (0, 1024))
            found.append((data.action.name_full, (far - zero) / 1024, zero))
    return tuple(found)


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


def _shown_ranges(view: View, shown: Sequence[channels.Channel]) -> Floats:
    """With Auto Normalize off, Blender keeps the ranges that it last used."""
    ranges = _ranges([channel.curve for channel in shown], view.preview_range)
    names = [(channel.action.name_full, channel.name) for channel in shown]
    if view.frozen:
        return np.array([_normalised.setdefault(n, r) for n, r in zip(names, ranges, strict=True)])
    _normalised.clear()
    _normalised.update(zip(names, ranges, strict=True))
    return ranges


def _ranges(curves: list[Any], preview_range: tuple[int, int] | None) -> Floats:
    """Each curve's lowest and highest value, over the segments that end in the preview range."""
    keys = channels.read_keys(curves, ["co", "handle_left", "handle_right", "interpolation"])
    frame, value = keys.co.astype(float).T
    before = np.maximum(np.arange(len(keys)) - 1, keys.bounds[keys.channel])
    low, high = np.minimum(value, value[before]), np.maximum(value, value[before])
    kind = np.where(before < np.arange(len(keys)), keys.interpolation[before], CONSTANT)

    rows = np.flatnonzero(kind == BEZIER)
    played = _bezier_values(keys, rows)
    low[rows], high[rows] = played.min(axis=1), played.max(axis=1)
    for row in np.flatnonzero((kind == _BACK) | (kind == _ELASTIC)):
        times = frame[row - 1] + (frame[row] - frame[row - 1]) * _STEPS
        samples = [curves[keys.channel[row]].evaluate(time) for time in times]
        low[row], high[row] = min(samples), max(samples)

    if preview_range:
        outside = (frame < preview_range[0]) | (frame >= preview_range[1] + 1)
        low[outside], high[outside] = np.inf, -np.inf
    ranges, keyed = np.zeros((len(curves), 2)), keys.counts > 0
    ranges[keyed, 0] = np.minimum.reduceat(low, keys.bounds[:-1][keyed])
    ranges[keyed, 1] = np.maximum.reduceat(high, keys.bounds[:-1][keyed])
    return np.where(np.isfinite(ranges), ranges, 0)


def _bezier_values(keys: Keys, ends: Ints) -> Floats:
    first, last = keys.co[ends - 1].astype(float), keys.co[ends].astype(float)
    length = np.maximum(last[:, 0] - first[:, 0], 1e-9)

    def height(key: Floats, handle: Floats) -> Floats:
        arm = handle - key  # A handle longer than its segment is shortened.
        return key[:, 1] + arm[:, 1] * length / np.maximum(abs(arm[:, 0]), length)

    inner = height(first, keys.handle_right[ends - 1]), height(last, keys.handle_left[ends])
    t, s = _STEPS, 1 - _STEPS
    weights = np.array([s**3, 3 * s * s * t, 3 * s * t * t, t**3])
    return np.column_stack([first[:, 1], *inner, last[:, 1]]) @ weights
