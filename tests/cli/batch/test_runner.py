import os
import shutil
import signal
import subprocess

import pytest
from commands import (
    EASE,
    ENVIRONMENT,
    assert_plays,
    execute,
    listing,
    started,
    wait_until,
    write_recipe,
)
from PIL import Image
from staging import embed_script, open_file, save, stage

from ease_addon import api
from ease_addon.cli.batch import receipts

pytestmark = pytest.mark.once

THREE_FRAMES = "[render]\nframes = [1, 3]"


def work(result):
    assert result.code == 0, result
    (job,) = result.json["jobs"]
    return job["baked"], job["rendered"]


def test_a_later_run_does_only_what_is_missing_or_out_of_date(bpy, ease, tmp_path):
    folder = tmp_path / "project"
    folder.mkdir()
    Image.new("RGB", (2, 2)).save(folder / "wood.png")
    texture = stage(bpy).active_material.node_tree.nodes.new("ShaderNodeTexImage")
    save(bpy, folder / "shot.blend")
    texture.image = bpy.data.images.load("//wood.png")
    save(bpy, folder / "shot.blend")

    reasons = []

    def run(render=THREE_FRAMES, *flags, **recipe):
        recipe = write_recipe(folder, render, shots='"**/*.blend"', **recipe)
        result = ease("run", recipe, "--json", *flags)
        reasons.append(result.json["jobs"][0]["reasons"])
        return work(result)

    assert run() == (True, [1, 2, 3])
    folder = folder.rename(tmp_path / "moved")
    (folder / "shot.blend").touch()
    assert run() == (False, [])
    frames = folder / "eased" / "shot"
    (frames / "0001.png").unlink()
    (frames / "0003.png").unlink()
    assert run("[render]\nframes = [1, 4]") == (False, [1, 3, 4])

    (frames / "0002.png").unlink()
    assert run(THREE_FRAMES, "--dry-run") == (False, [2])
    assert run(f"{THREE_FRAMES}\nsamples = 2", "--dry-run") == (False, [1, 2, 3])
    everything = (True, [1, 2, 3])
    assert run(THREE_FRAMES, "--dry-run", "--force") == everything
    assert run(THREE_FRAMES, "--dry-run", rules='[[rules]]\neasing = "ease"') == everything
    shutil.move(folder / "eased" / "shot.blend", tmp_path)
    assert run() == (True, [2])
    Image.new("RGB", (3, 3)).save(folder / "wood.png")
    assert run() == everything
    save(bpy, folder / "shot.blend", compress=True)
    assert run(THREE_FRAMES, "--dry-run") == everything
    frame, bake = "a frame is missing or unfinished", "the frames show a different bake"
    assert reasons == [
        [],
        [],
        [frame],
        [frame],
        ["the render settings changed"],
        ["--force was given"],
        ["the rules changed", bake],
        ["the baked file is missing or unfinished", frame],
        ["wood.png changed", bake],
        ["the shot changed", bake],
    ]


def test_a_dry_run_shows_the_work_and_writes_nothing(ease, shot):
    recipe = write_recipe(shot.parent, "[render]")
    before = set(shot.parent.rglob("*"))
    lines = ease("run", recipe, "--dry-run").out.splitlines()
    assert lines[0] == (
        "shot.blend: would bake 1 segment into eased/shot.blend, would render 9 of 9 frames"
    )
    assert lines[1].startswith("  rule 1: 1 segment, ")
    assert set(shot.parent.rglob("*")) == before


def test_later_rules_win_and_one_that_matches_nothing_is_reported_every_time(bpy, ease, tmp_path):
    stage(bpy)
    bpy.ops.object.armature_add()
    bone = bpy.context.object.pose.bones[0]
    bone.name = 'arm "L"[0].x'
    for frame in (1, 9, 17):
        bone.location.x = frame
        bone.keyframe_insert("location", index=0, frame=frame)
    save(bpy, tmp_path / "shot.blend")
    rules = """rules = [
        { easing = "logistic(2)" },
        { object = ["Ball", "Bat"], easing = "logistic(5)" },
        { bone = 'arm "L"[0].x', data_path = "location", frames = [9, 17], easing = "logistic(9)" },
        { object = "Ball", data_path = "scale", easing = "ease" },
    ]"""
    recipe = write_recipe(tmp_path, rules=rules)
    for _first_and_up_to_date in range(2):
        result = ease("run", recipe)
        assert result.code == 3
        assert "UNMATCHED rule 4 matches nothing in any shot" in result.out
        assert "rule 2: There is no object named 'Bat'" in result.err
    assert_plays(bpy, tmp_path / "eased" / "shot.blend")
    open_file(bpy, tmp_path / "eased" / "shot.blend")
    (channel,) = api.inspect(bpy.data.objects["Armature"]).channels
    assert [segment.easing for segment in channel.segments] == ["logistic(2)", "logistic(9)"]


def test_bad_and_crashing_shots_do_not_stop_the_rest(bpy, ease, shot):
    embed_script(bpy, "import os; os.kill(os.getpid(), 9)")
    save(bpy, shot.with_name("crash.blend"))
    shot.with_name("junk.blend").write_text("junk")
    recipe = write_recipe(shot.parent, shots='["gone.blend", "*.blend"]')
    result = ease("run", recipe, "--allow-scripts", "--jobs", 2)
    done, gone, crash, junk, totals = result.out.splitlines()
    assert (result.code, totals) == (1, "4 jobs: 1 done, 0 up to date, 3 failed")
    assert done == "shot.blend: baked 1 segment into eased/shot.blend"
    assert gone.startswith("FAILED gone.blend: ")
    assert crash.startswith("FAILED crash.blend: Blender crashed")
    assert junk.endswith("is not a .blend file")
    assert "\r" not in result.err
    assert_plays(bpy, shot.parent / "eased" / "shot.blend")


