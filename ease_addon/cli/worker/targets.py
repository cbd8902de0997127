"""From names to the objects and bones of the open file."""

import difflib
import unicodedata
from typing import Any

import bpy

from ... import channels


def resolve(selection: dict[str, Any]) -> tuple[list[Any], dict[str, Any], list[str]]:
    """A `Selection` as targets and filters for `api`, and a line for each name not found."""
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
    for name in map(_composed, names):
        if name in by_name:
            found += by_name[name]
        else:
            folded = {other.casefold(): other for other in by_name}
            near = difflib.get_close_matches(name.casefold(), folded, 1)
            hint = f"; did you mean '{folded[near[0]]}'?" if near else ""
            missing.append(f"There is no {kind} named '{name}'{hint}")
    return found, missing


def _composed(name: str) -> str:
    """An accent typed as a separate character, or a no-break space, is the same name."""
    return unicodedata.normalize("NFC", name).replace("\u00a0", " ")
