"""The compositor's File Output nodes, which write files of their own during a render.

Left alone they would write straight to one place for all jobs. They are pointed at a scratch
folder instead, from which the command publishes their files as it does frames.
"""

import glob
import os
import re
from pathlib import Path
from typing import Any

from . import reads


def redirect(folder: Path) -> None:
    """Make every node write into `folder/NODE`. The files keep the names that Blender gives."""
    taken: set[str] = set()
    for node in _nodes():
        name = re.sub(r"[^\w .-]", "_", node.label or node.name).lstrip(" .").rstrip() or "Output"
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        if hasattr(node, "directory"):  # From Blender 5.0.
            node.directory, node.file_name = str(folder / name), _kept_inside(node.file_name)
        elif _is_layered(node):
            node.base_path = f"{folder / name}/" + re.split(r"[/\\]", node.base_path)[-1]
        else:
            node.base_path = str(folder / name)
            for slot in node.file_slots:
                slot.path = _kept_inside(slot.path)


def patterns() -> list[str]:
    """Glob patterns for what the nodes write when left alone, from the .blend file's folder."""
    found = []
    for path in (path for node in _nodes() if not node.mute for path in _paths(node)):
        numbered = glob.escape(path if "#" in path else f"{path}####").removeprefix("//")
        found.append(re.sub(r"\{.*?\}", "*", numbered).replace("#", "[0-9]").replace("\\", "/"))
    return [f"{pattern}*" for pattern in found]


def _paths(node: Any) -> list[str]:
    if hasattr(node, "directory"):
        names = [""] if _is_layered(node) else [item.name for item in node.file_output_items]
        return [os.path.join(node.directory, node.file_name + name) for name in names]  # noqa: PTH118
    if _is_layered(node):
        return [node.base_path]
    return [os.path.join(node.base_path, slot.path) for slot in node.file_slots]  # noqa: PTH118


def _nodes() -> list[Any]:
    return [node for node in reads.nodes() if node.bl_idname == "CompositorNodeOutputFile"]


def _is_layered(node: Any) -> bool:
    """Whether all its inputs go into one file."""
    return node.format.file_format == "OPEN_EXR_MULTILAYER"


def _kept_inside(name: str) -> str:
    """A name may hold folders, but must not lead out of the node's own."""
    return re.sub(r"\.\.(?=[/\\])", "__", name)
