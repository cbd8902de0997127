"""A copy of all that a bake may change in an action."""

from typing import Any, NamedTuple

import numpy as np

from ..core.keys import Keys
from . import bulk, records
from .actions import all_curves


class Snapshot(NamedTuple):
    """A baked action's keys and record as plain data, which outlasts undo."""

    keys: Keys
    record: Any

    @classmethod
    def of(cls, action: Any) -> "Snapshot":
        return cls(bulk.read(all_curves(action)), records.stored_data(action))

    def put_back(self, action: Any) -> None:
        bulk.write(all_curves(action), self.keys, np.arange(self.keys.channel_count))
        records.store(action, self.record)
        action.update_tag(refresh={"TIME"})
