"""An easing together with how it is to be baked."""

from dataclasses import dataclass
from numbers import Real

from .easings import Easing
from .errors import EaseError

MODES = ("fit", "sample")
TOLERANCE_RANGE = (1e-6, 0.1)
STEP_RANGE = (0.02, 10_000.0)  # Blender merges keys that are within 0.01 frame.


@dataclass(frozen=True)
class Ease:
    """What a segment is baked with, and what its record remembers."""

    easing: Easing
    mode: str = "fit"
    tolerance: float = 1e-4
    step: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.mode, str) or self.mode not in MODES:
            raise EaseError(f"The mode must be 'fit' or 'sample', not {self.mode!r}")
        for name, (low, high) in (("tolerance", TOLERANCE_RANGE), ("step", STEP_RANGE)):
            value = getattr(self, name)
            # The slack admits a limit that has been through a 32-bit slider.
            if not (is_number(value) and low * (1 - 1e-6) <= value <= high * (1 + 1e-6)):
                raise EaseError(
                    f"The {name} must be a number from {low:g} to {high:g}, not {value!r}"
                )
            object.__setattr__(self, name, float(f"{float(value):.7g}"))


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
