import shutil
import sys

import pytest
from commands import assert_plays, execute, listing, write_recipe
from PIL import Image
from staging import open_file, save, stage

pytestmark = pytest.mark.once

OTHER_RULES = '[[rules]]\neasing = "cubic-in"'
INTO_PLATES = '[render]\nframes = [1, 3]\noutput = "plates/{frame}"'


def refused(ease, recipe, *flags):
    """The failure, which a dry run gives too, and which leaves every file as it was."""
    before = listing(recipe.parent)
    dry, real = (ease("run", recipe, "--json", *flags, *more) for more in (["--dry-run"], []))
    assert (dry.code, real.code) == (1, 1), real
    errors = [job["error"] for job in real.json["jobs"]]
    assert [job["error"] for job in dry.json["jobs"]] == errors
    assert {path: path.read_bytes() for path in before} == before
    assert not any(recipe.parent.rglob("*.part"))
    return next(filter(None, errors))


def plates(folder, *numbers):
    (folder / "plates").mkdir()
    for number in numbers:
        Image.new("RGB", (2, 2)).save(folder / "plates" / f"{number:04d}.png")
    return folder / "plates"


def test_a_blend_that_no_recipe_wrote_is_replaced_only_by_force(ease, shot):
    library = shot.parent / "eased" / "shot.blend"
    library.parent.mkdir()
    library.write_bytes(b"someone's work")
    recipe = write_recipe(shot.parent)
    assert "no recipe wrote it" in refused(ease, recipe)
    assert ease("run", recipe, "--force").code == 0
    library.chmod(0o444)
    assert "read-only" in ease("run", recipe, "--force").out


def test_numbered_images_in_the_way_fail_the_job_before_it_renders(ease, shot):
    folder = plates(shot.parent, 3)
    assert str(folder / "0003.png") in refused(ease, write_recipe(shot.parent, INTO_PLATES))
    assert [path.name for path in folder.iterdir()] == ["0003.png"]


def test_another_recipes_output_is_refused_by_its_name(ease, shot):
    first = write_recipe(shot.parent).rename(shot.with_name("first.toml"))
    assert ease("run", first).code == 0
    assert "another recipe, first.toml" in refused(
        ease, write_recipe(shot.parent, rules=OTHER_RULES)
    )


def test_the_same_rules_on_another_shot_do_not_share_its_output(bpy, ease, shot):
    first = write_recipe(shot.parent).rename(shot.with_name("first.toml"))
    assert ease("run", first).code == 0
    bpy.data.objects["Ball"].scale.z = 2
    save(bpy, shot.parent / "other" / "shot.blend")
    recipe = write_recipe(shot.parent, shots='"other/shot.blend"')
    assert "another recipe, first.toml" in refused(ease, recipe)


def test_recipes_of_one_name_that_link_to_one_folder_are_told_apart(ease, shot, tmp_path):
    (tmp_path / "all").mkdir()
    for name in "ab":
        rules = OTHER_RULES.replace("-in", "-in" if name == "a" else "-out")
        (tmp_path / name).mkdir()
        (tmp_path / name / "eased").symlink_to(tmp_path / "all")
        write_recipe(tmp_path / name, shots='"../shot.blend"', rules=rules)
    assert ease("run", tmp_path / "a" / "recipe.toml").code == 0
    assert "another recipe, ../a/recipe.toml" in ease("run", tmp_path / "b" / "recipe.toml").out
    moved = (tmp_path / "a").rename(tmp_path / "moved")
    assert ": up to date" in ease("run", moved / "recipe.toml").out


def test_a_renamed_recipe_redoes_nothing_and_is_told_the_mend_once_it_changes(ease, shot):
    old = write_recipe(shot.parent, "[render]\nframes = [1, 1]", shots='"**/*.blend"')
    assert ease("run", old).code == 0
    new = old.rename(old.with_name("new.toml"))
    assert ease("run", new).out.startswith("shot.blend: up to date\n1 job")
    new.write_text(new.read_text().replace("logistic(5)", "ease"))
    mend = refused(ease, new).split("`")[1]
    new.write_text(f"{mend}\n{new.read_text()}")
    assert "rendered 1 of 1 frame" in ease("run", new).out


def test_an_artists_changes_to_a_baked_file_or_a_frame_are_kept(bpy, ease, shot):
    recipe = write_recipe(shot.parent, "[render]\nframes = [1, 1]")
    assert ease("run", recipe).code == 0
    Image.new("RGB", (2, 2)).save(shot.parent / "eased" / "shot" / "0001.png")
    assert "0001.png was changed" in refused(ease, recipe)
    baked = shot.parent / "eased" / "shot.blend"
    open_file(bpy, baked)
    bpy.data.objects["Ball"].scale.z = 2
    save(bpy, baked)
    message = refused(ease, recipe)
    assert "shot.blend was changed" in message
    assert "--force" in message
    assert ease("run", recipe, "--force").code == 0
    open_file(bpy, baked)
    assert bpy.data.objects["Ball"].scale.z == 1


@pytest.mark.parametrize("flags", [[], ["--shot", "shot"]])
def test_force_never_replaces_a_later_image_of_a_sequence_that_another_shot_reads(
    bpy, ease, shot, flags
):
    folder = plates(shot.parent, 0, 2).rename(shot.parent / "shot")
    image = bpy.data.images.load(str(folder / "0000.png"))
    image.source, image.use_fake_user = "SEQUENCE", True
    save(bpy, shot.with_name("z.blend"))
    recipe = write_recipe(shot.parent, INTO_PLATES.replace("plates", "{shot}"))
    assert "0002.png is a file that z.blend reads" in refused(ease, recipe, "--force", *flags)


def test_force_never_replaces_a_library_of_a_later_shot(bpy, ease, shot):
    library = save(bpy, shot.parent / "eased" / "shot.blend")
    stage(bpy)
    with bpy.data.libraries.load(str(library), link=True) as (_, linked):
        linked.objects = ["Ball"]
    bpy.context.scene.collection.objects.link(linked.objects[0])
    save(bpy, shot.with_name("z.blend"))
    assert "a file that z.blend reads" in refused(ease, write_recipe(shot.parent), "--force")


KILLED_AT_A_RENAME = """
import os, sys
from ease_addon.cli import main
left = int(sys.argv.pop(1))
def count(event, arguments):
    global left
    if event == "os.rename" and not (left := left - 1):
        os.kill(os.getpid(), 9)
sys.addaudithook(count)
sys.exit(main())
"""


def test_a_run_killed_before_any_of_its_renames_resumes_without_force(bpy, ease, tmp_path):
    """They are those of the receipt and the file, for the bake and then for the frame."""
    stage(bpy)
    first, render = save(bpy, tmp_path / "first/shot.blend").parent, "[render]\nframes = [3, 3]"
    assert ease("run", write_recipe(first, render, rules=OTHER_RULES)).code == 0
    for rename in (1, 2, 3, 4):
        folder = shutil.copytree(first, tmp_path / str(rename))
        recipe = write_recipe(folder, render)
        killed = execute(sys.executable, "-B", "-c", KILLED_AT_A_RENAME, rename, "run", recipe)
        assert killed.code == -9
        (job,) = ease("run", recipe, "--json").json["jobs"]
        assert (job["error"], job["baked"], job["rendered"]) == (None, rename <= 2, [3])
        assert_plays(bpy, folder / "eased" / "shot.blend")
        assert not any(folder.rglob("*.part"))
