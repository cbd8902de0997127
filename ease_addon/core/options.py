"""The options of a bake: an easing with how it is to be baked, and a stagger over several items."""

from dataclasses import dataclass
from numbers import Integral

from .easing import Easing
from .errors import EaseError
from .text import parse
from .words import is_number

MODES = ("fit", "sample", "handles")
ACROSS = ("segment", "time", "distance")
JOINS = ("none", "start", "end", "both")
ORDERS = ("given", "name", "random", "x", "y", "z", "cursor", "hierarchy")
TOLERANCE_RANGE = (1e-6, 0.1)
STEP_RANGE = (0.02, 10_000.0)  # Blender merges keys that are within 0.01 frame.


@dataclass(frozen=True)
class Ease:
    """What a segment is baked with, and what its record remembers."""

    easing: Easing
    mode: str = "fit"
    tolerance: float = 1e-4
    step: float = 1.0
    across: str = "segment"
    zoom: bool = False
    join: str = "none"  # The ends that take the speed of the motion beside them.
    lead: str = ""  # Names the object or bone whose path times a move across keys, if one does.

    def __post_init__(self) -> None:
        _check_choice("The mode", self.mode, MODES)
        _check_choice("across", self.across, ACROSS)
        _check_switch("zoom", self.zoom)
        _check_choice("join", self.join, JOINS)
        for name, (low, high) in (("tolerance", TOLERANCE_RANGE), ("step", STEP_RANGE)):
            value = getattr(self, name)
            # The slack admits a limit that has been through a 32-bit slider.
            if not (is_number(value) and low * (1 - 1e-6) <= value <= high * (1 + 1e-6)):
                raise EaseError(
                    f"The {name} must be a number from {low:g} to {high:g}, not {value!r}"
                )
            object.__setattr__(self, name, float(f"{float(value):.7g}"))
        reason = conflict(self.mode, self.across, self.zoom, staggered=False, join=self.join)
        if reason := reason or unjoinable(self.easing, self.join):
            raise EaseError(reason)


@dataclass(frozen=True)
class ShapedEase(Ease):
    """The ease of a left segment while it is muted, and has no keys to hold its shape."""

    # For each key: its place, its left and right handles, and its interpolation.
    shape: tuple[tuple[float, ...], ...] = ()

    def named(self) -> Ease:
        return Ease(**{name: getattr(self, name) for name in Ease.__dataclass_fields__})


@dataclass(frozen=True)
class Stagger:
    """Offsets one move over objects or bones, which then leave in turn.

    `amount` is the share of the segment between the first item's start and the last one's.
    The easing `spacing` spreads the items over it, and `seed` picks the random order.
    """

    amount: float = 0.5
    order: str = "given"
    reverse: bool = False
    spacing: str | Easing = "linear"
    seed: int = 0

    def __post_init__(self) -> None:
        if not (is_number(self.amount) and 0 <= self.amount < 1):
            raise EaseError(
                f"The stagger must be a share from 0 to less than 1, not {self.amount!r:.60}"
            )
        _check_choice("The stagger's order", self.order, ORDERS)
        _check_switch("reverse", self.reverse)
        if not isinstance(self.seed, Integral) or isinstance(self.seed, bool):
            raise EaseError(f"The seed must be a whole number, not {self.seed!r:.60}")
        self.spacing_easing()

    def spacing_easing(self) -> Easing:
        try:
            return self.spacing if isinstance(self.spacing, Easing) else parse(self.spacing)
        except EaseError as error:
            raise EaseError(f"The stagger's spacing must be an easing. {error}") from None


def joined_ends(join: str) -> tuple[bool, bool]:
    """Whether the start is joined, and whether the end is."""
    return join in ("start", "both"), join in ("end", "both")


def conflict(
    mode: str, across: str, zoom: bool, staggered: bool, join: str = "none", led: bool = False
) -> str | None:
    """Why these options cannot go together; None if they can."""
    if led and across == "segment":
        return "A lead times a move across keys: ease across time or distance"
    if led and staggered:
        return "A stagger times each item on its own: use no lead, or no stagger"
    if mode == "handles" and across != "segment":
        return "A move across keys needs added keys: use the fit mode, or ease each segment"
    if mode == "handles" and staggered:
        return "A stagger needs added keys for its waits: use the fit mode, or no stagger"
    if zoom and across != "segment":
        return "A move across keys keeps its path, so it cannot zoom: ease each segment instead"
    for clashes, reason in (
        (mode != "fit", "Join needs fitted keys to hold its speed: use the fit mode"),
        (across != "segment", "A move across keys has its own speeds: ease each segment"),
        (zoom, "A zoom keeps to its ratio, so it cannot be joined: bake without Zoom"),
        (staggered, "A stagger waits beside its keys, so it cannot be joined: use no stagger"),
    ):
        if clashes and join != "none":
            return f"{reason}, or do not join"
    return None


def unjoinable(easing: Easing, join: str) -> str | None:
    """Why this easing cannot be joined at these ends; None if it can."""
    for side, joined in enumerate(joined_ends(join)):
        if joined and (fault := easing._why_no_speed(side)):
            end = JOINS[1 + side]
            return f"The easing {fault}, so its {end} cannot be joined: use another, or do not join"
    return None


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        *most, last = map(repr, choices)
        raise EaseError(f"{name} must be {', '.join(most)} or {last}, not {value!r:.60}")


def _check_switch(name: str, value: object) -> None:
    if not (isinstance(value, bool) or (isinstance(value, Integral) and value in (0, 1))):
        raise EaseError(f"{name} must be True or False, not {value!r:.60}")
