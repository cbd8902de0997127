"""Finding the curves of a version 1 record again after they were renamed, copied or moved.

Blender does not tell the record, and the keys have no stamps, so their places must.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import chain

import numpy as np

from ...arrays import Mask
from ...keys import GENERATED, Keys
from ...rows import ranges
from ..format import Name
from ..marks import MarkedKeys

_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')


def pair_entries(
    filed: list[Name], recorded: MarkedKeys, names: list[Name], keys: Keys
) -> dict[Name, int]:
    """Each recorded channel under its curve's name, or as it was `filed` if none is found."""
    curve_named = {name: curve for curve, name in enumerate(names)}
    first_slot = names[0][0] if names else 0
    # A legacy action gains a slot when a newer Blender opens it.
    own = [curve_named.get((slot or first_slot, path, index), -1) for slot, path, index in filed]
    entries = np.flatnonzero(np.array(own) >= 0)
    same = _in_place(keys.channels(np.array(own, int)[entries]), recorded.channels(entries))
    pairs = {own[entry]: entry for entry in entries[same].tolist()}
    unpaired = sorted(set(range(len(own))) - set(pairs.values()))

    # Baked keys that turn up under another name for the same kind of property. Names may have
    # been swapped, so an entry's own curve only wins where no other has more of its keys.
    holders, free = defaultdict(list), keys.has_free_handles()
    for curve, name in enumerate(names if unpaired else ()):
        if curve not in pairs:
            for clue in _clues(name, keys, curve, free):
                holders[clue].append(curve)
    claims, borrowed = [], recorded.added | recorded.frozen
    for entry in unpaired:
        clues = _clues(filed[entry], recorded, entry, borrowed)
        votes = Counter(chain.from_iterable(holders.get(clue, ()) for clue in clues))
        most = max(votes.values(), default=0)
        best = [curve for curve, count in votes.items() if count == most > len(clues) / 3]
        if own[entry] in best:
            best = [own[entry]]
        elif own[entry] >= 0 and free[keys.rows(own[entry])].any() and most < len(clues):
            best = []  # Its own curve was edited; a mere likeness elsewhere proves nothing.
        claims += [(-most / len(clues), curve != own[entry], entry, curve) for curve in best]
    claims.sort()
    claims += [(0, False, entry, own[entry]) for entry in unpaired if own[entry] >= 0]
    placed = set(pairs.values())
    for *_, entry, curve in claims:
        if entry not in placed and curve not in pairs:
            pairs[curve] = entry
            placed.add(entry)

    lost = {filed[entry]: entry for entry in unpaired if entry not in placed}
    return lost | {names[curve]: entry for curve, entry in sorted(pairs.items())}


def _in_place(keys: Keys, recorded: MarkedKeys) -> Mask:
    """The channels whose keys all stand where they were recorded."""
    same = keys.counts == recorded.counts
    new, old = (ranges(table.bounds[:-1][same], table.counts[same]) for table in (keys, recorded))
    differs = keys.co.view("<u8")[new, 0] != recorded.co.view("<u8")[old, 0]
    differs |= (keys.type[new] == GENERATED) != (recorded.type[old] == GENERATED)
    differs |= recorded.frozen[old] & ~keys.has_free_handles()[new]
    same[keys.channel[new[differs]]] = False
    return same


def _clues(name: Name, keys: Keys, channel: int, mask: Mask) -> set[Hashable]:
    """What a channel's keys in `mask` keep through a rename: where they are, and their values."""
    rows, kind = keys.rows(channel), (_QUOTED.sub("", name[1]), name[2])
    co = keys.co[rows][mask[rows]].tolist()
    return {(kind, *key) for key in co} | {(kind, value) for _, value in co}


def copies(recorded: MarkedKeys, keys: Keys, channels: list[int]) -> dict[int, int]:
    """For those of `channels` that are exact copies of a recorded bake, its entry."""
    baked = np.flatnonzero(recorded.channels_with(recorded.added)).tolist()
    entries = {_likeness(recorded, entry): entry for entry in baked}
    found = ((channel, entries.get(_likeness(keys, channel))) for channel in channels)
    return {channel: entry for channel, entry in found if entry is not None}


def _likeness(keys: Keys, channel: int) -> bytes:
    rows = keys.rows(channel)
    return keys.co[rows].tobytes() + (keys.type[rows] == GENERATED).tobytes()
