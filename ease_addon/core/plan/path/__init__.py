"""One ease over a run of keys: the path that they play stays, and only its timing changes.

`player` plays the animator's keys. A `clock` says which of their frames is reached at each share
of the way, in time or in `length`. A `track` is a path with its clock, and a `move` is a track with
an easing on it. `moments` finds when the move reaches each key, and `stretches` fits what lies
between, for many channels `together`. `retiming` hands the result out to the run's segments.
"""

from .retiming import retime, values
from .run import CannotRetimeError, Retimed, Run
from .stretches import FEW_CHANNELS

__all__ = ["FEW_CHANNELS", "CannotRetimeError", "Retimed", "Run", "retime", "values"]
