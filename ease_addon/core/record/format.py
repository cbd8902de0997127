"""The bake record of one action, to and from plain data. docs/formats.md describes the format.

A record is a list of *parts*, each for a few dozen curves and unpacked only when needed. So an
edit of one curve costs little, however large the rig.
"""

import base64
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Ints, Mask
from ..errors import EaseError
from ..options import Ease, ShapedEase
from ..rows import Column
from ..text import parse
from .marks import MarkedKeys, State

VERSION = 3
PART_SIZE = 64
_LARGEST = 1 << 30  # Bytes; no real record unpacks to more.

Name = tuple[int, str, int]  # Slot handle (0 without slots), data path and array index.
Eases = dict[int, Ease]  # By the numbers in the column `ease`.


class UnreadableRecordError(EaseError):
    """The record is damaged, or newer than this release."""


class Summary(NamedTuple):
    """What can be told of a curve without unpacking its keys."""

    keys: int
    digest: int  # Of its keys as they were left (`stamps.digests`).
    beyond: str  # What it played beyond its keys: "CONSTANT", "LINEAR" or "CYCLES".
    segments: int  # How many are eased.
    error: float  # The largest; −1 if one is not known.
    states: tuple[int, ...]  # Those that its eases are in.
    runs: tuple[int, ...]
    leads: tuple[int, ...]  # The runs whose length is measured on it.


# What the record lists of each curve: its `Name`, then its `Summary`.
_LISTED: tuple[Any, ...] = (int, str, int, int, int, str, int, float, tuple, tuple, tuple)


class Part:
    """Reading one may raise UnreadableRecordError."""

    def __init__(self, eases: str, channels: str, keys: str) -> None:
        self.data = {"eases": eases, "channels": channels, "keys": keys}
        with reading():
            listed = zip(*json.loads(expand(channels)), strict=True)
            columns = [map(kind, column) for kind, column in zip(_LISTED, listed, strict=True)]
            self.names: list[Name] = list(zip(*columns[:3], strict=True))
            self.summaries = list(map(Summary, *columns[3:]))
            if any(summary.keys < 1 for summary in self.summaries):
                raise ValueError

    @cached_property
    def eases(self) -> Eases:
        with reading():
            return dict(read_eases(self.data["eases"]))

    @cached_property
    def keys(self) -> MarkedKeys:
        """The keys of each curve as the last operation left them, with their marks."""
        with reading():
            packed, counts = expand(self.data["keys"]), [each.keys for each in self.summaries]
            if sum(counts) > len(packed):
                raise ValueError
            keys = MarkedKeys.zeros(counts)
            at = read_columns(packed, 0, _of_every_key(keys), np.s_[:])
            at = read_columns(packed, at, _of_own_keys(keys), np.flatnonzero(~keys.added))
            np.cumsum(keys.stamp, out=keys.stamp)
            unknown = set(keys.ease[~keys.added].tolist()) - {0, *self.eases}
            if at != len(packed) or unknown or (keys.state > max(State)).any():
                raise ValueError
        return keys


_cached_part = lru_cache(maxsize=128)(Part)


def ease_id(ease: Ease) -> int:
    """The number that stands for an ease in every table and record. It is never 0."""
    return zlib.crc32(repr(_fields(ease)).encode()) | 1


def numbered(ease: Ease, eases: Eases) -> int:
    """Put the ease among `eases`, and return its number."""
    eases[number := ease_id(ease)] = ease
    return number


def is_led(ease: Ints, eases: Eases) -> Mask:
    """Which of these numbers stand for eases that were baked with a lead."""
    return np.isin(ease, [number for number, each in eases.items() if each.lead])


def pack(parts: list[dict[str, str]]) -> dict[str, Any]:
    return {"version": VERSION, "parts": parts}


