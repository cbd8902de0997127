"""Each earlier release, taken from git history, runs in a folder; then this one runs there."""

import json
import shutil
import sys
from functools import partial

import pytest
from commands import (
    EASE,
    ENVIRONMENT,
    ROOT,
    assert_plays,
    execute,
    listing,
    logistic,
    progress_seen,
    write_recipe,
)
from staging import file_output, open_file, save, staged_shot

pytestmark = pytest.mark.once

RELEASES = {"0.1": "ce53654", "0.2": "2634f28"}
TWO_FRAMES = "[render]\nframes = [3, 4]"


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    for name, commit in RELEASES.items():
        archive = folder / f"{name}.zip"
        if (
            not shutil.which("git")
            or execute("git", "archive", "-o", archive, commit, cwd=ROOT).code
        ):
            pytest.skip(f"needs git, and the commit {commit} in this checkout's history")
        shutil.unpack_archive(archive, folder / name)
    return folder


def run_from(source, *words):
    result = execute(*EASE, *words, env=ENVIRONMENT | {"PYTHONPATH": str(source)}, cwd=source)
    assert result.code == 0, result


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def earlier(sources, release):
    return partial(run_from, sources / release)


@pytest.fixture(scope="module")
def first_run(earlier, tmp_path_factory):
    folder = staged_shot(pytest.importorskip("bpy"), tmp_path_factory.mktemp("project")).parent
    earlier("run", write_recipe(folder, TWO_FRAMES))
    return folder


@pytest.fixture
def project(first_run, tmp_path):
    """A folder in which the earlier release has run recipe.toml on shot.blend."""
    return shutil.copytree(first_run, tmp_path / "project")


def done(result):
    assert result.code == 0, result
    (job,) = result.json["jobs"]
    return job["baked"], job["rendered"], job["reasons"]


def test_frames_are_kept_though_the_bake_is_redone(bpy, ease, release, project):
    recipe, shot = project / "recipe.toml", project / "shot.blend"
    frames = listing(shot.parent / "eased/shot")
    for flags in (["--dry-run"], []):
        result = ease("run", recipe, "--json", *flags)
        assert done(result) == (True, [], [f"the bake was made by Ease {release}"])
    assert listing(shot.parent / "eased/shot") == frames
    assert_plays(bpy, shot.parent / "eased/shot.blend")
    assert done(ease("run", recipe, "--json")) == (False, [], [])
    (shot.parent / "eased/shot.blend").unlink()
    assert done(ease("run", recipe, "--json"))[:2] == (True, [])


def test_frames_are_redone_if_the_shot_has_changed_too(bpy, ease, project):
    recipe, shot = project / "recipe.toml", project / "shot.blend"
    open_file(bpy, shot)
    bpy.data.objects["Ball"].scale.z = 2
    save(bpy, shot)
    baked, rendered, reasons = done(ease("run", recipe, "--json", "--dry-run"))
    assert (baked, rendered, reasons[0]) == (True, [3, 4], "the shot or the rules changed")


def test_frames_are_redone_if_the_earlier_release_baked_another_move(ease, sources, shot, tmp_path):
    faulty = shutil.copytree(sources / "0.2", tmp_path / "faulty")
    with (faulty / "ease_addon/cli/worker/animation.py").open("a") as file:
        file.write("\n_arguments = lambda options: options | {'easing': 'linear'}\n")
    recipe, frame = write_recipe(shot.parent, TWO_FRAMES), shot.parent / "eased/shot/0003.png"
    run_from(faulty, "run", recipe)
    assert progress_seen(frame) == pytest.approx(2 / 8, abs=0.005)
    assert "the frames show a different bake" in ease("run", recipe).out
    assert progress_seen(frame) == pytest.approx(logistic(2 / 8), abs=0.005)


def test_a_later_release_keeps_the_frames_of_this_one(shot, ease, tmp_path):
    later = tmp_path / "later"
    shutil.copytree(ROOT / "ease_addon", later / "ease_addon")
    (later / "blender_manifest.toml").write_text('version = "99.0.0"')
    recipe = write_recipe(shot.parent, TWO_FRAMES)
    assert ease("run", recipe).code == 0
    frames = listing(shot.parent / "eased/shot")
    run_from(later, "run", recipe)
    assert listing(shot.parent / "eased/shot") == frames
    run_from(later, "run", recipe, "--openjd", tmp_path)
    assert "written by Ease 99.0.0" in ease("task", tmp_path / "plan.json", 1).refusal()


