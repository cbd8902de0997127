import sys

import numpy as np
import pytest
from commands import ROOT, execute, logistic
from PIL import Image
from staging import open_file


@pytest.mark.once
def test_the_demo_leaves_an_eased_scene_and_its_picture(bpy, tmp_path):
    result = execute(sys.executable, ROOT / "scripts/demo.py", "-o", tmp_path, "--width", 320)
    assert result.code == 0, result
    open_file(bpy, tmp_path / "demo.blend")
    scene, places = bpy.context.scene, []
    for frame in (1, 13, 37):
        scene.frame_set(frame)
        places.append(scene.objects["logistic(5)"].location.x)
    assert (places[1] - places[0]) / (places[2] - places[0]) == pytest.approx(
        logistic(1 / 3), abs=1e-4
    )

    with (
        Image.open(tmp_path / "demo.png") as made,
        Image.open(ROOT / "docs/images/demo.png") as shown,
    ):
        small = [
            np.asarray(image.convert("RGB").resize((64, 40)), float) for image in (made, shown)
        ]
    assert np.abs(small[0] - small[1]).max() < 30, "docs/images/demo.png is out of date"
