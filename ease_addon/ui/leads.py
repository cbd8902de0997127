"""The lead of a move across keys: the object or bone whose clock the others go by.

The interface knows it by its name: "Cube", or for a bone "Rig: Hips".
"""

from functools import cached_property
from typing import Any

import bpy
import numpy as np

from .. import channels
from ..core import EaseError
from ..core.arrays import Ints
from . import fields

Animated = tuple[Any, str]  # A data-block, and the name of one of its bones or "".


class Leads:
    """Those that could lead a session's segments."""

    def __init__(self, session: channels.Session) -> None:
        self._session = session
        self._usual: dict[Animated, str] = {}  # For each active object or bone.

    @cached_property
    def are_several(self) -> bool:
        """An object's data, shape keys and materials count as that object."""
        objects = {owner for owner, _ in self._taken if isinstance(owner, bpy.types.Object)}
        theirs = {owner for obj in objects for owner in channels.owners(obj)} - objects
        return sum(owner not in theirs for owner, _ in self._taken) > 1

    def usual(self, context: Any, holder: Any) -> str:
        """The active one if it moves, or else the first that does.

        It is "" unless there are several, and the options of `holder` time them together.
        """
        if not (fields.moves_together(holder) and self.are_several):
            return ""
        bone = context.active_pose_bone
        active = (bone.id_data, bone.name) if bone else (context.view_layer.objects.active, "")
        if active not in self._usual:
            segments = self._session.segments()
            moving = self._animated(segments.channel[segments.start[:, 1] != segments.end[:, 1]])
            able = (each for each in [active, *moving] if self._session.can_lead(_thing(*each)))
            self._usual[active] = next((_name(*each) for each in able), "")
        return self._usual[active]

    def named(self, name: str) -> Any:
        """The object or else the bone, which may be given without its rig. None for no name."""
        if not name:
            return None
        found = [each for each in self._taken if _thing(*each) and _name(*each) == name]
        if not found and name in bpy.data.objects:
            return bpy.data.objects[name]
        found = found or [each for each in self._taken if each[1] == name and _thing(*each)]
        if not found:
            raise EaseError(f"The lead '{name}' is not among the objects or bones taken")
        if len(found) > 1 and found[0][1]:
            example = _name(*found[0])
            raise EaseError(f"Several rigs have a bone '{name}': write the lead like '{example}'")
        return _thing(*found[0])

    @cached_property
    def _taken(self) -> list[Animated]:
        return self._animated(self._session.segments().channel)

    def _animated(self, numbers: Ints) -> list[Animated]:
        """What the channels with these numbers animate, each once."""
        found = (self._session.channels[number] for number in np.unique(numbers))
        return list(dict.fromkeys((channel.owner, channel.bone) for channel in found))


def _thing(owner: Any, bone: str) -> Any:
    """The object or pose bone. None for what cannot lead: a world, say, or a bone that is gone."""
    if not isinstance(owner, bpy.types.Object):
        return None
    return owner.pose and owner.pose.bones.get(bone) if bone else owner


def _name(owner: Any, bone: str) -> str:
    return f"{owner.name}: {bone}" if bone else owner.name
