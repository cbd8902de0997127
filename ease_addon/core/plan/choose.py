"""Which segments an operation works on."""

import numpy as np

from ..arrays import Floats, Mask
from ..keys import SAME_FRAME, Keys
from ..record.marks import MarkedKeys, Neighbours, Use

ALL_FRAMES = (-np.inf, np.inf)


def within(keys: Keys, near: Neighbours, frames: tuple[float, float]) -> Mask:
    """The segments wholly inside `frames`.

    A channel with fewer than two own keys has none. Its keys are taken, so that Remove clears them.
    """
    chosen = near.starts | ((near.before < 0) & (near.own | (near.after < 0)))
    with np.errstate(over="ignore"):
        low, high = np.clip(frames, -1e39, 1e39).astype(np.float32)
    start, end = keys.frame, np.where(near.starts, keys.frame[near.after], keys.frame)
    return chosen & ~((start < low) | (end > high))  # A frame that is NaN is taken, to be reported.


def under_playhead(keys: Keys, near: Neighbours, playhead: Floats, lone: str) -> Mask:
    """`playhead` has a frame for each channel. Standing on a key is like selecting it alone."""
    frame, now = keys.frame, playhead[keys.channel]
    on_key = near.own & (abs(frame - now) < SAME_FRAME)
    inside = near.starts & (frame + SAME_FRAME <= now) & (frame[near.after] - SAME_FRAME >= now)
    return inside | _beside(near, on_key, lone)


def selected(keys: Keys, near: Neighbours, lone: str) -> Mask:
    """Segments between selected neighbours, around a selected added key, or beside a lone key."""
    picked = keys.select_control_point
    chosen = near.starts & enclosed(keys, near)
    return chosen | _beside(near, near.own & picked & ~chosen & ~near.from_before(chosen), lone)


def enclosed(keys: Keys, near: Neighbours) -> Mask:
    """The segments with both ends selected, or one of their added keys."""
    picked = keys.select_control_point
    return (picked & near.from_after(picked)) | near.containing(picked)


def baked(keys: MarkedKeys, near: Neighbours) -> Mask:
    """The segments that have an ease, or that an edit has left with the remains of one."""
    left, right = keys.left_use == Use.EASE, keys.right_use == Use.EASE
    # Remains before a curve's first own key go with its first segment,
    before = left & (near.before < 0)
    before[near.after[keys.added & (near.before < 0) & (near.after >= 0)]] = True
    after = right | near.containing(keys.added) | near.from_after(left)
    # and those after its last own key go with its last.
    beyond_the_end = near.from_after(after & ~near.starts)
    alone = (near.before < 0) & (near.after < 0) & (keys.frozen | keys.added)
    # A curve that has lost its last ease may still have a frozen key.
    spare = keys.frozen & ~keys.channels_with(keys.ease != 0)[keys.channel]
    remains = before | after | beyond_the_end | spare | near.from_after(spare)
    return near.own & ((keys.ease != 0) | remains) | alone


def _beside(near: Neighbours, keys: Mask, side: str) -> Mask:
    leaving, arriving = keys & (side != "arriving"), near.from_after(keys) & (side != "leaving")
    return near.starts & (leaving | arriving)
