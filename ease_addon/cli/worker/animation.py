"""The tasks that read or change a shot's animation."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ... import api
from ...core.errors import EaseError, NothingToBakeError
from . import render, targets
from .shot import Shot, dotted


def edit(
    shot: Shot, output: str, operation: str, selection: dict[str, Any], options: dict[str, Any]
) -> dict[str, Any]:
    """One bake, unbake or refresh. If no segment matches, nothing is written."""
    found, filters = _resolve_all(selection)
    report = getattr(api, operation)(found, **options, **filters)
    if not report.segments:
        raise EaseError(f"Nothing to {operation}: {_why_nothing(report)}")
    for warning in report.warnings:
        shot.warn(warning)
    shot.check_output(Path(output))
    shot.save(Path(output))
    return {"report": report.as_dict(), "summary": report.summary()}


def inspect(shot: Shot, selection: dict[str, Any]) -> dict[str, Any]:
    found, filters = _resolve_all(selection)
    facts = {"saved_by": dotted(shot.version), "frames": render.scene_settings()["frames"]}
    listed = api.inspect(found, **filters)
    return facts | asdict(listed) | {"skipped": [skip._asdict() for skip in listed.skipped]}


def apply_rules(
    shot: Shot, output: str, rules: list[dict[str, Any]], dry_run: bool
) -> dict[str, Any]:
    """A recipe's rules, in order. A sequence's shots differ, so a rule may match nothing."""
    shot.check_output(Path(output))
    reports = [{"rule": rule["name"]} | _apply(shot, **rule) for rule in rules]
    if not dry_run:
        shot.save(Path(output))
    return {
        "rules": reports,
        "scene": render.scene_settings(),
        "dependencies": [str(path) for path in shot.dependencies()],
    }


def _apply(
    shot: Shot, name: str, selection: dict[str, Any], options: dict[str, Any]
) -> dict[str, Any]:
    found, filters, missing = targets.resolve(selection)
    try:
        report = api.bake(found, **options, **filters)
    except NothingToBakeError as error:
        shot.warn(f"{name} matches nothing: {missing[0] if missing else error}")
        return {"segments": 0, "keys_added": 0}
    except EaseError as error:
        raise EaseError(f"{name}: {error}") from error
    for warning in (*missing, *report.warnings):
        shot.warn(f"{name}: {warning}")
    if not report.segments:
        shot.warn(f"{name} matches nothing: {_why_nothing(report)}")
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
    first, *others = report.skipped
    more = f" (and {len(others)} more; `ease inspect` lists them)" if others else ""
    return f"skipped {first.channel}: {first.reason}{more}"
