"""The end of a run: what was done, for a person or a machine, and the exit code."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...core.words import count
from .. import console
from .runner import Runner
from .work import Work


def print_summary(runner: Runner, *, as_json: bool, template: Path | None = None) -> int:
    """Print the summary and return the exit code. `template` is a farm job that was written."""
    works, unmatched, dry_run = runner.works, runner.batch.unmatched, runner.batch.dry
    if as_json:
        jobs = [_as_dict(work) for work in works]
        summary = {"dry_run": dry_run, "jobs": jobs, "unmatched_rules": unmatched}
        console.say_json(summary | {"template": str(template)} if template else summary)
    else:
        console.say("\n".join(_lines(works, unmatched, dry_run)))
        if template:
            console.say(f"Wrote {template}")
    if any(work.error for work in works):
        return console.FAILED
    return console.UNMATCHED if unmatched else console.OK


def _describe(work: Work, dry_run: bool) -> str:
    if work.error:
        return f"FAILED {work.job.name}: {work.error}"
    if work.held:
        reason = "held back, and its outputs left as they are; correct or remove the unmatched rule"
        return f"{work.job.name}: {reason}"
    parts = []
    if work.baked:
        segments = count(sum(rule["segments"] for rule in work.rules), "segment")
        output = work.job.shown(work.job.output)
        parts.append(f"{'would bake' if dry_run else 'baked'} {segments} into {output}")
    if work.rendered:
        frames = f"{len(work.rendered):,} of {count(len(work.frames), 'frame')}"
        parts.append(f"{'would render' if dry_run else 'rendered'} {frames}")
    if work.passes:
        folder = work.job.shown(work.job.passes_folder)
        parts.append(f"wrote {count(work.passes, 'pass file')} into {folder}")
    why = f" ({'; '.join(work.reasons)})" if work.reasons else ""
    return f"{work.job.name}: {', '.join(parts) or 'up to date'}{why}"


def _lines(works: Sequence[Work], unmatched: list[str], dry_run: bool) -> Iterator[str]:
    for work in sorted(works, key=lambda work: bool(work.error)):
        yield console.one_line(_describe(work, dry_run))
        for rule in work.rules if dry_run and work.baked else ():
            keys = count(rule["keys_added"], "key")
            yield f"  {rule['rule']}: {count(rule['segments'], 'segment')}, {keys} added"
    for name in unmatched:
        yield f"UNMATCHED {name} matches nothing in any shot"
    totals = Counter(work.status for work in works)
    held = f", {totals['held back']} held back" if totals["held back"] else ""
    yield (
        f"{count(len(works), 'job')}: {totals['done']} {'to do' if dry_run else 'done'}, "
        f"{totals['up to date']} up to date, {totals['failed']} failed{held}"
    )


def _as_dict(work: Work) -> dict[str, Any]:
    return {
        "shot": str(work.job.shot),
        "variant": work.job.variant or None,
        "output": str(work.job.output),
        "status": work.status,
        "error": work.error,
        "baked": work.baked,
        "rules": work.rules,
        "frames": len(work.frames),
        "rendered": work.rendered,
        "reasons": work.reasons,
        "warnings": work.warnings,
    }
