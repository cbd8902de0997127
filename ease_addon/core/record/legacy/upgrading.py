"""From a record of version 1 or 2 to the present form. What they did not store, the keys tell."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Ints
from ...keys import BEZIER, DYNAMICS, FREE, GENERATED, LINEAR, Keys
from ...rows import hash_rows, look_up, ranges
from .. import filing, format, stamps
from ..format import Eases, Name
from ..marks import MarkedKeys, Neighbours, State, Use
from . import alignment, renames, stored
from .stored import Extras

_Entries = tuple[list[Name], MarkedKeys, Extras]


@dataclass(frozen=True)
class Upgrade:
    data: dict[str, Any]  # The record in the present version.
    stamped: dict[Name, Keys]  # The curves of version 1 bakes, with the stamps that they need.


def upgrade(
    data: Any, others: Sequence[Any], names: list[Name], keys: Keys, beyond: list[str]
) -> Upgrade:
    """`names`, `keys` and `beyond` are those of all the action's curves. `data` may be None.

    `others` are the file's version 1 records, which a copied or moved slot may have left behind.
    """
    eases: Eases = {}
    with format.reading(), np.errstate(all="ignore"):
        filed, recorded, extras = _read([data] if data else [], eases)
        entries = _entries_by_name((filed, recorded, extras), names, keys)
        made = np.flatnonzero(keys.channels_with(keys.type == GENERATED)).tolist()
        if unclaimed := [curve for curve in made if names[curve] not in entries]:
            _, more, more_extras = _read(others, eases)
            for curve, entry in renames.copies(more, keys, unclaimed).items():
                entries[names[curve]] = recorded.channel_count + entry
            recorded, extras = (
                MarkedKeys.stack([recorded, more]),
                Extras.join([extras, more_extras]),
            )
        which = np.array(list(entries.values()), int)
        extras = extras[ranges(recorded.bounds[which], recorded.counts[which])]
        recorded = recorded.channels(which)

        number = {name: curve for curve, name in enumerate(names)}
        curves = [number.get(name, -1) for name in entries]
        now, stamped = _find_keys(recorded, extras, keys, curves)
        _fill_in(recorded, extras, keys, now, eases)
    summaries = filing.summaries(recorded, [beyond[c] if c >= 0 else "CONSTANT" for c in curves])
    parts = format.pack_parts(dict(zip(entries, summaries, strict=True)), recorded, eases)
    return Upgrade(format.pack(list(parts)), {names[c]: each for c, each in stamped.items()})


def _read(records: Sequence[Any], eases: Eases) -> _Entries:
    nothing = Extras(np.zeros(0, bool), np.zeros((0, 2)), np.zeros((0, 4), "<u8"))
    parts: list[_Entries] = [([], MarkedKeys.zeros([]), nothing)]
    for data in records:
        listed = [data] if data["version"] == 1 else data["parts"]
        parts += [stored.read(part, data["version"], eases) for part in listed]
    names, keys, extras = zip(*parts, strict=True)
    return [name for some in names for name in some], MarkedKeys.stack(keys), Extras.join(extras)


def _entries_by_name(entries: _Entries, names: list[Name], keys: Keys) -> dict[Name, int]:
    """A stamped curve that was renamed is found later, as any other is."""
    filed, recorded, extras = entries
    if len(set(filed)) < len(filed):
        raise ValueError
    if extras.unstamped.any():
        return renames.pair_entries(filed, recorded, names, keys.in_order())
    return {name: entry for entry, name in enumerate(filed)}


def _find_keys(
    recorded: MarkedKeys, extras: Extras, keys: Keys, curves: list[int]
) -> tuple[Ints, dict[int, Keys]]:
    """Give the recorded keys stamps. Returns their rows in `keys`, and the curves to stamp."""
    needed, borne = stamps.needed(recorded), stamps.of(keys)
    is_borne = np.isin(extras.stamps, borne)
    stamp = extras.stamps[np.arange(len(recorded)), is_borne.argmax(axis=1)]
    recorded.stamp[:] = stamp * (recorded.added | recorded.frozen)
    curve = np.array(curves, int)[recorded.channel]
    now = look_up(hash_rows(recorded.stamp, curve), hash_rows(borne, keys.channel))
    now = np.where(now >= 0, now, look_up(recorded.stamp, borne))  # It may have been renamed.

    fresh, stamped = stamps.new(recorded), {}
    for entry in np.flatnonzero(recorded.channels_with(extras.unstamped)).tolist():
        rows = recorded.rows(entry)
        recorded.stamp[rows], now[rows] = fresh[rows] * needed[rows], -1
        if curves[entry] < 0:
            continue
        present = keys.channels(np.array([curves[entry]]))
        order = np.argsort(present.frame, kind="stable")
        row = np.empty(len(order), int)
        row[order] = alignment.match(recorded.channels(np.array([entry])), present[order])
        found = np.flatnonzero((row >= 0) & needed[rows][row])
        row += rows.start
        stamped[curves[entry]] = stamps.put_on(
            present, fresh[row], np.isin(np.arange(len(row)), found)
        )
        recorded.stamp[row[found]] = stamps.of(stamped[curves[entry]])[found]
        now[row[found]] = keys.bounds[curves[entry]] + found
        for name, default in DYNAMICS.items():
            getattr(recorded, name)[rows] = default
            getattr(recorded, name)[row[found]] = getattr(present, name)[found]
    return now, stamped


def _fill_in(recorded: MarkedKeys, extras: Extras, keys: Keys, now: Ints, eases: Eases) -> None:
    """Take the handles and interpolations that were not stored from the keys as they are now."""
    near, rows = Neighbours.of(recorded), np.flatnonzero(now >= 0)
    present, shift = keys[now[rows]], keys.co[now[rows]] - recorded.co[rows]
    recorded.interpolation[:] = BEZIER
    recorded.interpolation[rows] = present.interpolation
    for side, handle in zip(
        recorded.sides, (present.handle_left, present.handle_right), strict=True
    ):
        unknown = recorded.added | (extras.unstamped & (side.use != Use.OWN))
        side.kind[:], side.handle[unknown] = FREE, recorded.co[unknown]
        side.handle[rows[unknown[rows]]] = (handle - shift)[unknown[rows]]

    # Where those have been edited since the bake, that must still show as an edit.
    moved = now < 0
    moved[rows] = shift.any(axis=1)
    sums, slack = stored.shape_sums(recorded)
    in_time, in_value = ((abs(sums - extras.shape) > slack) & ~extras.unstamped[:, None]).T
    still = (recorded.ease != 0) & ~(moved | near.from_after(moved) | near.containing(moved))
    sampled = np.isin(recorded.ease, [n for n, ease in eases.items() if ease.mode == "sample"])
    usual = np.where(sampled, LINEAR, BEZIER)
    switched = still & in_time & ~in_value & (recorded.interpolation != usual)
    recorded.interpolation[switched] = usual[switched]
    reshaped = still & (in_time | in_value) & ~switched
    reshaped |= (recorded.state == State.LEFT) & near.containing(moved)
    recorded.handle_right[np.flatnonzero(reshaped & near.containing(recorded.added)) + 1] = np.nan
