"""Baking: whole rigs with even and uneven timing, stagger, growth, and what the record costs."""

import itertools
import tempfile
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ease_addon import api, channels, core
from ease_addon.channels import bulk, records

from . import rigs
from .row import Row, best_times

EASING = core.parse("logistic(5)")


def rows() -> Iterator[Row]:
    yield from _whole_rig()
    yield from _uneven_timing()
    yield _stagger()
    for work, make, small, options in (
        ("curves (7,000)", lambda n: rigs.make_rig(n, 10), 70, {}),
        ("keys in one curve (100,000)", _long_curve, 10_000, {}),
        ("staggered objects (1,000)", rigs.make_objects, 100, {"stagger": 0.5}),
        (
            "paths at a steady speed (100)",
            lambda n: rigs.make_objects(n, 5),
            10,
            {"across": "distance"},
        ),
    ):
        yield from _growth(f"ten times the {work}", make, small, options)


def _cold(target: Any, rounds: int = 3, **options: Any) -> float:
    """The least time of a bake of the unbaked target, with nothing cached."""
    times = []
    for _ in range(rounds):
        api.unbake(target)
        rigs.forget()
        times += best_times(lambda: api.bake(target, EASING, **options), rounds=1)
    return min(times)


def _long_curve(segments: int) -> Any:
    return channels.curves_of(rigs.make_rig(1, segments))[0]


def _uneven_timing() -> Iterator[Row]:
    times, errors = defaultdict(list), {}
    for timing in ("even", "whole", "fractional") * 5:  # In turns, as in `best_times`.
        rig = rigs.make_rig(100, 10, timing)
        times[timing].append(_cold(rig, 2))
        errors[timing] = rigs.played_error(rig, EASING)
    for timing in ("whole", "fractional"):
        work, ours = f"100 bones with random {timing} lengths", min(times[timing])
        yield Row.within(2, work, "even lengths", ours, min(times["even"]), errors[timing])


def _stagger() -> Row:
    objects = rigs.make_objects(1000)
    ours, plain = _cold(objects, stagger=0.5), _cold(objects)
    return Row.within(3, "1,000 objects staggered", "not staggered", ours, plain)


def _whole_rig() -> Iterator[Row]:
    work, rig = "700 bones × 10 channels × 10 segments", rigs.make_rig(700, 10)
    ours = _cold(rig)
    error = rigs.played_error(rig, EASING)
    with_record = _file_size(), _undo_step()
    del rig.animation_data.action[records.PROPERTY]
    without = _file_size(), _undo_step()

    rig = rigs.make_rig(700, 10)
    loop = _insert_a_key_a_frame(rig)
    loop_error = rigs.played_error(rig, EASING, 1 + rigs.LENGTH)
    yield Row(
        work, "keyframe_insert loop", ours, loop, error, loop_error, "15× faster", loop >= 15 * ours
    )
    curves = channels.curves_of(rig)
    (copying,) = best_times(
        lambda: bulk.write(curves, bulk.read(curves), np.arange(len(curves))), rounds=2
    )
    yield Row(work, "bulk read and write of the loop's keys", ours, copying, error, None, "", None)
    peer = "the same keys with no record"
    yield Row("that rig's file", peer, with_record[0], without[0], None, None, "", None, "bytes")
    yield Row("that rig's undo step", peer, with_record[1], without[1], None, None, "", None)


def _insert_a_key_a_frame(rig: Any) -> float:
    """The seconds that the keying takes; working out the values is not counted."""
    poses = bulk.read(channels.curves_of(rig), ["co"]).co[:, 1].astype(float)
    progress, seconds = EASING(np.arange(rigs.LENGTH) / rigs.LENGTH), 0.0
    for bone, keys in zip(rig.pose.bones, poses.reshape(len(rig.pose.bones), 10, -1), strict=True):
        values = np.concatenate(
            [rigs.wanted(*ends, progress) for ends in itertools.pairwise(keys.T)]
        )
        listed, start = values.tolist(), time.perf_counter()
        for frame, pose in enumerate(listed, 1):
            bone.location, bone.rotation_quaternion, bone.scale = pose[:3], pose[3:7], pose[7:]
            for path, _ in rigs.PATHS:
                bone.keyframe_insert(path, frame=frame)
        seconds += time.perf_counter() - start
    return seconds


def _file_size() -> int:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rig.blend")
        bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=False, copy=True)
        return path.stat().st_size


def _undo_step() -> float:
    return best_times(bpy.ops.ed.undo_push, rounds=5)[0]


def _growth(work: str, make: Callable[[int], Any], small: int, options: Any) -> Iterator[Row]:
    costs = []
    for size in (10 * small, small):
        target = make(size)
        seconds = _cold(target, **options)
        api.unbake(target)
        rigs.forget()
        tracemalloc.start()
        api.bake(target, EASING, **options)
        costs.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    for ours, peer, unit in zip(*costs, ("s", "bytes"), strict=True):
        yield Row.within(12, work, "a tenth of it", ours, peer, unit=unit)
