"""What enabling the add-on adds to Blender's own start."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .row import Row

_PROGRAM = """
import time
start = time.perf_counter()
import bpy
started = time.perf_counter()
import ease_addon
ease_addon.register()
print("times", time.perf_counter() - started, started - start)
ease_addon.unregister()
"""


def rows() -> Iterator[Row]:
    """The best of several starts, so with compiled bytecode, as on all but a user's first."""
    runs, variables = [], os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    for _ in range(5):
        command, root = [sys.executable, "-c", _PROGRAM], Path(__file__).parents[2]
        printed = subprocess.check_output(command, cwd=root, env=variables, text=True, timeout=120)
        runs.append([float(word) for word in printed.partition("times")[2].split()[:2]])
    ours, blender = (min(times) for times in zip(*runs, strict=True))
    yield Row("importing and registering", "starting Blender", ours, blender, None, None, "", None)
