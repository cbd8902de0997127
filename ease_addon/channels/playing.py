"""What keeps a channel's keys from playing, so that a bake of them would not be seen.

Such a channel is still baked, since a mute or a driver may be there only for now, but the report
names the cause and the mend.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

import bpy

from . import actions, properties
from .channel import Channel
from .report import quoted, several

_COVERED = "action {} replaces it in the NLA; mute or blend that"
_SOLOED = "NLA track {} is soloed; click its star"
_NO_INFLUENCE = "its action's Influence is 0; raise it in the NLA"
_GENERATORS = {"GENERATOR": "Generator", "FNGENERATOR": "Built-In Function"}
_ROTATIONS = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}
# A Copy constraint with these settings, where it has them, leaves nothing of what was there.
_REPLACING = {
    "mute": False,
    "influence": 1,
    "mix_mode": "REPLACE",
    "use_offset": False,
    **dict.fromkeys(("use_x", "use_y", "use_z"), True),
}


class _Cause(NamedTuple):
    text: str  # With its mend.
    culprit: str = ""  # The name that goes in the text's "{}".


def warnings(channels: Sequence[Channel]) -> list[str]:
    """A line for each kind of cause, however many of the channels it silences."""
    playback = cache(_Playback)  # One for each slot.
    silenced: dict[str, dict[Channel, str]] = defaultdict(dict)
    for channel in channels:
        slot = playback(channel.owner, channel.use)
        if cause := _curve_cause(channel.curve) or (channel.owner and slot.cause(channel)):
            silenced[cause.text][channel] = cause.culprit
    return [
        f"{several((channel.label for channel in culprits), len(culprits))}: "
        f"the ease may not show, as {text.format(quoted(culprits.values()))}"
        for text, culprits in silenced.items()
    ]


def _curve_cause(curve: Any) -> _Cause | None:
    if actions.is_muted(curve):
        return _Cause("it is muted; tick the channel and its group")
    for modifier in curve.modifiers:
        if modifier.type not in _GENERATORS or modifier.mute or modifier.use_additive:
            continue
        if modifier.use_influence and not modifier.influence:
            continue
        first, last = curve.range()
        if not modifier.use_restricted_range or (
            modifier.frame_start < last and modifier.frame_end > first
        ):
            return _Cause(
                f"a {_GENERATORS[modifier.type]} modifier replaces its keys; "
                "delete that in the Graph Editor's Modifiers tab"
            )
    return None


class _Playback:
    """The causes that lie with the data-block that plays a slot."""

    def __init__(self, owner: Any, use: actions.SlotUse) -> None:
        self.owner, self.use = owner, use
        self.by_path: dict[str, _Cause | None] = {}

    def cause(self, channel: Channel) -> _Cause | None:
        path = channel.data_path
        if path not in self.by_path:
            self.by_path[path] = self._nla_cause or self._property_cause(path)
        return self._overridden.get((path, channel.index)) or self.by_path[path]

    @cached_property
    def _players(self) -> list[tuple[Any, Any]]:
        """The (track, strip) pairs that play the slot, where NLA has a say."""
        return [
            (track, strip)
            for track in self.owner.animation_data.nla_tracks
            for strip in track.strips
            if any(actions.played_by(each) == self.use for each in actions.unpacked([strip]))
        ]

    @cached_property
    def _is_active(self) -> bool:
        return actions.played_by(self.owner.animation_data) == self.use

    @cached_property
    def _nla_cause(self) -> _Cause | None:
        data = self.owner.animation_data
        solo = next((track for track in data.nla_tracks if track.is_solo), None)
        causes = [_strip_cause(data, solo, track, strip) for track, strip in self._players]
        if self._is_active and not (data.use_tweak_mode and data.use_nla):
            causes.append(_active_cause(data, solo))
        return causes[-1] if causes and all(causes) else None

    @cached_property
    def _overridden(self) -> dict[tuple[str, int], _Cause]:
        """The causes for the properties that something else sets afterwards."""
        data, found = self.owner.animation_data, {}
        if not self._is_active and self._players:
            for player in _covering(data, self._players):
                cause = _Cause(_COVERED, player.action.name)
                for curve in actions.curves_in(*actions.played_by(player)):
                    if not (curve.mute or curve.is_empty):
                        found[curve.data_path, curve.array_index] = cause
        for driver in data.drivers:
            if not driver.mute:
                cause = _Cause("a driver sets the property; delete or mute the driver")
                found[driver.data_path, driver.array_index] = cause
        return found

    def _property_cause(self, path: str) -> _Cause | None:
        if properties.follow(self.owner, path) is None:
            return _Cause("its data path leads nowhere; correct it, or restore what it animated")
        prefix, _, name = path.rpartition(".")
        struct = properties.follow(self.owner, prefix)
        if not isinstance(struct, (bpy.types.Object, bpy.types.PoseBone)):
            muted = isinstance(struct, (bpy.types.ShapeKey, bpy.types.Constraint)) and struct.mute
            if muted and self._is_fixed(f"{prefix}.mute", f"{prefix}.enabled"):
                return _Cause("{} is switched off; enable it", struct.name)
            return None
        if not properties.TRANSFORM.fullmatch(path):
            return None
        if name.startswith("rotation"):
            in_use = _ROTATIONS.get(struct.rotation_mode, "rotation_euler")
            if name != in_use and self._is_fixed(path.removesuffix(name) + "rotation_mode"):
                return _Cause("another rotation mode is in use; change it in the Transform panel")
        for constraint in struct.constraints:
            if _replaces(constraint, name):
                at = constraint.path_from_id()
                if self._is_fixed(*(f"{at}.{each}" for each in (*_REPLACING, "enabled"))):
                    return _Cause("constraint {} replaces it; lower its Influence", constraint.name)
        if isinstance(struct, bpy.types.PoseBone):
            if name == "location" and struct.bone.use_connect:
                return _Cause("a connected bone has no location of its own; untick Connected")
        elif (body := struct.rigid_body) and body.type == "ACTIVE" and not body.kinematic:
            moved = name != "scale"
            if moved and self._is_fixed("rigid_body.kinematic"):
                return _Cause("the rigid body simulation moves it; tick Animated in its settings")
        return None

    def _is_fixed(self, *paths: str) -> bool:
        """Whether these settings are the same at every frame."""
        return self._animated_paths.isdisjoint(paths)

    @cached_property
    def _animated_paths(self) -> set[str]:
        curves = [c for use in actions.assigned(self.owner, True) for c in actions.curves_in(*use)]
        return {curve.data_path for curve in (*curves, *self.owner.animation_data.drivers)}


def _replaces(constraint: Any, transform: str) -> bool:
    kinds = "COPY_TRANSFORMS", "COPY_" + transform.partition("_")[0].upper()
    return bool(constraint.type in kinds and constraint.target) and all(
        getattr(constraint, name, value) == value for name, value in _REPLACING.items()
    )


def _active_cause(data: Any, solo: Any) -> _Cause | None:
    if not (data.use_nla and data.nla_tracks):  # Blender then plays the action as it is.
        return None
    if solo:
        return _Cause(_SOLOED, solo.name)
    return None if data.action_influence else _Cause(_NO_INFLUENCE)


def _strip_cause(data: Any, solo: Any, track: Any, strip: Any) -> _Cause | None:
    if not data.use_nla:
        return _Cause("the NLA is switched off; enable it in the NLA editor")
    if solo and track != solo:
        return _Cause(_SOLOED, solo.name)
    if strip.mute or (track.mute and not solo):
        return _Cause("NLA strip {} or its track is muted; tick both", strip.name)
    if not max(_influences(strip)):
        return _Cause("the Influence of NLA strip {} is 0; raise it", strip.name)
    return None


def _influences(strip: Any) -> list[float]:
    if not strip.use_animated_influence:
        return [1.0]
    curve = strip.fcurves.find("influence")
    return [key.co.y for key in (curve.keyframe_points if curve else ())] or [strip.influence]


def _covering(data: Any, players: list[tuple[Any, Any]]) -> list[Any]:
    """The strips and active action that lie over all these strips, and wholly replace them."""
    tracks = list(data.nla_tracks)
    if data.use_tweak_mode or any(track.is_solo for track in tracks):
        return []
    start = min(strip.frame_start for _, strip in players)
    end = max(strip.frame_end for _, strip in players)

    def covers(first: float, last: float, extrapolation: str) -> bool:
        before, after = extrapolation == "HOLD", extrapolation != "NOTHING"
        return (first <= start or before) and (last >= end or after)

    found = [
        strip
        for track in tracks[tracks.index(players[-1][0]) + 1 :]
        for strip in track.strips
        if strip.action
        and not (track.mute or strip.mute or strip.blend_in or strip.blend_out)
        and (strip.blend_type, min(_influences(strip))) == ("REPLACE", 1)
        and covers(
            strip.frame_start,
            strip.frame_end,
            strip.extrapolation if len(track.strips) == 1 else "NOTHING",
        )
    ]
    replaces = (data.action_blend_type, data.action_influence) == ("REPLACE", 1)
    if data.action and replaces:
        first, last = data.action.frame_range
        found += [data] * covers(first, last, data.action_extrapolation)
    return found
