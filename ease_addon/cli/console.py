"""What the command prints, and its exit codes. Results go to standard output, all else to error."""

import json
import sys
from typing import Any, TextIO

OK = 0
FAILED = 1
REFUSED = 2
UNMATCHED = 3
INTERRUPTED = 130


def say(text: str) -> None:
    _print(text, sys.stdout)


def say_json(data: Any) -> None:
    _print(json.dumps(data, indent=2), sys.stdout)


def note(text: str) -> None:
    """One line on standard error, whatever the names in it hold."""
    _print(f"ease: {one_line(text)}", sys.stderr)


def warn(text: str) -> None:
    note(f"warning: {text}")


def first_of(lines: list[str]) -> str:
    return f"{lines[0]} (and {len(lines) - 1} more)" if len(lines) > 1 else lines[0]


def one_line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text.strip())


def _print(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"  # A log in a legacy code page must not end the run.
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
