"""Run one task in a Blender process of its own, which may crash, hang or chatter.

The task goes in as a JSON file. Events come back as JSON lines in a second file, so that they
never mix with what Blender prints: {"warning": text}, {"frame": n, …} with the files rendered
and the warnings so far, and last {"result": …}, {"refused": text} or {"failed": text}.
"""

import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import IO, Any

from .. import files
from ..core.errors import EaseError
from . import locks

_BOOT = str(Path(__file__).with_name("worker") / "boot.py")
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 2  # For a wrapper script to tidy up after its Blender.


class BlenderFailedError(EaseError):
    """Blender crashed, hung or could not finish; the request itself was in order."""


def host_program() -> str | None:
    """The Blender program that this code runs in, as under `blender --command ease`."""
    bpy = sys.modules.get("bpy")
    return (bpy.app.binary_path or None) if bpy else None


class Blender:
    """A way to start Blender: the named program, the one we are in, or the `bpy` wheel."""

    def __init__(
        self, program: str | None, timeout: float, allow_scripts: bool, verbose: bool
    ) -> None:
        self.program = _find_program(program) if program else host_program()
        if not self.program and not importlib.util.find_spec("bpy"):
            raise EaseError(
                "This command needs Blender: run `pip install bpy` (it has wheels for Python 3.11 "
                "and 3.13), or name your own Blender with --blender PATH"
            )
        self.timeout = timeout
        self.allow_scripts = allow_scripts
        self._verbose = verbose
        self._stopped = threading.Event()

    def stop(self) -> None:
        """End the tasks of all threads, as an interrupt would."""
        self._stopped.set()

    def pause(self) -> None:
        """Wait a moment. This is where a thread learns of `stop`."""
        if self._stopped.wait(_POLL_SECONDS):
            raise KeyboardInterrupt

    def perform(
        self,
        task: dict[str, Any],
        *,
        on_warning: Callable[[str], None],
        on_frame: Callable[..., None] = lambda **event: None,
    ) -> Any:
        """Return the task's result, or raise an EaseError. Blender has ended by then."""
        with tempfile.TemporaryDirectory(prefix="ease-", ignore_cleanup_errors=True) as scratch:
            order = task | {"allow_scripts": self.allow_scripts, "scratch": scratch}
            Path(scratch, "task.json").write_text(json.dumps(order, default=os.fspath))
            with closing(self.events(Path(scratch))) as events:
                while True:
                    match event := next(events):
                        case {"warning": text}:
                            on_warning(text)
                        case {"frame": _}:
                            on_frame(**event)
                        case {"result": result}:
                            return result
                        case {"refused": text}:
                            raise EaseError(text)
                        case {"failed": text}:
                            raise BlenderFailedError(text)

    def events(self, scratch: Path) -> Generator[dict[str, Any], None, None]:
        """Start Blender on the task in `scratch`, and give its events. Closing this ends it."""
        with (
            locks.attempt(scratch / "wanted"),  # The worker ends when this lock is free.
            (scratch / "events").open("wb+") as events,
            (scratch / "log").open("wb") as log,
            self._start(scratch, log) as process,
        ):
            try:
                yield from self._follow(process, events)
                raise BlenderFailedError(_how_it_ended(process, scratch / "log"))
            finally:
                _kill(process)

    def _start(self, scratch: Path, log: IO[bytes]) -> subprocess.Popen[bytes]:
        if self.program:
            command = [self.program, "--background", "--disable-autoexec", "--python", _BOOT, "--"]
        else:
            command = [sys.executable, "-P", _BOOT]
        try:
            return subprocess.Popen(
                [*command, str(scratch)],
                stdin=subprocess.DEVNULL,
                stdout=2 if self._verbose else log,
                stderr=subprocess.STDOUT,
                env=os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch)),
                # A group of its own, so that Ctrl-C reaches only the command, which then ends it.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise EaseError(f"Cannot start {command[0]}: {error.strerror}") from error

    def _follow(
        self, process: subprocess.Popen[bytes], events: IO[bytes]
    ) -> Iterator[dict[str, Any]]:
        """The events as they arrive, until the process ends. Each frame renews the timeout."""
        deadline = time.monotonic() + self.timeout
        unfinished = b""
        while time.monotonic() < deadline:
            self.pause()
            ended = process.poll() is not None
            *lines, unfinished = (unfinished + events.read()).split(b"\n")
            for event in map(json.loads, lines):
                if "result" in event:
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(_GRACE_SECONDS)
                yield event
                if "frame" in event:
                    deadline = time.monotonic() + self.timeout
            if ended:
                return
        raise BlenderFailedError(
            f"Blender made no progress for {self.timeout:g} s and was stopped; "
            "if it is only slow, raise --timeout"
        )


def _find_program(name: str) -> str:
    path = Path(name).expanduser()
    # As text: on Windows, `which` takes no Path before Python 3.12.
    found = shutil.which(str(path / "Contents/MacOS/Blender" if path.suffix == ".app" else path))
    if not found:
        raise EaseError(f"{name} is not a program: give --blender the path of Blender's executable")
    return str(files.absolute(found))


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End the process and all that it started: it may be a script that started Blender."""
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        taskkill = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "taskkill.exe")
        with suppress(OSError, subprocess.TimeoutExpired):
            tree = [str(taskkill), "/F", "/T", "/PID", str(process.pid)]
            subprocess.run(tree, capture_output=True, timeout=30)
    process.kill()
    process.wait()


def _how_it_ended(process: subprocess.Popen[bytes], log: Path) -> str:
    code = process.returncode
    if code == -signal.SIGINT:
        return "Blender was interrupted; what it had not finished is not kept"
    how = f"crashed ({signal.strsignal(-code)})" if code < 0 else f"ended early (exit code {code})"
    lines = log.read_bytes()[-2000:].decode(errors="replace").strip().splitlines()
    last = f" after printing: {lines[-1][:200]}" if lines else ""
    return f"Blender {how}{last}; --verbose shows its output"
