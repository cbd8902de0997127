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
TIMES = np.linspace(-100, 200, 301)
FRAMES = (1, 30, 60, 97)
POSES = {
    "location": [(0, 0, 1), (1, 2, 1), (8, 3, 1), (6, 7, 1)],
    "rotation_quaternion": [(1, 0, 0, 0), (0.8, 0.6, 0, 0), (0.6, 0, 0.8, 0), (0.5, 0.5, 0.5, 0.5)],
}
# The property, the number of objects, and the options.
BAKES = {
    "plain": ("location", 1, {}),
    "joined": ("location", 1, {"join": "both"}),
    "whole": ("location", 1, {"across": "time"}),
    "steady": ("location", 1, {"across": "distance"}),
    "rotation": ("rotation_quaternion", 1, {}),
    "staggered": ("location", 2, {"stagger": 0.3}),
    "led": ("location", 2, {"across": "distance", "lead": "the first"}),
}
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


def keys_apart(things):
    """Blender's own Mirror can put two keys on one frame."""
    pairs = (pair for curve in all_of(things) for pair in pairwise(curve.keyframe_points))
    return all(b.co.x - a.co.x >= 0.01 for a, b in pairs)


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


def edit(chance, things):
    """Returns the edit's name, and what following is told of it."""
    name, frame = chance.choice([*EDITS, "move", "move", "key"]), chance.randrange(1, 110)
    bpy.context.scene.frame_set(frame)
    if name == "key":
        thing = chance.choice(things)
        path = curves(thing)[0].data_path
        getattr(thing, path)[1] += chance.choice([0, 0.3])
        thing.keyframe_insert(path)
        return name, channels.Edit(Command.POSE, frame)
    found = all_of(things)
    select(chance, found)
    if any(point.select_control_point for curve in found for point in curve.keyframe_points):
        with editing.editor():
            EDITS[name](chance.choice)
    return name, channels.Edit(Command.DELETE if name == "delete" else Command.OTHER, frame)


def all_of(things):
    return [curve for thing in things for curve in curves(thing)]


def playback(things):
    return np.array([play(curve, TIMES) for curve in all_of(things)])


def assert_followed_or_left(things, kind, story):
    session = channels.Session(channels.find(things))
    found = session.segments()
    for at, ease in enumerate(found.eases):
        first, last = found.start[at], found.end[at]
        if ease and found.state[at] != State.LEFT and last[0] - first[0] > 2:
            assert found.state[at] == State.FITTED, story
            if kind == "plain" and abs(first[1] - last[1]) > 0.01:
                curve = session.channels[found.channel[at]].curve
                assert miss(curve, logistic5, first, last, count=61) < 1e-3, story


@pytest.mark.parametrize("seed", range(EXAMPLES))
@pytest.mark.parametrize("kind", BAKES)
def test_no_edit_costs_a_pose_makes_a_spike_or_is_followed_twice(bpy, kind, seed):
    (path, count, options), chance, story = BAKES[kind], random.Random(f"{kind}{seed}"), []
    things = [empty(bpy) for _ in range(count)]
    for thing in things:
        key(thing, path, dict(zip(FRAMES, POSES[path], strict=True)))
    api.bake(things, "logistic(5)", **options | ({"lead": things[0]} if kind == "led" else {}))
    actions = [thing.animation_data.action for thing in things]
    for _ in range(6):
        name, told = edit(chance, things)
        story.append(name)
        before = list(map(poses, all_of(things)))
        if not all(map(curves, things)) or not all(before) or not keys_apart(things):
            return
        made, report = playback(things), channels.follow(actions, told)
        now, said = playback(things), " ".join(report.warnings if report else ())

        # A merge by snapping is undone, and a key set beside a roving one is meant for that.
        if "snapping" not in said and not (name == "key" and "across" in options):
            for curve, had in zip(all_of(things), before, strict=True):
                assert set(had) <= set(poses(curve)), story
        if kind != "joined":  # That swings as far as the speed beside it demands.
            room = np.ptp(made) + 0.1
            assert made.min() - room <= now.min() <= now.max() <= made.max() + room, story
            if name == "clean":
                assert now == pytest.approx(made, abs=1e-5), story
        if "interpolate" not in story and not (report and report.skipped):
            assert_followed_or_left(things, kind, story)
        channels.follow(actions)
        assert playback(things) == pytest.approx(now, abs=1e-6), story

    api.refresh(things)
    api.unbake(things)
    assert not any(action.keys() for action in actions), story
    assert keys_apart(things), story
