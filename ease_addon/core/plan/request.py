"""What an operation asks to have fitted."""

from dataclasses import dataclass

from ..arrays import Floats, Ints, Mask
from .skips import Notes


@dataclass(frozen=True)
class Request:
    """A row for each key, which speaks of the segment that it starts, unless noted."""

    wanted: Mask
    skipped: Notes  # Those that were asked for too, but are left alone.
    ease: Ints
    waits: Floats  # (rows, 2): the shares that a stagger leaves level.
    run: Ints  # 0 for a segment that is eased on its own.
    clock: Ints  # The same for the segments of one run, and for no others.
    leads: Mask  # Its run's length is measured on it.
    may_rove: Mask  # By key: it is not pinned.
    selected: Mask  # Its added keys are to be selected.
    adapting: Mask  # By channel: the unbaked segments beside its eases catch up with edits too.


@dataclass(frozen=True)
class Timing:
    """Which channels a new move across keys is to time together. A row for each channel."""

    clock: Ints
    leads: Mask
