"""The tasks that read or change a shot's animation."""

import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ... import api, files
from ...core.errors import EaseError, NothingToBakeError
from ...core.options import Stagger
from ..console import first_of
from . import comparison, passes, reads, risks, scene, targets
from .shot import Shot, dotted


def edit(
    shot: Shot,
    output: str,
    backup: str,
    operation: str,
    selection: dict[str, Any],
    options: dict[str, Any],
) -> dict[str, Any]:
    """One bake, unbake or refresh. If no segment matches, nothing is written."""
    found, filters = _resolve_all(selection)
    report = getattr(api, operation)(found, **_arguments(options, found), **filters)
    if not (report.segments or report.keys_removed):
        muted = "; muted eases are left alone" if operation == "refresh" and risks.muted() else ""
        raise EaseError(f"Nothing to {operation}: {_why_nothing(report)}{muted}")
    for warning in report.warnings:
        shot.warn(warning)
    shot.check_output(Path(output))
    with files.replacing(Path(output)) as partial:
        shot.save(Path(output), partial)
        if backed_up := Path(output).exists():
            with files.replacing(Path(backup)) as copy:
                shutil.copy2(output, copy)
    return {"report": report.as_dict(), "summary": report.summary(), "backed_up": backed_up}


def inspect(shot: Shot, selection: dict[str, Any]) -> dict[str, Any]:
    found, filters = _resolve_all(selection)
    facts = {"saved_by": dotted(shot.version), "frames": scene.defaults()["frames"]}
    listed = api.inspect(found, **filters)
    return facts | asdict(listed) | {"skipped": [skip._asdict() for skip in listed.skipped]}


def apply_rules(
    shot: Shot, output: str, rules: list[dict[str, Any]], partial: str, save: bool, compare: bool
) -> dict[str, Any]:
    """A recipe's rules, in order. A sequence's shots differ, so a rule may match nothing.

    The result may be saved as `partial`, and compared with the earlier bake in `output`.
    """
    shot.check_output(Path(output))
    reports = [{"rule": rule["name"]} | _apply(shot, **rule) for rule in rules]
    if save:
        shot.save(Path(output), Path(partial))
    shot.risk(*risks.missing(), *risks.muted())
    if not shot.allow_scripts:
        risks.try_drivers()
        shot.risk(*risks.disable_freestyle_scripts(), *risks.blocked_drivers())
    return {
        "rules": reports,
        "scene": scene.defaults(),
        "passes": passes.patterns(),
        "files": list(map(str, reads.paths())),
        "risks": shot.risks,
        "plays_the_same": compare and comparison.plays_like(output),  # Last: it links that file.
    }


def _arguments(options: dict[str, Any], found: list[Any]) -> dict[str, Any]:
    """From the plain data of `rules.bake_arguments` to what `api.bake` takes."""
    arguments = dict(options)
    if "stagger" in options:
        arguments["stagger"] = Stagger(**options["stagger"])
    if "lead" in options:
        arguments["lead"] = targets.lead(options["lead"], found)
    return arguments


def _apply(
    shot: Shot, name: str, selection: dict[str, Any], options: dict[str, Any]
) -> dict[str, Any]:
    found, filters, missing = targets.resolve(selection)
    try:
        if "lead" in options and not api.inspect(found, **filters).channels:
            options = {"easing": options["easing"]}  # A shot with nothing to lead needs no lead.
        report = api.bake(found, **_arguments(options, found), **filters)
    except NothingToBakeError as error:
        shot.risk(f"{name} matches nothing: {missing[0] if missing else error}")
        return {"segments": 0, "keys_added": 0}
    except EaseError as error:
        raise EaseError(f"{name}: {error}") from error
    shot.risk(*(f"{name}: {line}" for line in missing))
    for warning in report.warnings:
        shot.warn(f"{name}: {warning}")
    if not report.segments:
        shot.risk(f"{name} matches nothing: {_why_nothing(report)}")
    elif report.skipped:
        shot.warn(f"{name}: {_skips(report)}")
    return report.as_dict()


def _resolve_all(selection: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
    found, filters, missing = targets.resolve(selection)
    if missing:
        raise EaseError(missing[0])
    return found, filters


def _why_nothing(report: Any) -> str:
    return _skips(report) if report.skipped else "no baked segment matches"


def _skips(report: Any) -> str:
    return first_of([f"skipped {skip.channel}: {skip.reason}" for skip in report.skipped])
