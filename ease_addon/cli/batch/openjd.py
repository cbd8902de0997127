"""Write jobs as an Open Job Description job (specification 2023-09), and read its plan back.

The template's commands hold only numbers and parameters. Names and paths, in which a scheduler
would expand {{ }}, stay in the plan: the jobs as they were when the template was written.
"""

import json
import math
import re
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from ... import files
from ...core.errors import EaseError
from ..launch import Blender, host_program
from ..version import version
from . import receipts
from .jobs import Job
from .ownership import Owner
from .rendering import Render
from .work import Batch, Work

_MOST_TASKS = 1024  # In one step, by the specification.
_FILES = ("template.json", "plan.json")  # In the order of writing.
_PLAN = {"name": "Plan", "type": "PATH", "objectType": "FILE", "dataFlow": "IN"}


def check(folder: Path, batch: Batch) -> Owner:
    """Refuse a folder whose job is not this recipe's to replace."""
    also_owns = partial(_is_from_first_release, batch.owner)
    owner = replace(batch.owner, advice="give --openjd another folder", also_owns=also_owns)
    for name in _FILES:
        owner.check(folder / name)
    return owner


def _is_from_first_release(owner: Owner, path: Path) -> bool:
    """Ease 0.1 wrote no receipts for a job, but its plan is sealed and names the recipe."""
    with suppress(EaseError, ValueError, LookupError, TypeError, AttributeError):
        plan = path.with_name("plan.json")
        ours = _read_plan(plan)["version"] == "0.1.0" and owner.is_named(read_job(plan, 1).recipe)
        as_written = path == plan or json.loads(path.read_bytes())["name"].startswith("Ease ")
        return ours and as_written and not receipts.read(path)
    return False


def write(folder: Path, checked: Sequence[Work], batch: Batch) -> Path:
    """Write the template and the plan for jobs that passed a dry run; return the template."""
    jobs = [_stored(work.job, folder) for work in checked]
    plan = {"version": version(), "jobs": jobs, "seal": receipts.key(jobs)}
    program, command = _launcher(batch.blender, batch.strict)
    parameters = [{"name": name, "type": "STRING", "default": v} for name, v in program.items()]
    template = {
        "specificationVersion": "jobtemplate-2023-09",
        "name": _label(f"Ease {checked[0].job.recipe.stem}", 128),
        "parameterDefinitions": [_PLAN | {"default": "plan.json"}, *parameters],
        "steps": [step for n, work in enumerate(checked, 1) for step in _steps(n, work, command)],
    }
    with tempfile.TemporaryDirectory() as scratch, batch.locks.folder(folder / _FILES[0]):
        owner = check(folder, batch)
        for name, content in zip(_FILES, (template, plan), strict=True):
            Path(scratch, name).write_text(json.dumps(content, indent=2))
            owner.publish(Path(scratch, name), folder / name, receipts.key(content), {})
    return folder / "template.json"


def _read_plan(path: Path) -> dict[str, Any]:
    try:
        plan = json.loads(path.read_bytes())
        if plan["seal"] == receipts.key(plan["jobs"]) and isinstance(plan["version"], str):
            return plan
    except OSError as error:
        raise EaseError(f"Cannot read {path}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise EaseError(f"{path} is not a plan as `ease run --openjd` wrote it; write it again")


def read_job(path: Path, number: int) -> Job:
    plan = _read_plan(path)
    if _numbers(plan["version"]) > _numbers(version()):
        raise EaseError(f"{path} was written by Ease {plan['version']}; update Ease here")
    if number > len(plan["jobs"]):
        raise EaseError(f"{path} has no job {number}")
    job = plan["jobs"][number - 1]
    for name in ("recipe", "shot", "output"):
        job[name] = files.absolute(path.parent / job[name])
    job["formerly"] = tuple(files.absolute(path.parent / old) for old in job.get("formerly", ()))
    if job["render"]:
        job["render"] = Render(**job["render"])
        prefix = files.absolute(path.parent / job["frame_prefix"])
        job["frame_prefix"] = str(prefix).removesuffix("#")
    return Job(**job)


def _numbers(release: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", release)]


def _stored(job: Job, folder: Path) -> dict[str, Any]:
    """With relative paths, so that each machine may mount the project where it likes."""
    paths = {"recipe": job.recipe, "shot": job.shot, "output": job.output}
    if job.render:  # The prefix may end in a slash, which a path would drop; so a # is added.
        paths["frame_prefix"] = Path(f"{job.frame_prefix}#")
    stored = asdict(job) | {name: files.relative(path, folder) for name, path in paths.items()}
    return stored | {"formerly": [files.relative(path, folder) for path in job.formerly]}


def _launcher(blender: Blender, strict: bool) -> tuple[dict[str, str], list[str]]:
    """Job parameters, and a command line that starts `ease task` as this process was started."""
    parameters = {"Blender": blender.program or ""}
    if host_program():
        command = ["{{Param.Blender}}", "--command", "ease", "task"]
    else:
        parameters["Python"] = sys.executable
        command = ["{{Param.Python}}", "-m", "ease_addon", "task", "--blender={{Param.Blender}}"]
    command.append(f"--timeout={blender.timeout}")
    if blender.allow_scripts:
        command.append("--allow-scripts")
    if strict:
        command.append("--strict")
    return parameters, [*command, "{{Param.Plan}}"]


def _steps(number: int, work: Work, command: list[str]) -> list[dict[str, Any]]:
    def step(verb: str, *arguments: str) -> dict[str, Any]:
        action = {"command": command[0], "args": [*command[1:], str(number), *arguments]}
        name = _label(f"{verb} {number} {work.job.name}", 64)
        return {"name": name, "script": {"actions": {"onRun": action}}}

    bake = step("Bake")
    frames = work.frames
    if not work.job.render:
        return [bake]
    chunk = max(work.job.render.chunk, math.ceil(len(frames) / _MOST_TASKS))
    chunks = [frames[start : start + chunk] for start in range(0, len(frames), chunk)]
    values = [f"{part[0]}:{part[-1]}:{part.step}" for part in chunks]
    render = step("Render", "--frames={{Task.Param.Frames}}") | {
        "dependencies": [{"dependsOn": bake["name"]}],
        "parameterSpace": {
            "taskParameterDefinitions": [{"name": "Frames", "type": "STRING", "range": values}]
        },
    }
    return [bake, render]


def _label(text: str, length: int) -> str:
    return re.sub(r"[^\w .()/-]", "_", text)[:length]
