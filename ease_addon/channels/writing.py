"""The second half of every operation: writing a plan's keys and record, or taking them back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ..core.arrays import Mask
from ..core.keys import ATTRIBUTES, BEZIER, DYNAMICS, Attribute, Keys
from ..core.plan.refitting import Plan
from ..core.plan.segments import Progress, unwatched
from ..core.record import filing
from ..core.record.marks import MarkedKeys
from . import bulk
from .forgetting import Entries
from .reading import Reading
from .records import StoredRecord

_PLAYED = [name for name in ATTRIBUTES if name not in ("easing", *DYNAMICS)]
_BATCH = 2000  # Curves written between two reports of progress.


class Writer:
    """It can write one plan after another, and `restore` takes them all back, as does a failure."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._curves = reading, reading.blender_curves()
        self._present: Keys | None = reading.keys  # None where it is not known.
        self._written = np.zeros(len(self._curves), bool)
        self._saved: list[StoredRecord] = []

    def write(self, plan: Plan, progress: Progress, forget: Entries) -> None:
        """`forget` has more entries to drop from each action's record."""
        if self._written.any() or self._saved:
            self.restore()
        written, recorded = filing.stamped(plan.keys)
        with self._or_restore():
            self._save(recorded, plan.changed, forget)  # While the curves match their old entries.
            self._write(plan, written, ATTRIBUTES, progress)

    def preview(self, plan: Plan) -> None:
        """Only what plays is written: follow it with `write` or `restore`."""
        if self._saved or (self._written.any() and (self._written != plan.changed).any()):
            self.restore()
        uses_settings = plan.keys.interpolation.max(initial=0) > BEZIER
        with self._or_restore():
            self._write(plan, plan.keys, ATTRIBUTES if uses_settings else _PLAYED, unwatched)

    def restore(self) -> None:
        bulk.write(self._curves, self._reading.keys, np.flatnonzero(self._written))
        for stored in self._saved:
            stored.restore()
        self._tag()
        self._written, self._saved, self._present = self._written & False, [], self._reading.keys

    @contextmanager
    def _or_restore(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.restore()
            raise

    def _write(
        self, plan: Plan, keys: Keys, names: Sequence[Attribute], progress: Progress
    ) -> None:
        changed, present = np.flatnonzero(plan.changed), self._present
        self._written, self._present = self._written | plan.changed, None
        batches = np.array_split(changed, min(len(changed) // _BATCH + 1, 10))
        for done, batch in enumerate(batches, 1):
            if present is None:
                bulk.write(self._curves, keys, batch)
            else:
                bulk.write_changes(self._curves, keys, batch, present, names)
            progress(done / len(batches))
        for channel in np.flatnonzero(plan.solve):
            self._curves[channel].keyframe_points.handles_recalc()
        self._present = None if plan.solve.any() else keys
        self._tag()

    def _save(self, keys: MarkedKeys, changed: Mask, forget: Entries) -> None:
        reading, filed = self._reading, changed & keys.channels_with(keys.stamp != 0)
        recorded = keys.channels(filing_now := np.flatnonzero(filed))
        summaries = filing.summaries(recorded, [reading.beyond[n] for n in filing_now.tolist()])
        for action, numbers in reading.numbers().items():
            stored, written = reading.records[action], numbers[changed[numbers]].tolist()
            drop = {reading.channels[number].name for number in written} | forget.get(action, set())
            if written or not drop.isdisjoint(stored.entries):
                new = numbers[filed[numbers]]
                places = filing_now.searchsorted(new)
                names = (reading.channels[number].name for number in new.tolist())
                self._saved.append(stored)
                entries = dict(zip(names, (summaries[at] for at in places.tolist()), strict=True))
                whole = len(places) == len(filing_now)
                stored.save(entries, recorded if whole else recorded.channels(places), drop)

    def _tag(self) -> None:
        """Bulk writes tell the dependency graph nothing."""
        for action in {channel.action for channel in self._reading.those(self._written)}:
            action.update_tag(refresh={"TIME"})