def pack_parts(
    summaries: dict[Name, Summary], keys: MarkedKeys, eases: Eases
) -> Iterator[dict[str, str]]:
    """`keys` has a channel for each summary."""
    listed = [name + summary for name, summary in summaries.items()]
    for first in range(0, len(listed), PART_SIZE):
        last = min(first + PART_SIZE, len(listed))
        some = keys[keys.bounds[first] : keys.bounds[last]]
        own = np.flatnonzero(~some.added)
        stamp, *columns = _of_every_key(some)
        columns = [np.diff(stamp, prepend=np.uint64(0)), *columns]  # Even steps pack well.
        columns += [column.take(own, axis=0) for column in _of_own_keys(some)]
        used = sorted(set(some.ease[own].tolist()) - {0})
        yield {
            "eases": json.dumps([{"id": number} | _fields(eases[number]) for number in used]),
            "channels": _squeeze(json.dumps(listed[first:last]).encode()),
            "keys": _squeeze(b"".join([column.T.tobytes() for column in columns])),
        }


def version(data: Any) -> int:
    with reading():
        if data["version"] > VERSION:
            raise UnreadableRecordError("was written by a newer Ease; update the add-on")
        return range(1, VERSION + 1).index(data["version"]) + 1


def unpack(data: Any) -> list[Part]:
    """Of a record in the present version."""
    with reading():
        parts = [_cached_part(p["eases"], p["channels"], p["keys"]) for p in data["parts"]]
        names = [name for part in parts for name in part.names]
        if len(set(names)) < len(names):
            raise ValueError
        return parts


@lru_cache(maxsize=16)
def read_eases(text: str) -> tuple[tuple[int, Ease], ...]:
    """Each ease with its number."""
    found = []
    for fields in json.loads(text):
        number, fields["easing"] = fields.pop("id", None), parse(fields["easing"])
        if "shape" in fields:
            shape = np.array(fields.pop("shape"), float).reshape(-1, 7).tolist()
            ease: Ease = ShapedEase(**fields, shape=tuple(map(tuple, shape)))
        else:
            ease = Ease(**fields)
        found.append((ease_id(ease) if number is None else int(number), ease))
    return tuple(found)


def forget() -> None:
    """Empty the caches of what has been unpacked."""
    _cached_part.cache_clear()
    read_eases.cache_clear()


def read_columns(packed: bytes, at: int, columns: list[Column], rows: Ints | slice) -> int:
    """Fill these rows of the columns from byte `at` on, and return the byte after them."""
    count = len(columns[0][rows])
    for column in columns:
        for part in np.atleast_2d(column.T):  # Points are stored as all frames, then all values.
            part[rows] = np.frombuffer(packed, column.dtype, count, at)
            at += count * column.itemsize
    return at


def expand(text: str) -> bytes:
    stream = zlib.decompressobj()
    data = stream.decompress(base64.b64decode(text, validate=True), _LARGEST)
    if not stream.eof:
        raise ValueError
    return data


@contextmanager
def reading() -> Iterator[None]:
    """Turns whatever damage raises into one refusal."""
    try:
        yield
    except UnreadableRecordError:
        raise
    except EaseError as error:
        raise UnreadableRecordError(
            "is damaged, or has an ease that needs a newer Ease; update the add-on"
        ) from error
    except (
        LookupError,
        AttributeError,
        TypeError,
        ValueError,
        OverflowError,
        RecursionError,
        zlib.error,
    ) as error:
        raise UnreadableRecordError(
            "is damaged; delete that custom property to keep the keys as they are"
        ) from error


def _of_every_key(keys: MarkedKeys) -> list[Column]:
    """These two lists are the stored form. A change to either needs a new version."""
    handles = keys.handle_left, keys.handle_right, keys.handle_left_type, keys.handle_right_type
    return [keys.stamp, keys.added, keys.co, *handles, keys.interpolation, keys.own_frame]


def _of_own_keys(keys: MarkedKeys) -> list[Column]:
    return [
        *(keys.type, keys.back, keys.amplitude, keys.period),
        *(keys.frozen, keys.unsolved, keys.roving, keys.pinned, keys.left_use, keys.right_use),
        *(keys.was_handle_left, keys.was_handle_right),
        *(keys.was_handle_left_type, keys.was_handle_right_type, keys.was_interpolation),
        *(keys.ease, keys.state, keys.waits, keys.run, keys.leads, keys.error),
        *(keys.divides, keys.lost_key),
    ]


def _fields(ease: Ease) -> dict[str, Any]:
    return vars(ease) | {"easing": str(ease.easing), "zoom": bool(ease.zoom)}


def _squeeze(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 1)).decode()
