"""Kicks: the curves that Join adds to an easing, to change its speed at one end.

The start's kick K is 0 at both ends, with K′(0) = 1 and K′(1) = 0. The end's is the start's kick of
the easing played backwards, turned about, so a mirrored move is the same move.
"""

from ..arrays import Floats
from .base import VERTICAL, Easing
from .bezier_solver import Solver
from .numerics import np
from .transforms import backwards


def with_kicks(easing: Easing, x: Floats) -> tuple[Floats, Floats]:
    """Values and slopes, (3, n) each: the easing's, its start's kick's and its end's kick's."""
    (start, leaving), (end, arriving) = _kick(easing, x), _kick(backwards(easing), 1 - x)
    return np.array([easing(x), start, -end]), np.array([_slopes(easing, x), leaving, arriving])


def _kick(easing: Easing, x: Floats) -> tuple[Floats, Floats]:
    if own := easing._own_kick(x):
        return own
    x1, _, x2, _ = easing.bezier() or (0, 0, 0, 0)
    if 0 < x1 <= 0.5 and x2 < 1:
        # Raise the first handle, which adds no key. A longer one would overshoot too soon.
        time = Solver((x1, 1 / 3, x2, 2 / 3))  # With these handles its value is the parameter.
        t = time.values(x)
        return 3 * x1 * t * (1 - t) ** 2, 3 * x1 * (1 - t) * (1 - 3 * t) * time.slopes(x)
    # Coast to a halt, and let the easing cover the way that is left from there. So the move never
    # turns back unless the kick alone would carry it past the key. The fade only levels the end.
    coast, left, fade = (1 - (1 - x) ** 4) / 4, 1 - easing(x), 1 - x**8
    slopes = ((1 - x) ** 3 * left - coast * _slopes(easing, x)) * fade - coast * left * 8 * x**7
    return coast * left * fade, slopes


def _slopes(easing: Easing, x: Floats) -> Floats:
    """Finite even at a vertical tangent, so that nothing times them is nothing."""
    return easing.derivative(x).clip(-(VERTICAL**2), VERTICAL**2)
