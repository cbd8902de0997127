"""Options that several subcommands share."""

import argparse
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from .launch import Blender
from .rules import SELECTION, Option

_HOW_TO_READ: dict[Any, dict[str, Any]] = {
    list: {"action": "append"},
    range: {"type": float, "nargs": 2},
}


def add_options(parser: argparse.ArgumentParser, title: str, options: dict[str, Option]) -> None:
    add = parser.add_argument_group(title).add_argument
    for name, (kind, help, metavar) in options.items():
        flag = f"--{name.replace('_', '-')}"
        if kind is bool:
            add(flag, action="store_true", default=None, help=help)
        elif isinstance(kind, tuple):
            add(flag, choices=kind, help=help)
        else:
            how = _HOW_TO_READ.get(kind, {"type": kind})
            add(flag, metavar=metavar, required=name == "easing", help=help, **how)


def given(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def add_selection(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shot", metavar="SHOT.blend")
    add_options(parser, "what to take (by default the whole file)", SELECTION)


def add_strict(parser: argparse.ArgumentParser) -> None:
    purpose = "fail a job whose picture may be wrong, as with a missing texture"
    parser.add_argument("--strict", action="store_true", help=purpose)


def add_blender(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add = parser.add_argument_group("Blender").add_argument
    add("--blender", metavar="PATH", help="a Blender program to use in place of the bpy wheel")
    add("--allow-scripts", action="store_true", help="let scripts embedded in the .blend run")
    add(
        "--timeout",
        type=positive(float, "a number of seconds above 0"),
        default=3600.0,
        metavar="SECONDS",
        help="give up on a bake or a single frame after this long (default: %(default)g)",
    )
    add("--verbose", action="store_true", help="pass Blender's own output to standard error")


def blender(args: argparse.Namespace) -> Blender:
    return Blender(args.blender or None, args.timeout, args.allow_scripts, args.verbose)


def positive(kind: type, expected: str = "a whole number from 1") -> Callable[[str], Any]:
    def read(text: str) -> Any:
        with suppress(ValueError):
            if kind(text) > 0:
                return kind(text)
        raise argparse.ArgumentTypeError(f"must be {expected}, not {text!r}")

    return read
