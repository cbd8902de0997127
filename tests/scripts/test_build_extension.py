import json
import os
import sys
import zipfile
from pathlib import Path

import pytest
from commands import ROOT, assert_plays, execute, shell_script, write_recipe
from staging import staged_shot


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Built and validated by this Blender's own extension tool."""
    pytest.importorskip("bpy")
    result = execute(
        sys.executable, ROOT / "scripts/build_extension.py", "-o", tmp_path_factory.mktemp("dist")
    )
    assert result.code == 0, result
    return Path(result.out.strip())


@pytest.fixture(scope="module")
def blender(archive, tmp_path_factory):
    """Runs a Blender whose clean profile has the zip installed, with no checkout on its path."""
    home = tmp_path_factory.mktemp("home")
    program = shell_script(
        home / "blender", sys.executable, Path(__file__).with_name("blender_program.py")
    )
    env = os.environ | {
        "BLENDER_USER_RESOURCES": str(home),
        "BLENDER_PROGRAM": str(program),
        "PYTHONPATH": "",
    }

    def run(*words):
        result = execute(*words, env=env, cwd=home)
        assert result.code == 0, result
        assert "Traceback" not in result.out + result.err
        return result

    run(program, "--install", archive)
    return program, run


@pytest.fixture
def shot(bpy, tmp_path):
    return staged_shot(bpy, tmp_path)


def test_the_zip_holds_the_package_beside_its_manifest(archive):
    with zipfile.ZipFile(archive) as opened:
        names = {name for name in opened.namelist() if not name.endswith("/")}
    package = ROOT / "ease_addon"
    sources = {path.relative_to(package).as_posix() for path in package.rglob("*.py")}
    assert names >= sources | {"blender_manifest.toml", "LICENSE"}
    assert not any(name.endswith(".pyc") for name in names)


def test_the_installed_extension_bakes_through_its_operator(bpy, blender, shot):
    program, run = blender
    script = shot.with_name("bake.py")
    script.write_text(
        f"import bpy\nbpy.ops.wm.open_mainfile(filepath={str(shot)!r})\n"
        "bpy.ops.ease.bake(easing='logistic(5)')\nbpy.ops.wm.save_mainfile()\n"
    )
    run(program, "--python", script)
    assert_plays(bpy, shot)


def test_the_installed_extension_is_the_ease_command(bpy, blender, shot):
    program, run = blender
    run(program, "--command", "ease", "bake", shot, "--in-place", "--easing", "logistic(5)")
    assert_plays(bpy, shot)


@pytest.mark.once
def test_a_farm_job_written_by_the_extension_needs_only_blender(bpy, blender, shot):
    program, run = blender
    run(program, "--command", "ease", "run", write_recipe(shot.parent), "--openjd", shot.parent)
    template = shot.with_name("template.json")
    parameters = json.loads(template.read_text())["parameterDefinitions"]
    assert [(p["name"], p["default"]) for p in parameters[1:]] == [("Blender", str(program))]
    run(sys.executable, "-m", "openjd", "run", template)
    assert_plays(bpy, shot.parent / "eased" / "shot.blend")
