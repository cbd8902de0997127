"""Finding, by its stamp, the recorded key that each key is, or is a copy of.

A key that is not found is the animator's, and is never deleted.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Ints, Mask
from ..keys import Keys
from ..rows import Rows, hash_rows, look_up
from . import snapping, stamps
from .marks import MarkedKeys, Neighbours, State

Elsewhere = Callable[[Ints], MarkedKeys]  # Finds recorded curves with these stamps in the file.


@dataclass(frozen=True, eq=False)
class Trace(Rows):
    """Where each key comes from."""

    row: Ints  # In `source`, or −1.
    copied: Mask  # It was pasted or duplicated.
    replaces: Mask  # It is a new key on the frame of that one, which is gone.
    unmerged: Mask  # Snapping had changed its value, which is back now.
    # The recorded channels, then those that keys were pasted from, then a blank row for −1 to find.
    source: MarkedKeys

    @property
    def known(self) -> Mask:
        return self.row >= 0

    @cached_property
    def then(self) -> MarkedKeys:
        """Each key as it was recorded."""
        return self.source[self.row]

    @cached_property
    def around(self) -> Neighbours:
        """The rows in `source` of the own keys that each key had `before` and `after` it."""
        return Neighbours.of(self.source)[self.row]


def identify(keys: MarkedKeys, recorded: MarkedKeys, elsewhere: Elsewhere) -> tuple[Trace, Mask]:
    """The trace, and the rows of its source that are gone from their curves.

    This gives `keys` their recorded marks in place of their stamps, and undoes snapping's merges.
    """
    # Look for each key in its own curve's entry first, and then wherever it may be pasted from.
    stamp = stamps.of(keys)
    row = look_up(hash_rows(stamp, keys.channel), hash_rows(recorded.stamp, recorded.channel))
    row[stamp == 0] = -1  # That is recorded for a key without a stamp.
    strangers = np.flatnonzero((row < 0) & stamps.looks_stamped(keys))
    others = elsewhere(stamp[strangers])
    found = look_up(stamp[strangers], others.stamp)
    row[strangers] = np.where(found >= 0, len(recorded) + found, -1)
    source = MarkedKeys.stack([recorded, others, MarkedKeys.zeros([1])])

    gone = source.channel < keys.channel_count
    gone[row] = False
    replaces = _take_places(keys, source, row, gone)
    gone &= source.stamp != 0  # What becomes of plain keys is no concern of Ease's.
    unmerged = snapping.unmerge(keys, source, row, gone)
    copied = _copies(keys, source, row)
    gone[row[copied & (source.channel[row] == keys.channel)]] = True
    gone[row[~copied]] = False  # An original is gone even if a copy of it is there.

    trace = Trace(row, copied, replaces, unmerged, source)
    take_marks(keys, trace.then)
    keys.frozen[replaces] = False
    return trace, gone


def take_marks(keys: MarkedKeys, then: MarkedKeys) -> None:
    """`then` has the recorded row of each key."""
    stamps.take_off(keys, then)
    for column, recorded in zip(keys.marks, then.marks, strict=True):
        column[:] = recorded


def _take_places(keys: Keys, source: MarkedKeys, row: Ints, gone: Mask) -> Mask:
    """A key without a stamp takes the place of the animator's key that stood on its frame.

    A curve that has no stamp left has been keyed anew, and inherits nothing but muted eases.
    """
    muted = source.channels_with(source.state == State.MUTED)
    new = (row < 0) & (keys.channels_with(row >= 0)[keys.channel] | muted[keys.channel])
    row[new] = source.on_frames_of(keys, new, among=gone & ~source.added)
    gone[row[new]] = False
    # With free handles it is the frozen key itself, whose stamp was typed over.
    return new & (source.stamp[row] != 0) & ~keys.has_free_handles()


def _copies(keys: Keys, source: MarkedKeys, row: Ints) -> Mask:
    """Of several keys with one stamp, the nearest to its recorded frame is the original.

    But a key that has come as far as the copies is one of them: they have replaced its original.
    """
    copy = (row >= 0) & (source.channel[row] != keys.channel)
    shift = keys.frame - source.frame[row]
    twins = np.flatnonzero((row >= 0) & ~copy)
    twins = twins[np.bincount(row[twins], minlength=1)[row[twins]] > 1]
    twins = twins[np.lexsort((abs(shift[twins]), row[twins]))]
    copy[twins[1:]] = np.diff(row[twins]) == 0
    journey = hash_rows(shift, keys.channel)
    return copy | ((row >= 0) & (shift != 0) & np.isin(journey, journey[twins[copy[twins]]]))
