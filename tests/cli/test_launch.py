"""`--blender PATH` with Debian's Blender: a real program, though it may be too old for Ease."""

import os
import re
from pathlib import Path

import pytest
from commands import ROOT, execute, logistic, progress_seen, shell_script, write_recipe

pytestmark = pytest.mark.once

DEBIAN = Path("/usr/bin/blender")
# Run before Ease's own script, to give an old Blender what it lacks and get it past the check.
PASS_FOR_4_2 = f"""
import bpy, runpy, sys
sys.path.append({str(ROOT)!r})
runpy.run_path({str(ROOT / "tests/ui/window/stand_ins.py")!r})["install"]()
sys.modules["ease_worker.channels.bulk"] = sys.modules["ease_addon.channels.bulk"]
class App:
    version = max(bpy.app.version, (4, 2, 0))
    def __getattr__(self, name, app=bpy.app):
        return getattr(app, name)
bpy.app = App()
"""


@pytest.fixture
def debian(monkeypatch, tmp_path):
    """Its version, such as (3, 4)."""
    if not DEBIAN.exists() and not os.environ.get("CI"):
        pytest.skip("Debian's blender is not installed")
    monkeypatch.setenv("PATH", "/usr/bin:/bin")  # It adopts the first Python on the path.
    monkeypatch.setenv("BLENDER_USER_RESOURCES", str(tmp_path / "profile"))
    found = re.search(r"Blender (\d+)\.(\d+)", execute(DEBIAN, "--version").out)
    return int(found[1]), int(found[2])


def test_a_blender_that_is_too_old_gets_one_line(ease, debian, shot):
    if debian >= (4, 2):
        pytest.skip("this Blender is new enough")
    assert "Ease needs 4.2 or newer" in ease("inspect", shot, "--blender", DEBIAN).refusal()


def test_a_real_blender_program_bakes_and_renders(ease, debian, tmp_path):
    stage_script = ROOT / "tests/staging.py"
    make = f"import bpy, runpy; runpy.run_path({str(stage_script)!r})['stage'](bpy); "
    make += f"bpy.ops.wm.save_as_mainfile(filepath={str(tmp_path / 'shot.blend')!r})"
    execute(DEBIAN, "--background", "--python-expr", make, env=os.environ)
    program = shell_script(
        tmp_path / "my blender", DEBIAN, "--background", "--python-expr", PASS_FOR_4_2
    )
    result = ease("run", write_recipe(tmp_path, "[render]\nframes = [4, 4]"), "--blender", program)
    assert result.code == 0, result
    seen = progress_seen(tmp_path / "eased" / "shot" / "0004.png")
    assert seen == pytest.approx(logistic(3 / 8), abs=0.005)


def test_a_program_that_is_not_blender_is_named_with_its_last_words(ease, shot):
    program = shell_script(shot.with_name("other"), "sh", "-c", "echo no licence; exit 7")
    message = ease("inspect", shot, "--blender", program).refusal(1)
    assert "exit code 7) after printing: no licence" in message
