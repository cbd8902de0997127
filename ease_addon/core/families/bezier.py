"""The cubic Bézier easing of CSS."""

from dataclasses import dataclass
from functools import cached_property

from ..arrays import Floats
from ..easing.base import Handles
from ..easing.bezier_solver import Solver, bernstein, turning_times
from ..easing.family import Family, number
from ..easing.outline import Outline
from ..easing.wording import complements

_HIGHEST = 1000

KEYWORDS: dict[str, Handles] = {
    "ease": (0.25, 0.1, 0.25, 1.0),
    "ease-in": (0.42, 0.0, 1.0, 1.0),
    "ease-out": (0.0, 0.0, 0.58, 1.0),
    "ease-in-out": (0.42, 0.0, 0.58, 1.0),
}


@dataclass(frozen=True)
class CubicBezier(Family):
    name = "cubic-bezier"
    label = "Cubic Bézier"
    description = "A curve shaped by two handles, as in CSS"

    x1: float = number(0.25, (0, 1), (0, 1), "Time of the first handle")
    y1: float = number(0.1, (-_HIGHEST, _HIGHEST), (-1, 2), "Value of the first handle")
    x2: float = number(0.25, (0, 1), (0, 1), "Time of the second handle")
    y2: float = number(1.0, (-_HIGHEST, _HIGHEST), (-1, 2), "Value of the second handle")

    def bezier(self) -> Handles:
        return self.x1, self.y1, self.x2, self.y2

    def _backwards(self) -> "CubicBezier | None":
        handles = complements(self.x2, self.y2, self.x1, self.y1)
        return CubicBezier(*handles) if handles and max(handles) <= _HIGHEST else None

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.bezier())

    def _at(self, x: float) -> float:
        return self._solver.at(x)

    def _values(self, x: Floats) -> Floats:
        return self._solver.values(x)

    def _slopes(self, x: Floats) -> Floats:
        return self._solver.slopes(x)

    def _make_outline(self) -> Outline:
        vertical = [0.5] if (self.x1, self.x2) == (1, 0) and self.derivative(0.5) != 1 else []
        turns = [bernstein(self.x1, self.x2, t) for t in turning_times(self.y1, self.y2)]
        return Outline.cut_at(self._values, self._slopes, vertical, turns)
