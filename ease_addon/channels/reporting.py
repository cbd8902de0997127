"""From a plan's masks of segments to a report in the editor's words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..core.plan import skips
from ..core.plan.refitting import Plan
from . import actions, playing
from .channel import Channel
from .reading import Reading
from .report import Report, Skip, SkippedLot


def report(
    operation: str,
    plan: Plan,
    reading: Reading,
    warnings_of_channels: Sequence[tuple[Channel, str]],
    preview: bool,
) -> Report:
    """That of a `preview` leaves out what takes time to find, and is the same at every step."""
    skipped = [*reading.skipped, *_skips(plan.skipped, reading)]
    warnings = [f"{where}: {text}" for where, text in _lines(plan.warnings, reading)]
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
            yield from map(Skip._make, _lines([(mask, reason)], reading))
        else:
            numbers = np.unique(reading.curves.keys.channel[mask])
            yield SkippedLot.of(reading.channels[numbers[0]].label, len(numbers), reason)


def _lines(notes: skips.Notes, reading: Reading) -> Iterator[tuple[str, str]]:
    """One line for each channel that a note applies to."""
    keys, after = reading.curves.keys, reading.curves.near.after
    for mask, text in notes:
        rows = np.flatnonzero(mask)
        numbers, first, counts = np.unique(keys.channel[rows], True, False, True)
        for number, row, count in zip(numbers, rows[first], counts, strict=True):
            start, end = keys.co[[row, max(after[row], row)], 0].tolist()
            more = f" and {count - 1} more" if count > 1 else ""
            yield f"{reading.channels[number].label}, frames {start:g}–{end:g}{more}", text
