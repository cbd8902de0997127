"""The script that Blender, or a Python with the `bpy` wheel, is started with.

It loads this very copy of Ease by its path, so that nothing need be installed in that Blender.
Whatever runs before the version check must also suit Blenders that are too old for Ease.
"""

import importlib
import importlib.util
import json
import os
import sys
import threading
from pathlib import Path
from typing import Any

OLDEST_BLENDER = (4, 2)


def main() -> None:
    scratch = Path(sys.argv[-1])
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def emit(**event: Any) -> None:
        with (scratch / "events").open("a") as file:
            file.write(json.dumps(event) + "\n")

    import bpy

    if tuple(bpy.app.version) < OLDEST_BLENDER:
        needed = "{}.{}".format(*OLDEST_BLENDER)
        emit(refused=f"This is Blender {bpy.app.version_string}; Ease needs {needed} or newer")
    else:
        _load("cli.worker.serve").serve(json.loads((scratch / "task.json").read_text()), emit)
    os._exit(0)  # Blender's own shutdown can crash or hang, and nothing is left to save.


def _load(module: str) -> Any:
    name = "ease_worker"  # Not the add-on's name: Blender may have loaded another version of it.
    spec = importlib.util.spec_from_file_location(name, Path(__file__).parents[2] / "__init__.py")
    assert spec is not None
    sys.modules[name] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"{name}.{module}")


def _end_with_parent() -> None:
    """The command holds standard input open for as long as it lives, `kill -9` included."""
    while os.read(0, 1):
        pass
    os._exit(1)


if __name__ == "__main__":
    main()
