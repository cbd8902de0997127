"""The checks of CI. `nox --list` names them; `nox -s lint` runs one."""

import os
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import nox

sys.path.insert(0, str(Path(__file__).with_name("scripts")))
from environment import BLENDERS


@nox.session(reuse_venv=True)
def lint(session: nox.Session) -> None:
    """Ruff on everything, and mypy on the source."""
    project = nox.project.load_toml("pyproject.toml")
    session.install(*nox.project.dependency_groups(project, "lint"))
    session.run("ruff", "check", ".")
    session.run("ruff", "format", "--check", ".")
    session.run("mypy")


@nox.session(python=False)
@nox.parametrize("blender", list(BLENDERS), ids=list(BLENDERS))
def tests(session: nox.Session, blender: str) -> None:
    """The tests that run in every Blender."""
    _test(session, "--blender", blender, "-m", "not once")


@nox.session(python=False)
def once(session: nox.Session) -> None:
    """The tests that need only one Blender. In CI the real window's may not skip."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.xml")
        _test(session, "-m", "once", f"--junitxml={report}")
        cases = ElementTree.parse(report).iter("testcase")
        window = [c for c in cases if "tests.ui." in f"{c.get('classname')}{c.get('name')}"]
    if os.environ.get("CI") and (not window or any(c.findall("skipped") for c in window)):
        session.error("the tests in a real window did not run")


def _test(session: nox.Session, *arguments: str) -> None:
    session.run(
        sys.executable, "scripts/test.py", "-q", "--durations=5", *arguments, *session.posargs
    )
