"""Springs with named values, as Motion, SwiftUI and Compose write them.

The keys set the duration, so only the values that set a spring's shape are kept.
"""

import re

from ..easing.family import Parameter
from ..easing.wording import complement, number_text
from ..errors import EaseError
from .tokens import NUMBER

# As Motion's {type: "spring", mass: 2}, and as .spring(response: 0.5) or spring({mass: 2}).
_OBJECT = re.compile(r"(?:[\w ]+[:=] ?)?\{* ?(?P<values>[^(){}]*?) ?\}*")
_CALL = re.compile(
    r"(?:[\w :]+= ?)?(?P<swift>(?:Animation)?\.)?(?P<name>(?:interpolating|interactive)?spring)"
    r"(?: ?\((?P<motion> ?\{)?(?P<values>[^(){}]*)\}? ?\))?",
    re.IGNORECASE,
)
_VALUE = re.compile(rf" ?[\"']?(\w+)[\"']? ?[:=] ?(?:({NUMBER})f?|[\"']spring[\"']?) ?", re.I)

NO_DURATIONS = "The durations were ignored: the keys set the timing"

_PHYSICAL = {"stiffness", "damping", "mass"}
_TIMES = {"duration", "visualduration", "response", "blendduration", "delay"}
_UNUSED = _TIMES | {"type", "restdelta", "restspeed"}
_RATIO = Parameter("damping ratio", 1.0, "", hard=(0.01, 100))
_SWIFT_RATIOS = {"spring": "0.825", "interactivespring": "0.86"}  # Where none is given.


def read(text: str) -> tuple[str, str] | None:
    """If the text is such a spring: our text for it, and a remark if its times were dropped."""
    if call := _CALL.fullmatch(text):
        values, from_motion = _named(call["values"] or ""), bool(call["motion"])
    elif len(text) < 1000 and (literal := _OBJECT.fullmatch(text)):
        values, from_motion = _named(literal["values"]) or _named(text), True
    else:
        return None
    if values is None or not (call or values.keys() & {"type", "stiffness"}):
        return None
    shape = {name: value for name, value in values.items() if name not in _UNUSED}
    if any(float(shape.pop(name, 0) or 0) for name in ("velocity", "initialvelocity")):
        raise EaseError("spring has no argument 'velocity': it starts from rest; leave it out")

    # Where the values leave the shape open, each tool has its own default.
    if from_motion and shape.keys() & _PHYSICAL:
        shape.pop("bounce", None)  # In Motion the physical values win.
    elif from_motion and not shape:
        shape = {"bounce": "0.3"} if "duration" in values else {"stiffness": "100"}
    elif not call and shape.get("bounce"):
        shape["bounce"] = number_text(min(max(float(shape["bounce"]), -0.95), 0.95))  # As Motion.
    elif call and not shape and (call["swift"] or "response" in values):
        ratio = "1" if "duration" in values else _SWIFT_RATIOS.get(call["name"].lower(), "1")
        shape = {"dampingratio": ratio}
    elif shape.keys() == {"stiffness"} and re.search(r"\df\b", text):  # Compose, by its 200f.
        shape = {"dampingratio": "1"}
    return _text(shape), NO_DURATIONS if values.keys() & _TIMES else ""


def _text(shape: dict[str, str]) -> str:
    """A damping ratio becomes a bounce, beside which stiffness and mass set only the duration."""
    for name in ("dampingfraction", "dampingratio"):
        if shape.get(name) and not shape.keys() & {"damping", "bounce"}:
            rest = {key: shape[key] for key in shape.keys() - _PHYSICAL - {name}}
            shape = {"bounce": _bounce(float(shape[name])), **rest}
    return f"spring({', '.join(f'{name}={value}' for name, value in shape.items())})"


def _named(text: str) -> dict[str, str] | None:
    """The numbers of `name: number, …` by lower-case name; None if it is not such a list."""
    found = [_VALUE.fullmatch(item) for item in text.rstrip(", ").split(",") if text.strip()]
    values = {match[1].lower(): match[2] or "" for match in found if match}
    return values if len(values) == len(found) else None


def _bounce(ratio: float) -> str:
    ratio = _RATIO.checked(ratio, "The damping ratio of spring")
    return number_text(complement(ratio) if ratio <= 1 else round(1 / ratio - 1, 9))
