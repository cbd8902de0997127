"""Starting and ending Blender, above all the Blender program that `--blender PATH` names."""

import os
import shlex
import shutil
import signal
from pathlib import Path

import pytest
from commands import (
    ENVIRONMENT,
    ROOT,
    execute,
    has_ended,
    logistic,
    progress_seen,
    shell_script,
    started,
    wait_until,
    write_recipe,
)

pytestmark = pytest.mark.once


@pytest.fixture
def program(blender_program, monkeypatch, tmp_path):
    for environment in (os.environ, ENVIRONMENT):
        monkeypatch.setitem(environment, "BLENDER_USER_RESOURCES", str(tmp_path / "profile"))
    return blender_program


@pytest.fixture(scope="module")
def staged(blender_program, tmp_path_factory):
    """The program makes its own shot, since it would refuse one from a newer wheel."""
    path = tmp_path_factory.mktemp("program") / "shot.blend"
    script = "import bpy, runpy; runpy.run_path(bpy.path.abspath('//script.py'))"
    code = (
        f"import bpy, runpy; staging = runpy.run_path({str(ROOT / 'tests/staging.py')!r})\n"
        f"staging['stage'](bpy); staging['embed_script'](bpy, {script!r})\n"
        f"bpy.ops.wm.save_as_mainfile(filepath={str(path)!r})"
    )
    words = ("--background", "--python-exit-code", 1, "--python-expr", code)
    env = ENVIRONMENT | {"BLENDER_USER_RESOURCES": str(path.with_name("profile"))}
    result = execute(blender_program, *words, env=env)
    assert result.code == 0, result
    return path


@pytest.fixture
def program_shot(staged, tmp_path):
    """If scripts are allowed, it runs the `script.py` beside it as it opens."""
    return Path(shutil.copy(staged, tmp_path))


def test_the_program_bakes_inspects_and_renders(ease, program, program_shot, tmp_path):
    shot = program_shot
    result = ease("run", write_recipe(tmp_path, "[render]\nframes = [4, 4]"), "--blender", program)
    assert result.code == 0, result
    seen = progress_seen(tmp_path / "eased" / "shot" / "0004.png")
    assert seen == pytest.approx(logistic(3 / 8), abs=0.005)
    assert ease("bake", shot, "--in-place", "--easing", "ease", "--blender", program).code == 0
    assert "1 segment, 1 eased" in ease("inspect", shot, "--blender", program).out


INTERRUPT_THE_RENDER = """
import bpy, os, signal
handlers = bpy.app.handlers.render_stats
def interrupt(*_):
    handlers.remove(interrupt)
    os.kill(os.getpid(), signal.SIGINT)
handlers.append(interrupt)
"""


@pytest.mark.parametrize("handler", ["ours", "Blender's"])
def test_a_frame_cut_short_by_sigint_is_not_kept(ease, program, program_shot, tmp_path, handler):
    """With its own handler back, Blender cancels the render and carries on."""
    recipe = write_recipe(tmp_path, "[render]\nframes = [1, 1]")
    (tmp_path / "eased").mkdir()  # The render opens the baked file, which is in here.
    (tmp_path / "script.py").touch()
    (tmp_path / "eased/script.py").write_text(INTERRUPT_THE_RENDER)
    if handler == "Blender's":
        keep = "import signal; signal.signal = lambda *_: None"
        program = shell_script(tmp_path / "start", program, "--background", "--python-expr", keep)
    result = ease("run", recipe, "--allow-scripts", "--blender", program)
    assert result.code == 1
    assert ("was interrupted" if handler == "ours" else "was cancelled") in result.out
    assert not any(tmp_path.glob("eased/shot/**/0001*"))


@pytest.mark.parametrize(("start", "sign"), [("", signal.SIGINT), ("setsid -w", signal.SIGKILL)])
def test_a_blender_under_a_wrapper_script_ends_with_the_command(
    program, program_shot, tmp_path, start, sign
):
    """Under `setsid`, no signal of ours reaches it, as on Windows."""
    shot, pid = program_shot, tmp_path / "pid"
    (tmp_path / "script.py").write_text(
        f"import os, time; open({str(pid)!r}, 'w').write(str(os.getpid())); time.sleep(200)"
    )
    wrapper = tmp_path / "my blender"
    wrapper.write_text(f'#!/bin/sh\n{start} {shlex.quote(str(program))} "$@"\necho done\n')
    wrapper.chmod(0o755)
    env = ENVIRONMENT | {"TMPDIR": str(tmp_path)}
    with started("inspect", shot, "--allow-scripts", "--blender", wrapper, env=env) as command:
        wait_until(lambda: pid.exists() and pid.read_text())
        command.send_signal(sign)
        wait_until(lambda: has_ended(pid.read_text()))
    wait_until(lambda: sign == signal.SIGINT or not any(tmp_path.glob("ease-*")))


def test_a_program_that_is_not_blender_is_named_with_its_last_words(ease, shot):
    program = shell_script(shot.with_name("other"), "sh", "-c", "echo no licence; exit 7")
    message = ease("inspect", shot, "--blender", program).refusal(1)
    assert "exit code 7) after printing: no licence" in message
