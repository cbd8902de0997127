"""A limit on file size makes writes fail part-way, as a full disk does."""

from functools import partial

import pytest
from commands import EASE, ENVIRONMENT, execute, listing, write_recipe
from staging import save, stage

resource = pytest.importorskip("resource")


def with_room(size, *words):
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (size, size))
    env = ENVIRONMENT | {"PYTHONDONTWRITEBYTECODE": "1"}  # Or that would be cut short too.
    return execute(*EASE, *words, env=env, preexec_fn=limit)


@pytest.mark.parametrize("compress", [False, True])
def test_a_blend_that_does_not_fit_leaves_the_input_and_no_output(bpy, tmp_path, compress):
    stage(bpy)
    shot = save(bpy, tmp_path / "shot.blend", compress)
    before = listing(tmp_path)
    room = shot.stat().st_size - 2000
    assert "Cannot write" in with_room(
        room, "bake", shot, "--in-place", "--easing", "ease"
    ).refusal(1)
    assert listing(tmp_path) == before


@pytest.mark.once
def test_a_frame_that_does_not_fit_gets_no_final_name(ease, shot):
    assert ease("run", write_recipe(shot.parent)).code == 0
    recipe = write_recipe(shot.parent, "[render]\nframes = [1, 1]\nsize = [400, 400]\nsamples = 1")
    result = with_room(4000, "run", recipe)
    assert result.code == 1
    assert "FAILED shot.blend: Cannot write" in result.out
    assert not any(shot.parent.glob("eased/shot/0001*"))
