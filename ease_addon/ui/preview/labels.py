"""The state of the eases, drawn on the Graph Editor's selected curves, in the region's pixels."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ...core.record.marks import State
from .. import editors, following, preferences
from ..presets import library
from . import pen
from .eased import EasedCurves

# What a label adds to the ease's name, and the colour of its patch.
_LOOKS = {
    State.OUTDATED: ("out of date", (0.85, 0.55, 0.1)),
    State.LEFT: ("by hand", (0.2, 0.6, 0.45)),
    State.PREVIEW: ("set to", (0.5, 0.5, 0.5)),
    State.MUTED: ("muted", (0.8, 0.25, 0.25)),
}
_LONGEST_NAME, _MOST_LABELS = 26, 60
# In pixels, at a UI scale of 1.
_NARROWEST = 30  # No label fits a segment that is narrower.
_GAP = 7  # Between a label and its curve.
_RULER = 26  # The frame numbers along the top, or the scroll bar at the foot.
_DIAMOND = np.array([(6.5, 0), (0, 6.5), (-6.5, 0), (0, -6.5), (6.5, 0)])


class Label(NamedTuple):
    text: str
    state: State
    left: float
    bottom: float
    right: float
    top: float

    def overlaps(self, other: "Label") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.bottom < other.top and other.bottom < self.top


def draw(context: Any, curves: EasedCurves) -> None:
    scale, ink = editors.ui_scale(context), pen.ink(context)
    for curve, lines in curves.lines:  # In a pale shade of the curve's own colour.
        colour = (*np.add(curve.color, ink) / 2, 0.9)
        pen.stroke(pen.line_batch(pen.in_pixels(context.region, lines)), colour, 1.5 * scale)
    if len(curves.own_keys):
        diamonds = pen.in_pixels(context.region, curves.own_keys)[:, None] + _DIAMOND * scale
        pen.stroke(pen.line_batch(diamonds), (*ink, 0.8), 1.25 * scale)
    for label in placed(context, curves):
        is_quiet = label.state not in _LOOKS
        patch = pen.paper(context) if is_quiet else _LOOKS[label.state][1]
        colour = (*ink, 0.65 if is_quiet else 0.95)
        pen.write(label.text, label.left, label.bottom, colour, (*patch, 0.6), scale)


def placed(context: Any, curves: EasedCurves) -> list[Label]:
    """Those for which there is room. The active curve's come first."""
    labels: list[Label] = []
    for label in islice(_candidates(context, curves), _MOST_LABELS):
        if not any(map(label.overlaps, labels)):
            labels.append(label)
    return labels


def _candidates(context: Any, curves: EasedCurves) -> Iterator[Label]:
    """A label for each segment that is wider than it: in the middle, clear of the curve."""
    scale, presets = editors.ui_scale(context), library.load()
    spans = np.sort(pen.in_pixels(context.region, curves.ends(curves.numbers))[..., 0])
    spans = np.clip(spans, 0, context.region.width)
    wide = spans[:, 1] - spans[:, 0] > _NARROWEST * scale
    for number, (first, last) in zip(curves.numbers[wide].tolist(), spans[wide], strict=True):
        ease, state = curves.segments.eases[number], _state(curves, number)
        assert ease
        is_level = curves.segments.start[number, 1] == curves.segments.end[number, 1]
        if is_level and ease.join == "none" and state != State.OUTDATED:
            continue  # There is no motion to name. But the panel counts it if it is out of date.
        texts = _texts(presets.name_of(ease), _remark(curves, number, state))
        fitting = (text for text in texts if pen.size_of(text, scale)[0] <= last - first)
        if not (text := next(fitting, "")):
            continue
        width, height = pen.size_of(text, scale)
        left = (first + last - width) / 2
        columns = np.linspace(left, left + width, 9)
        frames = np.interp(columns, (0, context.region.width), editors.frames_in_view(context))
        under = pen.in_pixels(context.region, curves.heights(number, frames)[:, None])[:, 1]
        for bottom in (under.max() + _GAP * scale, under.min() - _GAP * scale - height):
            if _RULER * scale < bottom < context.region.height - _RULER * scale - height:
                yield Label(text, state, left, bottom, left + width, bottom + height)
                break


def _texts(name: str, remark: str) -> list[str]:
    """The longest first. Where there is little room, the state matters more than the name."""
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    return [f"{name}, {remark}", remark] if remark else [name]


def _remark(curves: EasedCurves, number: int, state: State) -> str:
    """What a label says of its state. A paused ease names the interpolation that paused it."""
    if state != State.PREVIEW:
        return _LOOKS[state][0] if state in _LOOKS else ""
    keys = curves.channels[curves.segments.channel[number]].curve.keyframe_points
    first = bisect_left(keys, curves.segments.start[number, 0], key=lambda each: each.co.x)
    return f"{_LOOKS[state][0]} {keys[first].interpolation.title()}"


def _state(curves: EasedCurves, number: int) -> State:
    """An ease is not called out of date while following is about to see to it."""
    state = State(curves.segments.state[number])
    if not (curves.outdated[number] or state == State.OUTDATED):
        return state
    action = curves.channels[curves.segments.channel[number]].action
    if following.is_left_alone(action) or not preferences.is_on("follow_edits"):
        return State.OUTDATED
    return State.FITTED if state == State.OUTDATED else state
