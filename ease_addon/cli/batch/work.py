"""The work of one job: its bake, then its frames, each only if it is missing or out of date.

A bake is first *staged*: saved under a temporary name, while the run looks at its other jobs. It
is then *published*: given its final name and a receipt.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ... import files
from ...core.errors import EaseError
from .. import blendfile, console
from ..launch import Blender
from ..version import version
from . import receipts
from .frames import FramesDue
from .jobs import Job
from .last_bake import Facts, LastBake
from .ownership import Owner
from .progress import RunProgress
from .write_locks import ALL_FRAMES, WriteLocks


class Batch:
    """What the jobs of one run share."""

    def __init__(
        self, jobs: Sequence[Job], blender: Blender, *, dry: bool, force: bool, strict: bool
    ) -> None:
        self.blender, self.dry, self.strict = blender, dry, strict
        self.progress = RunProgress(len(jobs))
        self.locks = WriteLocks(blender, self.progress.tell)
        self.owner = Owner(jobs[0].recipe, jobs[0].formerly, force)
        self.digest = cache(receipts.digest)  # Hashes a shot once for all its variants.
        self.unmatched: list[str] = []  # The rules that ease nothing in any shot.
        self.undecided: set[str] = set()  # Rules that may be meant for a shot that does not open.


class Work:
    """A job and what has become of it so far; in a dry run, what would."""

    def __init__(self, job: Job, batch: Batch) -> None:
        self.job, self._batch = job, batch
        self.facts: Facts = {}
        self.baked = False
        self.frames = range(0)
        self.rendered: list[int] = []
        self.passes = 0
        self.reasons: list[str] = []  # Why finished work is done again.
        self.warnings: list[str] = []
        self.error: str | None = None
        self.held = False  # Its outputs are left as they are, since a rule matches nothing.
        self._opened = False  # Blender has been tried on the shot, so do not try again.
        self._staged: Path | None = None
        # Recipes that bake one shot by the same rules may share the file.
        self._owner = replace(
            batch.owner, also_owns=lambda _: self._last().matches("path", "rules")
        )

    @property
    def status(self) -> str:
        if self.error or self.held:
            return "failed" if self.error else "held back"
        return "done" if self.baked or self.rendered else "up to date"

    @property
    def rules(self) -> list[dict[str, Any]]:
        return self.facts.get("rules", [])

    @property
    def matched_rules(self) -> set[str]:
        return {rule["rule"] for rule in self.rules if rule["segments"]}

    def all_frames(self) -> range:
        return self.job.frame_numbers(self.facts["scene"])

    def prepare(self) -> None:
        """Learn the facts, from the output's receipt or by baking. This replaces no file."""
        if self._needs_baking():
            with self._lock(ALL_FRAMES):
                self._stage()
                eases_nothing = self.rules and not self.matched_rules
                if self._staged and not (self.job.output.exists() or eases_nothing):
                    self._publish()  # Nothing can be lost, and a killed run need not bake it again.

    def use_baked_file(self) -> None:
        """Take the facts of the baked file, in a farm task that only renders."""
        last = self._last()
        if not (last.matches("content", "rules", "scripts") and last.is_intact()):
            raise EaseError(f"{self.job.output} is missing or out of date; run its bake step again")
        self._accept(last.facts)

    def read_facts(self) -> None:
        """Learn the facts without writing anything. They stay empty if the shot does not open."""
        if not (self.facts or self._opened):
            with suppress(EaseError, OSError):
                last = self._last()
                self.facts = last.facts if last.is_current() else self._bake(save=False)

    def reads(self) -> list[Path]:
        """The files that the shot reads, or read when it was last baked."""
        receipt = None if self.facts else receipts.read(self.job.output)
        facts = receipt["facts"] if receipt else self.facts
        return [files.absolute(self.job.shot.parent / path) for path in facts.get("files", ())]

    def finish(self, frames: range) -> None:
        """Check every output, then publish the bake and render what is missing of `frames`."""
        self.frames = frames
        due = self._frames_due()
        if self._staged:
            self._owner.check(self.job.output)
        if self._staged or due.missing:
            replaces = due.replaces or bool(self._staged and self.job.output.exists())
            self.held = self._is_held_back(replaces)
            if not self.held:
                with self._lock(ALL_FRAMES if self._staged else frames):
                    self._write()
        self.end()

    def end(self) -> None:
        self.discard()
        self._batch.progress.finish(self.job.name, self.status, self.error)

    def discard(self) -> None:
        if self._staged:
            files.discard(self._staged)
            files.discard(Path(f"{self._staged}@"))  # Blender's name for it while it saves.

    def _is_held_back(self, replaces: bool) -> bool:
        """A rule that matches in no shot is likely misspelt. A job that has one is held back if it
        would ease nothing, or replace earlier work.
        """
        unmatched = {rule["rule"] for rule in self.rules}.intersection(self._batch.unmatched)
        if not self.matched_rules:
            return bool(unmatched)
        return replaces and bool(unmatched - self._batch.undecided)

    def _write(self) -> None:
        """Publish and render. All is checked again: another run may have had the lock first."""
        dry = self._batch.dry
        if self._staged and not (dry or self._staged.exists()):  # That run swept it away.
            self._stage()
        if self._staged:
            self._publish()
        state, last = receipts.state(self.job.output), self._last()
        if not (dry or (last.facts.get("picture") == self.facts["picture"] and last.is_intact())):
            raise EaseError(f"Another run or program replaced {self.job.output}; run again")
        due = self._frames_due()
        self._explain(list(dict.fromkeys(due.reasons)))
        if due.missing and dry:
            task = {"kind": "check", "shot": self.job.shot, "settings": due.settings}
            self._batch.blender.perform(task, on_warning=self._warn)
            self.rendered = list(due.missing)
        elif due.missing:
            self._render(due, state)

    def _render(self, due: FramesDue, state: list[int] | None) -> None:
        """`state` is that of the baked file when it was last known to be the right one."""
        batch = self._batch

        def on_frame(frame: int, image: str, passes: dict[str, str], warnings: list[str]) -> None:
            if not self.rendered and receipts.state(self.job.output) != state:
                raise EaseError(f"{self.job.output} was changed as its render began; run again")
            due.publish(batch.locks, frame, image, passes, warnings)
            self.rendered.append(frame)
            self.passes += len(passes)
            done, total = len(self.rendered), len(due.missing)
            batch.progress.advance(
                self.job.name, done / total, f"frame {frame} ({done} of {total})"
            )

        due.sweep(batch.locks)
        task = {
            "kind": "render",
            "shot": self.job.output,
            "frames": list(due.missing.items()),
            "settings": due.settings,
            "strict": batch.strict,
        }
        batch.blender.perform(task, on_warning=self._warn, on_frame=on_frame)
        self._warn(*due.misnamed_passes())

    def _frames_due(self) -> FramesDue:
        due = FramesDue(self.job, self._batch.owner, self.facts, self.frames)
        self._warn(*due.warnings)
        return due

    @cached_property
    def _origin(self) -> dict[str, Any]:
        """What the bake is made from. Taken before Blender reads the shot, so no save is missed."""
        blendfile.read_header(self.job.shot)
        return {
            "version": version(),
            "path": files.relative(files.real(self.job.shot), files.real(self.job.output.parent)),
            "content": self._batch.digest(self.job.shot),
            "rules": receipts.key(self.job.rules),
            "scripts": self._batch.blender.allow_scripts,
        }

    def _last(self) -> LastBake:
        return LastBake(self.job, self._origin)

    def _needs_baking(self) -> bool:
        """If not, this takes the baked file's facts. If so, it refuses a file that is not ours."""
        last = self._last()
        if not self._owner.force and last.is_current() and last.is_intact():
            self._accept(last.facts)
            return False
        self._owner.check(self.job.output)
        return True

    def _lock(self, frames: range) -> AbstractContextManager[None]:
        return nullcontext() if self._batch.dry else self._batch.locks.job(self.job.output, frames)

    def _stage(self) -> None:
        """Bake, unless another run did while this one waited for the lock."""
        output, save = self.job.output, not self._batch.dry
        self._staged = None
        if not self._needs_baking():
            return
        if save:
            files.sweep([output, receipts.path_of(output)])
        self._staged = files.partial_of(output)
        self._accept(self._bake(save))

    def _bake(self, save: bool) -> Facts:
        """Run Blender on the shot. If it plays as the last bake did, the frames stay valid."""
        job, last, self._opened = self.job, self._last(), True
        self._batch.progress.advance(job.name, 0, "baking" if save else "checking")
        task = {
            "kind": "rules",
            "shot": job.shot,
            "output": job.output,
            "rules": job.rules,
            "partial": self._staged,
            "save": save,
            "compare": last.differs_only_by_version() and last.is_intact(),
        }
        warnings: list[str] = []
        facts = self._batch.blender.perform(task, on_warning=warnings.append)
        facts["files"] = receipts.states(facts["files"], job.shot.parent)
        same = facts.pop("plays_the_same") or last.is_current()
        picture = last.facts["picture"] if same else [receipts.key(self._origin), facts["files"]]
        return facts | {"origin": self._origin, "picture": picture, "warnings": warnings}

    def _accept(self, facts: Facts) -> None:
        self.facts = facts
        self._warn(*facts["warnings"])
        if self._batch.strict and (risks := facts.get("risks")):
            raise EaseError(f"Stopped by --strict: {console.first_of(risks)}")

    def _publish(self) -> None:
        assert self._staged
        output = self.job.output
        forced = self._owner.force and output.exists()
        self._explain(["--force was given"] if forced else self._last().reasons())
        if not self._batch.dry:
            with self._batch.locks.folder(output):
                self._owner.publish(self._staged, output, receipts.key(self._origin), self.facts)
        self.baked, self._staged = True, None

    def _explain(self, reasons: list[str]) -> None:
        self.reasons += reasons
        if reasons:
            self._batch.progress.tell(f"{self.job.name}: redoing work: {'; '.join(reasons)}")

    def _warn(self, *texts: str) -> None:
        for text in texts:
            if text not in self.warnings:
                self.warnings.append(text)
                self._batch.progress.tell(f"warning: {self.job.name}: {text}")
