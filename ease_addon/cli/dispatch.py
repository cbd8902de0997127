"""From a command line to a subcommand, and from a refusal to one line and an exit code."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..core.errors import EaseError
from ..files import WriteError
from . import console
from .commands import edit, inspect, plot, run, sample, task
from .launch import BlenderFailedError
from .version import version

_COMMANDS = {
    "bake": (edit, "ease the segments of a .blend file"),
    "unbake": (edit, "give baked segments their original keys back"),
    "refresh": (edit, "fit the recorded eases again after keys were edited"),
    "inspect": (inspect, "list what can be eased in a .blend file, and the eases recorded"),
    "run": (run, "bake and render the shots of a recipe"),
    "task": (task, "do one task of a job that `ease run --openjd` wrote"),
    "sample": (sample, "print an easing's values as CSV or JSON, or the easing as CSS linear()"),
    "plot": (plot, "draw easings' value and speed as an SVG picture"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise EaseError(f"{message} (see `{self.prog} --help`)")


def dispatch(argv: Sequence[str] | None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        args = _parser().parse_args(words or ["--help"])
        return args.run(args)
    except SystemExit:  # After --help; inside Blender the code has to be returned.
        return console.OK
    except EaseError as error:
        console.note(str(error))
        if "--json" in words:
            console.say_json({"error": str(error)})
        failed = isinstance(error, BlenderFailedError | WriteError)
        return console.FAILED if failed else console.REFUSED
    except KeyboardInterrupt:
        console.note("Interrupted; finished files are kept")
        return console.INTERRUPTED
    except BrokenPipeError:  # As after `| head`. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return console.FAILED
    except UnicodeEncodeError as error:
        console.note(f"This locale has no file name {error.object!r}; set PYTHONUTF8=1")
        return console.REFUSED
    except OSError as error:
        console.note(str(error))
        return console.FAILED


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="ease", description="Bake easing into the keyframes of .blend files.")
    parser.add_argument("--version", action="version", version=f"ease {version()}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", title="commands")
    for name, (module, purpose) in _COMMANDS.items():
        command = subparsers.add_parser(name, help=purpose, description=purpose)
        command.set_defaults(run=module.run, command=name)
        module.add_arguments(command)
    return parser
