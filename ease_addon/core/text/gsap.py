"""GSAP's names for eases, rewritten as the text of the same curves in our notation."""

import re

from ..errors import EaseError
from ..families.back import Back
from .tokens import NUMBER

_RENAMED = {"power0": "linear", "strong": "quint", "expo": "gsap-expo", "elastic": "gsap-elastic"}
_NAMES = "|".join([*_RENAMED, "linear|power[1-4]|quad|cubic|quart|quint|sine|circ|back|bounce"])
_DIRECTIONS = {"in": "in", "out": "out", "inout": "in-out"}
# As back.out(2), Back.easeOut.config(2) and power2. Back.Out is Penner's curve, in tween.js.
_EASE = re.compile(
    rf"(?<![\w.-])(?<![a-z] )(?!(?-i:[A-Z][a-z]+\.[IO]))(?P<name>{_NAMES})"
    r"(?:\.(?:ease)?(?P<direction>inout|in|out|none)(?:\.config)?)?(?![\w.-]| [a-z])"
    r"(?: ?\((?P<arguments>[^()]*)\))?",
    re.IGNORECASE,
)
_OVERSHOOT = re.compile(rf"(?:overshoot ?[=:] ?)?({NUMBER})", re.IGNORECASE)


def rewritten(text: str) -> str:
    return _EASE.sub(_ours, text)


def _ours(ease: re.Match[str]) -> str:
    name, arguments = ease["name"].lower(), ease["arguments"]
    family = _RENAMED.get(name, name)
    direction = _DIRECTIONS.get((ease["direction"] or "out").lower())
    if not ease["direction"] and not name.startswith(("power", "strong")):
        return ease[0]  # Other tools have this name too, with another direction.
    if family == "linear":
        return "linear" if arguments is None else ease[0]
    if direction is None:
        return ease[0]
    if name in ("back", "elastic") and arguments is not None and not arguments.strip():
        raise EaseError(f"GSAP misreads the empty brackets of {ease[0]}; leave them out")
    values = arguments.strip() if arguments else ""
    if (family, direction) == ("back", "in-out"):
        values = _without_penners_factor(values or str(Back.overshoot))
    if (family, direction) == ("gsap-elastic", "in-out") and not re.search(",| |period", values):
        values = f"{values or 1}, 0.45"  # GSAP's default period for this direction.
    return f"{family}-{direction}({values})"


def _without_penners_factor(overshoot: str) -> str:
    number = _OVERSHOOT.fullmatch(overshoot)
    if number and 0 <= float(number[1]) <= Back().limits("overshoot")[1]:
        return f"{float(number[1]) / Back.IN_OUT_FACTOR:.8g}"
    return overshoot  # The parser says what is wrong with it.
