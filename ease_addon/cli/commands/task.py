"""`ease task`: one task of a farm job, as the template of `ease run --openjd` calls it."""

import argparse
from contextlib import suppress

from ... import files
from ...core.errors import EaseError
from .. import arguments
from ..batch import openjd, outcome
from ..batch.rendering import LAST_FRAME
from ..batch.runner import Runner
from ..batch.work import Batch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("plan", metavar="PLAN.json")
    add("job", type=arguments.positive(int), help="its number in the plan")
    purpose = "render these; without it, bake"
    add("--frames", type=_frames, default=range(0), metavar="FIRST:LAST:STEP", help=purpose)
    arguments.add_strict(parser)
    arguments.add_blender(parser)


def _frames(text: str) -> range:
    with suppress(ValueError):
        first, last, step = map(int, text.split(":"))
        if -LAST_FRAME <= first <= last <= LAST_FRAME and step > 0:
            return range(first, last + 1, step)
    raise argparse.ArgumentTypeError(f"must be like 1:24:1, not {text!r}")


def run(args: argparse.Namespace) -> int:
    job = openjd.read_job(files.absolute(args.plan), args.job)
    if args.frames and not job.render:
        raise EaseError(f"The recipe of job {args.job} has no [render] table")
    batch = Batch([job], arguments.blender(args), dry=False, force=False, strict=args.strict)
    runner = Runner(batch, [job])
    runner.run_task(args.frames)
    return outcome.print_summary(runner, as_json=args.json)
