"""A run changes as a whole, so some channels of it bring along the others."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..core.record.format import Name
from .actions import SlotUse, curves_in
from .channel import Channel
from .clocks import clocks, reaching_out
from .properties import bone_name
from .records import StoredRecord


class RestOfRuns:
    """`curves` may share a run with the given channels, and are not among them."""

    def __init__(self, channels: Sequence[Channel], records: Mapping[Any, StoredRecord]) -> None:
        self._runs = {action: stored.runs() for action, stored in records.items()}
        uses = dict.fromkeys(channel.use for channel in channels)
        reaching = {
            (action, slot)
            for action, runs in self._runs.items()
            for (slot, _, _), numbers in runs.items()
            if reaching_out(numbers)
        }
        # Searching the file takes time, and only a run that reaches out of its slot needs it.
        self.clocks = clocks([use for use in uses if use in reaching]) if reaching else {}
        for action in {action for action, _ in self.clocks} - records.keys():
            self._runs[action] = StoredRecord(action, {}).runs()
        have = {(channel.action, channel.name) for channel in channels}
        self._places = dict(each for use in uses | self.clocks for each in self._missing(use, have))
        self.curves = list(self._places)

    def beside_locked(self, editable: Sequence[Channel]) -> set[Channel]:
        """Those that share a run with one of `curves` that is not editable."""
        locked = self._places.keys() - {channel.curve for channel in editable}
        runs = {run for curve in locked for run in self._runs_of(*self._places[curve])}
        return {c for c in editable if runs and runs & self._runs_of(c.action, c.name)}

    def _runs_of(self, action: Any, name: Name) -> set[tuple[SlotUse, int]]:
        use = action, name[0]
        return {(self.clocks.get(use, use), run) for run in self._runs[action].get(name, ())}

    def _missing(
        self, use: SlotUse, have: set[tuple[Any, Name]]
    ) -> Iterator[tuple[Any, tuple[Any, Name]]]:
        """Curves of this slot, each with its action and name."""
        action, slot = use
        in_runs = {name for name in self._runs[action] if name[0] == slot}
        missing = {name for name in in_runs if (action, name) not in have}
        if missing and use not in self.clocks:  # Its runs each stay within one bone.
            bones = {bone_name(path) for _, path, _ in in_runs - missing}
            missing = {name for name in missing if bone_name(name[1]) in bones}
        if missing:
            present = {(slot, c.data_path, c.array_index): c for c in curves_in(action, slot)}
            renamed = not missing <= present.keys()  # Then any curve may be the one.
            for name, curve in present.items():
                if (renamed or name in missing) and (action, name) not in have:
                    yield curve, (action, name)
