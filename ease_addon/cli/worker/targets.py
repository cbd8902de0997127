"""From names to the objects and bones of the open file."""

from typing import Any

import bpy

from ... import channels, files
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
        targets, missing = _named(targets, objects, "object")
    if bones:
        posed = [bone for target in targets if target.pose for bone in target.pose.bones]
        targets, missing_bones = _named(posed, bones, "bone")
        missing += missing_bones
    return targets, filters, missing


def _named(candidates: list[Any], names: list[str], kind: str) -> tuple[list[Any], list[str]]:
    by_name: dict[str, list[Any]] = {}
    for candidate in candidates:
        by_name.setdefault(_composed(candidate.name), []).append(candidate)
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
