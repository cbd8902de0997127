"""Baking: whole rigs with even and uneven timing, stagger, one clock, growth, and the record."""

import itertools
import tempfile
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ease_addon import api, channels, core
from ease_addon.channels import bulk, records

from . import rigs
from .row import Row, best_times

Bake = Callable[[Any], None]
EASING = core.parse("logistic(5)")


def rows() -> Iterator[Row]:
    yield from _whole_rig()
    yield from _uneven_timing()
    yield _stagger()
    yield from one_clock()
    staggered, steady = partial(_bake, stagger=0.5), partial(_bake, across="distance")
    for work, make, small, bake in (
        ("curves (7,000)", lambda n: rigs.make_rig(n, 10), 70, _bake),
        ("keys in one curve (100,000)", _long_curve, 10_000, _bake),
        ("staggered objects (1,000)", rigs.make_objects, 100, staggered),
        ("paths at a steady speed (100)", lambda n: rigs.make_objects(n, 5), 10, steady),
    ):
        yield from _growth(f"ten times the {work}", make, small, bake)


def _bake(target: Any, **options: Any) -> None:
    api.bake(target, EASING, **options)


def _led(rig: Any) -> None:
    _bake(rig, across="distance", lead=rig.pose.bones[0])


def _cold(target: Any, bake: Bake = _bake, rounds: int = 3) -> float:
    """The least time of a bake of the unbaked target, with nothing cached."""
    times = []
    for _ in range(rounds):
        api.unbake(target)
        rigs.forget()
        times += best_times(partial(bake, target), rounds=1)
    return min(times)


def _long_curve(segments: int) -> Any:
    return channels.curves_of(rigs.make_rig(1, segments))[0]


def _uneven_timing() -> Iterator[Row]:
    times, errors = defaultdict(list), {}
    for timing in ("even", "whole", "fractional") * 5:  # In turns, as in `best_times`.
        rig = rigs.make_rig(100, 10, timing)
        times[timing].append(_cold(rig, rounds=2))
        errors[timing] = rigs.played_error(rig, EASING)
    for timing in ("whole", "fractional"):
        work, ours = f"100 bones with random {timing} lengths", min(times[timing])
        yield Row.within(2, work, "even lengths", ours, min(times["even"]), errors[timing])


def _stagger() -> Row:
    objects = rigs.make_objects(1000)
    ours, plain = _cold(objects, partial(_bake, stagger=0.5)), _cold(objects)
    return Row.within(3, "1,000 objects staggered", "not staggered", ours, plain)


def one_clock() -> Iterator[Row]:
    peer = "a bake of each segment"
    for name, across, bake in (
        ("a Whole Move", "time", partial(_bake, across="time")),
        ("a led Steady Speed", "distance", _led),
    ):
        work, rig = f"100 bones × 5 poses as {name}", rigs.make_rig(100, 4)
        each, ours = np.min([(_cold(rig), _cold(rig, bake)) for _ in range(3)], axis=0)
        columns = len(np.unique(bulk.read(channels.curves_of(rig), ["co"]).frame))
        yield Row.within(5, work, peer, ours, each, rigs.retimed_error(rig, EASING, across))
        yield Row.within(1, f"{work}: columns", "the limit", columns, 40, unit="keys")
        bake(rig)
        ours = min(_refit_of_new_pose(rig) for _ in range(9))
        error = rigs.retimed_error(rig, EASING, across)
        yield Row.within(5, f"{work}: refit after a pose was changed", peer, ours, each, error)
        yield from _growth(f"{name} of 1,000 bones", lambda n: rigs.make_rig(n, 4), 100, bake)


def _refit_of_new_pose(rig: Any) -> float:
    for number, curve in enumerate(channels.curves_of(rig)):
        key = [key for key in curve.keyframe_points if key.type != "GENERATED"][2]
        key.co_ui.y += 0.02 * np.sin(number + 1)
        curve.update()
    rigs.forget()
    return best_times(partial(api.refresh, rig), rounds=1)[0]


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


def _growth(work: str, make: Callable[[int], Any], small: int, bake: Bake) -> Iterator[Row]:
    costs = []
    for size in (10 * small, small):
        target = make(size)
        seconds = _cold(target, bake)
        api.unbake(target)
        rigs.forget()
        tracemalloc.start()
        bake(target)
        costs.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    for ours, peer, unit in zip(*costs, ("s", "bytes"), strict=True):
        yield Row.within(12, work, "a tenth of it", ours, peer, unit=unit)
