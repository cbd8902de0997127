"""The entries that an operation drops from the records, beside those of the curves it writes."""

from typing import Any

from ..core.record.format import Name
from ..core.record.marks import MarkedKeys, State
from . import properties
from .reading import Reading
from .report import Skip

Entries = dict[Any, set[Name]]  # By action.

_REPLACED = "its curve was deleted or replaced while muted, so its ease is gone; bake it again"


def spent(reading: Reading, keys: MarkedKeys) -> Entries:
    """Those of curves that have no bake left in `keys`.

    If only deleted curves would then have entries, those go too, and the record with them.
    """
    has_bake = keys.channels_with(keys.frozen | keys.added | (keys.ease != 0))
    found = {}
    for action, numbers in reading.numbers().items():
        stored, unbaked = reading.records[action], numbers[~has_bake[numbers]]
        found[action] = names = {reading.channels[number].name for number in unbaked.tolist()}
        if len(unbaked) == len(numbers) and stored.entries.keys() - names:
            deleted = stored.of_deleted_curves()
            if stored.entries.keys() <= names | deleted:
                names |= deleted
    return found


def lost_while_muted(reading: Reading) -> Entries:
    """Those of muted curves that a tool has deleted or keyed anew. They are reported as skipped."""
    keys = reading.curves.keys
    has_ease, found = keys.channels_with(keys.ease != 0), {}
    for action, numbers in reading.numbers().items():
        stored, lost = reading.records[action], set()
        owners = {(c.slot, c.bone): c.owner for c in (reading.channels[n] for n in numbers)}
        bare = {reading.channels[number].name for number in numbers[~has_ease[numbers]]}
        for name in sorted(stored.of_deleted_curves() | bare):
            whose, summary = (name[0], properties.bone_name(name[1])), stored.summary(name)
            if whose in owners and summary and State.MUTED in summary.states:
                lost.add(name)
                label = properties.label(owners[whose] or action, *name[1:])
                reading.skipped.append(Skip(label, _REPLACED))
        found[action] = lost
    return found
