"""The checks of CI. `nox --list` names them; `nox -s lint` runs one."""

import sys
from pathlib import Path

import nox

sys.path.insert(0, str(Path(__file__).with_name("scripts")))
from environment import BLENDERS

WINDOW_TESTS = "tests/ui/window"
TWIN_TESTS = f"{WINDOW_TESTS}/test_twins.py"
# Blender 4.5 lies between the other two, so it runs only what reads and writes Blender's own data.
BETWEEN_TESTS = (
    *("tests/channels", "tests/api/test_targets.py", "tests/api/test_edits.py"),
    *("tests/api/test_plain.py", "tests/api/test_silenced.py", "tests/ui/operators"),
    *("tests/cli/worker/test_scene.py", "tests/test_register.py", "tests/test_released.py"),
)
SMOKE_TESTS = (
    "test_window.py::test_the_buttons_bake_the_panels_easing_and_remove_it",
    "test_window.py::test_a_drag_moves_the_curve_and_the_object_and_escape_restores_both",
    "test_following.py::test_a_key_dragged_with_the_mouse_takes_both_eases_along",
    "test_following.py::test_one_undo_takes_back_an_edit_with_its_refit_and_redo_brings_both",
    "test_following.py::test_nothing_is_refitted_until_a_number_field_is_let_go",
    "test_following.py::test_a_render_started_in_the_same_breath_as_an_edit_has_the_refit",
)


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
    """The tests that depend on Blender's version."""
    some = BETWEEN_TESTS if blender == "4.5" else ()
    _test(session, "--blender", blender, "-m", "not once", "--ignore", WINDOW_TESTS, *some)


@nox.session(python=False)
def once(session: nox.Session) -> None:
    """The tests that need only one Blender, and no window."""
    _test(session, "-m", "once", "--ignore", WINDOW_TESTS)


@nox.session(python=False)
def window(session: nox.Session) -> None:
    """The tests in a real window, of the program that EASE_TEST_BLENDER names."""
    _test(session, WINDOW_TESTS, "--ignore", TWIN_TESTS)


@nox.session(python=False)
def twins(session: nox.Session) -> None:
    """Every command of Blender's, in that window, on baked curves and their unbaked twins."""
    _test(session, TWIN_TESTS)


@nox.session(python=False)
def smoke(session: nox.Session) -> None:
    """A few of the window's tests, for an older program."""
    _test(session, *(f"{WINDOW_TESTS}/{test}" for test in SMOKE_TESTS))


def _test(session: nox.Session, *arguments: str) -> None:
    session.run(
        sys.executable, "scripts/test.py", "-q", "--durations=5", *arguments, *session.posargs
    )
