"""Writing files whole or not at all, and telling whether two paths name one file.

A file is written under a temporary name, its *partial*, and renamed when it is complete.
"""

import errno
import os
import re
import secrets
import shutil
import time
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .core.errors import EaseError

_PARTIAL = re.compile(r"(?P<name>.+)\.[0-9a-f]{8}\.part@?")  # Blender adds @ while it saves.
_RENAME_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # Seconds.


class WriteError(EaseError):
    """A file could not be written; whatever had its name is as it was."""

    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"Cannot write {path}: {cause}")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Make the file's folder, and turn the block's OSError into a WriteError."""
    try:
        check_writable(path)
        _behind_link(path).parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise WriteError(path, error.strerror or error) from error


@contextmanager
def replacing(path: Path, partial: Path | None = None) -> Iterator[Path]:
    """Give a partial, a new one by default, which becomes `path` if the block succeeds."""
    partial, final = partial or partial_of(path), _behind_link(path)
    try:
        with writing(path):
            yield partial
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
            if final.exists():
                with suppress(OSError):  # Some shares keep no permissions.
                    shutil.copymode(final, partial)
            _rename(partial, final)
    finally:
        discard(partial)


def partial_of(path: Path) -> Path:
    """A new temporary name beside the file.

    It has no leading dot: Samba marks such a file as hidden, and the mark outlasts the rename.
    """
    final = _behind_link(path)
    return final.with_name(f"{final.name}.{secrets.token_hex(4)}.part")


def _rename(partial: Path, final: Path) -> None:
    """Windows refuses while either file is open elsewhere. A virus scanner soon lets go."""
    for pause in (*_RENAME_PAUSES, 0):
        try:
            partial.replace(final)
            return
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
        time.sleep(pause)
    raise WriteError(final, "it is open in another program, or protected; close it and try again")


def check_writable(path: Path) -> None:
    """Refuse what can be told beforehand. A rename would replace even a read-only file."""
    if path.exists() and not path.is_file():
        raise WriteError(path, "it is not a file")
    if path.exists() and not path.stat().st_mode & 0o222:
        raise WriteError(path, "it is read-only")
    folder = next((each for each in _behind_link(path).parents if each.exists()), None)
    if folder and not folder.is_dir():
        raise WriteError(path, f"{folder} is not a folder")
    if folder and not os.access(folder, os.W_OK):
        raise WriteError(path, f"the folder {folder} is read-only")


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_bytes(text.encode())


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def sweep(paths: Iterable[Path]) -> None:
    """Delete the partials of these files, which a killed process leaves behind."""
    names = defaultdict(set)
    for path in map(_behind_link, paths):
        names[path.parent].add(composed(path.name))
    for folder, wanted in names.items():
        with suppress(OSError):
            for name in os.listdir(folder):  # noqa: PTH208
                if (match := _PARTIAL.fullmatch(name)) and composed(match["name"]) in wanted:
                    discard(folder / name)


def absolute(path: str | Path) -> Path:
    """The path without `..`, but with its links: Blender reads relative paths that way."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def real(path: Path) -> Path:
    """The path with its links followed. Unlike `Path.resolve`, this never raises."""
    return Path(os.path.realpath(path))


def relative(path: str | Path, folder: Path) -> str:
    """The way from the folder to the path, which stays true when both move together."""
    try:
        return os.path.relpath(path, folder).replace(os.sep, "/")
    except ValueError:  # On another drive.
        return str(path)


def identity(path: Path) -> str:
    """Equal for two names that are one file on any of Linux, Windows and macOS."""
    return composed(str(real(path))).casefold()


def composed(name: str) -> str:
    """One spelling for "é" as one character and as "e" plus an accent. macOS takes either."""
    return unicodedata.normalize("NFC", name)


def _behind_link(path: Path) -> Path:
    return real(path) if os.path.islink(path) else path  # noqa: PTH114
