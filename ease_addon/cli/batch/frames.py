"""The frames that a job still has to render, and their passes.

A frame counts as done only together with every pass that was rendered with it. Its receipt lists
them, and it is published last.
"""

import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from ... import files
from . import receipts
from .jobs import Job
from .last_bake import Facts
from .ownership import Owner
from .write_locks import WriteLocks

# Blender may put the frame's number straight after a digit of the name, as in v20004.exr. So a
# pass is known by the last four digits of its last number.
_PASS = re.compile(r"(?P<name>.*?(?P<digits>\d{1,4})\D*?(\.jp2)?)(\.[0-9a-f]{8}\.part)?")


class FramesDue:
    """Its constructor raises if a frame or pass is in the way and may not be replaced."""

    def __init__(self, job: Job, owner: Owner, baked: Facts, numbers: range) -> None:
        self._job, self._owner, self._baked = job, owner, baked
        self.missing: dict[int, Path] = {}
        self.reasons: list[str] = []  # Why frames that were once finished are rendered again.
        self.warnings: list[str] = []  # Those that the finished frames were rendered with.
        self.replaces = False  # Whether a file is there already for a missing frame or its passes.
        self._passes: list[Path] = []  # The missing frames' passes that are there, or begun.
        self._series: set[str] = set()  # How the passes that this run publishes are named.
        if not numbers:
            return
        self.settings = job.render_settings(baked["scene"])
        self._key = receipts.key(*baked["picture"], self.settings)
        files.check_writable(job.frame_path(numbers[0], self.settings["format"]))
        passes = _passes_in(job.passes_folder)
        for frame in numbers:
            path = job.frame_path(frame, self.settings["format"])
            if owner.force or not self._is_done(path):
                self.missing[frame] = path
                self._passes += passes.get(abs(frame) % 10_000, ())
        for path in filter(Path.exists, (*self.missing.values(), *self._passes)):
            owner.check(path)
            self.replaces = True
        self.warnings += self._old_passes()

    def _is_done(self, path: Path) -> bool:
        if not (receipt := receipts.read(path)):
            return False
        if reason := self._outdated(path, receipt):
            self.reasons.append(reason)
        else:
            self.warnings += receipt["facts"]["warnings"]
        return not reason

    def _outdated(self, path: Path, receipt: receipts.Receipt) -> str | None:
        facts = receipt["facts"]
        if facts.get("settings", receipts.key(self.settings)) != receipts.key(self.settings):
            return "the render settings changed"
        if receipt["key"] != self._key:
            return "the frames show a different bake"
        if not receipts.is_unchanged(receipt, path):
            return "a frame is missing or unfinished"
        passes = (self._job.passes_folder / name for name in facts.get("passes", ()))
        unlisted = "passes" not in facts and self._baked.get("passes")  # Ease 0.1 kept no list.
        if unlisted or not all(receipts.is_made_from(each, self._key) for each in passes):
            return f"passes are missing from {self._job.shown(self._job.passes_folder)}"
        return None

    def _old_passes(self) -> Iterator[str]:
        """Ease 0.1 let the nodes write where they point, and a comp may still be reading there."""
        folder = self._job.output.parent
        for pattern in self._baked.get("passes", ()):
            found = (folder / name for name in glob.iglob(pattern, root_dir=folder))  # noqa: PTH207
            if old := next((path for path in found if not receipts.read(path)), None):
                yield (
                    f"Old passes such as {self._job.shown(old)} are not kept up to date; read "
                    f"those in {self._job.shown(self._job.passes_folder)}, and move the old away"
                )

    def misnamed_passes(self) -> Iterator[str]:
        """After a render, a warning if other passes in the folder are not named like the new."""
        found = (path for paths in _passes_in(self._job.passes_folder).values() for path in paths)
        if stray := next((path for path in found if _series(path) not in self._series), None):
            yield (
                f"Earlier passes such as {self._job.shown(stray)} are not named like the new ones; "
                "move them away, and run again for any that are missing"
            )

    def sweep(self, locks: WriteLocks) -> None:
        """Delete what a killed run left of the missing frames."""
        paths = [*self.missing.values(), *self._passes]
        with locks.folder(paths[0]):
            files.sweep([*paths, *map(receipts.path_of, paths)])

    def publish(
        self, locks: WriteLocks, frame: int, image: str, passes: dict[str, str], warnings: list[str]
    ) -> None:
        """`passes` gives each rendered file by its path in the folder of passes."""
        path, settings = self.missing[frame], receipts.key(self.settings)
        with locks.folder(path):
            self._owner.check(path)  # Or its passes would be replaced without it.
            for name, source in passes.items():
                self._owner.publish(Path(source), self._job.passes_folder / name, self._key, {})
                self._series.add(_series(self._job.passes_folder / name))
            facts = {"warnings": warnings, "passes": list(passes), "settings": settings}
            self._owner.publish(Path(image), path, self._key, facts)


def _series(path: Path) -> str:
    """What a pass's name has in common with those of the other frames."""
    return re.sub(r"[-\d]+", "#", files.composed(str(path)))


def _passes_in(folder: Path) -> dict[int, list[Path]]:
    """The files here that are named like a pass, or begun as one, by their last four digits."""
    found = defaultdict(list)
    for place, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != receipts.FOLDER]
        for match in filter(None, map(_PASS.fullmatch, sorted(names))):
            found[int(match["digits"])].append(Path(place, match["name"]))
    return found
