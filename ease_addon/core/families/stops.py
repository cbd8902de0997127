"""CSS `linear()`: straight lines through stops, by the algorithms of CSS Easing Level 2."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import cached_property
from itertools import pairwise

from ..arrays import Floats, Ints
from ..easing.base import STRAIGHT, Easing, Handles
from ..easing.family import Parameter
from ..easing.limits import check_size
from ..easing.numerics import np
from ..easing.outline import Outline, pairs
from ..easing.wording import number_text
from ..errors import EaseError

_VALUE = Parameter("value", 0.0, "", hard=(-1e6, 1e6))
_POSITION = Parameter("position", 0.0, "", hard=(-1e6, 1e6))

_LEAST_RUN = 1e-100  # Stops nearer than this coincide; the line between them could overflow.

Stop = tuple[float, float | None]


@dataclass(frozen=True, init=False)
class Stops(Easing):
    """Each stop is (value, position), the position a fraction or None to space it evenly."""

    stops: tuple[Stop, ...]

    def __init__(self, stops: Iterable[Stop]) -> None:
        checked = tuple(
            (
                _VALUE.checked(y, f"The value of stop {n} of linear()"),
                x if x is None else _POSITION.checked(x, f"The position of stop {n} of linear()"),
            )
            for n, (y, x) in enumerate(stops, 1)
        )
        if len(checked) < 2:
            raise EaseError("linear() needs at least two stops, as in linear(0, 1)")
        object.__setattr__(self, "stops", checked)
        check_size(self)

    def __str__(self) -> str:
        return f"linear({', '.join(stop_text(*stop) for stop in self.stops)})"

    def bezier(self) -> Handles | None:
        outline = self._outline
        straight = self._ends == [0, 1] and (outline.y == pairs(outline.x)).all()
        return STRAIGHT if straight else None

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        """The stops, with positions that are all given and never go back."""
        last = len(self.stops) - 1
        given, largest = [], -np.inf
        for n, (_, x) in enumerate(self.stops):
            if x is not None or n in (0, last):
                largest = max(largest, float(n == last) if x is None else x)
                given.append((n, largest))
        positions = [
            a + (b - a) * (n - i) / (j - i)
            for (i, a), (j, b) in pairwise(given)
            for n in range(i, j)
        ]
        return np.array([*positions, largest]), np.array([y for y, _ in self.stops])

    def _line(self, x: Floats) -> Ints:
        """The stop that starts the line through x; beyond the stops the outer lines go on."""
        return np.searchsorted(self._points[0][1:-1], x, side="right")

    def _along(self, line: Ints, x: Floats) -> Floats:
        xs, ys = self._points
        run, a, b = xs[line + 1] - xs[line], ys[line], ys[line + 1]
        share = np.where(run > _LEAST_RUN, (x - xs[line]) / run, 1.0)
        return np.where(share == 1, b, a + share * (b - a))

    def _gradient(self, line: Ints) -> Floats:
        xs, ys = self._points
        run = xs[line + 1] - xs[line]
        return np.where(run > _LEAST_RUN, (ys[line + 1] - ys[line]) / run, 0.0)

    def _values(self, x: Floats) -> Floats:
        return self._along(self._line(x), x)

    def _slopes(self, x: Floats) -> Floats:
        return self._gradient(self._line(np.minimum(x, 1 - 2.0**-53)))

    def _make_outline(self) -> Outline:
        x = np.unique(np.append(self._points[0].clip(0, 1), [0.0, 1.0]))
        line = np.repeat(self._line(x[:-1])[:, None], 2, axis=1)
        return Outline(x, self._along(line, pairs(x)), self._gradient(line))


def stop_text(value: float, position: float | None) -> str:
    if position is None:
        return number_text(value)
    # Shift the decimal point in the digits, since 0.07 · 100 is not 7.
    percent = Decimal(number_text(position)).scaleb(2, Context(prec=17))
    return f"{number_text(value)} {percent:{'f' if percent.adjusted() > -7 else 'e'}}%"
