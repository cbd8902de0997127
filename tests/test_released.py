"""The two promises to users of an earlier release: its files open whole, and its names work."""

import dataclasses
import importlib
import inspect
import json
import re
import shutil
import tomllib

import numpy as np
import pytest
from commands import in_process
from conftest import SHARED
from curve_kit import (
    added_keys,
    curves,
    logistic5,
    miss,
    play,
    reload,
    snapshot,
    subframes,
    users_keys,
)

RELEASES = sorted(folder.name for folder in SHARED.glob("released/*"))


@pytest.fixture(params=RELEASES or ["none"])
def release(shared, request):
    return shared / "released" / request.param


@pytest.fixture(params=[(4, 2), (5, 2)], ids=str)
def stored(bpy, release, request):
    """Opens a file that the release baked, and gives what it then said of it."""
    if bpy.app.version < request.param:
        pytest.skip("this Blender is older than the file")
    name = "baked-{}.{}".format(*request.param)
    bpy.ops.wm.open_mainfile(filepath=str(release / f"{name}.blend"))
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture
def api(bpy):
    return importlib.import_module("ease_addon.api")


def by_name(bpy):
    things = [thing for thing in bpy.data.objects if thing.animation_data]
    return {f"{t.name}/{c.data_path}/{c.array_index}": c for t in things for c in curves(t)}


def eases(bpy, api, stored):
    """With the fields that the release had."""
    width = len(stored["eases"]["Edited/location/0"][0])
    return {
        f"{channel.owner}/{channel.data_path}/{channel.index}": [
            list(dataclasses.astuple(s)[:width]) for s in channel.segments
        ]
        for channel in api.inspect(bpy.data.objects).channels
    }


def test_its_bakes_are_listed_with_their_eases(bpy, api, stored):
    assert eases(bpy, api, stored) == stored["eases"]


def test_a_refresh_keeps_its_motion_and_follows_an_edit_made_since(bpy, api, stored, tmp_path):
    def motion():
        played = {name: play(curve, subframes(990, 1090)) for name, curve in by_name(bpy).items()}
        turn = [name for name in played if "quaternion" in name]
        length = np.linalg.norm([played[name] for name in turn], axis=0)
        return played | {name: played[name] / length for name in turn}

    before = motion()
    assert not api.refresh(bpy.data.objects).skipped
    reload(bpy, tmp_path)
    assert eases(bpy, api, stored) == stored["eases"]
    now, after = by_name(bpy), motion()
    for name in stored["unbaked"]:
        tolerance = stored["eases"][name][0][4]  # Each of the two fits may be off by this share.
        assert after[name] == pytest.approx(before[name], abs=2 * 3 * tolerance), name

    def smoothstep4(x):
        return x**5 * np.polyval([70, -315, 540, -420, 126], x)

    edited, keys = now["Edited/location/0"], users_keys(now["Edited/location/0"])
    assert abs(after["Edited/location/0"] - before["Edited/location/0"]).max() > 0.01
    assert max(miss(edited, smoothstep4, *keys[at : at + 2]) for at in range(3)) <= 1e-4
    assert miss(now["Logistic/location/0"], logistic5, (1001, 0), (1025, 2)) <= 1e-4


@pytest.mark.parametrize("first", ["nothing", "refresh", "bake one", "bake all"])
def test_removing_its_bakes_gives_back_the_original_keys(bpy, api, stored, first, tmp_path):
    if first == "refresh":
        api.refresh(bpy.data.objects)
    elif first != "nothing":
        api.bake(bpy.data.objects, "back-out", frames=(1025, 1061) if first == "bake one" else None)
    reload(bpy, tmp_path)
    api.unbake(bpy.data.objects)
    now = by_name(bpy)
    for name, wanted in stored["unbaked"].items():
        keys = [[*row[0], *row[1], *row[2], *row[3:7]] for row in snapshot(now[name])]
        for key, was in zip(keys, wanted, strict=True):
            rounded = [
                *key[:2],
                *(round(n, 3) for n in key[2:6]),
                *key[6:],
            ]  # As 0.2 listed handles.
            assert was in (key, rounded), name
    assert not any(added_keys(curve) for curve in now.values())
    assert not any(action.keys() for action in bpy.data.actions)


@pytest.fixture
def registered(bpy, tmp_path, monkeypatch):
    import ease_addon

    monkeypatch.setenv("BLENDER_USER_CONFIG", str(tmp_path))
    ease_addon.register()
    yield
    ease_addon.unregister()


def test_its_presets_load_with_their_curves(bpy, registered, release):
    path = release / "presets.json"
    assert bpy.ops.ease.presets_import(filepath=str(path)) == {"FINISHED"}
    for preset in json.loads(path.read_text(encoding="utf-8"))["presets"]:
        bpy.ops.ease.preset_use(name=preset["name"])
        assert bpy.context.window_manager.ease.text == preset["easing"]


@pytest.mark.once
def test_its_recipe_is_planned(bpy, release, tmp_path, capfd):
    for name in ("recipe.toml", "baked-4.2.blend"):
        shutil.copyfile(release / name, tmp_path / name)
    result = in_process(capfd, "run", tmp_path / "recipe.toml", "--dry-run")
    assert result.code == 0, result
    for variant in tomllib.loads((release / "recipe.toml").read_text())["variants"]:
        assert variant in result.out


def surface(release, start):
    lines = (release / "surface.txt").read_text(encoding="utf-8").splitlines()
    found = [line.removeprefix(start) for line in lines if line.startswith(start)]
    assert found
    return found


def test_its_commands_have_their_options(release, capfd):
    helps = {}
    for command, option in map(str.split, surface(release, "ease ")):
        helps[command] = helps.get(command) or in_process(capfd, command, "--help").out
        assert re.search(rf"{option}(?![\w-])", helps[command]), (command, option)


def test_its_operators_have_their_properties(bpy, registered, release):
    for line in surface(release, "ops."):
        name, _, wanted = line.partition(".")
        properties = getattr(bpy.ops.ease, name).get_rna_type().properties
        assert not wanted or wanted in properties, line


def test_its_python_names_keep_their_places_and_defaults(bpy, release):
    pattern = r"(\w+)\.(\w+)(?:\.(\w+)|\((\d+|\*):(\w+)(?:=(.*))?\))?"
    for line in surface(release, "ease_addon."):
        module, name, member, place, parameter, default = re.fullmatch(pattern, line).groups()
        module = importlib.import_module(f"ease_addon.{module}")
        assert name in module.__all__, line
        thing = getattr(module, name)
        if member:
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            assert hasattr(thing, member) or member in [field.name for field in fields], line
        if parameter:
            parameters = inspect.signature(thing).parameters
            assert parameter in parameters, line
            assert place == "*" or list(parameters).index(parameter) == int(place), line
            assert default in (None, repr(parameters[parameter].default)), line
