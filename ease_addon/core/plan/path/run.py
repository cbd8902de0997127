"""What passes between planning and retiming: a run of keys, and the keys that come back."""

from dataclasses import dataclass

from ...arrays import Floats, Ints, Mask
from ...errors import EaseError
from ...keys import Keys
from ..segments import Pieces


class CannotRetimeError(EaseError):
    """A run that has to be skipped: one line that names the cause and the mend."""


@dataclass(frozen=True)
class Run:
    """The keys that are eased as one move, on one clock. `runs` puts a stop on each key that has
    a segment or an extrapolation beside it that is not taken.
    """

    keys: Keys  # Whole curves, as the animator's own keys with no bake on them.
    taken: Mask  # The rows of `keys` that start a segment of the run.
    stops: Floats  # Sorted frames that keep their time. The easing plays anew between each two.
    data_paths: list[str]  # Of each channel.
    indices: Ints  # Of each channel: its array index.
    leads: Mask  # The channels that length is measured on.
    euler_order: str = "XYZ"  # The lead's rotation mode, if it is an Euler one.


@dataclass(frozen=True)
class Retimed:
    """A run with its ease on it."""

    frame: Floats  # For each row of the run's keys, the frame where it now sits.
    pieces: Pieces  # `segment` is a row of the run's keys; `error` is a share of the range.
    rushed: Mask  # The segments in which a channel moves while the path rests.