def test_a_hanging_shot_is_stopped_and_the_next_one_runs(bpy, ease, shot):
    recipe = write_recipe(shot.parent, shots='["hang.blend", "shot.blend"]')
    assert ease("run", recipe, "--allow-scripts").code == 1  # So the short limit binds no bake.
    embed_script(bpy, "import time; time.sleep(100)")
    save(bpy, shot.with_name("hang.blend"))
    hang, sound = ease("run", recipe, "--allow-scripts", "--timeout", 3, "--json").json["jobs"]
    assert "no progress for 3 s" in hang["error"]
    assert sound["status"] == "up to date"


@pytest.mark.parametrize(("sign", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_killed_run_leaves_only_whole_files_and_no_blender(bpy, tmp_path, sign, code):
    fcntl = pytest.importorskip("fcntl")
    stage(bpy)
    lock = tmp_path / "lock"
    # Blender holds the lock while it lives, and stalls once it has written its temporary file.
    embed_script(
        bpy,
        f"import bpy, fcntl, time\nbpy.held = open({str(lock)!r}, 'w')\n"
        "fcntl.flock(bpy.held, fcntl.LOCK_EX)\n"
        "bpy.app.handlers.save_post.append(lambda *_: time.sleep(200))",
    )
    shot = save(bpy, tmp_path / "shot.blend")
    before = shot.read_bytes()
    command = ("run", write_recipe(tmp_path))
    env = ENVIRONMENT | {"TMPDIR": str(tmp_path)}
    with started(*command, "--allow-scripts", env=env) as process:
        wait_until(lambda: any(tmp_path.glob("eased/*.part")))
        process.send_signal(sign)
        assert process.wait(60) == code

    def blender_has_ended():
        with lock.open() as file:
            try:
                return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB) is None
            except BlockingIOError:
                return False

    wait_until(blender_has_ended)
    assert shot.read_bytes() == before
    assert not any(tmp_path.glob("eased/*.blend"))
    if sign == signal.SIGKILL:
        assert execute(*EASE, *command).code == 0
    assert not any(path.suffix == ".part" for path in listing(tmp_path))


def test_a_terminal_gets_a_progress_bar(shot):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    command = [*EASE, "run", write_recipe(shot.parent)]
    subprocess.run(command, env=ENVIRONMENT | {"TERM": "xterm"}, stderr=terminal, timeout=120)
    shown = os.read(screen, 4096).decode()
    for descriptor in (screen, terminal):
        os.close(descriptor)
    assert "\r[------------------------]   0% 0/1 shot.blend: baking" in shown
    assert "\r[########################] 100% 1/1" in shown
    assert "\n" not in shown


def test_a_misspelt_name_leaves_earlier_outputs_untouched(ease, shot):
    def run(*names, flags=()):
        rules = "".join(f'[[rules]]\nobject = "{name}"\neasing = "ease"\n' for name in names)
        recipe = write_recipe(shot.parent, "[render]\nframes = [1, 1]", rules=rules)
        return ease("run", recipe, *flags)

    assert run("Bal").code == 3
    assert not any(shot.parent.glob("eased/*.blend*"))
    assert run("Ball").code == 0
    before = listing(shot.parent / "eased")
    for result in run("Bal"), run("Bal", flags=["--force"]), run("Ball", "Bal"):
        assert (result.code, "held back" in result.out) == (3, True)
    assert "held back" in run("Bal", flags=["--dry-run"]).out
    assert listing(shot.parent / "eased") == before


def test_some_shots_can_be_chosen_and_a_rule_for_the_others_is_no_fault(bpy, ease, tmp_path):
    for name, thing in (("a", "Ball"), ("b", "Bat"), ("c", "Ball")):
        stage(bpy, thing)
        save(bpy, tmp_path / f"{name}.blend")
    rules = 'rules = [{ object = "Ball", easing = "ease" }, { object = "Bat", easing = "ease" }]'
    recipe = write_recipe(tmp_path, rules=rules)
    assert ease("run", recipe, "--shot", "a", "--shot", "c.blend").code == 0
    assert sorted(path.stem for path in tmp_path.glob("eased/*.blend")) == ["a", "c"]


def test_a_shot_is_hashed_once_for_all_its_variants(ease, shot, monkeypatch):
    hashed, digest = [], receipts.digest
    monkeypatch.setattr(receipts, "digest", lambda path: hashed.append(path) or digest(path))
    recipe = write_recipe(shot.parent, "[variants.a]\n[variants.b]")
    assert ease("run", recipe).code == 0
    assert hashed.count(shot) == 1


@pytest.mark.parametrize(("step", "frames"), [("", [2, 5, 8]), ("step = 4", [2, 6])])
def test_the_scenes_frame_step_stays_unless_the_recipe_has_one(bpy, ease, shot, step, frames):
    bpy.context.scene.frame_step = 3
    save(bpy, shot)
    recipe = write_recipe(shot.parent, f"[render]\nframes = [2, 9]\n{step}")
    assert work(ease("run", recipe, "--json", "--dry-run")) == (True, frames)


def test_a_dry_run_fails_what_cannot_be_written(ease, shot):
    blocked = 'output = "recipe.toml/{shot}.blend"\n[[rules]]\neasing = "ease"'
    assert "not a folder" in ease("run", write_recipe(shot.parent, rules=blocked), "--dry-run").out
