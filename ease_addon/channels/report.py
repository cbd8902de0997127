"""What an operation says of its work."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, InitVar, asdict, dataclass
from itertools import islice
from typing import Any, NamedTuple

from ..core.words import count

NAMED = 3  # Names in one line. The others are counted.
_DONE = {
    "bake": "Baked",
    "unbake": "Removed the ease from",
    "refresh": "Refreshed",
    "mute": "Muted",
    "unmute": "Unmuted",
}


class Skip(NamedTuple):
    """A channel, or some of its segments, that was left alone."""

    channel: str
    reason: str

    def __str__(self) -> str:
        return f"{self.channel}: {self.reason}"


class SkippedLot(Skip):
    """One line that stands for several channels."""

    size = 1


@dataclass(frozen=True)
class Report:
    operation: str  # "bake", "unbake", "refresh", "mute" or "unmute"
    segments: int
    keys_added: int
    keys_removed: int
    max_error: float  # As a fraction of a segment's change in value, or of its angle.
    skipped: tuple[Skip, ...]
    warnings: tuple[str, ...]
    _: KW_ONLY  # These are for the summary alone, and are not among the fields.
    missed: InitVar[bool] = False  # Whether a segment is over its tolerance.
    holds: InitVar[int] = 0  # How many of the segments were constant before.

    def __post_init__(self, missed: bool, holds: int) -> None:
        vars(self).update(missed=missed, holds=holds)

    def summary(self) -> str:
        """One line for the status bar."""
        said, segments = vars(self), count(self.segments, "segment")
        removed = f"{count(self.keys_removed, 'key')} removed"
        parts = [f"{_DONE[self.operation]} {segments}"]
        if self.operation in ("unbake", "mute"):
            parts += [removed] * bool(self.segments or self.keys_removed)
        else:
            parts += [f"{count(said['holds'], 'hold')} eased"] * bool(said["holds"])
            parts += [f"{count(self.keys_added, 'key')} added"] * bool(self.segments)
            parts += [removed] * bool(self.keys_removed and not self.segments)
            parts += [f"largest error {self.max_error:.2g}"] * said["missed"]
        text = ", ".join(parts)
        if skipped := sum(getattr(skip, "size", 1) for skip in self.skipped):
            text += f"; {count(skipped, 'channel')} skipped"
        if self.warnings:
            text += f"; {count(len(self.warnings), 'warning')}"
        return text

    def as_dict(self) -> dict[str, Any]:
        """Plain data, ready for JSON."""
        skipped = [skip._asdict() for skip in self.skipped]
        return asdict(self) | {"skipped": skipped, "warnings": list(self.warnings)}


def several(labels: Iterable[str], size: int, most: int = NAMED) -> str:
    """The first few of `size` channels. Labels take time to make, so only those are asked for."""
    named = list(islice(labels, most))
    more = [f"and {count(size - most, 'more channel')}"] if size > most else []
    return "; ".join(named + more)


def quoted(names: Iterable[str]) -> str:
    """Such as "'A', 'B', 'C' and 4 more". Each name counts once."""
    distinct = [f"'{name}'" for name in dict.fromkeys(names)]
    more = f" and {len(distinct) - NAMED:,} more" if len(distinct) > NAMED else ""
    return ", ".join(distinct[:NAMED]) + more
