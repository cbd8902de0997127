"""Making planned keys ready to store: stamped for Blender, and summed up for the record."""

from dataclasses import replace

import numpy as np

from ..arrays import Ints
from ..keys import Keys
from . import stamps
from .format import Summary
from .marks import MarkedKeys


def stamped(keys: MarkedKeys) -> tuple[Keys, MarkedKeys]:
    """The keys as Blender is to hold them, and as the record is."""
    needed = stamps.needed(keys)
    written = stamps.put_on(keys, stamps.new(keys), needed)
    return written, replace(keys, stamp=stamps.of(written) * needed)


def summaries(keys: MarkedKeys, beyond: list[str]) -> list[Summary]:
    """One for each channel. `beyond` says what each plays beyond its keys."""
    eased = np.flatnonzero(keys.ease)
    channel, error = keys.channel[eased], np.zeros(keys.channel_count)
    with np.errstate(invalid="ignore"):
        np.maximum.at(error, channel, keys.error[eased])

    def distinct(column: Ints, rows: Ints) -> list[tuple[int, ...]]:
        found: list[tuple[int, ...]] = [()] * keys.channel_count
        for pair in np.unique(keys.channel[rows] << 32 | column[rows]).tolist():
            found[pair >> 32] += (pair & 0xFFFFFFFF,)
        return found

    columns = (
        keys.counts.tolist(),
        stamps.digests(keys).tolist(),
        beyond,
        np.bincount(channel, minlength=keys.channel_count).tolist(),
        np.nan_to_num(error, nan=-1).tolist(),
        distinct(keys.state, eased),
        distinct(keys.run, np.flatnonzero(keys.run)),
        distinct(keys.run, np.flatnonzero(keys.leads)),
    )
    return list(map(Summary._make, zip(*columns, strict=True)))
