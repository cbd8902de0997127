"""Blender's built-in interpolations, Sine to Elastic, as it plays them between two keys.

Each has one formula, for easing in. Easing out is that curve turned about its middle, and
easing in and out is one of each at half the size.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...keys import Keys
from ...text import parse

# Blender's own numbers for a key's interpolation and easing.
_BACK, _BOUNCE, _ELASTIC = 3, 4, 7
_AUTOMATIC, _IN, _OUT, _IN_OUT = range(4)
# All but Back and Elastic have no settings, and are easings of our own.
_NAMES = "back", "bounce", "circ", "cubic", "elastic", "expo", "quad", "quart", "quint", "sine"
_EASINGS = {number: parse(f"{name}-in") for number, name in enumerate(_NAMES, _BACK)}


@dataclass(frozen=True)
class BuiltIn:
    """One segment with such an interpolation."""

    interpolation: int
    direction: int
    length: float  # In frames.
    change: float
    back: float
    amplitude: float
    period: float  # In frames.

    @classmethod
    def of(cls, keys: Keys, row: int) -> "BuiltIn":
        interpolation, direction = int(keys.interpolation[row]), int(keys.easing[row])
        if direction == _AUTOMATIC:
            direction = _OUT if interpolation in (_BACK, _BOUNCE, _ELASTIC) else _IN
        length, change = (keys.co[row + 1].astype(float) - keys.co[row]).tolist()
        back, amplitude, period = (float(c[row]) for c in (keys.back, keys.amplitude, keys.period))
        if direction == _IN_OUT:
            back *= 1.525
        period = period or length * (0.45 if direction == _IN_OUT else 0.3)
        return cls(interpolation, direction, length, change, back, amplitude, period)

    def __call__(self, x: Floats) -> Floats:
        """The value above the first key, at each progress from 0 to 1."""
        if self.direction == _IN:
            rise = self._ease_in(x)
        elif self.direction == _OUT:
            rise = self.change - self._ease_in(1 - x)
        else:
            half = self._ease_in(1 - abs(2 * x - 1)) / 2
            rise = np.where(x < 0.5, half, self.change - half)
        return np.where(x > 0, rise, 0)

    def breaks(self) -> Floats:
        """Each progress strictly inside the segment at which the formula changes."""
        x = np.zeros(0)
        if self.interpolation == _BOUNCE:
            x = np.array(_EASINGS[_BOUNCE].corners())
        elif self.interpolation == _ELASTIC and self.amplitude < abs(self.change):
            x = np.array([1 - abs(self.period) / 4 / self.length])
            x = x[x > 0]
        if self.direction == _IN_OUT:
            return np.concatenate([x / 2, [0.5], 1 - x / 2])
        return x if self.direction == _IN else 1 - x

    def _ease_in(self, x: Floats) -> Floats:
        if self.interpolation == _BACK:
            return self.change * x * x * (x - self.back * (1 - x))
        if self.interpolation == _ELASTIC:
            return self._swing(1 - x)
        return self.change * _EASINGS[self.interpolation](x)

    def _swing(self, rest: Floats) -> Floats:
        """Elastic, with the share `rest` of the segment to go."""
        angle, decay = 2 * np.pi * rest * self.length / self.period, np.exp2(-10 * rest)
        if self.amplitude and self.amplitude >= abs(self.change):
            return self.amplitude * decay * np.sin(angle + np.arcsin(self.change / self.amplitude))
        # Swings too small to reach the key grow to the whole change in their last quarter.
        small = np.minimum(abs(angle) / (np.pi / 2), 1)
        size = self.change + small * (self.amplitude * np.sign(self.change) - self.change)
        return size * decay * np.cos(angle)
