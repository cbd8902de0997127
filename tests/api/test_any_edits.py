"""Any of Blender's edits in any order, on every kind of ease: what must hold after each.

`test_stateful.py` knows what each of a few edits should give. This knows less, of many more.
"""

import os
import random
from itertools import pairwise

import numpy as np
import pytest
from curve_kit import curves, empty, key, logistic5, miss, play

bpy = pytest.importorskip("bpy")
import editing  # noqa: E402

from ease_addon import api, channels  # noqa: E402
from ease_addon.core.record.marks import State  # noqa: E402
from ease_addon.core.record.outcomes import Command  # noqa: E402

pytestmark = pytest.mark.once

EXAMPLES = int(os.environ.get("EASE_TEST_EXAMPLES", 10))
FRAMES = (1, 30, 60, 97)
POSES = {
    "location": [(0, 0, 1), (1, 2, 1), (8, 3, 1), (6, 7, 1)],
    "rotation_quaternion": [(1, 0, 0, 0), (0.8, 0.6, 0, 0), (0.6, 0, 0.8, 0), (0.5, 0.5, 0.5, 0.5)],
}
BAKES = [
    ("location", {}),
    ("location", {"join": "both"}),
    ("location", {"across": "time"}),
    ("location", {"across": "distance"}),
    ("rotation_quaternion", {}),
]
graph, transform = bpy.ops.graph, bpy.ops.transform
EDITS = {
    "move": lambda pick: transform.translate(value=(pick([-35, -6, 0, 4, 33]), pick([0, 0.3]), 0)),
    "scale": lambda pick: transform.resize(value=(pick([0.5, 1, 1.6]), pick([1, 0.5, -1]), 1)),
    "mirror": lambda pick: graph.mirror(type="CFRA"),
    "snap": lambda pick: graph.snap(type="NEAREST_FRAME"),
    "delete": lambda pick: graph.delete(),
    "clean": lambda pick: graph.clean(threshold=0.02),
    "smooth": lambda pick: graph.smooth(),
    "handles": lambda pick: graph.handle_type(type=pick(["AUTO_CLAMPED", "VECTOR", "ALIGNED"])),
    "interpolate": lambda pick: graph.interpolation_type(type=pick(["CONSTANT", "BEZIER"])),
    "paste": lambda pick: (graph.copy(), graph.paste(offset="START", merge="MIX")),
    "loop": lambda pick: graph.extrapolation_type(type=pick(["MAKE_CYCLIC", "CLEAR_CYCLIC"])),
}


def poses(curve):
    return sorted(point.co.y for point in curve.keyframe_points if point.type != "GENERATED")


def keys_apart(curve):
    """Blender's own Mirror can put two keys on one frame."""
    return all(b.co.x - a.co.x >= 0.01 for a, b in pairwise(curve.keyframe_points))


def select(chance, all_curves):
    """All keys, one column or a box; in one curve or all; with added keys or without."""
    frames = sorted({point.co.x for curve in all_curves for point in curve.keyframe_points})
    first = chance.choice(frames)
    low, high = chance.choice([(-1e6, 1e6), (first, first), (first, first), (first, first + 45)])
    wanted = editing.between(low, high, own_only=chance.random() < 0.4)
    some = all_curves if chance.random() < 0.7 else [chance.choice(all_curves)]
    for curve in all_curves:
        curve.select = True
        for point in curve.keyframe_points:
            chosen = curve in some and wanted(point)
            point.select_control_point = point.select_left_handle = chosen
            point.select_right_handle = chosen


def edit(chance, thing):
    """Returns the edit's name, and what following is told of it."""
    name, frame = chance.choice([*EDITS, "move", "move", "key"]), chance.randrange(1, 110)
    bpy.context.scene.frame_set(frame)
    if name == "key":
        path = curves(thing)[0].data_path
        getattr(thing, path)[1] += chance.choice([0, 0.3])
        thing.keyframe_insert(path)
        return name, channels.Edit(Command.POSE, frame)
    select(chance, curves(thing))
    if any(p.select_control_point for curve in curves(thing) for p in curve.keyframe_points):
        with editing.editor():
            EDITS[name](chance.choice)
    return name, channels.Edit(Command.DELETE if name == "delete" else Command.OTHER, frame)


def assert_followed_or_left(thing, plain, story):
    session = channels.Session(channels.find(thing))
    found = session.segments()
    for at, ease in enumerate(found.eases):
        first, last = found.start[at], found.end[at]
        if ease and found.state[at] != State.LEFT and last[0] - first[0] > 2:
            assert found.state[at] == State.FITTED, story
            if plain and abs(first[1] - last[1]) > 0.01:
                curve = session.channels[found.channel[at]].curve
                assert miss(curve, logistic5, first, last, count=61) < 1e-3, story


@pytest.mark.parametrize("seed", range(EXAMPLES))
@pytest.mark.parametrize(("path", "options"), BAKES, ids=str)
def test_no_edit_costs_a_pose_makes_a_spike_or_is_followed_twice(bpy, path, options, seed):
    chance, thing, story = random.Random(f"{path}{options}{seed}"), empty(bpy), []
    thing.select_set(True)
    key(thing, path, dict(zip(FRAMES, POSES[path], strict=True)))
    api.bake(thing, "logistic(5)", **options)
    action = thing.animation_data.action
    for _ in range(6):
        name, told = edit(chance, thing)
        story.append(name)
        found = curves(thing)
        times = np.linspace(*action.frame_range, 200)
        if not any(map(poses, found)) or not all(map(keys_apart, found)):
            return
        made, before = np.array([play(c, times) for c in found]), list(map(poses, found))
        report = channels.follow([action], told)
        said = " ".join(report.warnings if report else ())

        for curve, had in zip(found, before, strict=True):
            if "snapping" not in said and not (name == "key" and "across" in options):
                assert set(had) <= set(poses(curve)), story
        now, room = np.array([play(c, times) for c in found]), np.ptp(made) + 0.1
        if "join" not in options:  # It swings as far as the speed beside it demands.
            assert made.min() - room / 2 <= now.min() <= now.max() <= made.max() + room / 2, story
        channels.follow([action])
        assert np.array([play(c, times) for c in found]) == pytest.approx(now, abs=1e-6), story
        if "interpolate" not in story:
            assert_followed_or_left(thing, plain=(path, options) == BAKES[0], story=story)

    api.refresh(thing)
    api.unbake(thing)
    assert not action.keys(), story
    assert all(map(keys_apart, curves(thing))), story
