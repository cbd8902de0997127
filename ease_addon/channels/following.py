"""What the interface needs to keep eases in step with the animator's edits."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Mask
from ..core.keys import GENERATED, Keys
from ..core.record import stamps
from ..core.record.outcomes import Command
from . import actions, bulk, records
from .clocks import reaching_out
from .finding import find
from .reading import Edit, Reading
from .report import Report
from .session import Session, due_for_following


class Snapshot(NamedTuple):
    """A baked action's keys and record as plain data, which outlasts undo."""

    keys: Keys
    record: Any

    @classmethod
    def of(cls, action: Any) -> "Snapshot":
        return cls(bulk.read(_curves(action)), records.stored_data(action))

    def put_back(self, action: Any) -> None:
        bulk.write(_curves(action), self.keys, np.arange(self.keys.channel_count))
        records.store(action, self.record)
        action.update_tag(refresh={"TIME"})


def follow(
    edited: Iterable[Any],
    edit: Edit = Edit(Command.OTHER),  # noqa: B008
    tell_linked: Callable[[list[Any]], None] = lambda actions: None,
) -> Report | None:
    """Follow or leave whatever was edited in these actions. None if there is nothing to tell.

    Where several actions may share a clock, `tell_linked` gets them before any is written.
    """
    baked = [action for action in edited if records.PROPERTY in action or _has_stamps(action)]
    if not baked:
        return None
    session = Session(find(baked), edit=edit, only=due_for_following)
    read = {channel.action for channel in session.channels}
    if len(read) > 1:
        tell_linked(list(filter(_reaches_out, read)))
    report = session.follow()
    changed = report.segments or report.keys_removed
    return report if changed or report.warnings or report.skipped else None


def fingerprint(action: Any) -> int:
    """It changes with anything that following has to look at, but not with the selection."""
    curves = _curves(action)
    keys = bulk.read(curves, stamps.DIGESTED)
    return hash((action.session_uid, stamps.digests(keys).tobytes(), *map(records.beyond, curves)))


def selection_fingerprint(action: Any) -> int:
    return hash(bulk.read(_curves(action), ["select_control_point"]).select_control_point.tobytes())


def own_keys(curves: Sequence[Any]) -> list[Mask]:
    """For each curve, which of its keys are the animator's, in the curve's order."""
    reading = Reading(find(curves), Edit())
    marked, keys = reading.curves.keys, bulk.read(curves, ("co", "type"))
    number = {channel.curve: at for at, channel in enumerate(reading.channels)}
    found = []
    for at, curve in enumerate(curves):
        own = keys.type[keys.rows(at)] != GENERATED  # All that can be told of a locked curve.
        if curve in number:
            rows = marked.rows(number[curve])
            own = ~np.isin(keys.frame[keys.rows(at)], marked.frame[rows][marked.added[rows]])
        found.append(own)
    return found


def _curves(action: Any) -> list[Any]:
    return [curve for slot in actions.slots(action).values() for curve in slot]


def _reaches_out(action: Any) -> bool:
    return any(reaching_out(summary.runs) for _, summary in records.summaries(action))


def _has_stamps(action: Any) -> bool:
    """Baked keys may have been pasted into an action that has no record yet."""
    return bool(stamps.looks_stamped(bulk.read(_curves(action), ("back", "amplitude"))).any())
