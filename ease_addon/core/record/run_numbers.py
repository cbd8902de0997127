"""What a run's number says. All segments of a run store the same one, and 0 stands for no run.

Other runs may have that number too, as after an object was duplicated. So an odd number holds only
within one *owner*: a bone, or else a slot of an action. An even one marks a run that may reach
further, and holds within a *clock*: the slots that `channels.clocks` finds to be timed together.
"""

import zlib

import numpy as np

from ..arrays import Ints, Mask
from .format import Eases


def new_number(content: bytes, reaching: bool) -> int:
    checksum = zlib.crc32(content)
    return max(checksum & ~1, 2) if reaching else checksum | 1


def reaches_out(run: Ints) -> Mask:
    return (run != 0) & (run % 2 == 0)


def identities(run: Ints, owner: Ints, clock: Ints) -> Ints:
    """For segments with these numbers, owners and clocks: equal just for those of one run."""
    return np.where(reaches_out(run), clock, owner) << 32 | run


def is_led(ease: Ints, eases: Eases) -> Mask:
    """Which of these numbers of eases were baked with a lead."""
    return np.isin(ease, [number for number, each in eases.items() if each.lead])
