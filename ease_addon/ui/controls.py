"""An easing as the panel's controls see it: a family, its sliders, and which ends are eased."""

from dataclasses import dataclass, replace
from typing import Any

from ..core import FAMILIES, Composition, CubicBezier, Easing, In, Logistic, Out, Smoothstep
from ..core.easing import Family, Parameter

BOTH = "in-out"
_HALVES = {"in": In, "out": Out}
_ORDER = Smoothstep.parameters()[0]
SMOOTHNESS = replace(
    _ORDER,
    name="end_smoothness",
    default=0.0,
    soft=(0, 4),
    description="How many derivatives vanish at the ends. At 0 it starts and stops with a jolt",
)
INFLUENCE = Parameter("influence", 0.5, "Mean length of the two handles", (0, 1), (0, 1))


def sliders(family: type[Family]) -> list[Parameter]:
    """Penner's `direction` is left to the In, Out and Both that every family shares."""
    return [parameter for parameter in family.parameters() if parameter.name != "direction"]


def label(parameter: Parameter) -> str:
    return parameter.name.replace("_", " ").title()


@dataclass(frozen=True)
class Controls:
    base: Family
    half: str = BOTH  # "in" or "out" where only that half of a symmetric family is used.
    end_smoothness: float = 0.0  # The order of the smoothstep that follows a logistic; 0 for none.

    @classmethod
    def of(cls, easing: Easing) -> "Controls | None":
        """None for an easing that only text can describe."""
        half, smoothness = BOTH, 0.0
        if isinstance(easing, In | Out):
            half, easing = easing.name, easing.easing
        if isinstance(easing, Composition):
            match easing.stages:
                case Logistic() as first, Smoothstep(order=order, repeat=1) if order > 0:
                    easing, smoothness = first, order
        if not isinstance(easing, Family) or easing.name not in FAMILIES:
            return None
        controls = cls(easing, half, smoothness)
        return controls if half == BOTH or controls.symmetric else None

    def easing(self) -> Easing:
        whole: Easing = self.base
        if self.end_smoothness:
            whole = Composition(whole, Smoothstep(self.end_smoothness))
        return _HALVES[self.half](whole) if self.half in _HALVES else whole

    @property
    def symmetric(self) -> bool:
        return isinstance(self.base, Smoothstep | Logistic)

    @property
    def side(self) -> str | None:
        """Which ends are eased; None where the family has no such choice."""
        return self.half if self.symmetric else getattr(self.base, "direction", None)

    def with_side(self, side: str | None) -> "Controls":
        if side is None or self.side is None:
            return self
        return replace(self, half=side) if self.symmetric else self.with_value("direction", side)

    @property
    def parameters(self) -> list[Parameter]:
        return sliders(type(self.base)) + [SMOOTHNESS] * isinstance(self.base, Logistic)

    @property
    def main(self) -> Parameter | None:
        """The parameter that a drag changes, with the range that the others leave it."""
        if isinstance(self.base, CubicBezier):
            return INFLUENCE
        for parameter in self.parameters:
            if not parameter.choices:
                low, high = hard = self.base.limits(parameter.name)
                soft = max(parameter.soft[0], low), min(parameter.soft[1], high)
                return replace(parameter, hard=hard, soft=soft) if low < high else None
        return None

    def easing_at(self, number: float) -> Easing:
        """The easing with its main parameter at this number."""
        if not self.main or number == self.value(self.main.name):
            return self.easing()
        return self.with_value(self.main.name, number).easing()

    def value(self, name: str) -> Any:
        if isinstance(self.base, CubicBezier) and name == INFLUENCE.name:
            return (self.base.x1 + 1 - self.base.x2) / 2
        return getattr(self if name == SMOOTHNESS.name else self.base, name)

    def with_value(self, name: str, value: Any) -> "Controls":
        if name == SMOOTHNESS.name:
            return replace(self, end_smoothness=value)
        if isinstance(self.base, CubicBezier) and name == INFLUENCE.name:
            return replace(self, base=replace(self.base, **_handles_of_influence(self.base, value)))
        return replace(self, base=self.base.with_value(name, value))


def why_no_drag(easing: Easing) -> str | None:
    controls = Controls.of(easing)
    if controls and controls.main:
        return None
    name = controls.base.label if controls else "This easing"
    return f"{name} has no parameter to drag: use Bake"


def _handles_of_influence(bezier: CubicBezier, influence: float) -> dict[str, float]:
    """The handles keep their proportion until the longer one spans the segment."""
    first, second = bezier.x1, 1 - bezier.x2
    share = first / (first + second) if first + second else 0.5
    first = min(max(2 * influence * share, 2 * influence - 1), 1)
    return {"x1": round(first, 4), "x2": round(1 - (2 * influence - first), 4)}
