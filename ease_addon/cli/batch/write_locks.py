"""One writer at a time: runs and farm tasks that want the same output take turns.

A job's lock file has a byte for each frame. A farm task locks the bytes of its frames, so others
render beside it; a bake locks them all. Different recipes can meet in any folder, so each folder
has a lock too, held only while a finished file is checked and renamed.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ... import files
from ...core.errors import EaseError
from .. import locks
from ..launch import Blender
from . import receipts
from .rendering import LAST_FRAME

ALL_FRAMES = range(-LAST_FRAME, LAST_FRAME + 1)
_PUBLISHING = threading.Lock()  # File locks do not keep the threads of one process apart.


@dataclass
class WriteLocks:
    blender: Blender
    tell: Callable[[str], None]
    _warned: bool = False

    def job(self, output: Path, frames: range) -> AbstractContextManager[None]:
        """Hold this to write these frames of a baked file; for ALL_FRAMES, the file itself too."""
        span = range(frames[0] + LAST_FRAME, frames[-1] + LAST_FRAME + 1)
        return self._holding(output, f"{output.name}.lock", span)

    @contextmanager
    def folder(self, path: Path) -> Iterator[None]:
        """Hold this to publish a file."""
        with _PUBLISHING, self._holding(path, "lock", range(1)):
            yield

    @contextmanager
    def _holding(self, path: Path, name: str, span: range) -> Iterator[None]:
        lock = path.parent / receipts.FOLDER / name
        with files.writing(path):
            lock.parent.mkdir(parents=True, exist_ok=True)
        start, told = time.monotonic(), False
        while True:
            with locks.attempt(lock, span) as held:
                if held is None and not self._warned:
                    self._warned = True
                    self.tell(f"warning: {path.parent} has no file locks; start one run at a time")
                if held is not False:
                    yield
                    return
            waited = time.monotonic() - start
            if waited > self.blender.timeout:
                raise EaseError(f"Another run is still writing {path}; wait, or raise --timeout")
            if waited > 1 and not told:
                told = True
                self.tell(f"waiting for another run that is writing {path}")
            self.blender.pause()
