"""Speed up, cruise and brake. While the speed changes, it follows a smoothstep."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..arrays import Floats
from ..easing.base import STRAIGHT, Handles
from ..easing.family import Family, number
from ..easing.numerics import np
from ..easing.outline import Outline
from ..easing.wording import complement, number_text
from ..errors import EaseError
from .smoothstep import Smoothstep

_ROUNDING = 1e-15  # Two decimals that sum to 1 may miss it by this much as floats.
_PARABOLAS: dict[tuple[float, float], Handles] = {
    (1, 0): (1 / 3, 0.0, 2 / 3, 1 / 3),
    (0, 1): (1 / 3, 2 / 3, 2 / 3, 1.0),
}


@dataclass(frozen=True)
class Ramp(Family):
    name = "ramp"
    label = "Ramp"
    description = "Speed up, cruise at a constant speed, and brake"

    accelerate: float = number(0.25, (0, 1), (0, 1), "Share of the time spent speeding up")
    brake: float = number(0.25, (0, 1), (0, 1), "Share of the time spent slowing down")
    order: float = number(0.0, (0, 100), (0, 4), "How smoothly the speed changes; 0 is evenly")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.accelerate + self.brake > 1 + _ROUNDING:
            raise EaseError(
                f"The accelerate and brake of ramp, {number_text(self.accelerate)} and "
                f"{number_text(self.brake)}, are shares of the time and must sum to at most 1"
            )

    def limits(self, name: str) -> tuple[float, float]:
        other = {"accelerate": self.brake, "brake": self.accelerate}.get(name)
        return super().limits(name) if other is None else (0, complement(other))

    def bezier(self) -> Handles | None:
        shares = self.accelerate, self.brake
        return STRAIGHT if shares == (0, 0) else None if self.order else _PARABOLAS.get(shares)

    def _backwards(self) -> "Ramp":
        return replace(self, accelerate=self.brake, brake=self.accelerate)

    @cached_property
    def _speed(self) -> Smoothstep:
        return Smoothstep(self.order)

    @property
    def _top_speed(self) -> float:
        return 2 / (2 - self.accelerate - self.brake)

    @property
    def _braking(self) -> float:
        """When braking begins."""
        cruise = 1 - self.accelerate - self.brake
        return 1 - self.brake if cruise > _ROUNDING or not self.brake else self.accelerate

    def _values(self, x: Floats) -> Floats:
        early = self._distance(x, self.accelerate)
        late = 1 - self._distance(1 - x, self.brake)
        return np.where((x < self._braking) | (x == 0), early, late)

    def _distance(self, time: Floats, share: float) -> Floats:
        """How far a move from rest has come, if it takes `share` to reach the top speed."""
        u, speed = _part(time, share), self._speed
        # The integral of the smoothstep up to u, by parts.
        area = (u - 0.5) * speed._values(u) + u * (1 - u) * speed._slopes(u) / (2 * self.order + 2)
        return self._top_speed * (share * np.maximum(area, 0) + np.maximum(time - share, 0))

    def _slopes(self, x: Floats) -> Floats:
        u = np.minimum(_part(x, self.accelerate), _part(1 - x, self.brake))
        return self._top_speed * self._speed._values(u)

    def _make_outline(self) -> Outline:
        joins = self.accelerate, self._braking
        return replace(Outline.cut_at(self._values, self._slopes, (), turns=joins), joins=joins)


def _part(time: Floats, share: float) -> Floats:
    """How much of `share` has passed; all of it, if there is none."""
    return np.minimum(time, share) / share if share else np.ones_like(time)
