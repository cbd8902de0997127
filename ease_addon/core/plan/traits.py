"""What planning must know of each channel beside its keys. Each field has a row a channel."""

from dataclasses import dataclass
from enum import IntEnum

from ..arrays import Ints, Mask
from ..record import run_numbers


class Cycle(IntEnum):
    NONE = 0
    REPEAT = 1
    MIRROR = 2


@dataclass(frozen=True)
class Traits:
    data_paths: list[str]
    indices: Ints
    property: Ints  # The same number for the components of one property,
    owner: Ints  # for the channels of one data-block or bone,
    clock: Ints  # and for those that its recorded runs can reach: see `run_numbers`.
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
        return run_numbers.identities(run, self.owner[channel], self.clock[channel])
