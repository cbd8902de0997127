"""Measure Ease beside its peers in one run, and print a Markdown table for each topic."""

from __future__ import annotations

import argparse
import importlib
import os
import platform
from typing import Any

import environment

TOPICS = ("evaluation", "baking", "editing", "drawing", "sparseness", "planning", "startup")
_UNITS = {
    "s": ((1, "s"), (1e-3, "ms"), (1e-6, "µs")),
    "bytes": ((1e6, "MB"), (1e3, "kB")),
    "keys": ((1, "keys"),),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"any of {', '.join(TOPICS)} (default: all)")
    topics = parser.parse_args().topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"there is no topic {unknown.pop()!r}: choose from {', '.join(TOPICS)}")
    environment.enter("benchmark")

    # Blender writes to standard output, so the tables get their own copy of it.
    with os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8") as out:
        os.dup2(2, 1)
        import bpy
        import numpy

        print(
            f"Blender {bpy.app.version_string}, Python {platform.python_version()}, "
            f"NumPy {numpy.__version__}, {platform.machine()}, {os.cpu_count()} cores",
            file=out,
        )
        for topic in topics:
            print(f"\n## {topic.capitalize()}\n", file=out)
            print("| Work | Peer | Ours | Peer's | Ours ÷ peer's | Errors | Target |", file=out)
            print("|---" * 7 + "|", file=out)
            for row in importlib.import_module(f"benchmarks.{topic}").rows():
                print(_line(row), file=out)


def _line(row: Any) -> str:
    costs = [_cost(cost, row.unit) for cost in (row.ours_cost, row.peer_cost)]
    ratio = f"{row.ours_cost / row.peer_cost:.3g}" if row.peer_cost else ""
    errors = " / ".join(f"{e:.1e}" for e in (row.ours_error, row.peer_error) if e is not None)
    verdict = {True: ": met", False: ": **missed**", None: ""}[row.met]
    cells = (row.work, row.peer, *costs, ratio, errors, row.target + verdict)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _cost(cost: float | None, unit: str) -> str:
    if cost is None:
        return ""
    size, name = next((each for each in _UNITS[unit] if cost >= each[0]), _UNITS[unit][-1])
    return f"{cost / size:.3g} {name}"


if __name__ == "__main__":
    main()
