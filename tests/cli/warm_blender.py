"""A Blender that stays running and does one task after another, for the tests of the command.

Starting Blender takes some twenty times as long as a test's bake or frame. Each line on standard
input names a task's scratch folder, and is answered by a line that lists the task's events.
"""

import json
import os
import sys
from copy import deepcopy
from pathlib import Path

answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)  # What Blender prints must not mix with the answers.


def events_of(scratch):
    import bpy

    from ease_addon.cli.worker.serve import serve

    events = []

    def emit(**event):
        events.append(deepcopy(event))

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    serve(json.loads((scratch / "task.json").read_text()), emit)
    return events


for line in sys.stdin:
    print(json.dumps(events_of(Path(line.rstrip("\n")))), file=answers, flush=True)
os._exit(0)  # Blender's own shutdown can crash or hang.
