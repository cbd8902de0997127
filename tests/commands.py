"""Ways to run `ease` and to judge what it wrote, for the tests of the command and its packages."""

import json
import math
import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from PIL import Image
from staging import open_file

from ease_addon.cli import main

ROOT = Path(__file__).resolve().parents[1]
EASE = (sys.executable, "-m", "ease_addon")
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "EASE_ENVIRONMENT_READY": "1"}


@pytest.fixture(autouse=True)
def cached_bytecode(monkeypatch, tmp_path_factory):
    """Where Python is told to keep none, compiling Ease is half the time of each process."""
    if not os.environ.get("PYTHONDONTWRITEBYTECODE"):
        return
    folder = str(tmp_path_factory.getbasetemp() / "bytecode")
    for environment in (os.environ, ENVIRONMENT):
        monkeypatch.delitem(environment, "PYTHONDONTWRITEBYTECODE", raising=False)
        monkeypatch.setitem(environment, "PYTHONPYCACHEPREFIX", folder)


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refusal(self, code=2):
        """The message, after checking that it is all that was printed."""
        assert (self.code, self.out, self.err.count("\n")) == (code, "", 1), self
        return self.err


def in_process(capfd, *words):
    capfd.readouterr()
    code = main([str(word) for word in words])
    return Result(code, *capfd.readouterr())


def execute(*command, env=ENVIRONMENT, timeout=300, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=env, timeout=timeout, **options
    )
    return Result(done.returncode, done.stdout, done.stderr)


@contextmanager
def started(*words, env=ENVIRONMENT):
    """`ease` as a process of its own, which `finished` waits for."""
    command = list(map(str, (*EASE, *words)))
    pipe = subprocess.PIPE
    # A shell script's background job inherits an ignored SIGINT, and would pass that on.
    heed_sigint = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, env=env, stdout=pipe, stderr=pipe, text=True, preexec_fn=heed_sigint
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finished(process):
    printed = process.communicate(timeout=120)
    return Result(process.returncode, *printed)


def has_ended(pid):
    """A process that nobody has waited for stays listed, as a zombie."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def shell_script(path, *command):
    """A program that runs the command, with its own arguments added."""
    path.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
    path.chmod(0o755)
    return path


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def logistic(x, steepness=5):
    return 0.5 + 0.5 * math.tanh(steepness * (2 * x - 1)) / math.tanh(steepness)


def _progress_played(bpy, path, frames=(2, 3, 4, 6.5, 8), name="Ball"):
    """{x: y} of the staged ball's move, as Blender plays the file."""
    open_file(bpy, path)
    played = {}
    for frame in frames:
        bpy.context.scene.frame_set(int(frame), subframe=frame % 1)
        played[(frame - 1) / 8] = (bpy.data.objects[name].location.x + 4) / 8
    return played


def assert_plays(bpy, path, easing=logistic, **options):
    played = _progress_played(bpy, path, **options)
    assert max(abs(y - easing(x)) for x, y in played.items()) < 1.1e-4


def progress_seen(path):
    """How far along its move the staged ball is in a rendered picture."""
    with Image.open(path) as image:
        brightness = np.asarray(image.convert("L"), float)
    columns = np.where(brightness > 16, brightness, 0).sum(axis=0)
    centre = np.average(np.arange(len(columns)) + 0.5, weights=columns)
    return (centre / len(columns) * 10 - 1) / 8


def write_recipe(folder, more="", shots='"*.blend"', rules='[[rules]]\neasing = "logistic(5)"'):
    path = folder / "recipe.toml"
    path.write_text(f"version = 1\nshots = {shots}\n{rules}\n{more}\n", encoding="utf-8")
    return path


def listing(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
