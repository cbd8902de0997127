"""The shipped example, and the command lines in the docs."""

import os
import re
import shutil
import sys

import pytest
from commands import EASE, ENVIRONMENT, ROOT, cached_bytecode, execute, shell_script  # noqa: F401
from staging import staged_shot

pytestmark = pytest.mark.once

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
RUNNABLE = ("ease ", "openjd ", "python make_shots.py")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def command_lines(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if line.startswith(RUNNABLE)]


@pytest.mark.parametrize("page", [p for p in PAGES if command_lines(p)], ids=lambda p: p.name)
def test_the_command_lines_of_a_page_succeed(bpy, tmp_path, page):
    """They run in order, in a copy of examples/ that also has a shot.blend."""
    folder = tmp_path / "examples"
    shutil.copytree(ROOT / "examples", folder, ignore=shutil.ignore_patterns("shots", "out"))
    (folder / "docs" / "images").mkdir(parents=True)
    staged_shot(bpy, folder)
    shell_script(tmp_path / "ease", *EASE)
    shell_script(tmp_path / "python", sys.executable)
    shell_script(tmp_path / "openjd", sys.executable, "-m", "openjd")
    env = ENVIRONMENT | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    for line in command_lines(page):
        result = execute("sh", "-c", line, env=env, cwd=folder)
        assert result.code == 0, (line, result)
    if page.name == "command-line.md":
        assert len(list(folder.glob("out/*/sh0?0/*.png"))) == 2 * (12 + 16)


def test_the_recipe_in_the_manual_is_the_shipped_one():
    (shown,) = blocks(ROOT / "docs/command-line.md", "toml")
    assert (ROOT / "examples/recipe.toml").read_text(encoding="utf-8").endswith(shown)
