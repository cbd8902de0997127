"""Ease as pip installs it, run from outside the checkout."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path

import pytest
from commands import ROOT, assert_plays, execute
from staging import staged_shot

pytestmark = pytest.mark.once

OUTSIDE = os.environ | {"PYTHONPATH": ""}


def succeed(*command):
    result = execute(*command, env=OUTSIDE)
    assert result.code == 0, result


def as_wheel(folder):
    succeed(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    return f"{wheel}"


def as_repository(folder):
    """A repository of the working tree, so that uncommitted changes are tested too."""
    shutil.copytree(ROOT / "ease_addon", folder / "ease_addon")
    for path in ROOT.iterdir():
        if path.is_file() and path.name != ".git":
            shutil.copy(path, folder)
    git = ("git", "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for words in (("init",), ("add", "."), ("commit", "--no-gpg-sign", "-m", "Test")):
        succeed(*git, *words)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("package", [as_wheel, as_repository])
def test_an_installed_ease_says_how_to_get_bpy_and_bakes_once_it_has_it(bpy, tmp_path, package):
    venv = tmp_path / "venv"
    succeed(sys.executable, "-m", "venv", "--without-pip", venv)
    requirement = package(tmp_path / "source")
    succeed(sys.executable, "-m", "pip", "--python", venv, "install", "--no-compile", requirement)
    shot = staged_shot(bpy, tmp_path)
    bake = (venv / "bin/ease", "bake", shot, "-o", "out.blend", "--easing", "logistic(5)")
    assert "pip install bpy" in execute(*bake, env=OUTSIDE, cwd=tmp_path).refusal()

    # This environment's bpy saves a download of 1 GB.
    borrowed = Path(importlib.util.find_spec("numpy").origin).parents[1] / "bpy"
    (next(venv.glob("lib/*/site-packages")) / "bpy").symlink_to(borrowed)
    result = execute(*bake, env=OUTSIDE, cwd=tmp_path)
    assert result.code == 0, result
    assert_plays(bpy, tmp_path / "out.blend")
