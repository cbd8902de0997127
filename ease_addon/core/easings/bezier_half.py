"""Half of a cubic Bézier, x up to ½, solved for its parameter t in closed form.

The algebraic approach is Dmitry Baranovskiy's. As in bezier-easing 3.2 the unknown is 1/t, here
times x, so nothing is divided by the cubic coefficient, which may be zero. With
x(t) = a·t³ + 3b·t² + 3·x1·t, the ratio x/t is x1 + w for the largest root of w³ − 3p·w − 2q, where

    p = x1² + b·x        q = x1³ + 1.5·b·x1·x + ½·a·x²

That root is ill-conditioned only where the curve is near vertical in its middle. There the
cubic is solved about its inflection instead.
"""

import math
from fractions import Fraction
from typing import Any

from .arrays import Array, np, polynomial
from .base import Handles, mirrored
from .roots import largest_root, largest_roots

_LEAST_X = 1e-70  # q² would underflow below it; t is under 1e-23 there.
_LEAST_Q = 1e-140  # Keeps the triple root of a vertical middle from being 0/0.
_STEEP = 2.5  # The cubic coefficient, which is 4 for a vertical middle.
_MIDDLE = 0.25


class Half:
    def __init__(self, handles: Handles, second: bool) -> None:
        x1, y1, x2, y2 = handles
        self._middle = _Middle(handles, second) if 3 * (x1 - x2) + 1 > _STEEP else None
        if second:
            x1, y1, x2, y2 = mirrored((x1, y1, x2, y2))
        self._handles = x1, y1, x2, y2
        a, b = 3 * (x1 - x2) + 1, x2 - 2 * x1
        self._p, self._q = (b, x1 * x1), (0.5 * a, 1.5 * b * x1, x1**3)
        self._y = 3 * (y1 - y2) + 1, 3 * (y2 - 2 * y1), 3 * y1

    def at(self, x: float) -> float:
        if self._middle and x > _MIDDLE:
            t = self._middle.t + largest_root(*self._middle.cubic(x))
        else:
            (p1, p0), (q2, q1, q0), u = self._p, self._q, x + _LEAST_X
            t = x / (self._handles[0] + largest_root(p1 * u + p0, (q2 * u + q1) * u + q0))
        y3, y2, y1 = self._y
        return ((y3 * t + y2) * t + y1) * t

    def values(self, x: Array) -> Array:
        t = self._times(x)
        y = polynomial(self._y, t)
        y *= t
        return y

    def slopes(self, x: Array) -> Array:
        x1, y1, x2, y2 = self._handles
        t = self._times(np.maximum(x, _LEAST_X))
        slopes = _speed(y1, y2, t) / _speed(x1, x2, t)
        if self._middle:
            slopes[x > _MIDDLE] = self._middle.slopes(x[x > _MIDDLE])
        # At the end, the direction of the first control point that lies apart from it.
        run, rise = next(point for point in ((x1, y1), (x2, y2), (1, 1)) if any(point))
        slopes[x == 0] = rise / run if run else math.copysign(math.inf, rise)
        return slopes

    def _times(self, x: Array) -> Array:
        u = x + _LEAST_X
        p, q = polynomial(self._p, u), polynomial(self._q, u)
        if self._middle:
            (inner,) = (x > _MIDDLE).nonzero()
            p[inner], q[inner] = self._middle.cubic(x[inner])
        roots = largest_roots(p, q)
        t = np.divide(x, np.add(roots, self._handles[0], u), u)
        if self._middle:
            t[inner] = roots[inner] + self._middle.t
        return t


class _Middle:
    """The curve about its inflection: the offset s from it solves s³ − 3p·s = 2q.

    The constants are worked out in exact fractions, since a vertical tangent turns an error of
    1e-16 in x into 1e-5.
    """

    def __init__(self, handles: Handles, second: bool) -> None:
        x1, y1, x2, y2 = map(Fraction, handles)
        if second:
            x1, y1, x2, y2 = mirrored((x1, y1, x2, y2))
        a, b = 3 * (x1 - x2) + 1, x2 - 2 * x1
        t = -b / a
        x = (2 * b * t + 3 * x1) * t
        self.t = float(t)
        self._x, self._x_rest = float(x), float(x - Fraction(float(x)))
        self._scale, self._p = float(1 / (2 * a)), float(-(x1 + b * t) / a)
        ya, yb = 3 * (y1 - y2) + 1, y2 - 2 * y1
        self._rise = [float(c / a) for c in (ya, 2 * (ya * t + yb), (ya * t + 2 * yb) * t + y1)]

    def cubic(self, x: Any) -> tuple[float, Any]:
        """p and q for the offset at x."""
        return self._p, (x - self._x - self._x_rest) * self._scale + _LEAST_Q

    def slopes(self, x: Array) -> Array:
        p, q = self.cubic(x)
        s = largest_roots(np.full_like(q, p), q)
        slopes = polynomial(self._rise, s) / (s * s - p)
        if p == 0:
            _, linear, constant = self._rise
            slopes[x == 0.5] = math.copysign(math.inf, constant or -linear)
        return slopes


def _speed(first: float, second: float, t: Array) -> Array:
    """A third of the derivative by t of one coordinate."""
    rest = 1 - t
    return (first * rest + 2 * (second - first) * t) * rest + (1 - second) * t * t
