"""A TOML file as people save it, and its tables with checked keys and values."""

import json
import re
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ...core.errors import EaseError
from ...core.words import nearest

_MOST_BYTES = 1 << 20
_MOST_PARTS = 16  # Of a dotted key. Python's reader takes time by the square of their number.
_TEXT_OR_COMMENT = re.compile(
    r'(?s)"""(?:\\.|.)*?(?:"{3,5}|\Z)|"(?:\\.|[^"\n])*+"?'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|#[^\n]*+"
)
BACKSLASHES = "write paths with forward slashes (shots/a.blend), also on Windows"


def read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise EaseError(f"cannot be read: {error.strerror}") from error
    if path.suffix.lower() == ".blend":
        raise EaseError("this is a shot, not a recipe; for a single shot use `ease bake`")
    if len(data) > _MOST_BYTES:
        raise EaseError("a recipe may be 1 MiB at most; name the shots with a pattern")
    # Any line ending, also one doubled to CR CR LF; and the Ctrl-Z that DOS tools end a file with.
    text = re.sub("(?<!\r)\r++\n|\r", "\n", _decode(data)).rstrip("\x1a")
    # Text copied from a web page is indented with no-break spaces.
    margins = r"(?m)^[^\S\n]+|(?<![^\S\n])[^\S\n]++$"
    text = re.sub(margins, lambda match: " " * len(match[0]), text)
    if re.search(rf"(?:\.[\w \t-]++){{{_MOST_PARTS}}}", _TEXT_OR_COMMENT.sub("x", text)):
        raise EaseError(f"a key may have {_MOST_PARTS} dotted parts at most")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise EaseError(f"{error}{_hint(text, str(error))}") from error
    except (RecursionError, ValueError) as error:
        raise EaseError("a value is nested too deeply or is too long") from error


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)  # UTF-8, -16 or -32, with or without a byte-order mark.
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line, name = error.object.count(b"\n", 0, error.start) + 1, error.encoding.upper()
        raise EaseError(f"line {line} is not {name}; save the file as UTF-8") from error


def _hint(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    for sign, hint in (
        ("^ *```", "delete the lines of backticks that were copied with the recipe"),
        (r"\\", f"a backslash starts an escape; {BACKSLASHES}"),
        ("[“”‘’„]", "use straight quotes, not typographic ones"),
        (r"[^\S \t]|[\u200b\ufeff]", "the line holds a no-break or invisible space"),
        (r'"[^"]*\["', """put text that holds double quotes in single ones: '["prop"]'"""),
        (r"=\s*\d+,\d", "write decimals with a point"),
        (r"=\s*[^\W\d]", "text needs quotes, and true and false are lower case"),
    ):
        if re.search(sign, line):
            return f": {hint}"
    return ""


class ValueType(NamedTuple):
    """The values that a key takes, and the words for them."""

    accepts: Callable[[Any], bool]
    expected: str


def whole(low: int, high: int) -> ValueType:
    return ValueType(
        lambda v: type(v) is int and low <= v <= high, f"a whole number from {low} to {high}"
    )


def pair(kind: ValueType, names: str) -> ValueType:
    return ValueType(
        lambda v: isinstance(v, list) and len(v) == 2 and all(map(kind.accepts, v)),
        f"[{names}], each {kind.expected}",
    )


TEXT = ValueType(lambda v: isinstance(v, str) and v != "", "text in quotes")
TEXTS = ValueType(
    lambda v: isinstance(v, list) and bool(v) and all(map(TEXT.accepts, v)),
    "text in quotes, or a list of texts",
)


Keys = Mapping[str, ValueType | Collection[str]]
"""The keys that a table may have: each with its ValueType, or its choices in any letter case."""


@contextmanager
def within(place: str) -> Iterator[None]:
    """Start the block's refusals with where they arose, such as "rule 2"."""
    try:
        yield
    except EaseError as error:
        raise EaseError(f"{place}: {error}") from error


def checked(table: Any, keys: Keys) -> dict[str, Any]:
    """The table's values, with a lone text as a list where `TEXTS` are due."""
    if not isinstance(table, dict):
        raise EaseError(f"must be a table of keys, not {_shown(table)}")
    for key in table:
        if key not in keys:
            raise EaseError(f"unknown key '{key}'; {suggestion(key, keys)}")
    return {key: _value(key, value, keys[key]) for key, value in table.items()}


def _value(key: str, value: Any, kind: ValueType | Collection[str]) -> Any:
    if not isinstance(kind, ValueType):
        choices = {choice.casefold(): choice for choice in kind}
        if _value(key, value, TEXT).casefold() not in choices:
            raise EaseError(f"unknown {key} '{value}'; {suggestion(value, kind)}")
        return choices[value.casefold()]
    if kind is TEXTS and isinstance(value, str):
        value = [value]
    if not kind.accepts(value):
        raise EaseError(f"'{key}' must be {kind.expected}, not {_shown(value)}")
    return value


def suggestion(word: str, known: Collection[str]) -> str:
    if near := nearest(word[:100], known):
        return f"did you mean '{near}'?"
    names = list(known)
    return f"choose from {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}"


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "a table"
    text = f"the text {value!r}" if isinstance(value, str) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
