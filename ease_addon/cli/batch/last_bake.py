"""What a job's baked file was made from, compared with what the job asks for now."""

from typing import Any, TypedDict

from . import receipts
from .jobs import Job


class Facts(TypedDict, total=False):
    """What the receipt of a bake stores. Those of earlier releases lack some of it."""

    origin: dict[str, Any]  # What it was made from: see `Work._origin`.
    files: dict[str, list[int] | None]  # The other files that the shot reads, with their states.
    picture: list[Any]  # An id for the frames to refer to. A bake that plays the same keeps it.
    rules: list[dict[str, Any]]  # A report for each.
    scene: dict[str, Any]  # The scene's own render settings.
    passes: list[str]  # Patterns for where its File Output nodes point.
    warnings: list[str]
    risks: list[str]  # The warnings of what may spoil the picture.


_CHANGES = {
    "content": "the shot changed",
    "rules": "the rules changed",
    "scripts": "--allow-scripts changed",
}


class LastBake:
    def __init__(self, job: Job, origin: dict[str, Any]) -> None:
        self._job, self._now = job, origin
        self._receipt = receipts.read(job.output)
        self.facts: Facts = _read(self._receipt, job, origin) if self._receipt else {}
        self._then = self.facts.get("origin", {})

    def matches(self, *names: str) -> bool:
        """Whether these parts of the origin are as they were."""
        return all(self._then.get(name) == self._now[name] for name in names)

    def is_intact(self) -> bool:
        return bool(self._receipt and receipts.is_unchanged(self._receipt, self._job.output))

    def changes(self) -> list[str]:
        """In words, each input that has changed. Ease's version is not one of them."""
        if not self._then:
            return ["the shot or the rules changed"] if self.facts else []
        then = self.facts["files"]
        now = receipts.states(then, self._job.shot.parent)
        changed = [f"{name} changed" for name in now if now[name] != then.get(name)]
        return [text for name, text in _CHANGES.items() if not self.matches(name)] + changed[:1]

    def is_current(self) -> bool:
        """Whether baking again would give the same facts."""
        return self.matches("version") and not self.changes()

    def differs_only_by_version(self) -> bool:
        return bool(self._then) and not self.changes() and not self.matches("version")

    def reasons(self) -> list[str]:
        """Why the file is baked again; none if this is the first time."""
        reasons = self.changes()
        if self._then and not self.matches("version"):
            reasons.append(f"the bake was made by Ease {self._then['version']}")
        if self.facts and not self.is_intact():
            reasons.append("the baked file is missing or unfinished")
        return reasons


def _read(receipt: receipts.Receipt, job: Job, origin: dict[str, Any]) -> Facts:
    """Ease 0.1 and 0.2 stored only a hash of the origin. If today's gives it, fill that in."""
    facts = receipt["facts"]
    for version in ("0.1", "0.2"):
        key = receipts.key(f"{version}.0", origin["content"], job.rules, origin["scripts"])
        if receipt["key"] == key:
            picture = [key, facts["files"]]
            return facts | {"origin": origin | {"version": version}, "picture": picture}
    return facts
