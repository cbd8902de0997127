"""A recipe's [render] table."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ...core.errors import EaseError
from . import patterns
from .document import TEXT, Keys, checked, pair, whole

EXTENSIONS = {
    "PNG": ".png",
    "JPEG": ".jpg",
    "OPEN_EXR": ".exr",
    "OPEN_EXR_MULTILAYER": ".exr",
    "TIFF": ".tif",
    "WEBP": ".webp",
    "TARGA": ".tga",
    "BMP": ".bmp",
    "DPX": ".dpx",
    "HDR": ".hdr",
}
LAST_FRAME = 1_048_574  # Blender's limit, either side of 0.
MOST_FRAMES = 100_000  # In one job: over an hour of film.
_KEYS: Keys = {
    "output": TEXT,
    "engine": ("cycles", "eevee", "workbench"),
    "frames": pair(whole(-LAST_FRAME, LAST_FRAME), "first, last"),
    "step": whole(1, LAST_FRAME),
    "size": pair(whole(4, 65536), "width, height"),
    "samples": whole(1, 1 << 24),
    "format": EXTENSIONS,
    "chunk": whole(1, LAST_FRAME),
}


@dataclass(frozen=True)
class Render:
    """None leaves a setting as the scene has it."""

    output: str
    """With {frame}, and without the extension."""
    engine: str | None = None
    frames: list[int] | None = None
    size: list[int] | None = None
    samples: int | None = None
    format: str | None = None
    chunk: int = 10
    step: int | None = None


def read_render(data: Any, beside: str, fields: Collection[str]) -> Render:
    """`beside` is the pattern of the baked file, less its extension."""
    given: dict[str, Any] = {"output": f"{beside}/{{frame}}"} | checked(data, _KEYS)
    frames, output = given.get("frames"), given["output"]
    if frames and frames[0] > frames[1]:
        raise EaseError(f"'frames' runs backwards: {frames}")
    if frames and (frames[1] - frames[0]) // given.get("step", 1) >= MOST_FRAMES:
        raise EaseError(f"a job may have {MOST_FRAMES:,} frames at most; shorten 'frames'")
    patterns.check_output(output, (*fields, "frame"))
    if output.count("{frame}") != 1 or "{frame}" not in output.rpartition("/")[2]:
        raise EaseError("the file name in 'output' must hold {frame} once: frames/{shot}/{frame}")
    # An extension in the pattern names the format, and must agree with `format`.
    if named := [name for name, end in EXTENSIONS.items() if output.lower().endswith(end)]:
        given["output"] = output.rpartition(".")[0]
        if given.setdefault("format", named[0]) not in named:
            raise EaseError(
                f"'output' ends in {EXTENSIONS[named[0]]} but 'format' is {given['format']}"
            )
    return Render(**given)
