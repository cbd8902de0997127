"""What can be told of a .blend file without Blender."""

import gzip
import os
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

from ..core.errors import EaseError

_HEADER = re.compile(rb"BLENDER(?:[-_][vV](\d{3})|\d\d-\d\d[vV](\d{4}))")  # Before, and from, 5.0.
_GZIP = b"\x1f\x8b"  # Compression before Blender 3.0.
_ZSTD = b"\x28\xb5\x2f\xfd"
_ZSTD_SEEK_TABLE = b"\xb1\xea\x92\x8f"  # The last bytes that Blender writes to a compressed file.


@dataclass(frozen=True)
class Header:
    compressed: bool
    version: tuple[int, int] | None
    """None under Zstandard, which the standard library cannot read."""


def read_header(path: Path) -> Header:
    """Refuses what is plainly no .blend file."""
    try:
        if not path.is_file():
            raise EaseError(f"{path} {'is not a file' if path.exists() else 'does not exist'}")
        with path.open("rb") as file:
            start = file.read(32)
        if start.startswith(_ZSTD):
            return Header(True, None)
        if compressed := start.startswith(_GZIP):
            with gzip.open(path) as unpacked:
                start = unpacked.read(32)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise truncated(path) from error
    except OSError as error:
        raise EaseError(f"Cannot read {path}: {error.strerror}") from error
    if match := _HEADER.match(start):
        return Header(compressed, divmod(int(match[1] or match[2]), 100))
    if not start:
        raise EaseError(f"{path} is empty: copy or save it again")
    if start.startswith(b"version https://git-lfs"):
        raise EaseError(f"{path} is a Git LFS pointer, not a .blend file: run `git lfs pull`")
    raise EaseError(f"{path} is not a .blend file")


def ends_whole(path: Path) -> bool:
    """Whether the file ends as those do that Blender finished writing."""
    with path.open("rb") as file:
        start = file.read(4)
        file.seek(max(0, file.seek(0, os.SEEK_END) - 32))
        end = file.read()
    return end.endswith(_ZSTD_SEEK_TABLE) if start == _ZSTD else b"ENDB" in end


def truncated(path: Path) -> EaseError:
    return EaseError(f"{path} is truncated or damaged: copy or save it again")
