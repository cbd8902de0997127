"""What an ease asks of the fitter, and how the fitter's answer becomes a channel's values.

The wanted curve is the easing itself, from 0 to 1, over the segment's *window*: all of it, less
the waits of a stagger. A plain channel blends its two values by that curve. A rotation and a zoom
blend their logarithms instead, which the fitter calls a bend.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..arrays import Complexes, Floats
from ..easing import During, Easing
from ..errors import EaseError
from ..fit import Wanted
from .segments import Segments

_MOST_LOGARITHM = float(np.log(np.finfo(np.float32).max))


@lru_cache(maxsize=32)
def of_easing(easing: Easing, ends: tuple[float, float]) -> Wanted:
    """The easing between keys with the values `ends`. The same object, so that fits are reused."""
    return Wanted(
        lambda x: easing(x)[None],
        lambda x: easing.derivative(x)[None],
        easing.jumps(),
        easing.breaks(),
        ends,
        easing.bezier(),
    )


def unwrap_waits(easing: Easing, segments: Segments) -> tuple[Easing, Segments]:
    """Take `during` off the easing, and give its waits to the segments."""
    while isinstance(easing, During):
        window = 1 - segments.waits.sum(axis=1, keepdims=True)
        waits = segments.waits + window * [easing.start, 1 - easing.end]
        easing, segments = easing.easing, replace(segments, waits=waits)
    return easing, segments


def bends(segments: Segments, zoom: bool) -> Complexes:
    """For each segment, the logarithm of its end over its start; 0 for a plain blend."""
    if not zoom:
        return segments.turn
    bend = segments.turn.astype(complex)
    rows = (bend == 0) & (segments.first * segments.last > 0)
    bend[rows] = np.log(segments.last[rows] / segments.first[rows])
    return bend


def check_zoom(easing: Easing, segments: Segments, bend: Complexes) -> None:
    """Refuse a zoom whose overshoot, as a ratio, goes beyond what 32 bits hold."""
    swing, zooms = easing(np.linspace(0, 1, 257)), (bend != 0) & (bend.imag == 0)
    reached = np.log(abs(segments.first[zooms])) + bend.real[zooms] * [[swing.min()], [swing.max()]]
    if ((reached > _MOST_LOGARITHM) | (reached < -1.2 * _MOST_LOGARITHM)).any():
        raise EaseError("The zoomed values are too extreme for Blender's keys: use less overshoot")


def blends(segments: Segments, bend: Complexes) -> tuple[Floats, Complexes]:
    """For each segment a base and a gain, such that its value is base + Re(gain · point).

    The point is the fitter's: the easing's value y, or with a bend exp(bend · y).
    """
    first, turns = segments.first, bend.imag != 0
    gain = np.where((bend == 0) | turns, segments.last - first, first).astype(complex)
    # A rotation's real part goes along the chord, and its imaginary part at right angles to it.
    gain[turns] = (gain[turns] - 1j * segments.normal[turns]) / np.expm1(bend[turns])
    return np.where(bend == 0, first, first - gain.real), gain
