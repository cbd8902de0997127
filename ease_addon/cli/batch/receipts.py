"""The receipt of an output: which recipe wrote it, from what, and what its content was then.

It is `.ease/NAME.json` beside the output: one file each, since the machines of a farm write
frames of one shot at once. Its paths are relative, so a whole project can move. A checksum, its
*seal*, keeps anything from being taken from a damaged one.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict

from ... import files

FOLDER = ".ease"


class Receipt(TypedDict):
    recipe: str  # From the output's folder.
    real: str  # The same with links followed. Ease 0.1 wrote neither this nor `earlier`.
    key: str  # A hash of everything that the output was made from.
    digest: str  # A hash of the output.
    state: list[int] | None  # Its size and time, which save hashing it again.
    earlier: str | None  # The digest of the file that it replaces, if that was the recipe's too.
    facts: Any  # What the job learnt in making it.


def path_of(output: Path) -> Path:
    return output.parent / FOLDER / f"{output.name}.json"


def read(output: Path) -> Receipt | None:
    """None if it is absent or damaged."""
    try:
        receipt = json.loads(path_of(output).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    sealed = isinstance(receipt, dict) and receipt.pop("seal", None) == key(receipt)
    return receipt if sealed else None


def write(output: Path, receipt: Receipt) -> None:
    files.write_text(path_of(output), json.dumps({**receipt, "seal": key(receipt)}))


def is_unchanged(receipt: Receipt, output: Path) -> bool:
    """Whether the output is there, and as it was when the receipt was written."""
    now = state(output)
    return now is not None and (now == receipt["state"] or digest(output) == receipt["digest"])


def is_made_from(output: Path, made_from: str) -> bool:
    """Whether the output was made from this key, by whichever recipe, and is unchanged."""
    receipt = read(output)
    return bool(receipt and receipt["key"] == made_from and is_unchanged(receipt, output))


def key(*inputs: Any) -> str:
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def states(paths: Iterable[str], folder: Path) -> dict[str, list[int] | None]:
    """The state of each file, by its path from `folder`: caches are too big to hash."""
    located = (files.absolute(folder / path) for path in paths)
    return {files.relative(path, folder): state(path) for path in located}


def state(path: Path) -> list[int] | None:
    """Its size and time; None if it is missing."""
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns]
