"""How far a run is, on standard error: a bar on a terminal, plain lines in a log."""

import os
import shutil
import sys
import threading

from .. import console

_WIDTH = 24


class RunProgress:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._finished = 0
        self._running: dict[str, float] = {}
        self._activity = ""
        self._terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._lock = threading.RLock()

    def advance(self, job: str, fraction: float, activity: str) -> None:
        with self._lock:
            self._running[job] = fraction
            self._activity = f"{job}: {activity}"
            if self._terminal:
                self._draw()
            else:
                self.tell(self._activity)

    def finish(self, job: str, status: str, failure: str | None) -> None:
        with self._lock:
            self._running.pop(job, None)
            self._finished += 1
            self._activity = f"{job}: {status}: {failure}" if failure else f"{job}: {status}"
            if failure or not self._terminal:
                self.tell(f"[{self._finished}/{self._jobs}] {self._activity}")
            else:
                self._draw()

    def tell(self, line: str) -> None:
        """A line that stays."""
        with self._lock:
            self.close()
            console.note(line)
            self._draw()

    def close(self) -> None:
        """Take the bar away."""
        self._overwrite("")

    def _draw(self) -> None:
        share = (self._finished + sum(self._running.values())) / self._jobs
        bar = ("#" * int(share * _WIDTH)).ljust(_WIDTH, "-")
        self._overwrite(f"[{bar}] {share:4.0%} {self._finished}/{self._jobs} {self._activity}")

    def _overwrite(self, text: str) -> None:
        if self._terminal:
            columns = shutil.get_terminal_size().columns - 1
            sys.stderr.write(f"\r{console.one_line(text)[:columns].ljust(columns)}\r")
            sys.stderr.flush()
