import runpy
import sys
from pathlib import Path

import pytest
from commands import ROOT, shell_script

pytestmark = pytest.mark.once

find_python = runpy.run_path(str(ROOT / "scripts/environment.py"))["find_python"]


@pytest.fixture(autouse=True)
def bare_machine(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("PYENV_ROOT", str(tmp_path))


def test_the_running_python_is_taken_if_it_suits():
    assert find_python(("3.99", "{}.{}".format(*sys.version_info))) == Path(sys.executable)


def test_a_pyenv_python_is_found_behind_a_shim_that_fails(tmp_path):
    shell_script(tmp_path / "python3.99", "/bin/sh", "-c", "exit 127")
    folder = tmp_path / "versions/3.99.1/bin"
    folder.mkdir(parents=True)
    python = shell_script(folder / "python", "/bin/sh", "-c", "echo 3.99")
    assert find_python(("3.99",)) == python


def test_without_a_python_that_suits_it_says_which_to_install():
    with pytest.raises(SystemExit, match=r"Install Python 3\.99"):
        find_python(("3.99", "3.98"))
