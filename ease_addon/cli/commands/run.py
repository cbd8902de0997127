"""`ease run`: bake and render the shots of a recipe."""

import argparse

from ... import files
from ...core.errors import EaseError
from .. import arguments, console
from ..batch import jobs, openjd, outcome
from ..batch.recipe import read_recipe
from ..batch.runner import Runner
from ..batch.work import Batch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recipe", type=files.absolute, metavar="RECIPE.toml")
    add("--jobs", type=arguments.positive(int), default=1, metavar="N", help="Blenders at once")
    add("--variant", action="append", default=[], metavar="NAME", help="only this; repeatable")
    add("--shot", action="append", default=[], metavar="NAME", help="only this; repeatable")
    add("--force", action="store_true", help="redo everything, and replace others' files too")
    arguments.add_strict(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--dry-run", action="store_true", help="show what would change, and write nothing")
    purpose = "only write an Open Job Description job for a farm"
    add("--openjd", type=files.absolute, metavar="DIR", help=purpose)
    arguments.add_blender(parser)


def run(args: argparse.Namespace) -> int:
    if args.openjd and args.force:
        raise EaseError("A farm job does only what is out of date; delete outputs to redo them")
    recipe = read_recipe(args.recipe)
    chosen, others = jobs.split(jobs.plan(recipe, args.variant), args.shot)
    dry = args.dry_run or bool(args.openjd)
    batch = Batch(chosen, arguments.blender(args), dry=dry, force=args.force, strict=args.strict)
    runner = Runner(batch, chosen, others)
    if args.openjd:
        openjd.check(args.openjd, batch)
    for warning in recipe.warnings:
        console.warn(warning)
    runner.run_all(args.jobs)
    passed = [work for work in runner.works if not (work.error or work.held)]
    template = openjd.write(args.openjd, passed, batch) if args.openjd and passed else None
    return outcome.print_summary(runner, as_json=args.json, template=template)
