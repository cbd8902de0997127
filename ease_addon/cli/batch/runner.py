"""Run a recipe's jobs, in two rounds.

The first bakes, and replaces nothing. Only then is it known which files the shots read and which
rules match nothing anywhere. The second checks each job's outputs, publishes its bake and renders.
A dry run takes the same steps without writing, so it meets the same refusals.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path

from ... import files
from ...core.errors import EaseError
from .. import console
from .jobs import Job
from .work import Batch, Work


class Runner:
    def __init__(self, batch: Batch, jobs: Sequence[Job], others: Sequence[Job] = ()) -> None:
        """`others` are the jobs of the shots that `--shot` leaves out."""
        self.batch = batch
        self.works = [Work(job, batch) for job in jobs]
        self._others = [Work(job, batch) for job in others]
        batch.owner.inputs.update({files.identity(job.shot): "a shot" for job in (*jobs, *others)})

    def run_all(self, at_once: int) -> None:
        with closing(self):
            self._round(Work.prepare, at_once)
            self._find_unmatched()
            self._find_inputs(at_once)
            self._round(lambda work: work.finish(work.all_frames()), at_once)

    def run_task(self, frames: range) -> None:
        """A farm's part of one job: these frames of the baked file, or without any, the bake.

        Rules that match nothing were judged over all shots, when the farm job was written.
        """
        with closing(self):
            self._round(Work.use_baked_file if frames else Work.prepare, 1)
            self._find_inputs(1)
            self._round(lambda work: work.finish(frames), 1)

    def close(self) -> None:
        for work in self.works:
            work.discard()
        self.batch.progress.close()

    def _find_unmatched(self) -> None:
        """Find the rules that ease nothing in any shot, opening no more shots than it takes."""
        names = dict.fromkeys(rule["rule"] for work in self.works for rule in work.rules)
        unmatched = set(names).difference(*(work.matched_rules for work in self.works))
        for work in (*self.works, *self._others):
            if in_question := unmatched & {rule["name"] for rule in work.job.rules}:
                work.read_facts()
                unmatched -= work.matched_rules
                if not work.facts:
                    self.batch.undecided.update(in_question)
        self.batch.unmatched.extend(name for name in names if name in unmatched)

    def _find_inputs(self, at_once: int) -> None:
        """Tell the owner which files the shots read, so that it replaces none of them.

        Only `--force` can replace a file that is not ours, so only then is every shot opened.
        """
        shots: dict[Path, Work] = {}  # One job for each shot: if possible, one that has opened it.
        for work in (*self.works, *self._others):
            if work.facts or work.job.shot not in shots:
                shots[work.job.shot] = work
        if self.batch.owner.force:
            self._each(Work.read_facts, list(shots.values()), at_once)
        readers = {path: shot for shot, work in shots.items() for path in work.reads()}
        for path, shot in readers.items():
            self.batch.owner.inputs.setdefault(
                files.identity(path), f"a file that {shot.name} reads"
            )

    def _round(self, step: Callable[[Work], None], at_once: int) -> None:
        """Take a step in each job that has not failed. A failure stops no other job."""

        def guarded(work: Work) -> None:
            try:
                step(work)
            except (EaseError, OSError) as error:
                work.error = console.one_line(str(error))
                work.end()

        self._each(guarded, [work for work in self.works if not work.error], at_once)

    def _each(self, step: Callable[[Work], None], works: Sequence[Work], at_once: int) -> None:
        """Threads mostly wait here: the work is in their Blender processes."""
        pool = ThreadPoolExecutor(at_once)
        try:
            for future in [pool.submit(step, work) for work in works]:
                # On Windows, Ctrl-C does not end a wait that has no timeout.
                while not wait([future], timeout=0.1).done:
                    pass
                future.result()
        except BaseException:
            self.batch.blender.stop()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
