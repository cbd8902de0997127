"""Baking from scripts. Every refusal is a `core.EaseError`, and a failure changes nothing.

A `target` is an F-curve, an action, an animated data-block, a pose bone, or an iterable of these.
`frames=(a, b)`, in the action's own time, takes the segments that lie wholly inside.
`data_path` and `index` narrow the channels; `nla=True` adds the actions of NLA strips.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import channels, core
from .channels import Report, Skip
from .core.errors import EaseError, NothingToBakeError
from .core.options import Ease, Stagger
from .core.plan.choose import ALL_FRAMES
from .core.record.marks import State
from .core.text import remark
from .core.words import is_number

__all__ = [
    "ChannelInfo",
    "Inspection",
    "Report",
    "SegmentInfo",
    "Skip",
    "Stagger",
    "animate",
    "bake",
    "inspect",
    "mute",
    "refresh",
    "unbake",
    "unmute",
]

Frames = tuple[float, float] | None


@dataclass(frozen=True)
class SegmentInfo:
    """The fields after `end` are None where no ease is recorded."""

    start: float
    end: float
    easing: str | None = None
    mode: str | None = None
    tolerance: float | None = None
    step: float | None = None
    across: str | None = None
    zoom: bool | None = None
    join: str | None = None
    muted: bool | None = None
    shaped: bool | None = None  # It plays a shape that an edit gave it, and not `easing`.
    lead: str | None = None  # The present name of the object or bone that times it, if one does.


@dataclass(frozen=True)
class ChannelInfo:
    owner: str  # Empty where no data-block uses the action.
    action: str
    data_path: str
    index: int
    segments: tuple[SegmentInfo, ...]


@dataclass(frozen=True)
class Inspection:
    channels: tuple[ChannelInfo, ...]
    skipped: tuple[Skip, ...]


def bake(
    target: Any,
    easing: str | core.Easing,
    *,
    frames: Frames = None,
    data_path: str | None = None,
    index: int | None = None,
    mode: str = "fit",
    tolerance: float = 1e-4,
    step: float = 1.0,
    nla: bool = False,
    across: str = "segment",
    zoom: bool = False,
    join: str = "none",
    stagger: float | Stagger = 0.0,
    lead: Any = None,
) -> Report:
    """Ease the target's segments, replacing any earlier ease on them.

    With a `lead`, an object or pose bone, all that is taken moves across its keys on one clock.
    """
    ease = Ease(_easing(easing), mode, tolerance, step, across, zoom, join)
    offsets = stagger if isinstance(stagger, Stagger) else Stagger(stagger)
    report = _open(target, frames, data_path, index, nla).bake(ease, stagger=offsets, lead=lead)
    if not report.segments and not report.skipped:
        filters = {"data_path": data_path, "index": index, "frames": frames}
        given = ", ".join(f"{name}={v!r}" for name, v in filters.items() if v is not None)
        cause = f"no segment matches {given}" if given else "no curve has two keys"
        strips = "" if nla else "; NLA strips count only with the nla option"
        raise NothingToBakeError(f"Nothing to bake: {cause}{strips}")
    return _with_remark(report, easing)


def unbake(
    target: Any,
    *,
    frames: Frames = None,
    data_path: str | None = None,
    index: int | None = None,
    nla: bool = False,
) -> Report:
    """Remove the added keys, and give back the original handles and interpolation."""
    return _open(target, frames, data_path, index, nla).unbake()


def refresh(
    target: Any,
    *,
    frames: Frames = None,
    data_path: str | None = None,
    index: int | None = None,
    nla: bool = False,
) -> Report:
    """Fit the recorded eases again, after their keys were edited."""
    only = channels.due_for_refresh if frames is None else None
    return _open(target, frames, data_path, index, nla, only).refresh()


def mute(
    target: Any,
    *,
    frames: Frames = None,
    data_path: str | None = None,
    index: int | None = None,
    nla: bool = False,
) -> Report:
    """Leave the curves as `unbake` would, but remember their eases."""
    return _open(target, frames, data_path, index, nla).mute()


def unmute(
    target: Any,
    *,
    frames: Frames = None,
    data_path: str | None = None,
    index: int | None = None,
    nla: bool = False,
) -> Report:
    """Fit the muted eases to the keys as they are now."""
    return _open(target, frames, data_path, index, nla).unmute()


def animate(
    owner: Any,
    data_path: str,
    keys: Mapping[float, Any],
    easing: str | core.Easing,
    *,
    index: int | None = None,
    mode: str = "fit",
    tolerance: float = 1e-4,
    step: float = 1.0,
    across: str = "segment",
    zoom: bool = False,
    join: str = "none",
) -> Report:
    """Key a property at each frame in `keys`, and ease from the first of them to the last."""
    ease = Ease(_easing(easing), mode, tolerance, step, across, zoom, join)
    with channels.keyed(owner, data_path, keys, index) as (session, warnings):
        if session.skipped:
            raise EaseError(f"Cannot animate {session.skipped[0]}")
        return _with_remark(session.bake(ease), easing, *warnings)


def inspect(
    target: Any,
    *,
    frames: Frames = None,
    data_path: str | None = None,
    index: int | None = None,
    nla: bool = False,
) -> Inspection:
    """List the segments that can be eased, with the eases recorded on them."""
    session = _open(target, frames, data_path, index, nla)
    found = session.segments()
    eases = found.played_eases()
    fields = {
        e: (str(e.easing), e.mode, e.tolerance, e.step, e.across, e.zoom, e.join)
        for e in set(eases)
        if e
    }
    segments: list[list[SegmentInfo]] = [[] for _ in session.channels]
    starts, ends = found.start[:, 0].tolist(), found.end[:, 0].tolist()
    rows = zip(
        found.channel, starts, ends, eases, found.state.tolist(), session.leads(), strict=True
    )
    for number, start, end, ease, state, lead in rows:
        info = SegmentInfo(start, end)
        if ease:
            muted, shaped = state == State.MUTED, state == State.LEFT
            info = SegmentInfo(start, end, *fields[ease], muted, shaped, lead or None)
        segments[number].append(info)
    names = {o: channels.owner_name(o) if o else "" for o in {c.owner for c in session.channels}}
    listed = (
        ChannelInfo(names[c.owner], c.action.name, c.data_path, c.index, tuple(own))
        for c, own in zip(session.channels, segments, strict=True)
        if own
    )
    return Inspection(tuple(listed), tuple(session.skipped))


def _easing(easing: str | core.Easing) -> core.Easing:
    if isinstance(easing, str):
        return core.parse(easing)
    if not isinstance(easing, core.Easing):
        raise EaseError(f"The easing must be text such as 'logistic(5)', not {easing!r:.60}")
    try:  # The record keeps only the text.
        return core.parse(str(easing))
    except EaseError:
        name = type(easing).__name__
        raise EaseError(
            f"{name} cannot be recorded: its text is not one that core.parse reads"
        ) from None


def _with_remark(report: Report, easing: str | core.Easing, *more: str) -> Report:
    """Pasted text may hold more than an easing."""
    if isinstance(easing, str) and (said := remark(easing)):
        more = (*more, said)
    object.__setattr__(report, "warnings", (*report.warnings, *more))
    return report


def _open(
    target: Any,
    frames: Any,
    data_path: str | None,
    index: int | None,
    nla: bool,
    only: channels.Due | None = None,
) -> channels.Session:
    pair = ALL_FRAMES if frames is None else tuple(frames) if hasattr(frames, "__len__") else ()
    if not (len(pair) == 2 and all(map(is_number, pair)) and pair[0] < pair[1]):
        raise EaseError(f"frames must be a first and a later last frame, not {frames!r:.60}")
    found = channels.find(target, data_path=data_path, index=index, nla=nla)
    return channels.Session(found, frames=(pair[0], pair[1]), only=only)
