import ast
import json
import os
import re
import shutil
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from commands import ROOT, assert_plays, execute, write_recipe

pytestmark = pytest.mark.once


def build(folder, *flags):
    """With no site-packages, so with the standard library alone."""
    script = ROOT / "scripts/build_extension.py"
    return execute(sys.executable, "-I", "-S", script, "-o", folder, *flags)


def built(folder, *flags):
    result = build(folder, *flags)
    assert result.code == 0, result
    return Path(result.out.strip())


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return built(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="module")
def store_archive(archive):
    return built(archive.parent, "--store")


@pytest.fixture(scope="module")
def run(blender_program, archive, tmp_path_factory):
    return installed(blender_program, archive, tmp_path_factory.mktemp("home"))


def installed(blender_program, archive, home):
    """Runs a command with the zip installed in a fresh profile, and no checkout on the path."""
    env = os.environ | {"BLENDER_USER_RESOURCES": str(home), "PYTHONPATH": ""}

    def run(*words):
        result = execute(*words, env=env, cwd=home)
        assert result.code == 0, result
        assert "Traceback" not in result.out + result.err
        return result

    install = ("--command", "extension", "install-file", "--repo", "user_default", "--enable")
    run(blender_program, *install, archive)
    return run


@pytest.fixture(scope="module")
def staged(run, blender_program, tmp_path_factory):
    """Saved by the program itself, which cannot read the files of a newer Blender."""
    staging, path = str(ROOT / "tests/staging.py"), tmp_path_factory.mktemp("shot") / "shot.blend"
    code = f"import bpy, runpy; runpy.run_path({staging!r})['stage'](bpy); "
    code += f"bpy.ops.wm.save_as_mainfile(filepath={str(path)!r})"
    run(blender_program, "--background", "--python-expr", code)
    return path


@pytest.fixture
def shot(staged, tmp_path):
    return Path(shutil.copy(staged, tmp_path))


def test_the_zip_holds_the_package_beside_its_manifest(archive):
    package = ROOT / "ease_addon"
    files = [path for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc"]
    sources = {path.relative_to(package).as_posix() for path in files if path.name[0] != "."}
    with zipfile.ZipFile(archive) as opened:
        assert set(opened.namelist()) == sources | {"blender_manifest.toml", "LICENSE"}


def test_building_again_gives_the_same_bytes(archive, tmp_path):
    assert Path(build(tmp_path).out.strip()).read_bytes() == archive.read_bytes()


def test_a_folder_that_cannot_be_made_gets_one_line(archive):
    assert "Could not build the zip" in build(archive / "dist").refusal(1)


def test_blenders_validator_passes_the_zip_but_not_a_broken_one(blender_program, archive, run):
    validate = (blender_program, "--command", "extension", "validate")
    assert "Success" in run(*validate, archive).out
    broken = archive.with_name("broken.zip")
    with zipfile.ZipFile(archive) as whole, zipfile.ZipFile(broken, "w") as opened:
        for name in ("__init__.py", "blender_manifest.toml"):
            opened.writestr(name, whole.read(name).replace(b"tagline", b"slogan"))
    with pytest.raises(AssertionError, match="tagline"):
        run(*validate, broken)


def test_the_installed_extension_bakes_through_its_operator(bpy, blender_program, run, shot):
    code = "import bpy; bpy.ops.ease.bake(easing='logistic(5)'); bpy.ops.wm.save_mainfile()"
    run(blender_program, "--background", shot, "--python-expr", code)
    assert_plays(bpy, shot)


def test_the_installed_extension_is_the_ease_command(bpy, blender_program, run, shot):
    run(blender_program, "--command", "ease", "bake", shot, "--in-place", "--easing", "logistic(5)")
    assert_plays(bpy, shot)


def test_a_farm_job_written_by_the_extension_needs_only_blender(bpy, blender_program, run, shot):
    folder = shot.parent
    run(blender_program, "--command", "ease", "run", write_recipe(folder), "--openjd", folder)
    template = folder / "template.json"
    parameters = json.loads(template.read_text())["parameterDefinitions"]
    assert [parameter["name"] for parameter in parameters] == ["Plan", "Blender"]
    run(sys.executable, "-m", "openjd", "run", template, "-p", f"Blender={blender_program}")
    assert_plays(bpy, folder / "eased" / "shot.blend")


def test_the_store_zip_installs_and_bakes_and_has_no_command(
    bpy, blender_program, store_archive, shot, tmp_path
):
    run = installed(blender_program, store_archive, tmp_path)
    assert (
        "Success" in run(blender_program, "--command", "extension", "validate", store_archive).out
    )
    code = "import bpy; bpy.ops.ease.bake(easing='logistic(5)'); bpy.ops.wm.save_mainfile()"
    run(blender_program, "--background", shot, "--python-expr", code)
    assert_plays(bpy, shot)
    with pytest.raises(AssertionError, match="Unrecognized command"):
        run(blender_program, "--command", "ease", "--version")


def test_the_store_zip_asks_for_no_permission_that_only_the_command_needs(archive, store_archive):
    def reason(path):
        manifest = zipfile.Path(path, "blender_manifest.toml").read_text()
        return tomllib.loads(manifest)["permissions"]["files"]

    assert ("command" in reason(archive), "command" in reason(store_archive)) == (True, False)


def frowned_upon(archive):
    """What the reviewers of extensions.blender.org send an add-on back for, with its file."""
    modules = {"threading", "_thread", "concurrent", "multiprocessing", "subprocess", "ctypes"}
    # A name with a leading underscore is the file's own function, and no module.
    writes = r"(sys\.modules|sys\.path|vars\([^_].*\)|.*\.__dict__)\[.*"
    with zipfile.ZipFile(archive) as opened:
        sources = {name: opened.read(name) for name in opened.namelist() if name.endswith(".py")}
    for name, source in sources.items():
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [alias.name for alias in node.names] + [getattr(node, "module", "") or ""]
                yield from ((each, name) for each in names if each.split(".")[0] in modules)
            assigned = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
            if assigned and (match := re.fullmatch(writes, ast.unparse(node))):
                yield match[1], name


def test_the_store_zip_has_no_threads_processes_or_writes_into_modules(archive, store_archive):
    assert {"threading", "subprocess", "sys.modules"} <= dict(frowned_upon(archive)).keys()
    assert list(frowned_upon(store_archive)) == []
