"""Mistakes that mypy must find: it checks this file, and fails on a needless `ignore`."""

from ease_addon.core.keys import Keys
from ease_addon.core.record.marks import MarkedKeys
from ease_addon.core.rows import ranges


def misspelt_columns(keys: Keys, marked: MarkedKeys) -> None:
    print(keys.handle_lfet)  # type: ignore[attr-defined]
    print(keys[keys.select_control_point].valeu)  # type: ignore[attr-defined]
    print(marked.copy().eaes)  # type: ignore[attr-defined]
    print(keys["co"])  # type: ignore[index]


def not_row_numbers(keys: Keys) -> None:
    keys.channels(keys.select_control_point)  # type: ignore[arg-type]
    keys.channels(keys.value > 0)  # type: ignore[arg-type]
    ranges(keys.frame, keys.counts)  # type: ignore[arg-type]
