"""The stored forms of versions 1 and 2, read into the present table. See docs/formats.md."""

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...keys import ALIGNED, FREE, GENERATED
from ...rows import Rows, hash_rows
from .. import stamps
from ..format import Eases, Name, expand, read_columns, read_eases
from ..marks import MarkedKeys, Neighbours, State, Use

_FROZEN, _LEFT, _RIGHT, _OUTER_LEFT, _OUTER_RIGHT, _UNSOLVED = 1, 2, 4, 8, 16, 32
_ROVING, _UNSTAMPED, _OUTDATED, _POLISHED, _DIVIDES, _STEPPED = 64, 128, 256, 512, 1024, 2048


@dataclass(frozen=True, eq=False)
class Extras(Rows):
    """What the old forms say of each key, and the present table has no column for."""

    unstamped: Mask  # It was baked by version 1.
    shape: Floats  # See `shape_sums`.
    stamps: Ints  # (keys, 4): those that it may bear.


def read(part: Any, version: int, eases: Eases) -> tuple[list[Name], MarkedKeys, Extras]:
    listed, packed = json.loads(expand(part["channels"])), expand(part["keys"])
    counts = [int(row[3]) for row in listed]
    if min(counts, default=1) < 1 or sum(counts) > len(packed):
        raise ValueError
    numbers = np.array([0, *(number for number, _ in read_eases(part["eases"]))], "<u4")
    eases |= read_eases(part["eases"])
    keys = MarkedKeys.zeros(counts)
    flags, shape = np.zeros(len(keys), "<u2"), np.zeros((len(keys), 2), "<f4")
    if version == 1:
        end = _read_version_1(packed, keys, flags, numbers)
    else:
        end = _read_version_2(packed, keys, flags, shape)
    if end != len(packed) or not np.isin(keys.ease, numbers).all():
        raise ValueError
    _spell_out(flags, keys)
    unstamped = keys.channels_with(flags & _UNSTAMPED != 0)[keys.channel]
    names = [(int(row[0]), str(row[1]), int(row[2])) for row in listed]
    return names, keys, Extras(unstamped, shape, _stamps(keys, flags))


def shape_sums(keys: MarkedKeys) -> tuple[Floats, Floats]:
    """Version 2 kept no handles of added keys, but two weighted sums for each segment.

    Returns those for frames and values, (keys, 2), and how far rounding may change them.
    """
    near = Neighbours.of(keys)
    rows = np.flatnonzero((near.head >= 0) & (near.after >= 0))
    start = near.head[rows]
    weight = 1 + (rows - start) * 0.618 % 1
    key, right, left = (
        keys.co[rows].astype(float),
        keys.handle_right[rows],
        keys.handle_left[rows + 1],
    )
    points = 1.3 * key + right + 1.7 * left
    points[:, 0] += keys.interpolation[rows] + 1
    sums, slack = np.zeros((2, len(keys), 2))
    np.add.at(sums, start, weight[:, None] * points)
    np.add.at(slack, start, 1e-6 * (abs(key) + abs(right) + abs(left)))
    return sums, slack + np.array([0.005, 0])


def _originals(keys: MarkedKeys) -> list[Any]:
    handles = keys.was_handle_left, keys.was_handle_right
    return [*handles, keys.was_handle_left_type, keys.was_handle_right_type, keys.was_interpolation]


def _read_version_1(packed: bytes, keys: MarkedKeys, flags: Ints, numbers: Ints) -> int:
    role, bits = np.zeros((2, len(keys)), "u1")
    columns = [keys.co, keys.type, role, bits, keys.ease, *_originals(keys)]
    end = read_columns(packed, 0, columns, np.arange(len(keys)))
    if ((role > 2) | ((role != 0) & ((keys.ease != 0) | (bits != 0)))).any():
        raise ValueError
    keys.added[:], keys.ease[:] = role, numbers[keys.ease]
    flags[role == 0] = bits[role == 0] & (_ROVING - 1) | _UNSTAMPED
    keys.error[keys.ease != 0] = np.nan
    for side in keys.sides:
        side.handle[:] = side.was_handle
    return end


def _read_version_2(packed: bytes, keys: MarkedKeys, flags: Ints, shape: Floats) -> int:
    at = read_columns(packed, 0, [keys.added, keys.co, keys.own_frame], np.arange(len(keys)))
    keys.type[:] = GENERATED
    columns = [flags, *_originals(keys), keys.ease, keys.waits, keys.run, keys.error, shape]
    columns += [keys.type, keys.handle_left, keys.handle_right]
    columns += [keys.back, keys.amplitude, keys.period]
    return read_columns(packed, at, columns, np.flatnonzero(~keys.added))


def _spell_out(flags: Ints, keys: MarkedKeys) -> None:
    for column, flag, meaning in (
        (keys.frozen, _FROZEN, True),
        (keys.unsolved, _UNSOLVED, True),
        (keys.roving, _ROVING, True),
        (keys.divides, _DIVIDES, True),
        (keys.left_use, _LEFT, Use.EASE),
        (keys.right_use, _RIGHT, Use.EASE),
        (keys.left_use, _OUTER_LEFT, Use.EXTRAPOLATION),
        (keys.right_use, _OUTER_RIGHT, Use.EXTRAPOLATION),
        (keys.state, _OUTDATED, State.OUTDATED),
        (keys.state, _POLISHED, State.LEFT),
        (keys.state, _STEPPED, State.PREVIEW),
    ):
        column[flags & flag != 0] = meaning


def _stamps(keys: MarkedKeys, flags: Ints) -> Ints:
    """Version 2 did not store a stamp, but worked it out again from the key's row.

    For the end of a curve's last segment it took a point of zeros, whose signs came from whichever
    curve was written last. So there are four stamps that such a key may bear.
    """
    near = Neighbours.of(keys)
    place, own = hash_rows(keys.co), np.flatnonzero(near.own)
    segment = np.zeros(len(keys) + 1, np.uint64)  # The extra row is what −1 finds.
    segment[own] = hash_rows(keys.co[own], keys.ease[own], keys.waits[own], keys.run[own])
    originals = [column[own] for column in _originals(keys)]
    for handle, kind in zip(originals[:2], originals[2:4], strict=True):
        handle[(kind != FREE) & (kind != ALIGNED)] = 0
    lasting = flags[own] & (4095 ^ _UNSOLVED ^ _OUTDATED)
    place[own] = hash_rows(segment[own], lasting, keys.own_frame[own], *originals)

    playing = keys.was_interpolation * (near.own & (keys.right_use == Use.OWN))
    in_use = replace(keys, interpolation=playing)
    found = []
    for zeros in np.array([(0.0, 0.0), (0.0, -0.0), (-0.0, 0.0), (-0.0, -0.0)], "<f4"):
        end = np.where((near.after >= 0)[:, None], keys.co[near.after], zeros)
        hashes = hash_rows(place, segment[near.before], end)
        found.append(stamps.of(stamps.put_on(in_use, hashes, keys.added | keys.frozen)))
    return np.column_stack(found)
