"""From names to the objects and bones of the open file."""

from collections.abc import Iterable
from typing import Any

import bpy

from ... import channels, files
from ...core.errors import EaseError
from ...core.words import nearest


def resolve(selection: dict[str, Any]) -> tuple[list[Any], dict[str, Any], list[str]]:
    """A selection as targets and filters for `api`, and a line for each name not found.

    The targets are in the order of their names, which is the order "given" of a stagger.
    """
    filters = dict(selection)
    objects, bones = filters.pop("objects"), filters.pop("bones")
    if not objects and not bones:
        return list(channels.animated()), filters, []
    targets = list(bpy.data.objects)
    missing: list[str] = []
    if objects:
        targets, missing = _named(((each.name, each) for each in targets), objects, "object")
    if bones:
        posed = ((bone.name, bone) for bone in _bones(targets))
        targets, missing_bones = _named(posed, bones, "bone")
        missing += missing_bones
    return targets, filters, missing


def lead(name: str, targets: list[Any]) -> Any:
    """The object of this name or else the bone, which may be written "Rig: Hips".

    Of several with the name, only those among the targets count.
    """
    candidates: list[tuple[str, Any]] = [(each.name, each) for each in bpy.data.objects]
    for bone in _bones(bpy.data.objects):
        candidates += [(bone.name, bone), (_with_rig(bone), bone)]
    found, missing = _named(candidates, [name], "object or bone")
    if missing:
        raise EaseError(f"The lead is missing. {missing[0]}")
    first, *others = [each for each in found if each in targets or each.id_data in targets] or found
    if others and isinstance(first, bpy.types.PoseBone):
        example = _with_rig(first)
        raise EaseError(f"Several rigs have a bone '{name}'; write the lead like '{example}'")
    return first


def _with_rig(bone: Any) -> str:
    return f"{bone.id_data.name}: {bone.name}"


def _bones(objects: Iterable[Any]) -> list[Any]:
    return [bone for each in objects if each.pose for bone in each.pose.bones]


def _named(
    candidates: Iterable[tuple[str, Any]], names: list[str], kind: str
) -> tuple[list[Any], list[str]]:
    by_name: dict[str, list[Any]] = {}
    for name, candidate in candidates:
        by_name.setdefault(_composed(name), []).append(candidate)
    found, missing = [], []
    for name in dict.fromkeys(map(_composed, names)):
        if name in by_name:
            found += by_name[name]
        else:
            near = nearest(name, by_name)
            hint = f"; did you mean '{near}'?" if near else ""
            missing.append(f"There is no {kind} named '{name}'{hint}")
    return found, missing


def _composed(name: str) -> str:
    """An accent typed as a separate character, or a no-break space, is the same name."""
    return files.composed(name).replace("\u00a0", " ")
