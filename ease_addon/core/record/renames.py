"""Finding a record's curves again after they were renamed, copied, or moved to another slot.

Blender does not tell the record, so the keys themselves must.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import chain

import numpy as np

from ..arrays import Ints, Mask
from ..keys import GENERATED, HANDLE_TYPES, Table
from ..rows import ranges
from .format import Name
from .marks import FROZEN, UNSTAMPED, flagged, has_free_handles
from .stamps import takes_stamp

EVIDENCE = ("co", "type", *HANDLE_TYPES)
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')


def suspect(keys: Table, recorded: Table) -> bool:
    """Whether a curve differs from its entry, or looks baked and has none."""
    looks_baked = keys.any((keys["type"] == GENERATED) | has_free_handles(keys))
    return bool(np.where(recorded.counts > 0, ~_in_place(keys, recorded), looks_baked).any())


def pair_entries(
    filed: list[Name], recorded: Table, names: list[Name], keys: Table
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
    holders, free = defaultdict(list), has_free_handles(keys)
    for curve, name in enumerate(names if unpaired else ()):
        if curve not in pairs:
            for clue in _clues(name, keys, curve, free):
                holders[clue].append(curve)
    claims, borrowed = [], takes_stamp(recorded)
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


def _in_place(keys: Table, recorded: Table) -> Mask:
    """The channels whose keys all stand where they were recorded."""
    same = keys.counts == recorded.counts
    new, old = (ranges(table.bounds[:-1][same], table.counts[same]) for table in (keys, recorded))
    differs = keys["co"].view("<u8")[new, 0] != recorded["co"].view("<u8")[old, 0]
    differs |= (keys["type"][new] == GENERATED) != (recorded["type"][old] == GENERATED)
    differs |= flagged(recorded, FROZEN)[old] & ~has_free_handles(keys)[new]
    same[keys.channel[new[differs]]] = False
    return same


def _clues(name: Name, keys: Table, channel: int, mask: Mask) -> set[Hashable]:
    """What a channel's keys in `mask` keep through a rename: where they are, and their values."""
    rows, kind = keys.rows(channel), (_QUOTED.sub("", name[1]), name[2])
    co = keys["co"][rows][mask[rows]].tolist()
    return {(kind, *key) for key in co} | {(kind, value) for _, value in co}


def originals(recorded: Table, keys: Table, channels: Ints) -> dict[int, int]:
    """For those of `channels` that are exact copies of a version 1 bake, its entry."""
    added = recorded.any(recorded["added"]) & recorded.any(flagged(recorded, UNSTAMPED))
    candidates = np.flatnonzero(added & np.isin(recorded.counts, keys.counts[channels]))
    entries = {_likeness(recorded, entry): entry for entry in candidates.tolist()}
    found = ((c, entries.get(_likeness(keys, c))) for c in (channels.tolist() if entries else ()))
    return {channel: entry for channel, entry in found if entry is not None}


def _likeness(keys: Table, channel: int) -> bytes:
    rows = keys.rows(channel)
    return keys["co"][rows].tobytes() + (keys["type"][rows] == GENERATED).tobytes()
