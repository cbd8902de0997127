"""What the interface needs to keep eases in step with the animator's edits."""

from collections.abc import Callable, Iterable
from typing import Any

from ..core.record import stamps
from ..core.record.outcomes import Command
from . import bulk, records
from .actions import all_curves
from .clocks import reaching_out
from .finding import find
from .reading import Edit
from .report import Report
from .session import Session, due_for_following
from .snapshot import Snapshot


def follow(
    edited: Iterable[Any],
    edit: Edit = Edit(Command.OTHER),  # noqa: B008
    tell_linked: Callable[[dict[Any, Snapshot]], None] = lambda snapshots: None,
) -> Report | None:
    """Follow or leave whatever was edited in these actions. None if there is nothing to tell.

    Where several actions may share a clock, `tell_linked` gets them as they were before.
    """
    baked = [a for a in edited if records.is_baked(a) or records.have_stamps(all_curves(a)).any()]
    if not baked:
        return None
    session = Session(find(baked), edit=edit, only=due_for_following)
    read = {channel.action for channel in session.channels}
    if len(read) > 1:
        tell_linked({action: Snapshot.of(action) for action in read if _reaches_out(action)})
    report = session.follow()
    changed = report.segments or report.keys_removed
    return report if changed or report.warnings or report.skipped else None


def fingerprint(action: Any) -> int:
    """It changes with anything that following has to look at, but not with the selection."""
    curves = all_curves(action)
    keys = bulk.read(curves, stamps.DIGESTED)
    return hash((action.session_uid, stamps.digests(keys).tobytes(), *map(records.beyond, curves)))


def selection_fingerprint(action: Any) -> int:
    return hash(
        bulk.read(all_curves(action), ["select_control_point"]).select_control_point.tobytes()
    )


def _reaches_out(action: Any) -> bool:
    return any(reaching_out(summary.runs) for _, summary in records.summaries(action))
