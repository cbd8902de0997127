"""Whatever command of Blender's is run, each segment is followed or left, and Mute hides nothing.

The commands are listed from Blender's own operators, so a new one is tried too. See twins.py.
"""

import time

import pytest
from ui.window.harness import open_window

pytestmark = pytest.mark.once

# For each editor, some commands that have to change keys, or the trials would prove nothing.
EDITORS = {
    "FCURVES": "graph.decimate graph.clean graph.paste graph.breakdown transform.resize",
    "DOPESHEET": "action.keyframe_type action.duplicate_move action.delete transform.transform",
    "VIEW_3D": "anim.keyframe_insert pose.breakdown pose.propagate transform.rotate",
    "NLA_EDITOR": "nla.bake nla.apply_scale",
}
# A command that cannot be tried must be one of these. They need a file, a button, a keying set or
# some such, and most of them touch no key.
UNTRIED = (
    *("driver", "fmodifier", "_vse", "slot_", "selection_set", "sound_to_samples"),
    *(
        "anim.keyframe_delete",
        "anim.keyframe_insert_",
        "anim.merge_animation",
        "anim.replace_action",
    ),
    *("nla.transition_add", "pose.constraints_copy", "pose.paths_update"),
)


@pytest.fixture(scope="module")
def small_window(program, tmp_path_factory):
    """Drawing is most of a trial's time."""
    with open_window(program, tmp_path_factory.mktemp("twins"), 500, 360) as window:
        yield window


@pytest.mark.parametrize("editor", EDITORS)
def test_every_command_is_followed_or_left(small_window, editor):
    window = small_window
    window.run(f"from ui.window import twins; reset({editor!r})")
    if editor == "DOPESHEET":
        window.run("area().spaces.active.ui_mode = 'ACTION'")
    window.move(*window.get("region().x + region().width * 0.6, region().y + region().height / 3"))
    window.run("results = twins.start(area())")
    while not window.get("results.done"):
        time.sleep(0.5)

    faults = window.get("results.faults")
    assert not faults, "\n".join(faults)
    assert "/ease_addon/" not in window.errors()  # Some of Blender's own commands do raise.
    assert set(EDITORS[editor].split()) <= set(window.get("list(results.changed_keys)"))
    untried = window.get("sorted(results.could_not_run - results.ran)")
    if editor == "VIEW_3D":  # The rest of `anim` is for the editors of keys, and is tried there.
        untried = [name for name in untried if name.startswith("pose.")]
    assert [name for name in untried if not any(part in name for part in UNTRIED)] == []
    assert editor == "NLA_EDITOR" or window.get("results.outcomes['followed']") > 0
