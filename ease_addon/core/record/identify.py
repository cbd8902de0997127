"""Finding, by its stamp, the recorded key that each key is, or is a copy of.

A key that is not found is the animator's, and is never deleted.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Ints, Mask
from ..keys import Keys
from ..rows import Rows
from . import snapping, stamps
from .marks import MarkedKeys, Neighbours, State
from .stamps import hash_rows

Elsewhere = Callable[[], Iterable[MarkedKeys]]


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
    def around(self) -> tuple[Ints, Ints]:
        """The rows in `source` of the own keys that each key had before and after it, or −1."""
        near = Neighbours.of(self.source)
        return near.before[self.row], near.after[self.row]


def identify(keys: MarkedKeys, recorded: MarkedKeys, elsewhere: Elsewhere) -> tuple[Trace, Mask]:
    """The trace, and the rows of its source that are gone from their curves.

    `recorded` has the channels of `keys`, and `elsewhere` gives the other records of the file.
    This takes the stamps off `keys`, and undoes what snapping has merged.
    """
    stamp = stamps.of(keys)
    row = look_up(hash_rows(stamp, keys.channel), hash_rows(recorded.stamp, recorded.channel))
    row[stamp == 0] = -1  # That is recorded for a key without a stamp.
    sources = [recorded]
    strangers = np.flatnonzero((row < 0) & stamps.looks_stamped(keys))
    for other in elsewhere() if len(strangers) else ():
        holders = np.unique(other.channel[np.isin(other.stamp, stamp[strangers])])
        found = look_up(stamp[strangers], (other := other.channels(holders)).stamp)
        row[strangers[found >= 0]] = found[found >= 0] + sum(map(len, sources))
        sources.append(other)
        if not len(strangers := strangers[found < 0]):
            break
    source = MarkedKeys.stack([*sources, MarkedKeys.zeros([1])])

    gone = source.channel < keys.channel_count
    gone[row] = False
    replaces = _take_places(keys, source, row, gone)
    gone &= source.stamp != 0  # What becomes of plain keys is no concern of Ease's.
    unmerged = snapping.unmerge(keys, source, row, gone)
    copied = _copies(keys, source, row)
    gone[row[copied & (source.channel[row] == keys.channel)]] = True
    gone[row[~copied]] = False  # An original is gone even if a copy of it is there.
    trace = Trace(row, copied, replaces, unmerged, source)
    stamps.take_off(keys, trace.then)
    return trace, gone


def look_up(wanted: Ints, among: Ints) -> Ints:
    """For each of `wanted`, the first row where it is `among` the others, or −1."""
    if not len(among):
        return np.full(len(wanted), -1)
    order = np.argsort(among, kind="stable")  # Equal curves bear equal stamps: keep to one of them.
    found = order[np.searchsorted(among[order], wanted).clip(max=len(among) - 1)]
    return np.where(among[found] == wanted, found, -1)


def on_frames(keys: Keys, rows: Ints, others: Keys, other_rows: Ints) -> Ints:
    """For each of `rows`, the one of `other_rows` on the same frame of the same channel, or −1."""
    places = (
        hash_rows(t.frame[r] + 0, t.channel[r]) for t, r in ((keys, rows), (others, other_rows))
    )
    return np.append(other_rows, -1)[look_up(*places)]


def _take_places(keys: Keys, source: MarkedKeys, row: Ints, gone: Mask) -> Mask:
    """A key without a stamp takes the place of the animator's key that stood on its frame.

    A curve that has no stamp left has been keyed anew, and inherits nothing but muted eases.
    """
    inherits = (
        keys.channels_with(row >= 0)
        | source.channels_with(source.state == State.MUTED)[: keys.channel_count]
    )
    new = np.flatnonzero((row < 0) & inherits[keys.channel])
    row[new] = on_frames(keys, new, source, np.flatnonzero(gone & ~source.added))
    gone[row[new]] = False
    replaces = np.zeros(len(keys), bool)
    replaces[new] = row[new] >= 0
    # With free handles it is the frozen key itself, whose stamp was typed over.
    return replaces & (source.stamp[row] != 0) & ~keys.has_free_handles()


def _copies(keys: Keys, source: MarkedKeys, row: Ints) -> Mask:
    """Of several keys with one stamp, the nearest to its recorded frame is the original.

    But a key that has come as far as the copies is one of them: they have replaced its original.
    """
    copy = (row >= 0) & (source.channel[row] != keys.channel)
    rows = np.flatnonzero((row >= 0) & ~copy)
    rows = rows[np.bincount(row[rows], minlength=1)[row[rows]] > 1]
    shift = keys.frame - source.frame[row]
    rows = rows[np.lexsort((abs(shift[rows]), row[rows]))]
    copy[rows[1:]] = np.diff(row[rows]) == 0
    if len(rows):
        journey = hash_rows(shift, keys.channel)
        copy |= (row >= 0) & (shift != 0) & np.isin(journey, journey[rows[copy[rows]]])
    return copy
