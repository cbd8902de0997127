import json
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pytest
from commands import ENVIRONMENT, cached_bytecode, in_process  # noqa: F401
from staging import staged_shot

from ease_addon.cli.launch import Blender


@pytest.fixture(scope="session")
def warm_blender(tmp_path_factory):
    """Gives the events of a task, as `Blender.events` does, from one Blender for all tests."""
    command = [sys.executable, "-P", Path(__file__).with_name("warm_blender.py")]
    log = tmp_path_factory.mktemp("warm") / "log"
    one_at_a_time = threading.Lock()

    def events(scratch):
        with one_at_a_time:
            print(scratch, file=process.stdin, flush=True)
            answer = process.stdout.readline()
        assert answer, f"Blender has ended: {log.read_text()[-2000:]}"
        yield from json.loads(answer)

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        log.open("w") as errors,
        subprocess.Popen(command, env=ENVIRONMENT, stderr=errors, **pipes) as process,
    ):
        yield events
        process.kill()


@pytest.fixture
def cold_ease(capfd):
    """Run a command line, which starts a Blender for each task. All that they print is captured."""
    return partial(in_process, capfd)


@pytest.fixture
def ease(cold_ease, warm_blender, monkeypatch):
    """Run a command line, with its tasks done by the Blender that is already running.

    With `--blender` or `--allow-scripts` each still gets its own, since a script may do anything.
    """
    start = Blender.events

    def events(blender, scratch):
        if blender.program or blender.allow_scripts:
            return start(blender, scratch)
        return warm_blender(scratch)

    monkeypatch.setattr(Blender, "events", events)
    return cold_ease


@pytest.fixture
def shot(bpy, tmp_path):
    return staged_shot(bpy, tmp_path)