def test_a_farm_job_is_finished_and_then_written_again(ease, earlier, shot):
    recipe, plan = write_recipe(shot.parent, TWO_FRAMES), shot.parent / "job/plan.json"
    command = ("run", recipe, "--openjd", plan.parent)
    earlier(*command)
    earlier("task", plan, 1)
    earlier("task", plan, 1, "--frames=3:3:1")
    assert done(ease("task", plan, 1, "--frames=3:4:1", "--json")) == (False, [4], [])

    other = shutil.copy(recipe, recipe.with_name("other.toml"))
    assert "another folder" in ease("run", other, *command[2:]).refusal()
    assert (ease(*command).code, ease(*command).code) == (0, 0)
    assert execute(sys.executable, "-m", "openjd", "run", plan.with_name("template.json")).code == 0
    assert done(ease("run", recipe, "--json")) == (False, [], [])


def test_a_template_of_someone_elses_beside_an_old_plan_is_kept(ease, sources, shot):
    command = ("run", write_recipe(shot.parent), "--openjd", shot.parent)
    run_from(sources / "0.1", *command)
    shot.with_name("template.json").write_text(json.dumps({"name": "Mine"}))
    assert "template.json exists and no recipe wrote it" in ease(*command).refusal()


def test_two_recipes_go_on_sharing_a_bake(bpy, ease, sources, shot):
    recipes = []
    for name in ("draft", "final"):
        recipe = write_recipe(shot.parent, f'{TWO_FRAMES}\noutput = "{name}/{{frame}}"')
        recipes.append(recipe.rename(recipe.with_stem(name)))
        run_from(sources / "0.1", "run", recipes[-1])
    draft, final = (partial(ease, "run", recipe, "--json") for recipe in recipes)
    assert [done(run())[:2] for run in (final, draft)] == [(True, []), (False, [])]
    bpy.data.objects["Ball"].scale.z = 2
    save(bpy, shot)
    assert [done(run())[:2] for run in (draft, final)] == [(True, [3, 4]), (False, [3, 4])]


def test_passes_where_the_first_release_wrote_them_are_warned_of(bpy, ease, sources, shot):
    file_output(bpy, "Depth", "//comp/", "z")
    file_output(bpy, "Mist", shot.parent / "absolute", "z")
    save(bpy, shot)
    recipe = write_recipe(shot.parent, TWO_FRAMES)
    run_from(sources / "0.1", "run", recipe)
    old = list(shot.parent.rglob("z000?.png"))
    for flags in (["--dry-run"], [], []):
        warnings = ease("run", recipe, *flags).err
        assert "Old passes such as eased/comp/z000" in warnings
        assert "Old passes such as absolute/z000" in warnings
    assert (shot.parent / "eased/shot/passes/Depth/z0004.png").exists()
    for path in old:
        path.unlink()
    assert "warning" not in ease("run", recipe).err


def test_passes_of_the_last_release_are_kept_and_a_new_name_is_warned_of(bpy, ease, sources, shot):
    file_output(bpy, "Depth", "//comp/", "v2")
    save(bpy, shot)
    recipe, folder = write_recipe(shot.parent, TWO_FRAMES), shot.parent / "eased/shot"
    run_from(sources / "0.2", "run", recipe)
    assert done(ease("run", recipe, "--json"))[:2] == (True, [])
    (folder / "0004.png").unlink()
    assert "Earlier passes such as eased/shot/passes/Depth/v2_000" in ease("run", recipe).err
    for path in folder.glob("passes/Depth/v2_*"):
        path.unlink()
    (job,) = ease("run", recipe, "--json").json["jobs"]
    assert (job["rendered"], job["warnings"]) == ([3], [])
    assert {path.name for path in folder.glob("passes/Depth/v*")} == {"v20003.png", "v20004.png"}
