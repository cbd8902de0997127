"""The script that Blender, or a Python with the `bpy` wheel, is started with.

It loads this very copy of Ease by its path, so that nothing need be installed in that Blender.
Whatever runs before the version check must also suit Blenders that are too old for Ease.
"""

import importlib
import importlib.util
import json
import os
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

OLDEST_BLENDER = (4, 2)
_PACKAGE = "ease_worker"  # Not the add-on's name: Blender may have loaded another version of it.
_ASKING = threading.Lock()  # Lets one thread at a time try the command's lock.


def main() -> None:
    scratch = Path(sys.argv[-1])
    task = json.loads((scratch / "task.json").read_text())

    def emit(**event: Any) -> None:
        with (scratch / "events").open("a") as file:
            file.write(json.dumps(event) + "\n")

    import bpy

    # Blender's own handler cuts a render short and carries on, as if the frame were finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if tuple(bpy.app.version) < OLDEST_BLENDER:
        needed = "{}.{}".format(*OLDEST_BLENDER)
        emit(refused=f"This is Blender {bpy.app.version_string}; Ease needs {needed} or newer")
    else:
        _make_importable()
        locks = importlib.import_module(f"{_PACKAGE}.cli.locks")
        threading.Thread(target=_watch, args=(scratch, locks), daemon=True).start()
        try:
            importlib.import_module(f"{_PACKAGE}.cli.worker.serve").serve(task, emit)
        finally:
            _end_if_unwanted(scratch, locks)
    os._exit(0)  # Blender's own shutdown can crash or hang, and nothing is left to save.


def _make_importable() -> None:
    source = Path(__file__).parents[2] / "__init__.py"
    spec = importlib.util.spec_from_file_location(_PACKAGE, source)
    assert spec is not None
    sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)


def _watch(scratch: Path, locks: Any) -> None:
    while True:
        time.sleep(0.2)
        _end_if_unwanted(scratch, locks)


def _end_if_unwanted(scratch: Path, locks: Any) -> None:
    """The command holds a lock while it wants this task, and loses it even to `kill -9`.

    A wrapper script hides the command's process from us. Nor can we wait on a pipe: on Windows
    a thread that reads one hangs the import of NumPy (numpy/numpy#24290).
    """
    with _ASKING:
        free = False
        with suppress(OSError), locks.attempt(scratch / "wanted") as held:
            free = held
        if free or not scratch.exists():
            for _ in range(3):  # The render may be adding files.
                shutil.rmtree(scratch, ignore_errors=True)
            os._exit(1)


if __name__ == "__main__":
    main()
