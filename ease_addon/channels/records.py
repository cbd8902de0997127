"""The bake record on an action: loading it, tying its entries to curves, and saving it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.keys import Array, Table
from ..core.options import Ease
from ..core.splice import record
from ..core.splice.record import Name, Record
from ..core.splice.renames import EVIDENCE, pair_entries, suspect
from . import actions, bulk

PROPERTY = "ease_record"


class StoredRecord:
    """One action's record. Raises UnreadableRecordError where it cannot be trusted."""

    def __init__(self, action: Any) -> None:
        self.action = action
        stored = action.get(PROPERTY)
        self.original = stored.to_dict() if hasattr(stored, "to_dict") else stored
        self.record = record.EMPTY if stored is None else record.unpack(self.original)
        self.entries = {name: entry for entry, name in enumerate(self.record.names)}

    def recorded(self, names: Sequence[Name], keys: Table, eases: list[Ease]) -> Table:
        """The entries of these curves, whose keys are `keys`. Their eases join `eases`."""
        found = self._take(names)
        if self.entries and suspect(keys, found):
            self._follow_renames()
            found = self._take(names)
        eases += [ease for ease in self.record.eases if ease not in eases]
        found["ease"][:] = _numbers(self.record.eases, eases)[found["ease"]]
        return found

    def dead_wood(self, leaving: set[Name]) -> set[Name]:
        """The entries of deleted curves, if no others remain once `leaving` have gone."""
        rest = self.entries.keys() - leaving
        if rest and rest.isdisjoint(self._curves()):
            self._follow_renames()  # A renamed curve is not a deleted one.
            rest = self.entries.keys() - leaving
        return rest if rest and rest.isdisjoint(self._curves()) else set()

    def _curves(self) -> dict[Name, Any]:
        return {
            (slot, curve.data_path, curve.array_index): curve
            for slot, collection in actions.slots(self.action).items()
            for curve in collection
        }

    def _follow_renames(self) -> None:
        """File each entry under its curve's present name."""
        curves = self._curves()
        keys = bulk.read(list(curves.values()), EVIDENCE)
        self.entries = pair_entries(self.record, list(curves), keys)

    def save(self, names: Sequence[Name], keys: Table, eases: list[Ease], drop: set[Name]) -> None:
        """Forget the entries in `drop`, and file the channels of `keys` under `names`."""
        kept = [name for name in self.entries if name not in drop]
        if not kept and not names:
            self._store(None)
            return
        others = self._take(kept)
        others["ease"][:] = _numbers(self.record.eases, eases)[others["ease"]]
        self._store(record.pack(Record((*kept, *names), Table.join([others, keys]), tuple(eases))))

    def restore(self) -> None:
        self._store(self.original)

    def _store(self, data: Any) -> None:
        if PROPERTY in self.action:
            del self.action[PROPERTY]
        if data is not None:
            self.action[PROPERTY] = data

    def _take(self, names: Sequence[Name]) -> Table:
        keys = self.record.keys
        with_empty = Table(np.append(keys.bounds, len(keys)), keys.columns)
        absent = len(keys.counts)
        return with_empty.channels(
            np.array([self.entries.get(name, absent) for name in names], int)
        )


def _numbers(these: Sequence[Ease], among: list[Ease]) -> Array:
    """A look-up from one numbering of eases to another; 0 stays 0."""
    return np.array([0] + [among.index(ease) + 1 for ease in these])
