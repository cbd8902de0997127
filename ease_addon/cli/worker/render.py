"""The task that renders frames of a baked shot, into the scratch folder.

The command gives each finished frame its final name, so a Blender that dies harms no output.
"""

from pathlib import Path
from typing import Any

import bpy

from ... import files
from ...core.errors import EaseError
from . import passes, risks, scene
from .disk import require_room
from .shot import Shot, blender_says


def render(
    shot: Shot, frames: list[tuple[int, str]], settings: dict[str, Any], strict: bool
) -> None:
    """`frames` gives each frame's number with its final name, for messages."""

    def report(lines: list[str]) -> None:
        shot.risk(*lines)
        if strict and shot.risks:
            raise EaseError(f"Stopped by --strict: {shot.risks[0]}")

    folder = shot.scratch / "rendering"
    current: Any = bpy.context.scene
    scene.set_up(**settings)
    _redirect(current.render, folder / "picture")
    passes.redirect(folder / "passes")
    report(risks.missing() + ([] if shot.allow_scripts else risks.disable_freestyle_scripts()))
    # The operator reports success even if the render was cancelled; only a handler tells.
    cancelled = []
    bpy.app.handlers.render_cancel.append(lambda *_: cancelled.append(True))
    for frame, path in frames:
        current.frame_set(frame)
        _render_frame(frame)
        if cancelled:
            raise EaseError(f"Frame {frame} was cancelled before it was finished, and is not kept")
        report([] if shot.allow_scripts else risks.blocked_drivers())
        finished = folder.rename(shot.scratch / f"frame {frame}")
        shot.emit(frame=frame, warnings=shot.risks, **_collect(finished, Path(path)))


def _redirect(settings: Any, path: Path) -> None:
    """Have the render write its picture, and no other file beside it."""
    settings.filepath = str(path)
    settings.use_placeholder = settings.image_settings.use_preview = False
    if hasattr(settings, "save_output"):
        settings.save_output = True


def _render_frame(frame: int) -> None:
    operator: Any = bpy.ops.render.render
    try:
        # From Blender 5.0, passes get the frame's number only in an animation.
        if "frame_start" in operator.get_rna_type().properties:
            operator(animation=True, frame_start=frame, frame_end=frame)
        else:
            operator(write_still=True)
    except RuntimeError as error:
        raise EaseError(f"Frame {frame}: {blender_says(error)}") from error


def _collect(folder: Path, path: Path) -> dict[str, Any]:
    """The picture and the passes of a frame, once they are seen to be whole."""
    (image,) = folder.glob("picture*")
    written = [each for each in sorted(folder.glob("passes/**/*")) if each.is_file()]
    try:
        for each in (image, *written):
            require_room(each)
    except OSError as error:
        raise files.WriteError(path, f"{error.strerror} (in {folder.parents[1]})") from error
    names = {files.relative(each, folder / "passes"): str(each) for each in written}
    return {"image": str(image), "passes": names}
