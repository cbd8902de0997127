import json
import os

import pytest

from ease_addon.core import parse

GOOD = {
    "format": "ease-presets",
    "version": 1,
    "presets": [{"name": "Zoé", "easing": "back-out(3)"}],
}


@pytest.fixture
def library(panel, tmp_path):
    from ease_addon.ui.presets import library

    assert library.path().is_relative_to(tmp_path)
    return library


def own(library):
    return {preset.name: str(preset.easing) for preset in library.load().presets if preset.own}


def test_every_built_in_preset_differs_and_can_be_chosen_by_name_or_thumbnail(bpy, panel, library):
    presets = library.load().presets
    assert len({preset.easing for preset in presets}) == len(presets) > 20
    for number, preset in enumerate(presets, 1):
        panel.picture = str(number)
        assert parse(panel.text) == preset.easing
        panel.text = "logistic(77)"
        bpy.ops.ease.preset_use(name=preset.name)
        assert library.load().matching(panel.easing(), panel.join) == preset


def test_a_preset_is_kept_in_the_documented_format_and_can_be_removed(bpy, panel, library):
    panel.text = "back-out(3)"
    bpy.ops.ease.preset_add(name=" Zoé ")
    assert json.loads(library.path().read_bytes()) == GOOD
    bpy.ops.ease.preset_remove(name="Zoé")
    assert own(library) == {}


def test_a_name_in_use_is_numbered_and_nothing_is_replaced(bpy, panel, library, said):
    for panel.text, name in (
        ("ease", "A"),
        ("ease-in", "A"),
        ("quad-in", "Bounce"),
        ("ease-in", "A"),
    ):
        bpy.ops.ease.preset_add(name=name)
    assert list(own(library)) == ["A", "A.001", "Bounce.001"]
    assert said().endswith("'A.001'")


@pytest.mark.parametrize(
    ("operator", "given", "cause"),
    [
        ("preset_add", {"name": "  "}, "needs a name"),
        ("preset_add", {"name": "x" * 99}, "needs a name"),
        ("preset_use", {"name": "Nope"}, "no preset named 'Nope'"),
        ("preset_remove", {"name": "Bounce"}, "no preset named 'Bounce'"),
        ("presets_import", {"filepath": ""}, "Give the presets file a name"),
        ("presets_import", {"filepath": "absent.json"}, "no such file"),
        ("presets_export", {"filepath": "absent.json"}, "no presets of your own"),
    ],
)
def test_a_bad_request_is_one_line(bpy, library, operator, given, cause):
    with pytest.raises(RuntimeError, match=rf"^Error: [^\n]*{cause}[^\n]*\n$"):
        getattr(bpy.ops.ease, operator)(**given)
    assert not library.path().exists()


def test_presets_are_shared_as_a_file_and_importing_twice_adds_nothing(
    bpy, panel, library, tmp_path
):
    panel.text = "spring(0.3)"
    bpy.ops.ease.preset_add(name="Tail")
    bpy.ops.ease.presets_export(filepath=str(tmp_path / "team"))
    bpy.ops.ease.preset_remove(name="Tail")
    panel.text = "spring(0.6)"
    bpy.ops.ease.preset_add(name="Tail")
    for _ in range(2):
        bpy.ops.ease.presets_import(filepath=str(tmp_path / "team.json"))
    assert own(library) == {"Tail": "spring(0.6)", "Tail.001": "spring(0.3)"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_by_another_editor_reads_the_same(bpy, library, tmp_path, encoding):
    text = json.dumps(GOOD, indent=1, ensure_ascii=False).replace("\n", "\r\n")
    (tmp_path / "in.json").write_bytes(text.encode(encoding))
    bpy.ops.ease.presets_import(filepath=str(tmp_path / "in.json"))
    assert own(library) == {"Zoé": "back-out(3)"}


BAD = {
    "newer Ease": json.dumps(GOOD | {"version": 2}).encode(),
    "must be the number 1": json.dumps(GOOD | {"version": "1"}).encode(),
    "breaks at line 1": json.dumps(GOOD).encode()[:-9],
    "save it as UTF-8": json.dumps(GOOD, ensure_ascii=False).encode("cp1252"),
    "not a presets file": b"[" * 100_000,
    "preset 1: Unknown": json.dumps(GOOD).replace("back-out", "wiggle").encode(),
    "preset 1 needs": json.dumps(GOOD | {"presets": [{"name": 1}]}).encode(),
    "over 4 MiB": b" " * (4 * 2**20 + 1),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_damaged_or_newer_file_is_explained_and_never_overwritten(bpy, library, tmp_path, cause):
    other, good = tmp_path / "other.json", tmp_path / "good.json"
    other.write_bytes(BAD[cause])
    good.write_text(json.dumps(GOOD))
    bpy.ops.ease.preset_add(name="Mine")
    for operator in (bpy.ops.ease.presets_import, bpy.ops.ease.presets_export):
        with pytest.raises(RuntimeError, match=cause):
            operator(filepath=str(other))
    library.path().write_bytes(BAD[cause])
    for change in (
        lambda: bpy.ops.ease.preset_add(name="New"),
        lambda: bpy.ops.ease.preset_remove(name="Mine"),
        lambda: bpy.ops.ease.presets_import(filepath=str(good)),
    ):
        with pytest.raises(RuntimeError, match=cause):
            change()
    assert library.path().read_bytes() == other.read_bytes() == BAD[cause]
    assert cause in library.load().problem
    assert bpy.ops.ease.preset_use(name="Bounce") == {"FINISHED"}


def test_a_failed_write_leaves_the_old_file_and_no_other(bpy, panel, library, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    bpy.ops.ease.preset_add(name="Old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(RuntimeError, match="No space left"):
        bpy.ops.ease.preset_add(name="New")
    assert list(own(library)) == ["Old"]
    assert list(library.path().parent.iterdir()) == [library.path()]
