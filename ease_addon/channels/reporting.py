"""From a plan's masks of segments to a report in the editor's words."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..core.arrays import Mask
from ..core.plan import skips
from ..core.plan.refitting import Plan
from ..core.record.outcomes import Command
from . import actions, playing
from .channel import Channel
from .clocks import objects_of
from .groups import grouped
from .properties import label
from .reading import Reading
from .report import NAMED, Report, Skip, SkippedLot, quoted, several

_UNMERGED = "snapping had merged added keys into your key, so its value was put back"
_TAKEN_ALONG = "keys that keep time with the one you moved were moved too"
_BENT = "so the path changes shape; ease all axes together"
_OUT_OF_TIME = "and so no longer in time with it; take it too, or move its keys"


def report(operation: str, plan: Plan, reading: Reading) -> Report:
    """Warnings of one kind are one line, however many channels they apply to."""
    skipped = [*reading.skipped, *_skips(plan.skipped, reading)]
    warnings = _warnings(plan, reading)
    warnings += _shared(plan, reading)
    if operation == "bake":
        warnings += playing.warnings(_moving(plan, reading))
        warnings += _left_behind(plan, reading)
    return Report(
        operation,
        int(plan.done.sum()) + sum(summary.segments for summary in reading.current),
        plan.keys_added,
        plan.keys_removed,
        max([plan.max_error, *(summary.error for summary in reading.current)]),
        tuple(skipped),
        tuple(warnings),
        missed=plan.missed,
        holds=int((plan.done & skips.holds(reading.curves)).sum()) if operation == "bake" else 0,
    )


def _warnings(plan: Plan, reading: Reading) -> list[str]:
    edit, keys = reading.curves.edit, reading.curves.keys
    notes = [*plan.warnings, (edit.unmerged & plan.changed[keys.channel], _UNMERGED)]

    def where(mask: Mask, most: int) -> str:
        return several(_places(mask, reading), int(keys.channels_with(mask).sum()), most)

    if reading.edit.command is Command.UNSEEN:
        return [f"{where(mask, NAMED)}: {text}" for mask, text in notes if mask.any()]
    # Following acts unasked, so it says more, and in lines that the status bar has room for.
    notes.append((edit.taken_along, _TAKEN_ALONG))
    return [f"Ease: {text} ({where(mask, 1)})" for mask, text in notes if mask.any()]


def _shared(plan: Plan, reading: Reading) -> Iterator[str]:
    shared = reading.shared
    changed = [c for c in reading.those(plan.changed) if c in shared] if shared else []
    if changed:
        users = dict.fromkeys(user for channel in changed for user in shared[channel])
        yield (
            f"Action {quoted(channel.action.name for channel in changed)} is shared, "
            f"so this also changes {quoted(map(actions.owner_name, users))}"
        )


def _moving(plan: Plan, reading: Reading) -> list[Channel]:
    """Keying a whole rig leaves many level curves, and nobody minds if those do not play."""
    keys, after = reading.curves.keys, reading.curves.near.after
    return reading.those(keys.channels_with(plan.done & (keys.value != keys.value[after])))


def _left_behind(plan: Plan, reading: Reading) -> Iterator[str]:
    """What a move across keys leaves out of an object no longer keeps time with the rest of it."""
    keys, after = reading.curves.keys, reading.curves.near.after
    starts = np.flatnonzero(plan.done)
    starts = starts[plan.keys.run[plan.rows(reading.curves, plan.done)] != 0]
    numbers = np.unique(keys.channel[starts])
    first, last = keys.frame_range(np.append(starts, after[starts]))
    channels = [reading.channels[number] for number in numbers.tolist()]
    of_object = grouped(zip((each[0] for each in objects_of(channels)), numbers, strict=True))

    taken = {channel.curve for channel in channels}
    located = {(c.owner, c.data_path) for c in channels if c.data_path.endswith("location")}
    left_out: dict[str, dict[Any, Any]] = defaultdict(dict)  # For each warning: curves and owners.
    for thing, theirs in of_object.items():
        frames = np.linspace(first[theirs].min(), last[theirs].max(), 9).tolist()
        for owner in actions.owners(thing):
            for curve in actions.curves_of(owner):
                if curve not in taken and np.ptp(list(map(curve.evaluate, frames))) > 1e-5:
                    text = _BENT if (owner, curve.data_path) in located else _OUT_OF_TIME
                    left_out[text][curve] = owner
    for text, owners in left_out.items():
        labels = (label(owner, c.data_path, c.array_index) for c, owner in owners.items())
        yield f"{several(labels, len(owners))}: left out of the move, {text}"


def _skips(notes: skips.Notes, reading: Reading) -> Iterator[Skip]:
    """A capture has hundreds of dense channels, which get one line between them."""
    for mask, reason in notes:
        if reason != skips.DENSE:
            yield from (Skip(where, reason) for where in _places(mask, reading))
        elif mask.any():
            dense = reading.those(reading.curves.keys.channels_with(mask))
            lot = SkippedLot(several((channel.label for channel in dense), len(dense)), reason)
            lot.size = len(dense)
            yield lot


def _places(mask: Mask, reading: Reading) -> Iterator[str]:
    """For each channel that has some of these segments, its name and the first one's frames."""
    keys, after, rows = reading.curves.keys, reading.curves.near.after, np.flatnonzero(mask)
    numbers, first, sizes = np.unique(keys.channel[rows], return_index=True, return_counts=True)
    for number, row, size in zip(numbers, rows[first], sizes, strict=True):
        start, end = keys.frame[[row, max(after[row], row)]].astype(float).round(2).tolist()
        more = f" and {size - 1} more" if size > 1 else ""
        frames = f"frames {start:g}–{end:g}" if after[row] >= 0 else f"frame {start:g}"
        yield f"{reading.channels[number].label}, {frames}{more}"
