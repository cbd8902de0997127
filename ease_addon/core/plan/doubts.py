"""The warnings of a plan: where the result may not be what the animator expects."""

from collections import defaultdict

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import GENERATED
from .curves import Curves
from .skips import Notes

_MISSED = "off by up to {:.2g}, over the tolerance of {:g}: {}"
_CAUSES = {
    "fit": "the motion is too sharp for Blender's keys at this length",
    "sample": "that is between the samples; use a smaller step or the fit mode",
}


def of_keys(curves: Curves, chosen: Mask) -> Notes:
    unclaimed = (curves.keys.type == GENERATED) & curves.near.own
    beside = chosen & (unclaimed | curves.near.from_after(unclaimed))
    return [(beside, "no known bake added its generated keys, so they count as yours")]


def of_rotations(curves: Curves, chosen: Mask) -> Notes:
    long_way = np.zeros(len(chosen), bool)
    first = curves.rotations.quads[:, 0]
    long_way[first] = curves.arcs[0][first].imag > np.pi / 2 + 1e-6
    return [
        (chosen & long_way, "the rotation takes the long way round, as it did before"),
        (
            chosen & curves.rotations.unshared,
            "eased as numbers, not as a rotation: key all four channels on the same frames",
        ),
    ]


def of_errors(curves: Curves, ease: Ints, error: Floats) -> tuple[Notes, bool]:
    """And whether any tolerance was missed. In the handles mode that is no warning."""
    over: dict[tuple[str, float], Mask] = defaultdict(lambda: np.zeros(len(ease), bool))
    for number in np.unique(ease[error > 0]).tolist():
        used = curves.eases[number]
        over[used.mode, used.tolerance] |= (ease == number) & (error > used.tolerance)
    notes = [
        (mask, _MISSED.format(error[mask].max(), tolerance, _CAUSES[mode]))
        for (mode, tolerance), mask in over.items()
        if mask.any() and mode in _CAUSES
    ]
    return notes, any(mask.any() for mask in over.values())
