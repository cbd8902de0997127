"""From a command line to a subcommand, and from a refusal to one line and an exit code."""

import argparse
import sys
from collections.abc import Sequence

from ..core.errors import EaseError
from . import plot, sample


def dispatch(argv: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(prog="ease")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (sample, plot):
        command.add_parser(subparsers)
    args = parser.parse_args(argv)
    try:
        return args.run(args)
    except EaseError as error:
        print(f"ease: {error}", file=sys.stderr)
        return 2
