import sys
import tomllib

import pytest
from commands import EASE, ENVIRONMENT, ROOT, execute, write_recipe

pytestmark = pytest.mark.once


def test_without_arguments_the_commands_are_listed(ease):
    result = ease()
    assert result.code == 0
    assert {"bake", "unbake", "inspect", "run", "sample", "plot"} <= set(result.out.split())


def test_an_unknown_command_gets_one_line(ease):
    assert "'cook'" in ease("cook").refusal()


def test_the_version_is_the_manifests(ease):
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text())
    assert ease("--version").out == f"ease {manifest['version']}\n"


def test_registering_the_command_imports_nothing_heavy():
    code = "import sys, ease_addon.cli; print({'numpy', 'bpy', 'argparse'} & set(sys.modules))"
    assert execute(sys.executable, "-c", code).out == "set()\n"


def test_a_path_that_the_locale_cannot_spell_gets_one_line(tmp_path):
    ascii_only = ENVIRONMENT | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    recipe = write_recipe(tmp_path, shots='"été.blend"')
    assert "PYTHONUTF8=1" in execute(*EASE, "run", recipe, env=ascii_only).refusal()
