"""Notice the failed writes that Blender does not report."""

import os
from pathlib import Path


def require_room(path: Path) -> None:
    """Raise OSError if the file cannot grow, for then Blender's write was cut short too.

    On a full disk Blender leaves part of a PNG, an EXR or a compressed .blend, and reports
    success.
    """
    with path.open("ab", buffering=0) as file:
        size = file.tell()
        probe = os.urandom(1 << 16)  # Random, so that no file system compresses it away.
        while probe:
            probe = probe[file.write(probe) :]
        os.fsync(file.fileno())
        file.truncate(size)
