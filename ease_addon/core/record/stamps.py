"""Giving keys an identity, which Blender does not.

Every key has three settings that only the Back and Elastic interpolations read, and Blender
carries them along wherever a key is moved, mirrored, duplicated or pasted. Their last 16 bits
together are the key's *stamp*, and the record stores it. A stamped setting stays within 1% of
Blender's default, one that is in use is left alone, and Remove gives them back.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BACK, DYNAMICS, ELASTIC, Attribute, Keys
from ..rows import Column
from .marks import MarkedKeys, Neighbours

DIGESTED: tuple[Attribute, ...] = ("co", "handle_left", "handle_right", "interpolation")
_DEFAULTS = np.array(list(DYNAMICS.values()), "<f4").view("<u4")
_DIGIT = np.uint32(0xFFFF)
# From one key to the next, so that their stamps differ in whichever setting is free.
_STEP = np.uint64(0x0001_0001_0001)


def of(keys: Keys) -> Ints:
    """The stamp that each key bears. Keys that Ease has not stamped mostly bear the same one."""
    low, middle, high = (
        (setting.view("<u4") & _DIGIT).astype("<u8") for setting in _settings(keys)
    )
    return low | middle << np.uint64(16) | high << np.uint64(32)


def looks_stamped(keys: Keys) -> Mask:
    """Whether a stamp is worth looking for. Any stamp is in `back` or in `amplitude`."""
    back, amplitude = (
        keys.back.view("<u4") ^ _DEFAULTS[0],
        keys.amplitude.view("<u4") ^ _DEFAULTS[1],
    )
    return ((back != 0) & (back <= _DIGIT)) | ((amplitude != 0) & (amplitude <= _DIGIT))


def needed(keys: MarkedKeys) -> Mask:
    """The keys that have to be known again. The others are plain."""
    eased = keys.ease != 0
    return keys.added | keys.frozen | eased | Neighbours.of(keys).from_before(eased)


def new(keys: MarkedKeys) -> Ints:
    """A stamp for each key, counted up from a hash of its curve's keys and marks.

    So the same bake gives the same file, and equal stamps mean equal curves in any record.
    """
    first = _sums(keys, hash_rows(*(getattr(keys, name) for name in DIGESTED), *keys.marks[1:]))
    place = np.arange(len(keys)) - keys.bounds[keys.channel]
    return first[keys.channel] + place.astype("<u8") * _STEP


def put_on(keys: Keys, stamps: Ints, rows: Mask) -> Keys:
    """The keys as they are to be written, with stamps on these rows."""
    back, amplitude, period = (
        np.where(rows & ~used, (default & ~_DIGIT | _digit(stamps, n)).view("<f4"), setting)
        for n, (setting, used, default) in enumerate(
            zip(_settings(keys), _in_use(keys), _DEFAULTS, strict=True)
        )
    )
    return replace(keys, back=back, amplitude=amplitude, period=period)


def take_off(keys: Keys, then: MarkedKeys) -> None:
    """Give the settings back. `then` has the recorded row of each key."""
    # An ease that was switched to Back or Elastic plays by its stamp, and has to stay as it plays.
    in_ease = then.added | then.is_baked()
    for n, (setting, was, used) in enumerate(
        zip(_settings(keys), _settings(then), _in_use(keys), strict=True)
    ):
        ours = (then.stamp != 0) & (setting.view("<u4") & _DIGIT == _digit(then.stamp, n))
        original = np.where(then.added, _DEFAULTS[n].view("<f4"), was)
        np.copyto(setting, original, where=ours & ~(used & in_ease))


def digests(keys: Keys) -> Ints:
    """A number for each channel that any edit of what it plays changes."""
    return _sums(keys, hash_rows(*(getattr(keys, name) for name in DIGESTED))) >> np.uint64(12)


def hash_rows(*columns: Column) -> Ints:
    """A 64-bit hash of each row. A column has 1, 2, 4 or 8 bytes a row. Records depend on it."""
    total = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        width = column.itemsize * (column.shape[1] if column.ndim > 1 else 1)
        total ^= np.ascontiguousarray(column).view(f"<u{width}").reshape(-1)
        total += np.uint64(0x632BE59BD9B4E019)
        total *= np.uint64(0x9E3779B97F4A7C15)
        total ^= total >> np.uint64(31)
    return total


def _sums(keys: Keys, hashes: Ints) -> Ints:
    return np.diff(np.append(np.uint64(0), np.cumsum(hashes))[keys.bounds])


def _settings(keys: Keys) -> tuple[Floats, Floats, Floats]:
    return keys.back, keys.amplitude, keys.period


def _in_use(keys: Keys) -> tuple[Mask, Mask, Mask]:
    elastic = keys.interpolation == ELASTIC
    return keys.interpolation == BACK, elastic, elastic


def _digit(stamps: Ints, number: int) -> Ints:
    return (stamps >> np.uint64(16 * number)).astype("<u4") & _DIGIT
