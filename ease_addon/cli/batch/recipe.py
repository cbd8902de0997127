"""What a recipe may say. Reading one checks all of it, and touches no shot."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...core.errors import EaseError
from ...core.words import is_number
from .. import rules
from . import document, patterns
from .document import TEXT, TEXTS, ValueType, checked, pair, whole, within
from .rendering import Render, read_render

FORMAT_VERSION = 1
_MOST_RULES = 10_000  # In all variants together: a shared rule counts once for each.
_MOST_VARIANTS = 500
_MOST_WILDCARDS = 1_000
_FILE_NAME = re.compile(r'[^<>:"/\\|?*\x00-\x1f]*[^<>:"/\\|?*\x00-\x20.]')  # On Windows too.

_KINDS = {  # For each type of `rules.Option`.
    str: TEXT,
    list: TEXTS,
    bool: ValueType(lambda v: isinstance(v, bool), "true or false"),
    int: ValueType(lambda v: type(v) is int, "a whole number"),
    float: ValueType(is_number, "a number"),
    range: pair(ValueType(lambda v: is_number(v) and abs(v) < 1e9, "a frame"), "first, last"),
}
_SELECTION_KEYS, _EASE_KEYS = (
    {name: _KINDS.get(option.kind, option.kind) for name, option in options.items()}
    for options in (rules.SELECTION, rules.EASE | rules.STAGGER)
)
_RULES = ValueType(lambda v: isinstance(v, list), "tables in double brackets")
_TOP_KEYS = {
    "version": ValueType(whole(1, FORMAT_VERSION).accepts, str(FORMAT_VERSION)),
    "formerly": TEXTS,
    "shots": TEXTS,
    "output": TEXT,
    "rules": _RULES,
    "variants": ValueType(lambda v: isinstance(v, dict), "tables such as [variants.soft]"),
    "render": ValueType(lambda v: isinstance(v, dict), "one table, written [render]"),
}


@dataclass(frozen=True)
class Recipe:
    path: Path
    shots: tuple[str, ...]
    variants: dict[str, list[dict[str, Any]]]
    """Each variant's rules in order, as the worker takes them; "" where none is named."""
    output: str
    render: Render | None
    formerly: tuple[Path, ...]
    """Earlier names of the recipe, whose outputs are its own."""
    warnings: tuple[str, ...]

    @property
    def folder(self) -> Path:
        return self.path.parent


class _Variant(NamedTuple):
    place: str
    defaults: dict[str, Any]
    """Options for the rules that leave them out."""
    rules: dict[str, dict[str, Any]]
    """The shared rules and then its own, by names such as "rule 2"."""


def read_recipe(path: Path) -> Recipe:
    with within(path.name):
        return _recipe(document.read(path), path)


def _recipe(data: dict[str, Any], path: Path) -> Recipe:
    version = data.get("version")
    if type(version) is int and version > FORMAT_VERSION:  # First: its keys may be unknown here.
        raise EaseError(f"format version {version} is newer than {FORMAT_VERSION}; update Ease")
    top = checked(data, _TOP_KEYS)
    if not version:
        raise EaseError(f"the format version is missing; start with `version = {FORMAT_VERSION}`")
    shots, old_names = (tuple(top.get(key, ())) for key in ("shots", "formerly"))
    if not shots:
        raise EaseError('no shots are named; add a line such as `shots = ["shots/*.blend"]`')
    for shot in shots:
        patterns.check_shot(shot)
    if sum("*" in shot or "?" in shot for shot in shots) > _MOST_WILDCARDS:
        raise EaseError(f"'shots' may hold {_MOST_WILDCARDS:,} patterns with wildcards at most")
    for name in old_names:
        patterns.check_path("formerly", name)
    formerly = tuple(patterns.locate(path.parent, name) for name in old_names)
    variants = _variants(top)
    rules_of = {name: _rules(variant) for name, variant in variants.items()}
    if not any(rules_of.values()):
        raise EaseError("there is no rule; add a [[rules]] table with an easing")
    fields = ("shot", "folder") if "" in variants else ("shot", "folder", "variant")
    output = top.get("output") or (
        "eased/{shot}.blend" if "" in variants else "eased/{variant}/{shot}.blend"
    )
    patterns.check_output(output, fields)
    if not output.lower().endswith(".blend"):
        raise EaseError(f"'output' must end in .blend, as in eased/{{shot}}.blend, not '{output}'")
    render = None
    if "render" in top:
        with within("[render]"):
            render = read_render(top["render"], output[: -len(".blend")], fields)
    return Recipe(path, shots, rules_of, output, render, formerly, _idle_options(variants))


def _variants(top: dict[str, Any]) -> dict[str, _Variant]:
    """They are counted here, before any easing is parsed."""
    shared = _rule_tables(top, "rule")
    named = top.get("variants")
    if named and len(named) > _MOST_VARIANTS:
        raise EaseError(f"a recipe may have {_MOST_VARIANTS} variants at most; split it")
    variants = {}
    for name, data in (named or {"": {}}).items():
        place = f"variant '{name[:255]}'"
        with within(place):
            table = checked(data, {"rules": _RULES, **_EASE_KEYS})
            if named and not _FILE_NAME.fullmatch(name):
                raise EaseError("the name must be fit for a file name")
        defaults = {key: value for key, value in table.items() if key != "rules"}
        variants[name] = _Variant(
            place, defaults, shared | _rule_tables(table, f"variant '{name}' rule")
        )
    if sum(len(variant.rules) for variant in variants.values()) > _MOST_RULES:
        raise EaseError(
            f"a recipe may have {_MOST_RULES:,} rules at most, counting a shared rule once for "
            "each variant; split it"
        )
    return variants


def _rule_tables(parent: dict[str, Any], label: str) -> dict[str, dict[str, Any]]:
    tables = {}
    for number, data in enumerate(parent.get("rules", ()), 1):
        with within(name := f"{label} {number}"):
            tables[name] = checked(data, _SELECTION_KEYS | _EASE_KEYS)
    return tables


def _rules(variant: _Variant) -> list[dict[str, Any]]:
    with within(variant.place):
        rules.ease_and_stagger(variant.defaults)
        for key in variant.defaults:
            if all(key in table for table in variant.rules.values()):
                raise EaseError(f"no rule takes its '{key}'; it fills in for rules that have none")
    return [_rule(name, variant.defaults | table) for name, table in variant.rules.items()]


def _rule(name: str, given: dict[str, Any]) -> dict[str, Any]:
    with within(name):
        if "easing" not in given:
            raise EaseError("'easing' is missing; give it here, or in every variant")
        selection, options = rules.selection(given), rules.bake_arguments(given)
    return {"name": name, "selection": selection, "options": options}


def _idle_options(variants: dict[str, _Variant]) -> tuple[str, ...]:
    """A warning for each option that is without effect in every variant that it is used in."""
    uses = defaultdict(list)  # By the option's table and key: a warning or None for each use.
    for variant in variants.values():
        for name, table in variant.rules.items():
            warnings = rules.option_warnings(variant.defaults | table)
            for key in variant.defaults | table:
                uses[name if key in table else variant.place, key].append(warnings.get(key))
    return tuple(f"{place}: {texts[0]}" for (place, _), texts in uses.items() if all(texts))
