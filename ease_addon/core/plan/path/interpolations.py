"""Blender's built-in interpolations, Sine to Elastic, as it plays them between two keys.

Each has one formula, for easing in. Easing out is that curve turned about its middle, and
easing in and out is one of each at half the size.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...keys import Keys

# Blender's own numbers for a key's interpolation and easing.
_BACK, _BOUNCE, _CIRC, _CUBIC, _ELASTIC, _EXPO, _QUAD, _QUART, _QUINT, _SINE = range(3, 13)
_AUTOMATIC, _IN, _OUT, _IN_OUT = range(4)
_CONTACTS = np.array([0, 1, 3, 7, 15]) / 11  # Of a bounce with the floor; the last is past its end.


def _bounce(x: Floats) -> Floats:
    arc = _CONTACTS[1:].searchsorted(x)
    return 7.5625 * (x - _CONTACTS[arc]) * (_CONTACTS[arc + 1] - x)


_WITHOUT_SETTINGS: dict[int, Callable[[Floats], Floats]] = {
    _BOUNCE: _bounce,
    _CIRC: lambda x: 1 - np.sqrt(1 - x * x),
    _CUBIC: lambda x: x**3,
    _EXPO: lambda x: (np.exp2(10 * x) - 1) / 1023,
    _QUAD: lambda x: x**2,
    _QUART: lambda x: x**4,
    _QUINT: lambda x: x**5,
    _SINE: lambda x: 1 - np.cos(x * np.pi / 2),
}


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
            x = _CONTACTS[1:-1]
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
        return self.change * _WITHOUT_SETTINGS[self.interpolation](x)

    def _swing(self, rest: Floats) -> Floats:
        """Elastic, with the share `rest` of the segment to go."""
        angle, decay = 2 * np.pi * rest * self.length / self.period, np.exp2(-10 * rest)
        if self.amplitude and self.amplitude >= abs(self.change):
            return self.amplitude * decay * np.sin(angle + np.arcsin(self.change / self.amplitude))
        # Swings too small to reach the key grow to the whole change in their last quarter.
        small = np.minimum(abs(angle) / (np.pi / 2), 1)
        size = self.change + small * (self.amplitude * np.sign(self.change) - self.change)
        return size * decay * np.cos(angle)
