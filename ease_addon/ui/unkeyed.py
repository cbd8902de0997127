"""Keeping a pose that is not keyed yet, while a refit or Mute changes keys."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import bpy

from .. import channels
from .editors import update_scenes

_PATH_END = re.compile(r'(.*?)(?:\.?(\w+)|\["((?:[^"\\]|\\.)*)"\])')  # Attribute, or custom.


@contextmanager
def pose_kept(actions: list[Any]) -> Iterator[None]:
    """Keying one bone leaves the others as they were posed, but a refit plays the action anew.

    Any value that its curve does not play counts as posed, so the scene has to be up to date.
    """
    before = {}
    for owner, curve, now in _played(actions):
        value = _value(owner, curve.data_path)
        if not _plays(curve, now, value):
            before[owner, curve.data_path] = value
    yield
    if not before:
        return
    update_scenes()
    for (owner, path), value in before.items():
        if _value(owner, path) != value:
            _set_value(owner, path, value)


def _played(actions: list[Any]) -> Iterator[tuple[Any, Any, float]]:
    """Each curve that is playing, with what it animates and the playhead's frame in its time."""
    scene: Any = bpy.context.scene
    wanted = set(actions)
    for owner in channels.players(wanted):
        if (data := owner.animation_data).action in wanted:
            now = data.nla_tweak_strip_time_to_scene(scene.frame_current_final, invert=True)
            yield from ((owner, curve, now) for curve in channels.curves_of(owner))


def _plays(curve: Any, frame: float, value: Any) -> bool:
    if isinstance(value, tuple) and curve.array_index < len(value):
        value = value[curve.array_index]
    return isinstance(value, float) and math.isclose(value, curve.evaluate(frame), abs_tol=1e-6)


def _value(owner: Any, path: str) -> Any:
    try:
        value = owner.path_resolve(path)
    except ValueError:  # The curve animates something that is gone.
        return None
    return tuple(value) if hasattr(value, "__len__") and not isinstance(value, str) else value


def _set_value(owner: Any, path: str, value: Any) -> None:
    if not (parts := _PATH_END.fullmatch(path)):
        return
    with suppress(AttributeError, TypeError, ValueError):  # Not all that plays can be set.
        holder = owner.path_resolve(parts[1]) if parts[1] else owner
        if parts[2]:
            setattr(holder, parts[2], value)
        else:
            holder[bpy.utils.unescape_identifier(parts[3])] = value
            owner.update_tag()
