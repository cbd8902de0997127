"""Imports run one way: cli → api → channels → core, and ui → channels. So do those in core."""

import ast
import graphlib
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

from ease_addon.core import Easing

pytestmark = pytest.mark.once

PACKAGE = Path(__file__).resolve().parents[1] / "ease_addon"
MAY_IMPORT = {
    "core": set(),
    "files": {"core"},
    "channels": {"core"},
    "api": {"core", "channels"},
    "ui": {"core", "files", "channels"},
    "cli": {"core", "files", "channels", "api"},
    "__init__": {"ui", "cli"},
    "__main__": {"cli"},
}
BASICS = {"arrays", "errors", "keys", "rows", "traits", "words"}
ROOMS_MAY_IMPORT = {
    "easing": set(),
    "families": {"easing"},
    "text": {"easing", "families"},
    "fit": set(),
    "record": {"easing", "text", "options"},
    "plan": {"easing", "text", "options", "fit", "record"},
}
SOURCES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imports(source):
    """The paths in the package that a file imports, and the outside modules."""
    inside, outside = set(), set()
    for node in ast.walk(ast.parse((PACKAGE / source).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            outside |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            outside.add(node.module.split(".")[0])
        elif isinstance(node, ast.ImportFrom):
            path = (*source.parts[: -node.level], *filter(None, (node.module or "").split(".")))
            for alias in node.names:
                named = PACKAGE.joinpath(*path, alias.name)
                is_module = alias.name.islower() and (
                    named.is_dir() or named.with_suffix(".py").exists()
                )
                inside.add((*path, alias.name) if is_module else path)
    return inside, outside


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_imports_run_one_way_and_are_relative(source):
    layer = Path(source.parts[0]).stem
    inside, outside = imports(source)
    assert {path[0] for path in inside} <= {layer, *MAY_IMPORT[layer]}
    assert "ease_addon" not in outside
    if layer != "channels":
        assert [path for path in inside if path[0] == "channels" and path[1:]] == []
    if layer == "core":
        assert outside <= {"numpy", *sys.stdlib_module_names} - {"io", "os", "pathlib", "shutil"}
    if layer == "core" and len(source.parts) > 2:
        room = source.parts[1]
        assert {(*path, "core")[1] for path in inside} <= {room, *BASICS, *ROOMS_MAY_IMPORT[room]}


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those only for type checking, count too."""
    graph = {
        tuple(part for part in source.with_suffix("").parts if part != "__init__"): imports(source)[
            0
        ]
        for source in SOURCES
    }
    assert ("ui", "chosen") in graph["ui", "summary"]
    graphlib.TopologicalSorter(graph).prepare()  # Its error lists the circle.


def test_the_folder_of_families_holds_nothing_else():
    for path in (PACKAGE / "core/families").glob("[!_]*.py"):
        module = vars(importlib.import_module(f"ease_addon.core.families.{path.stem}"))
        classes = [c for c in module.values() if getattr(c, "__module__", "") == module["__name__"]]
        assert any(isinstance(c, type) and issubclass(c, Easing) for c in classes), path.name


def test_the_package_and_its_core_load_without_blender():
    code = "import sys, ease_addon.core.plan.operations; sys.exit('bpy' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=PACKAGE.parent, timeout=60).returncode == 0
    )
