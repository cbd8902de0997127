"""What must be known of each channel beside its keys, and which channels can share a run.

All segments of a run store the same number, and 0 stands for no run. Other runs may have that
number too, as after an object was duplicated. So an odd number holds only within one *owner*: a
bone, or else a slot of an action. An even one marks a run that may reach further, and holds within
a *clock*: the slots that `channels.clocks` finds to be timed together.
"""

import zlib
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from .arrays import Ints, Mask


class Cycle(IntEnum):
    NONE = 0
    REPEAT = 1
    MIRROR = 2


@dataclass(frozen=True)
class Traits:
    """Each field has a row for each channel."""

    data_paths: list[str]
    indices: Ints
    property: Ints  # The same number for the components of one property,
    owner: Ints  # for the channels of one data-block or bone,
    clock: Ints  # and for those that its recorded runs can reach.
    quaternion: Mask
    cyclic: Mask  # It has a Cycles modifier.
    cycles: Ints  # (n, 2): the `Cycle` that it plays before its keys, and after them.
    extended: Mask  # Its extrapolation is linear.
    counting: Mask  # It is a whole-number property that was not asked for by name.
    untyped: Mask  # The type of its property cannot be found.
    beside_locked: Mask  # It shares a run with a curve that cannot be changed.
    euler_orders: list[str]  # Such as "ZXY" for an Euler rotation; "" for other properties.

    def runs(self, channel: Ints, run: Ints) -> Ints:
        """For segments in these channels, with these run numbers: equal for those of one run."""
        return np.where(reaches_out(run), self.clock[channel], self.owner[channel]) << 32 | run


def new_run_number(content: bytes, reaching: bool) -> int:
    checksum = zlib.crc32(content)
    return max(checksum & ~1, 2) if reaching else checksum | 1


def reaches_out(run: Ints) -> Mask:
    return (run != 0) & (run % 2 == 0)
