"""Opening and saving a .blend file."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from ... import files
from ...core.errors import EaseError
from .. import blendfile
from . import reads
from .disk import require_room

_RUNNING = tuple(bpy.app.version_file)[:2]


class Shot:
    """The file that is open in this Blender."""

    def __init__(
        self, path: Path, scratch: Path, allow_scripts: bool, emit: Callable[..., None]
    ) -> None:
        self.path = path
        self.allow_scripts = allow_scripts
        self.scratch = scratch
        self.emit = emit
        self.risks: list[str] = []
        self._header = blendfile.read_header(path)
        self._refuse_newer(self._header.version)
        try:
            bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=True, use_scripts=allow_scripts)
        except RuntimeError as error:
            # Blender also raises for what it put up with, such as an unknown render engine.
            if not (bpy.data.filepath and path.samefile(bpy.data.filepath)):
                raise self._unreadable(str(error)) from error
            self.risk(blender_says(error))
        saved_by: Any = bpy.data.version
        self.version = tuple(saved_by)[:2]
        self._refuse_newer(self.version)

    def warn(self, text: str) -> None:
        self.emit(warning=text)

    def risk(self, *texts: str) -> None:
        """Warn of what may spoil the picture."""
        for text in texts:
            if text not in self.risks:
                self.risks.append(text)
                self.warn(text)

    def check_output(self, output: Path) -> None:
        """Refuse or warn of what saving there would do."""
        if files.identity(output) in map(files.identity, reads.paths()):
            raise EaseError(f"{self.path.name} links data from {output}: choose another output")
        if self.version < _RUNNING:
            self.warn(
                f"Saving moves the file from Blender {dotted(self.version)} to "
                f"{dotted(_RUNNING)}; the older Blender may not read it"
            )

    def save(self, output: Path, partial: Path) -> None:
        """Write the file that is to become `output`."""
        with files.writing(output):
            try:
                bpy.ops.wm.save_as_mainfile(
                    filepath=str(partial),
                    copy=True,
                    compress=self._header.compressed,
                    relative_remap=output.parent != self.path.parent,
                )
            except RuntimeError as error:
                # Blender's reason is often that of some other call, even "Success".
                cause = "is the disk full, or the folder read-only?"
                raise files.WriteError(output, f"Blender could not save; {cause}") from error
            require_room(partial)
            if not blendfile.ends_whole(partial):
                raise files.WriteError(output, "the file was cut short; is the disk full?")

    def _refuse_newer(self, version: tuple[int, ...] | None) -> None:
        if version and version > _RUNNING:
            raise self._too_new(f"Blender {dotted(version)}")

    def _too_new(self, writer: str) -> EaseError:
        return EaseError(
            f"{self.path} is too new: it was saved by {writer} and this is Blender "
            f"{dotted(_RUNNING)}; use a newer bpy, or --blender PATH"
        )

    def _unreadable(self, message: str) -> EaseError:
        # Before 4.5, a whole compressed file with the header of 5.0 is "not a blend file".
        if blendfile.ends_whole(self.path) and re.search("newer version|not a blend", message):
            return self._too_new("a later Blender")
        return blendfile.truncated(self.path)


def blender_says(error: RuntimeError) -> str:
    return str(error).strip().partition("\n")[0].removeprefix("Error: ")


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
