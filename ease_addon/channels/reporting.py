"""From a plan's masks of segments to a report in the editor's words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from ..core.arrays import Mask
from ..core.plan import skips
from ..core.plan.refitting import Plan
from ..core.words import count
from . import actions, playing
from .channel import Channel
from .clocks import objects_of
from .properties import label
from .reading import Reading
from .report import Report, Skip, SkippedLot, several

_NAMED = 3  # Channels in one warning.


def report(
    operation: str,
    plan: Plan,
    reading: Reading,
    warnings_of_channels: Sequence[tuple[Channel, str]],
    preview: bool,
) -> Report:
    """That of a `preview` leaves out what takes time to find, and is the same at every step."""
    skipped = [*reading.skipped, *_skips(plan.skipped, reading)]
    warnings = [_warning(mask, text, reading) for mask, text in plan.warnings if mask.any()]
    if warnings_of_channels:
        changed = {reading.channels[number] for number in np.flatnonzero(plan.changed).tolist()}
        warnings += dict.fromkeys(text for c, text in warnings_of_channels if c in changed)
    if operation == "bake" and not preview:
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


def _moving(plan: Plan, reading: Reading) -> list[Channel]:
    """Keying a whole rig leaves many level curves, and nobody minds if those do not play."""
    keys, after = reading.curves.keys, reading.curves.near.after
    moves = keys.any(plan.done & (keys.value != keys.co[after, 1]))
    return [reading.channels[number] for number in np.flatnonzero(moves).tolist()]


def _left_behind(plan: Plan, reading: Reading) -> Iterator[str]:
    """What a move across keys leaves out of an object no longer keeps time with the rest of it."""
    keys, after = reading.curves.keys, reading.curves.near.after
    starts = np.flatnonzero(plan.done)
    starts = starts[plan.keys.run[plan.rows(reading.curves, plan.done)] != 0]
    numbers = np.unique(keys.channel[starts])
    first, last = np.full((2, keys.channel_count), [[np.inf], [-np.inf]])
    np.minimum.at(first, keys.channel[starts], keys.frame[starts])
    np.maximum.at(last, keys.channel[starts], keys.frame[after[starts]])
    channels, of_object = [reading.channels[n] for n in numbers.tolist()], defaultdict(list)
    for number, things in zip(numbers.tolist(), objects_of(channels), strict=True):
        of_object[things[0]].append(number)

    taken = {channel.curve for channel in channels}
    located = {(c.owner, c.data_path): c for c in channels if c.data_path.endswith("location")}
    for thing, theirs in of_object.items():
        frames = np.linspace(first[theirs].min(), last[theirs].max(), 9).tolist()
        rest = [
            (owner, curve)
            for owner in actions.owners(thing)
            for curve in actions.curves_of(owner)
            if curve not in taken and np.ptp([curve.evaluate(frame) for frame in frames]) > 1e-5
        ]
        # Leaving out an axis of the location does more: it bends the path.
        bent = {(o, c.data_path): c for o, c in rest[::-1] if (o, c.data_path) in located}
        for place, curve in bent.items():
            axis = "XYZ"[curve.array_index]
            yield (
                f"{located[place].label}: the path changes shape, as the {axis} axis "
                "moves too and was left out; ease all axes together"
            )
        if rest := [(owner, c) for owner, c in rest if (owner, c.data_path) not in bent]:
            owner, curve = rest[0]
            yield (
                f"{several(label(owner, curve.data_path, curve.array_index), len(rest))}: left out "
                "of the move, and so no longer in time with it; take it too, or move its keys"
            )


def _skips(notes: skips.Notes, reading: Reading) -> Iterator[Skip]:
    """A capture has hundreds of dense channels, which get one line between them."""
    for mask, reason in notes:
        if reason != skips.DENSE:
            yield from (Skip(where, reason) for where in _places(mask, reading))
        elif mask.any():
            numbers = np.unique(reading.curves.keys.channel[mask])
            yield SkippedLot.of(reading.channels[numbers[0]].label, len(numbers), reason)


def _warning(mask: Mask, text: str, reading: Reading) -> str:
    """One line, however many channels it applies to."""
    named = list(islice(_places(mask, reading), _NAMED))
    others = int(reading.curves.keys.any(mask).sum()) - len(named)
    more = f"; and {count(others, 'more channel')}" if others else ""
    return f"{'; '.join(named)}{more}: {text}"


def _places(mask: Mask, reading: Reading) -> Iterator[str]:
    """For each channel that has some of these segments, its name and the first one's frames."""
    keys, after, rows = reading.curves.keys, reading.curves.near.after, np.flatnonzero(mask)
    numbers, first, sizes = np.unique(keys.channel[rows], return_index=True, return_counts=True)
    for number, row, size in zip(numbers, rows[first], sizes, strict=True):
        start, end = keys.frame[[row, max(after[row], row)]].tolist()
        more = f" and {size - 1} more" if size > 1 else ""
        yield f"{reading.channels[number].label}, frames {start:g}–{end:g}{more}"
