"""What a recipe may say. Reading one checks all of it, and touches no shot."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...core.errors import EaseError
from ...core.words import is_number
from .. import rules
from . import document, patterns
from .document import TEXT, TEXTS, TomlTable, ValueType, pair, whole
from .rendering import Render, read_render

FORMAT_VERSION = 1
_MOST_RULES = 10_000  # In all variants together: a shared rule counts once for each.
_MOST_VARIANTS = 500
_MOST_WILDCARDS = 1_000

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


def read_recipe(path: Path) -> Recipe:
    try:
        return _recipe(document.read(path), path)
    except EaseError as error:
        raise EaseError(f"{path.name}: {error}") from error


def _recipe(data: dict[str, Any], path: Path) -> Recipe:
    version = data.get("version")
    if type(version) is int and version > FORMAT_VERSION:  # First: its keys may be unknown here.
        raise EaseError(f"format version {version} is newer than {FORMAT_VERSION}; update Ease")
    top = TomlTable(data, "", _TOP_KEYS)
    if not version:
        top.refuse(f"the format version is missing; start with `version = {FORMAT_VERSION}`")
    shots, old_names = (tuple(top.values.get(key, ())) for key in ("shots", "formerly"))
    if not shots:
        top.refuse('no shots are named; add a line such as `shots = ["shots/*.blend"]`')
    for shot in shots:
        patterns.check_shot(top, shot)
    if sum("*" in shot or "?" in shot for shot in shots) > _MOST_WILDCARDS:
        top.refuse(f"'shots' may hold {_MOST_WILDCARDS:,} patterns with wildcards at most")
    for name in old_names:
        patterns.check_path(top, "formerly", name)
    formerly = tuple(patterns.locate(path.parent, name) for name in old_names)
    variants, warnings = _variants(top)
    fields = ("shot", "folder") if "" in variants else ("shot", "folder", "variant")
    output = top.values.get("output") or (
        "eased/{shot}.blend" if "" in variants else "eased/{variant}/{shot}.blend"
    )
    patterns.check_pattern(top, output, fields)
    if not output.lower().endswith(".blend"):
        top.refuse(f"'output' must end in .blend, as in eased/{{shot}}.blend, not '{output}'")
    render = None
    if "render" in data:
        render = read_render(data["render"], output[: -len(".blend")], fields)
    return Recipe(path, shots, variants, output, render, formerly, warnings)


def _variants(top: TomlTable) -> tuple[dict[str, list[dict[str, Any]]], tuple[str, ...]]:
    """Each variant's rules, and warnings of options that no rule makes use of."""
    variants = {}
    # Variants share rules, so an option without effect in one may have it in another.
    unused: dict[tuple[str, str], str] = {}  # By the place of the table, and the option.
    used = set()
    for name, (variant, tables) in _variant_tables(top).items():
        defaults = _ease(variant)
        own = [_ease(table) for table in tables]
        for key in defaults:
            if all(key in options for options in own):
                variant.refuse(f"no rule takes its '{key}'; it fills in for rules that have none")
        variants[name] = [_rule(t, defaults | o) for t, o in zip(tables, own, strict=True)]
        for table, options in zip(tables, own, strict=True):
            warnings = rules.option_warnings(defaults | options)
            for key in defaults | options:
                source = ((table if key in options else variant).place, key)
                if key in warnings:
                    unused[source] = f"{source[0]}: {warnings[key]}"
                else:
                    used.add(source)
    if not any(variants.values()):
        top.refuse("there is no rule; add a [[rules]] table with an easing")
    return variants, tuple(text for source, text in unused.items() if source not in used)


def _variant_tables(top: TomlTable) -> dict[str, tuple[TomlTable, list[TomlTable]]]:
    """The table of each variant with those of its rules, counted before any easing is parsed."""
    shared = _rule_tables(top, "rule")
    named = top.values.get("variants")
    if named and len(named) > _MOST_VARIANTS:
        top.refuse(f"a recipe may have {_MOST_VARIANTS} variants at most; split it")
    found = {}
    for name, data in (named or {"": {}}).items():
        table = TomlTable(data, f"variant '{name[:255]}'", {"rules": _RULES, **_EASE_KEYS})
        if named and not re.fullmatch(r'[^<>:"/\\|?*\x00-\x1f]*[^<>:"/\\|?*\x00-\x20.]', name):
            table.refuse("the name must be fit for a file name")
        found[name] = table, shared + _rule_tables(table, f"variant '{name}' rule")
    if sum(len(tables) for _, tables in found.values()) > _MOST_RULES:
        top.refuse(
            f"a recipe may have {_MOST_RULES:,} rules at most, counting a shared rule once for "
            "each variant; split it"
        )
    return found


def _rule_tables(parent: TomlTable, label: str) -> list[TomlTable]:
    tables = enumerate(parent.values.get("rules", ()), 1)
    return [TomlTable(data, f"{label} {n}", _SELECTION_KEYS | _EASE_KEYS) for n, data in tables]


def _ease(table: TomlTable) -> dict[str, Any]:
    """The ease options that the table gives, checked."""
    with table.prefixing_errors():
        rules.ease_and_stagger(table.values)
    return {key: value for key, value in table.values.items() if key in _EASE_KEYS}


def _rule(table: TomlTable, options: dict[str, Any]) -> dict[str, Any]:
    if "easing" not in options:
        table.refuse("'easing' is missing; give it here, or in every variant")
    with table.prefixing_errors():
        selection, arguments = rules.selection(table.values), rules.bake_arguments(options)
    return {"name": table.place, "selection": selection, "options": arguments}
