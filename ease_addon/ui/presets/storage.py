"""The presets file: JSON with a format version, read whole and replaced whole."""

import json
from pathlib import Path
from typing import Any

from ...core import EaseError, parse

FORMAT, VERSION = "ease-presets", 1
LARGEST = 4 * 2**20  # Bytes.
MOST_PRESETS, LONGEST_NAME = 500, 63

Presets = dict[str, str]  # Easing text by name.


def read(path: Path) -> Presets:
    """Every preset of the file, or an EaseError."""
    try:
        if not path.is_file():
            raise EaseError("there is no such file")
        with path.open("rb") as file:
            return _presets(_document(file.read(LARGEST + 1)))
    except (EaseError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise EaseError(f"Cannot read {path.name}: {cause}") from None


def read_existing(path: Path) -> Presets:
    """As `read`, for a file that is about to be replaced. A missing one has no presets."""
    try:
        return read(path) if path.exists() else {}
    except (EaseError, OSError) as error:
        raise EaseError(f"{error}. It is left as it is, in {path.parent}") from None


def write(path: Path, presets: Presets) -> None:
    """Refuses to replace a file that it cannot read, or to write one that it could not."""
    from ...files import write_text  # What it imports would slow down every start.

    read_existing(path)
    entries = [{"name": name, "easing": easing} for name, easing in presets.items()]
    document = {"format": FORMAT, "version": VERSION, "presets": entries}
    text = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    if len(presets) > MOST_PRESETS or len(text.encode()) > LARGEST:
        raise EaseError(f"A library holds {MOST_PRESETS} presets and 4 MiB at most: remove some")
    write_text(path, text)


def clean_name(name: str) -> str:
    name = " ".join(name.split())
    if not (0 < len(name) <= LONGEST_NAME and name.replace("\u200d", "").isprintable()):
        raise EaseError(f"A preset needs a name of 1 to {LONGEST_NAME} printable characters")
    return name


def free_name(name: str, taken: Presets) -> str:
    """The name, numbered in Blender's way if it is taken."""
    numbered = (f"{name[: LONGEST_NAME - 4]}.{number:03}" for number in range(1, len(taken) + 2))
    return name if name not in taken else next(each for each in numbered if each not in taken)


def _document(data: bytes) -> Any:
    if len(data) > LARGEST:
        raise EaseError("it is over 4 MiB, too large for a presets file")
    try:
        # It tells UTF-8, -16 and -32 apart, with or without a byte-order mark.
        return json.loads(data)
    except UnicodeDecodeError:
        raise EaseError("it is not Unicode text; save it as UTF-8") from None
    except json.JSONDecodeError as error:
        raise EaseError(f"its JSON breaks at line {error.lineno}, column {error.colno}") from None
    except (RecursionError, ValueError):
        raise EaseError("it is not a presets file of Ease") from None


def _presets(document: Any) -> Presets:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise EaseError("it is not a presets file of Ease")
    version, entries = document.get("version", 0), document.get("presets")
    if type(version) not in (int, float) or not version >= VERSION:
        raise EaseError(f'its "version" must be the number {VERSION}')
    if version > VERSION:
        raise EaseError("it is from a newer Ease; update the add-on")
    if not isinstance(entries, list) or len(entries) > MOST_PRESETS:
        raise EaseError(f'its "presets" must be a list of {MOST_PRESETS} at most')
    presets: Presets = {}
    for number, entry in enumerate(entries, 1):
        match entry:
            case {"name": str(name), "easing": str(easing)}:
                try:
                    presets[free_name(clean_name(name), presets)] = str(parse(easing))
                except EaseError as error:
                    raise EaseError(f"preset {number}: {error}") from None
            case _:
                raise EaseError(f'preset {number} needs a "name" and an "easing", both text')
    return presets
