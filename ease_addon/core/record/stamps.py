"""Giving keys an identity, which Blender does not.

Every key has three settings that only the Back and Elastic interpolations read, and Blender
carries them along wherever a key is moved, mirrored, duplicated or pasted. Their last 16 bits
together are the key's *stamp*, and the record stores it. A stamped setting stays within 1% of
Blender's default, one that is in use is left alone, and Remove gives them back.

Arrays of settings are (3, keys).
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import BACK, DYNAMICS, ELASTIC, Attribute, Keys
from ..rows import hash_rows
from .marks import MarkedKeys, Neighbours

DIGESTED: tuple[Attribute, ...] = ("co", "handle_left", "handle_right", "interpolation")
_DEFAULTS = np.array([*DYNAMICS.values()], "<f4")[:, None]
_PLAYED_BY = np.array([[BACK], [ELASTIC], [ELASTIC]])
_LAST_BITS = np.uint32(0xFFFF)
_PLACES = np.array([[0], [16], [32]], "<u8")  # Of each setting's bits in the stamp.
# From one key to the next, so that their stamps differ in whichever setting is free.
_STEP = np.uint64(0x0001_0001_0001)


def of(keys: Keys) -> Ints:
    """The stamp that each key bears. Keys that Ease has not stamped mostly bear the same one."""
    return ((_settings(keys).view("<u4") & _LAST_BITS) << _PLACES).sum(axis=0)


def looks_stamped(keys: Keys) -> Mask:
    """Whether a stamp is worth looking for. Any stamp is in `back` or in `amplitude`."""
    off_default = (_settings(keys).view("<u4") ^ _DEFAULTS.view("<u4"))[:2]
    return ((off_default != 0) & (off_default <= _LAST_BITS)).any(axis=0)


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
    stamped = (_DEFAULTS.view("<u4") & ~_LAST_BITS | _split(stamps)).view("<f4")
    free = rows & (keys.interpolation != _PLAYED_BY)
    back, amplitude, period = np.where(free, stamped, _settings(keys))
    return replace(keys, back=back, amplitude=amplitude, period=period)


def take_off(keys: Keys, then: MarkedKeys) -> None:
    """Give the settings back. `then` has the recorded row of each key."""
    settings = _settings(keys)
    ours = (then.stamp != 0) & (settings.view("<u4") & _LAST_BITS == _split(then.stamp))
    # An ease that was switched to Back or Elastic plays by its stamp, and has to stay as it plays.
    playing = (keys.interpolation == _PLAYED_BY) & (then.added | then.is_baked())
    original = np.where(then.added, _DEFAULTS, _settings(then))
    keys.back[:], keys.amplitude[:], keys.period[:] = np.where(ours & ~playing, original, settings)


def digests(keys: Keys) -> Ints:
    """A number for each channel that any edit of what it plays changes."""
    return _sums(keys, hash_rows(*(getattr(keys, name) for name in DIGESTED))) >> np.uint64(12)


def _sums(keys: Keys, hashes: Ints) -> Ints:
    return np.diff(np.append(np.uint64(0), np.cumsum(hashes))[keys.bounds])


def _settings(keys: Keys) -> Floats:
    return np.array([keys.back, keys.amplitude, keys.period])


def _split(stamps: Ints) -> Ints:
    return (stamps >> _PLACES).astype("<u4") & _LAST_BITS
