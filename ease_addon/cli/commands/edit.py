"""`ease bake`, `ease unbake` and `ease refresh`: change one .blend file."""

import argparse
from pathlib import Path

from ... import files
from ...core.errors import EaseError
from .. import arguments, blendfile, console, rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("-o", "--output", metavar="OUT.blend", help="the file to write")
    where.add_argument("--in-place", action="store_true", help="overwrite the input")
    if parser.get_default("command") == "bake":
        arguments.add_options(parser, "how to ease", rules.EASE)
        arguments.add_options(parser, "stagger: objects or bones leave in turn", rules.STAGGER)
    arguments.add_selection(parser)
    arguments.add_blender(parser)


def run(args: argparse.Namespace) -> int:
    given = arguments.given(args, rules.SELECTION | rules.EASE | rules.STAGGER)
    options = rules.bake_arguments(given) if args.command == "bake" else {}
    shot = files.absolute(args.shot)
    blendfile.read_header(shot)
    output = shot if args.in_place else _output(args.output, shot)
    backup = Path(f"{output}1")  # As Blender names it.
    if output.exists() and files.identity(backup) == files.identity(shot) != files.identity(output):
        raise EaseError(f"{output.name} would be kept as {args.shot}, the input; give another -o")
    task = {
        "kind": "edit",
        "shot": shot,
        "output": output,
        "backup": backup,
        "operation": args.command,
        "selection": rules.selection(given),
        "options": options,
    }
    warnings = list(rules.option_warnings(given).values())
    try:
        result = arguments.blender(args).perform(task, on_warning=warnings.append)
    finally:
        files.sweep([output, backup])
    report = result["report"]
    kept = str(backup) if result["backed_up"] else None
    if args.json:
        console.say_json(report | {"warnings": warnings, "output": str(output), "backup": kept})
        return console.OK
    for warning in warnings:
        console.warn(warning)
    for skip in report["skipped"]:
        console.note(f"skipped {skip['channel']}: {skip['reason']}")
    console.say(f"{args.output or args.shot}: {result['summary']}")
    if kept:
        console.say(f"The file that was there is kept as {backup.name}")
    return console.OK


def _output(name: str, shot: Path) -> Path:
    output = files.absolute(name)
    if output.suffix.lower() != ".blend":
        raise EaseError(f"The output must be a file name that ends in .blend, not {name!r}")
    if output.exists() and output.samefile(shot):
        raise EaseError(f"{name} is the input; to overwrite it, give --in-place instead of -o")
    return output
