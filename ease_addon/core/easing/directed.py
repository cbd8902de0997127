"""Families with a direction, as Penner's have. Each gives only its ease-in.

The ease-out is that curve backwards, and in-out is the two at half size.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ..arrays import Floats
from .base import Handles, mirrored
from .family import Family, choice
from .numerics import np
from .outline import Outline
from .wording import call_text

Curve = Callable[..., Any]

_DIRECTIONS = ("in", "out", "in-out")


@dataclass(frozen=True)
class Directed(Family):
    # These formulas cost less than a method call, so each easing is called through a closure
    # of its own, with the direction and the constants bound.
    __slots__ = ("__call__",)

    direction: str = choice("in-out", _DIRECTIONS, "Which ends are eased")

    def __post_init__(self) -> None:
        super().__post_init__()
        caller = self._callers(super().__call__)[_DIRECTIONS.index(self.direction)]
        object.__setattr__(self, "__call__", caller)

    def __str__(self) -> str:
        rest = self.parameters()[1:]
        values = [getattr(self, parameter.name) for parameter in rest]
        usual = values == [parameter.default for parameter in rest]
        return call_text(f"{self.name}-{self.direction}", *([] if usual else values))

    def bezier(self) -> Handles | None:
        handles = self._in_handles()
        if handles is None or self.direction == "in-out":
            return None
        return handles if self.direction == "in" else mirrored(handles)

    @abstractmethod
    def _in(self, maths: Any) -> Curve:
        """The ease-in, given x and 1 − x, each unrounded where it is small.

        `maths` is `math` for floats and NumPy for arrays.
        """

    @abstractmethod
    def _in_slopes(self, x: Floats, rest: Floats) -> Floats: ...

    def _in_handles(self) -> Handles | None:
        return None

    def _in_corners(self) -> tuple[float, ...]:
        return ()

    def _backwards(self) -> "Directed":
        return replace(self, direction={"in": "out", "out": "in"}.get(self.direction, "in-out"))

    def _at(self, x: float) -> float:
        return self(x)

    def _callers(self, general: Curve) -> tuple[Curve, Curve, Curve]:
        """`__call__` for each direction; `general` takes whatever is not a float inside (0, 1)."""
        ease = self._in(math)

        def ease_in(x: Any) -> Any:
            return ease(x, 1.0 - x) if type(x) is float and x > 0.0 and x < 1.0 else general(x)

        def ease_out(x: Any) -> Any:
            if type(x) is float and x > 0.0 and x < 1.0:
                return 1.0 - ease(1.0 - x, x)
            return general(x)

        def ease_in_out(x: Any) -> Any:
            if type(x) is float and x > 0.0 and x < 1.0:
                x += x
                return 0.5 * ease(x, 1.0 - x) if x < 1.0 else 1.0 - 0.5 * ease(2.0 - x, x - 1.0)
            return general(x)

        return ease_in, ease_out, ease_in_out

    def _values(self, x: Floats) -> Floats:
        folded, rest = self._folded(x)
        y = self._in(np)(folded, rest)
        y[folded == 0], y[rest == 0] = 0.0, 1.0
        if self.direction == "in-out":
            return np.where(x < 0.5, y / 2, 1 - y / 2)
        return y if self.direction == "in" else 1 - y

    def _slopes(self, x: Floats) -> Floats:
        return self._in_slopes(*self._folded(x))

    def _folded(self, x: Floats) -> tuple[Floats, Floats]:
        """Where on the ease-in each x lies, and 1 minus that."""
        if self.direction == "in-out":
            return 2 * np.minimum(x, 1 - x), abs(2 * x - 1)
        return (x, 1 - x) if self.direction == "in" else (1 - x, x)

    def _make_outline(self) -> Outline:
        at = self._in_corners()
        corners = {
            "in": at,
            "out": [1 - x for x in at],
            "in-out": [side for x in at for side in (x / 2, 1 - x / 2)],
        }[self.direction]
        return Outline.of_curve(self._values, self._slopes, [x for x in corners if 0 < x < 1])
