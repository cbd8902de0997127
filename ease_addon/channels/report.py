"""What an operation says of its work."""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple


class Skip(NamedTuple):
    """A channel, or some of its segments, that was left alone."""

    channel: str
    reason: str

    def __str__(self) -> str:
        return f"{self.channel}: {self.reason}"


@dataclass(frozen=True)
class Report:
    operation: str  # "bake", "unbake" or "refresh"
    segments: int
    keys_added: int
    keys_removed: int
    max_error: float  # As a fraction of a segment's change in value, or of its angle.
    skipped: tuple[Skip, ...]
    warnings: tuple[str, ...]

    def summary(self) -> str:
        verb = {"bake": "Baked", "unbake": "Unbaked", "refresh": "Refreshed"}[self.operation]
        text = f"{verb} {_count(self.segments, 'segment')}"
        if self.segments and self.operation == "unbake":
            text += f", {_count(self.keys_removed, 'key')} removed"
        elif self.segments:
            text += f", {_count(self.keys_added, 'key')} added, largest error {self.max_error:.2g}"
        if self.skipped:
            text += f"; {_count(len(self.skipped), 'channel')} skipped"
        if self.warnings:
            text += f"; {_count(len(self.warnings), 'warning')}"
        return text

    def as_dict(self) -> dict[str, Any]:
        """Plain data, ready for JSON."""
        skipped = [skip._asdict() for skip in self.skipped]
        return asdict(self) | {"skipped": skipped, "warnings": list(self.warnings)}


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
