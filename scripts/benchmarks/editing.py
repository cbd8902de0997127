"""What an animator waits for: a step of a drag, and the refit after an edit."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ease_addon import api, channels, core
from ease_addon.core.options import Ease

from . import rigs
from .row import Row, best_times

Job = Callable[[], object]
EASING = core.parse("logistic(5)")
_REDRAW = 1 / 60
_POINTS = ("co", "handle_left", "handle_right")


def rows() -> Iterator[Row]:
    rig = rigs.make_rig(100, 10)
    api.bake(rig, EASING)
    curves, pose = channels.curves_of(rig), 1 + 5 * rigs.LENGTH
    session = channels.Session(channels.find(rig), frames=(pose, pose + rigs.LENGTH))
    one_key = _refreshes(rig, lambda n: _move(curves[:1], pose, 0, 0.1))
    whole_pose = _refreshes(rig, lambda n: _move(curves, pose + n / 2, 0.5, 0))
    for factor, work, jobs in (
        (1, "a step of a drag on one segment", _drag(session)),
        (2, "refresh after one key was changed", one_key),
        (5, "refresh after a whole pose was moved", whole_pose),
    ):
        ours, bulk = _medians(jobs, partial(_read_and_write, curves))
        yield Row.within(factor, f"100 bones: {work}", "bulk", ours, bulk)

    (step,) = _medians(_drag(channels.Session(channels.find(rigs.make_rig(3, 1)))))
    yield Row.within(1, "a step of a slider on 30 channels", "a 60 Hz redraw", step, _REDRAW)
    session = channels.Session(channels.find(rigs.make_objects(1, 5)))
    (step,) = _medians(_drag(session, across="distance"))
    yield Row.within(2, "a step of a drag on a path of five keys", "a 60 Hz redraw", step, _REDRAW)


def _medians(jobs: Iterator[Job], *peers: Job) -> tuple[float, ...]:
    """The median time of the jobs, with nothing cached, and of the peers, run after each job."""
    times = []
    for job in jobs:
        rigs.forget()
        times.append(best_times(job, *peers, rounds=1))
    return tuple(np.median(times, axis=0).tolist())


def _read_and_write(curves: list[Any]) -> None:
    for curve in curves:
        points = curve.keyframe_points
        numbers = np.empty(2 * len(points), np.float32)
        for name in _POINTS:
            points.foreach_get(name, numbers)
            points.foreach_set(name, numbers)


def _drag(session: channels.Session, **options: Any) -> Iterator[Job]:
    for steepness in np.linspace(2, 12, 21):
        yield partial(session.preview, Ease(core.Logistic(steepness), **options))
    session.restore()


def _refreshes(rig: Any, edit: Callable[[int], None]) -> Iterator[Job]:
    for number in range(9):
        edit(number)
        yield partial(api.refresh, rig)


def _move(curves: list[Any], frame: float, by: float, lift: float) -> None:
    for curve in curves:
        key = next(k for k in curve.keyframe_points if k.co.x == frame and k.type != "GENERATED")
        key.co_ui = frame + by, key.co.y + lift
        curve.update()
