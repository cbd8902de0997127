"""Telling the animator's keys from added ones, for the tools that jump to them and select them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.arrays import Mask
from ..core.keys import GENERATED
from . import bulk
from .finding import find
from .reading import Edit, Reading


def own_keys(curves: Sequence[Any]) -> list[Mask]:
    """For each curve, which of its keys are the animator's, in the curve's order."""
    reading = Reading(find(curves), Edit())
    marked, keys = reading.curves.keys, bulk.read(curves, ("co", "type"))
    number = {channel.curve: at for at, channel in enumerate(reading.channels)}
    found = []
    for at, curve in enumerate(curves):
        own = keys.type[keys.rows(at)] != GENERATED  # All that can be told of a locked curve.
        if curve in number:
            rows = marked.rows(number[curve])
            own = ~np.isin(keys.frame[keys.rows(at)], marked.frame[rows][marked.added[rows]])
        found.append(own)
    return found
