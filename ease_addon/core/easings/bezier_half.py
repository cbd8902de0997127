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

from .arrays import Array, np
from .base import Handles, mirrored

_LEAST_X = 1e-70  # q² would underflow below it; t is under 1e-23 there.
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
        self._cubic = x1, x1 * x1, b, x1**3, 1.5 * b * x1, 0.5 * a
        self._y = 3 * y1, 3 * (y2 - 2 * y1), 3 * (y1 - y2) + 1

    def at(self, x: float) -> float:
        if self._middle and x > _MIDDLE:
            t = self._middle.t + self._middle.offset(x)
        else:
            x1, p0, p1, q0, q1, q2 = self._cubic
            u = x if x > _LEAST_X else _LEAST_X
            p, q = p0 + p1 * u, q0 + (q1 + q2 * u) * u
            discriminant = q * q - p * p * p
            if discriminant >= 0.0:
                root = math.cbrt(q + math.copysign(math.sqrt(discriminant), q))
                t = x / (x1 + root + p / root)
            else:
                angle = math.atan2(math.sqrt(-discriminant), q)
                t = x / (x1 + 2.0 * math.sqrt(p) * math.cos(angle / 3.0))
        y1, y2, y3 = self._y
        return ((y3 * t + y2) * t + y1) * t

    def values(self, x: Array) -> Array:
        t = self._times(x)
        y1, y2, y3 = self._y
        return ((y3 * t + y2) * t + y1) * t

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
        if not self._middle:
            return self._outer_times(x)
        t, inner = np.empty_like(x), x > _MIDDLE
        t[inner] = self._middle.t + self._middle.offsets(x[inner])
        t[~inner] = self._outer_times(x[~inner])
        return t

    def _outer_times(self, x: Array) -> Array:
        x1, p0, p1, q0, q1, q2 = self._cubic
        u = np.maximum(x, _LEAST_X)
        p, q = p0 + p1 * u, q0 + (q1 + q2 * u) * u
        discriminant = q * q - p * p * p
        spread = np.sqrt(abs(discriminant))
        root = np.cbrt(q + np.copysign(spread, q))
        three = 2 * np.sqrt(p) * np.cos(np.arctan2(spread, q) / 3)
        return x / (x1 + np.where(discriminant >= 0, root + p / root, three))


class _Middle:
    """The curve about its inflection: the offset s from it solves s³ + 3p·s = 2q.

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
        self._scale, self._p = float(1 / (2 * a)), float((x1 + b * t) / a)
        ya, yb = 3 * (y1 - y2) + 1, y2 - 2 * y1
        self._rise = float(((ya * t + 2 * yb) * t + y1) / a), float(2 * (ya * t + yb) / a)
        self._rise_squared = float(ya / a)

    def offset(self, x: float) -> float:
        p, q = self._p, (x - self._x - self._x_rest) * self._scale
        square = math.cbrt(abs(q) + math.sqrt(q * q + p * p * p) + 1e-200) ** 2
        return 2.0 * q / (square + p + p * p / square)

    def offsets(self, x: Array) -> Array:
        p, q = self._p, (x - self._x - self._x_rest) * self._scale
        square = np.cbrt(abs(q) + np.sqrt(q * q + p * p * p) + 1e-200) ** 2
        return 2.0 * q / (square + p + p * p / square)

    def slopes(self, x: Array) -> Array:
        s = self.offsets(x)
        constant, linear = self._rise
        slopes = ((self._rise_squared * s + linear) * s + constant) / (s * s + self._p)
        slopes[np.isnan(slopes)] = math.copysign(math.inf, -linear)  # A cusp, from its left.
        return slopes


def _speed(first: float, second: float, t: Array) -> Array:
    """A third of the derivative by t of one coordinate."""
    rest = 1 - t
    return (first * rest + 2 * (second - first) * t) * rest + (1 - second) * t * t
