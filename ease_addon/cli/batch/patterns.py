"""A recipe's paths: the wildcards of shots, and the {fields} of outputs."""

import glob
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path, PureWindowsPath

from ...core.errors import EaseError
from ...files import absolute, composed
from .document import BACKSLASHES, suggestion

_FIELD = re.compile(r"\{([^{}]*)\}")
_MOST_DEEP_WILDCARDS = 3  # Each one walks the folders under the last again.


def check_path(key: str, text: str) -> None:
    # TOML has already turned the \t of "shots\take1.blend" into a tab.
    if re.search(r"[\\\x00-\x1f]", text):
        raise EaseError(f"'{key}' holds a backslash; {BACKSLASHES}")
    if PureWindowsPath(text).drive.endswith(":") and not Path(text).drive:
        raise EaseError(f"'{text}' is on a Windows drive; write it relative to the recipe")


def check_shot(text: str) -> None:
    check_path("shots", text)
    if text.split("/").count("**") > _MOST_DEEP_WILDCARDS:
        raise EaseError(f"a pattern in 'shots' may hold ** {_MOST_DEEP_WILDCARDS} times at most")


def check_output(text: str, fields: Collection[str]) -> None:
    check_path("output", text)
    for field in _FIELD.findall(text):
        if field not in fields:
            raise EaseError(f"'output' cannot hold {{{field}}} here; {suggestion(field, fields)}")
    if re.search("[{}]", _FIELD.sub("", text)):
        raise EaseError("'output' has a brace without its partner")


def locate(folder: Path, text: str) -> Path:
    return absolute(folder / (Path.home() / text[2:] if text.startswith("~/") else text))


def existing(folder: Path, text: str) -> Path:
    """The path as typed, unless it exists only with its accents spelt the other way."""
    paths = [locate(folder, spelling) for spelling in _spellings(text)]
    return next((path for path in paths if path.exists()), paths[0])


def is_glob(folder: Path, text: str) -> bool:
    return bool(re.search("[*?]", text)) and not locate(folder, text).exists()


def matches(folder: Path, text: str) -> list[Path]:
    """The .blend files that match. Only *, ** and ? are special; brackets stand for themselves."""
    if text.startswith("~/"):
        folder, text = Path.home(), text[2:]
    found: list[str] = []
    for spelling in _spellings(text):
        seen = set(map(composed, found))  # macOS finds a folder by either spelling.
        names = glob.glob(spelling.replace("[", "[[]"), root_dir=folder, recursive=True)  # noqa: PTH207
        found += [name for name in names if composed(name) not in seen]
    return sorted(absolute(folder / name) for name in found if name.lower().endswith(".blend"))


def _spellings(text: str) -> list[str]:
    """A keyboard gives "é" as one character; names made on macOS often have "e" and an accent."""
    return list(dict.fromkeys([text, composed(text), unicodedata.normalize("NFD", text)]))
