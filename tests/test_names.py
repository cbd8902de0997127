"""One name for one thing, so that a search for a class or a file finds it."""

import ast
from collections import defaultdict
from pathlib import Path

import pytest

pytestmark = pytest.mark.once

PACKAGE = Path(__file__).resolve().parents[1] / "ease_addon"
SOURCES = sorted(PACKAGE.rglob("*.py"))
STILL_TO_RENAME = {"History", "Section", "Trace"}


def overused(named, most):
    """Of (name, file) pairs: the names that come more than `most` times, with their files."""
    files = defaultdict(list)
    for name, source in named:
        files[name].append(source.relative_to(PACKAGE).as_posix())
    assert files
    return {name: where for name, where in files.items() if len(where) > most}


def test_no_two_classes_share_a_name():
    classes = (
        (node.name, source)
        for source in SOURCES
        for node in ast.walk(ast.parse(source.read_bytes()))
        if isinstance(node, ast.ClassDef) and node.name not in STILL_TO_RENAME
    )
    assert overused(classes, most=1) == {}


def test_no_three_files_share_a_name():
    files = ((source.name, source) for source in SOURCES if source.stem != "__init__")
    assert overused(files, most=2) == {}
