"""Baking: a whole rig, a dragged slider, growth with size, and what the record costs."""

import itertools
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ease_addon import api, channels, core
from ease_addon.channels import bulk, records
from ease_addon.core import fit

from . import rigs
from .row import Row, best_times

EASING = core.parse("logistic(5)")
_REDRAW = 1 / 30


def rows() -> Iterator[Row]:
    yield from _whole_rig()
    yield _slider()
    yield from _growth("ten times the curves (7,000)", (70, 10), (700, 10), None)
    yield from _growth("ten times the keys in one curve (100,000)", (1, 10_000), (1, 100_000), 0)


def _cold(rig: Any, job: Callable[[], object], rounds: int = 3) -> float:
    """The least time of a job on the unbaked rig, with no fit cached."""
    times = []
    for _ in range(rounds):
        api.unbake(rig)
        fit.forget()
        times += best_times(job, rounds=1)
    return min(times)


def _whole_rig() -> Iterator[Row]:
    work, rig = "700 bones × 10 channels × 10 segments", rigs.make_rig(700, 10)
    ours = _cold(rig, lambda: api.bake(rig, EASING))
    error = rigs.played_error(rig, EASING)
    with_record = _file_size(), _undo_step()
    del rig.animation_data.action[records.PROPERTY]
    without = _file_size(), _undo_step()

    rig = rigs.make_rig(700, 10)
    loop = _insert_a_key_a_frame(rig)
    loop_error = rigs.played_error(rig, EASING)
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
    poses = bulk.read(channels.curves_of(rig), ["co"])["co"][:, 1].astype(float)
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


def _slider() -> Row:
    """Three bones, so three different rotations beside the plain channels."""
    rig, times = rigs.make_rig(3, 1), []
    for steepness in np.linspace(2, 12, 21):
        easing = core.Logistic(steepness)
        fit.forget()
        times += best_times(lambda easing=easing: api.bake(rig, easing), rounds=1)  # type: ignore[misc]
    ours, error = float(np.median(times)), rigs.played_error(rig, easing)
    work = "a new steepness on 30 channels"
    return Row(work, "a 30 Hz redraw", ours, _REDRAW, error, None, "one redraw", ours <= _REDRAW)


def _growth(
    work: str, small: tuple[int, int], large: tuple[int, int], index: int | None
) -> Iterator[Row]:
    costs = []
    for size in (large, small):
        rig = rigs.make_rig(*size)
        target = rig if index is None else channels.curves_of(rig)[index]
        seconds = _cold(target, lambda target=target: api.bake(target, EASING))  # type: ignore[misc]
        api.unbake(target)
        tracemalloc.start()
        api.bake(target, EASING)
        costs.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    for ours, peer, unit in zip(*costs, ("s", "bytes"), strict=True):
        yield Row(
            work, "a tenth of it", ours, peer, None, None, "at most 12×", ours <= 12 * peer, unit
        )
