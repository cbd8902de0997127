"""Races between real processes. A script in the shot stalls each Blender until the test lets go."""

import signal

import pytest
from commands import assert_plays, finished, logistic, started, wait_until, write_recipe
from PIL import Image
from staging import embed_script, save, stage

pytestmark = pytest.mark.once

CUBIC = '[[rules]]\neasing = "cubic-in"'


def stalling_shot(bpy, folder, handler):
    stage(bpy)
    embed_script(
        bpy,
        "import bpy, os, pathlib, time\n"
        "def stall(*_):\n"
        f"    folder = pathlib.Path({str(folder)!r})\n"
        "    (folder / f'stalled {os.getpid()}').touch()\n"
        "    while not (folder / 'go').exists(): time.sleep(0.02)\n"
        f"bpy.app.handlers.{handler}.append(stall)",
    )
    save(bpy, folder / "shot.blend")


def wait_for_stalled(folder, count):
    wait_until(lambda: len(list(folder.glob("stalled *"))) == count)


def wait_for_waiting(process):
    assert any("waiting for another run" in line for line in process.stderr)


def test_of_two_recipes_with_one_output_one_writes_and_the_other_is_refused(bpy, tmp_path):
    stalling_shot(bpy, tmp_path, "save_post")
    first = write_recipe(tmp_path).rename(tmp_path / "first.toml")
    with started("run", first, "--allow-scripts") as one:
        wait_for_stalled(tmp_path, 1)
        with started("run", write_recipe(tmp_path, rules=CUBIC), "--allow-scripts") as other:
            wait_for_waiting(other)
            (tmp_path / "go").touch()
            won, lost = finished(one), finished(other)
    assert (won.code, lost.code, "another recipe, first.toml" in lost.out) == (0, 1, True)
    assert_plays(bpy, tmp_path / "eased" / "shot.blend", logistic)


def test_a_second_run_of_a_recipe_waits_and_can_give_up_or_be_interrupted(bpy, tmp_path):
    stalling_shot(bpy, tmp_path, "render_pre")
    command = ("run", write_recipe(tmp_path, "[render]\nframes = [1, 2]"), "--allow-scripts")
    with started(*command) as one:
        wait_for_stalled(tmp_path, 1)
        with (
            started(*command) as patient,
            started(*command) as stopped,
            started(*command, "--timeout", 0.5) as hasty,
        ):
            wait_for_waiting(patient)
            wait_for_waiting(stopped)
            stopped.send_signal(signal.SIGINT)
            assert finished(stopped).code == 130
            assert "Another run is still writing" in finished(hasty).out
            (tmp_path / "go").touch()
            assert "rendered 2 of 2 frames" in finished(one).out
            assert "shot.blend: up to date" in finished(patient).out


def test_two_runs_that_both_bake_again_leave_a_whole_file_and_a_true_receipt(bpy, ease, tmp_path):
    stalling_shot(bpy, tmp_path, "save_post")
    assert ease("run", write_recipe(tmp_path, rules=CUBIC)).code == 0
    command = ("run", write_recipe(tmp_path), "--allow-scripts")
    with started(*command) as one, started(*command) as other:
        wait_for_stalled(tmp_path, 1)
        (tmp_path / "go").touch()
        assert (finished(one).code, finished(other).code) == (0, 0)
    assert_plays(bpy, tmp_path / "eased" / "shot.blend", logistic)
    assert ": up to date" in ease(*command).out
    assert not any(tmp_path.rglob("*.part"))


def test_farm_tasks_on_different_frames_render_together(bpy, ease, tmp_path):
    stalling_shot(bpy, tmp_path, "render_pre")
    recipe = write_recipe(tmp_path, "[render]\nframes = [1, 4]")
    assert ease("run", recipe, "--openjd", tmp_path).code == 0
    task = ("task", tmp_path / "plan.json", 1, "--allow-scripts")
    assert ease(*task).code == 0
    with started(*task, "--frames=1:2:1") as one, started(*task, "--frames=3:4:1") as other:
        wait_for_stalled(tmp_path, 2)
        (tmp_path / "go").touch()
        assert (finished(one).code, finished(other).code) == (0, 0)
    assert ": up to date" in ease("run", recipe, "--allow-scripts").out


def test_a_file_that_appears_during_the_render_is_kept(bpy, tmp_path):
    stalling_shot(bpy, tmp_path, "render_pre")
    recipe = write_recipe(tmp_path, "[render]\nframes = [1, 1]")
    frame = tmp_path / "eased" / "shot" / "0001.png"
    with started("run", recipe, "--allow-scripts") as run:
        wait_for_stalled(tmp_path, 1)
        Image.new("RGB", (2, 2)).save(frame)
        (tmp_path / "go").touch()
        assert "0001.png exists and no recipe wrote it" in finished(run).out
    with Image.open(frame) as image:
        assert image.size == (2, 2)
