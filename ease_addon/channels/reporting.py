"""From a plan's masks of segments to a report in the editor's words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ..core.arrays import Mask
from ..core.plan import skips
from ..core.plan.refitting import Plan
from ..core.words import count
from . import actions, playing
from .channel import Channel
from .reading import Reading
from .report import Report, Skip, SkippedLot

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
        warnings += _bent_paths(plan, reading)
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


def _bent_paths(plan: Plan, reading: Reading) -> Iterator[str]:
    """A move across keys keeps its path only if it has every axis of the location that moves."""
    keys, in_run = plan.keys, plan.keys.run != 0
    axes: dict[tuple[Any, int, str], list[int]] = defaultdict(list)
    for number in np.flatnonzero(keys.any(in_run) & plan.changed).tolist():
        if (channel := reading.channels[number]).data_path.endswith("location"):
            axes[channel.action, channel.slot, channel.data_path].append(number)
    for (action, slot, path), numbers in axes.items():
        rows = np.concatenate(
            [np.flatnonzero(in_run[keys.rows(n)]) + keys.bounds[n] for n in numbers]
        )
        frames = np.linspace(keys.co[rows, 0].min(), keys.co[rows + 1, 0].max(), 9).tolist()
        for index in {0, 1, 2} - {reading.channels[number].index for number in numbers}:
            curve = actions.curves_in(action, slot).find(path, index=index)
            if curve and np.ptp([curve.evaluate(frame) for frame in frames]) > 1e-5:
                yield (
                    f"{reading.channels[numbers[0]].label}: the path changes shape, as the "
                    f"{'XYZ'[index]} axis moves too and was left out; ease all axes together"
                )
                break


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
