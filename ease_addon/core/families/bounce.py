"""A ball that falls and rebounds: parabolas of one gravity. The defaults are Penner's bounce."""

import math
from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

from ..arrays import Floats
from ..easing.directed import Curve, Directed
from ..easing.family import number
from ..easing.numerics import np


@dataclass(frozen=True)
class Bounce(Directed):
    name, label, description = "bounce", "Bounce", "Fall and rebound, like a ball"

    count: int = number(3, (1, 20), (1, 8), "How many times it rebounds")
    height: float = number(
        0.25, (1e-6, 0.999999), (0.05, 0.8), "Height of a rebound, as a share of the one before"
    )

    @cached_property
    def _contacts(self) -> tuple[float, ...]:
        """Where the ease-in touches 0. Its last arc peaks at 1, so the last contact lies beyond."""
        # Under one gravity, an arc's length goes with the square root of its height.
        lengths = [self.height ** (rebound / 2) for rebound in range(self.count, -1, -1)]
        total = sum(lengths) - lengths[-1] / 2
        return tuple(time / total for time in accumulate(lengths, initial=0.0))

    @property
    def _gravity(self) -> float:
        return (self._contacts[-1] - 1) ** -2

    def _in_corners(self) -> tuple[float, ...]:
        return self._contacts[1:-1]

    def _in(self, maths: Any) -> Curve:
        contacts, gravity = self._contacts, self._gravity

        def on_floats(x: float, rest: float) -> float:
            arc = bisect(contacts, x)
            return gravity * (x - contacts[arc - 1]) * (contacts[arc] - x)

        def on_arrays(x: Floats, rest: Floats) -> Floats:
            start, end = self._arcs(x)
            return gravity * (x - start) * (end - x)

        return on_floats if maths is math else on_arrays

    def _in_slopes(self, x: Floats, rest: Floats) -> Floats:
        start, end = self._arcs(x)
        return self._gravity * (start + end - 2 * x)

    def _own_kick(self, x: Floats) -> tuple[Floats, Floats]:
        """A cubic that is over by the first contact, or the first that gives it time to be seen.

        So the ball still lands on the floor, and needs no further key.
        """
        width = next((at for at in self.corners() if at > 1 / 24), 1.0)
        left = np.maximum(1 - x / width, 0)
        return x * left * left, left * (3 * left - 2)

    def _arcs(self, x: Floats) -> tuple[Floats, Floats]:
        """The contacts before and after each x."""
        contacts = np.array(self._contacts)
        arc = np.searchsorted(contacts[1:-1], x, side="right")
        return contacts[arc], contacts[arc + 1]
