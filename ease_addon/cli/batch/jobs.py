"""A job is one shot in one variant. Planning finds them all and refuses clashes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...core.errors import EaseError
from ...files import absolute, composed, identity, relative
from . import patterns, receipts
from .document import suggestion
from .ownership import Owner
from .recipe import Recipe
from .rendering import EXTENSIONS, MOST_FRAMES, Render

_FRAME = "\0"  # Holds the frame's place while the other fields are filled: no path contains it.
_MOST_JOBS = 20_000
_MOST_FRAMES_IN_ALL = 2_000_000


@dataclass(frozen=True)
class Job:
    name: str
    variant: str
    recipe: Path
    shot: Path
    output: Path
    rules: list[dict[str, Any]]
    render: Render | None
    frame_prefix: str  # A frame's path before its number; "" if the job does not render.
    frame_suffix: str  # The same after it, without the extension.
    formerly: tuple[Path, ...]

    @property
    def passes_folder(self) -> Path:
        """Named like a frame, with a word for the number, so no two jobs share it."""
        return Path(f"{self.frame_prefix}passes{self.frame_suffix}")

    def shown(self, path: Path) -> str:
        """A path for a message: from the recipe's folder, if that is shorter."""
        return min(relative(path, self.recipe.parent), str(path), key=len)

    def frame_numbers(self, scene: dict[str, Any]) -> range:
        """`scene` holds the shot's own settings, here and below."""
        if not self.render:
            return range(0)
        first, last = self.render.frames or scene["frames"]
        frames = range(first, last + 1, self.render.step or scene["step"])
        if len(frames) > MOST_FRAMES:
            raise EaseError(f"A job may have {MOST_FRAMES:,} frames at most; give 'frames'")
        return frames

    def render_settings(self, scene: dict[str, Any]) -> dict[str, Any]:
        """A movie cannot be resumed or split, so a scene set to one gives PNG frames."""
        assert self.render
        settings = {name: getattr(self.render, name) for name in ("engine", "size", "samples")}
        own = scene["format"] if scene["format"] in EXTENSIONS else "PNG"
        return settings | {"format": self.render.format or own}

    def frame_path(self, frame: int, format: str) -> Path:
        number = f"{'-' if frame < 0 else ''}{abs(frame):04d}"  # As Blender writes it.
        return Path(self.frame_prefix + number + self.frame_suffix + EXTENSIONS[format])


def plan(recipe: Recipe, variants: Sequence[str] = ()) -> list[Job]:
    """The recipe's jobs, or those of some of its variants."""
    for variant in variants:
        if "" in recipe.variants:
            raise EaseError("The recipe names no variants; leave out --variant")
        if variant not in recipe.variants:
            hint = suggestion(variant, recipe.variants)
            raise EaseError(f"There is no variant '{variant}'; {hint}")
    shots = _shots(recipe)
    _refuse_excess(recipe, len(shots) * len(recipe.variants))
    jobs = [_job(recipe, shot, variant) for shot in shots for variant in recipe.variants]
    # A wildcard may find a job's output that another recipe wrote. That is not a shot.
    outputs = {job.output for job in jobs if job.output != job.shot}
    written = {shot for shot in outputs & shots.keys() if shots[shot] and receipts.read(shot)}
    jobs = [job for job in jobs if job.shot not in written]
    _refuse_clashes(jobs)
    return [job for job in jobs if not variants or job.variant in variants]


def split(jobs: list[Job], names: Sequence[str]) -> tuple[list[Job], list[Job]]:
    """The jobs of the shots that `--shot` names, and the others. No name means all."""
    if not names:
        return jobs, []
    known: dict[str, set[Path]] = {}
    for shot in dict.fromkeys(job.shot for job in jobs):
        path = relative(shot, jobs[0].recipe.parent)
        for name in (shot.stem, shot.name, path, path.removesuffix(shot.suffix), str(shot)):
            known.setdefault(composed(name), set()).add(shot)
    chosen: set[Path] = set()
    for name in names:
        shots = known.get(composed(name)) or known.get(composed(str(absolute(name))))
        if not shots:
            hint = suggestion(name, dict.fromkeys(job.shot.stem for job in jobs))
            raise EaseError(f"The recipe has no shot '{name}'; {hint}")
        chosen |= shots
    return [j for j in jobs if j.shot in chosen], [j for j in jobs if j.shot not in chosen]


def _shots(recipe: Recipe) -> dict[Path, bool]:
    """Each shot, and whether only a wildcard found it."""
    owner = Owner(recipe.path, recipe.formerly)
    shots: dict[Path, bool] = {}
    for text in dict.fromkeys(recipe.shots):
        if not patterns.is_glob(recipe.folder, text):
            shots[patterns.existing(recipe.folder, text)] = False
        else:  # A wide pattern also finds what earlier runs of this recipe wrote.
            found = [p for p in patterns.matches(recipe.folder, text) if not owner.wrote(p)]
            if not found:
                raise EaseError(f"No .blend file matches '{text}' in {recipe.folder}")
            shots |= {path: shots.get(path, True) for path in found}
        _refuse_excess(recipe, len(shots))
    return shots


def _refuse_excess(recipe: Recipe, jobs: int) -> None:
    if jobs > _MOST_JOBS:
        raise EaseError(f"A recipe may have {_MOST_JOBS:,} jobs at most; split it")
    if recipe.render and recipe.render.frames:
        first, last = recipe.render.frames
        if jobs * len(range(first, last + 1, recipe.render.step or 1)) > _MOST_FRAMES_IN_ALL:
            raise EaseError(f"A recipe may have {_MOST_FRAMES_IN_ALL:,} frames at most; split it")


def _job(recipe: Recipe, shot: Path, variant: str) -> Job:
    def path(pattern: str) -> Path:
        values = {"shot": shot.stem, "folder": shot.parent.name, "variant": variant}
        return patterns.locate(recipe.folder, pattern.format(frame=_FRAME, **values))

    name = min(relative(shot, recipe.folder), str(shot), key=len)
    frame = str(path(recipe.render.output)) if recipe.render else ""
    prefix, _, suffix = frame.partition(_FRAME)
    return Job(
        name=f"{name} ({variant})" if variant else name,
        variant=variant,
        recipe=recipe.path,
        shot=shot,
        output=path(recipe.output),
        rules=recipe.variants[variant],
        render=recipe.render,
        frame_prefix=prefix,
        frame_suffix=suffix,
        formerly=recipe.formerly,
    )


def _refuse_clashes(jobs: list[Job]) -> None:
    shots = {identity(job.shot) for job in jobs}
    writers: dict[str, Job] = {}
    for job in jobs:
        frames = [Path(f"{job.frame_prefix}####{job.frame_suffix}")] if job.render else []
        for path in (job.output, *frames):
            if (key := identity(path)) in shots:
                raise EaseError(f"{job.name} would overwrite the shot {path}; change 'output'")
            if (other := writers.setdefault(key, job)) is not job:
                field = "{variant}" if other.shot == job.shot else "{shot} or {folder}"
                raise EaseError(
                    f"{other.name} and {job.name} would both write {path}; put {field} in 'output'"
                )
