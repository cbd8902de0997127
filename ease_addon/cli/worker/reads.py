"""The other files that the open shot reads: libraries, textures, caches, and sequences of them."""

import glob
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

from ... import files

_NUMBERED = re.compile(r"(.*?)(\d+)(\D*)")


def paths() -> list[Path]:
    """Every such file, present or not. Of a sequence: those that exist, and those it needs."""
    found: set[Path] = set()
    for name in bpy.utils.blend_paths(absolute=True):
        if "datafiles/assets/brushes/" in Path(name).as_posix():
            continue  # Blender's own, wherever the artist's Blender was installed.
        tiles = re.sub("<UDIM>|<UVTILE>", "*", glob.escape(name))
        found.update(map(files.absolute, glob.glob(tiles) or [name]))  # noqa: PTH207
    for block in (*bpy.data.images, *bpy.data.movieclips, *bpy.data.volumes, *bpy.data.cache_files):
        name = bpy.path.abspath(block.filepath, library=block.library)
        source = getattr(block, "source", None)
        if source == "SEQUENCE" or getattr(block, "is_sequence", False):
            found.update(_sequence(files.absolute(name)))
        elif source == "TILED" and "<UDIM>" in name and not block.packed_file:
            found.update(files.absolute(name.replace("<UDIM>", str(t.number))) for t in block.tiles)
    found.update(_shown_images())
    return sorted(path for path in found if not path.is_dir())


def nodes() -> Iterator[Any]:
    """Every node of the file, in node groups and in embedded trees."""
    holders = (*bpy.data.materials, *bpy.data.worlds, *bpy.data.lights, *bpy.data.scenes)
    trees = (*(getattr(holder, "node_tree", None) for holder in holders), *bpy.data.node_groups)
    return (node for tree in trees if tree for node in tree.nodes)


def _shown_images() -> Iterator[Path]:
    """The images of sequences that nodes show during the scene's frames."""
    scene: Any = bpy.context.scene
    for node in nodes():
        image, timing = getattr(node, "image", None), getattr(node, "image_user", node)
        if not (image and image.source == "SEQUENCE" and hasattr(timing, "frame_offset")):
            continue
        first = files.absolute(bpy.path.abspath(image.filepath, library=image.library))
        if match := _NUMBERED.fullmatch(first.stem):
            for frame in range(scene.frame_start, scene.frame_end + 1, scene.frame_step):
                if 1 <= (place := frame - timing.frame_start + 1) <= timing.frame_duration:
                    number = str(place + timing.frame_offset).zfill(len(match[2]))
                    yield first.with_stem(match[1] + number + match[3])


def _sequence(first: Path) -> list[Path]:
    """The files whose names differ from this one's only in the last number."""
    match = _NUMBERED.fullmatch(first.stem)
    if not match:
        return []
    sibling = re.compile(rf"{re.escape(match[1])}\d+{re.escape(match[3] + first.suffix)}")
    return [path for path in first.parent.glob("*") if sibling.fullmatch(path.name)]
