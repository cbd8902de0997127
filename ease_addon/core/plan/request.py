"""What an operation asks to have fitted."""

from dataclasses import dataclass

from ..arrays import Floats, Ints, Mask
from ..rows import Rows


@dataclass(frozen=True, eq=False)
class Request(Rows):
    """A row for each key, which speaks of the segment that it starts, but for `may_rove`."""

    wanted: Mask
    ease: Ints
    waits: Floats  # (rows, 2): the shares that a stagger leaves level.
    run: Ints  # 0 for a segment that is eased on its own.
    may_rove: Mask  # The key is not pinned.
    selected: Mask  # Its added keys are to be selected.
