"""Matching the arguments in a name's brackets to its family's parameters, by place or by name."""

from typing import Any

from ..easing import Easing, Parameter
from ..easing.during import END, START
from ..easing.wording import quoted
from ..errors import EaseError
from ..families import Stops
from ..families.stops import Stop
from ..words import count, nearest
from .names import Name, key, look_up
from .tokens import Token

Argument = list[Token]

_REQUIRED = {"cubic-bezier": 4, "steps": 1}  # As in CSS; other families have defaults.


def build(name: Name, arguments: list[Argument]) -> Easing:
    """The named family, with the values in its brackets."""
    if len(arguments) == 1 and all(token.kind == "number" for token in arguments[0]):
        arguments = [[token] for token in arguments[0]]  # Spaces in place of commas.
    if name.text == "spring":
        name = _spring(name, arguments)
    free = {p.name: p for p in name.family.parameters() if p.name not in name.fixed}
    if len(arguments) > len(free) or len(arguments) < _REQUIRED.get(name.text, 0):
        raise EaseError(f"{name.text} takes {_listed(free)}, but has {len(arguments)}")
    return name.family(**name.fixed, **_values(name.text, free, arguments))


def stops(arguments: list[Argument]) -> Stops:
    """CSS's `linear(…)`, which shares only its name with the family `linear`."""
    return Stops(stop for n, words in enumerate(arguments, 1) for stop in _stops(words, n))


def times(arguments: list[Argument]) -> dict[str, float]:
    """The start and the end that follow the easing in `during`."""
    if len(arguments) != 2:
        raise EaseError("during takes an easing, a start and an end, as in during(ease, 0.2, 0.7)")
    return _values("during", {"start": START, "end": END}, arguments, first=2)


def _values(
    name: str, free: dict[str, Parameter], arguments: list[Argument], first: int = 1
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for n, words in enumerate(arguments, 1):
        parameter, words = _parameter(name, free, words, n)
        if parameter.name in values:
            raise EaseError(f"{name} is given its {parameter.name} twice")
        place = f"Argument {n + first - 1} of {name} ({parameter.name})"
        values[parameter.name] = parameter.checked(_value(words, parameter), place)
    return values


def _listed(free: dict[str, Parameter]) -> str:
    return f"{count(len(free), 'argument')} ({', '.join(free)})" if free else "no arguments"


def _keyword(words: Argument) -> str | None:
    return key(words[0].text) if [token.kind for token in words[:2]] == ["word", "="] else None


def _spring(name: Name, arguments: list[Argument]) -> Name:
    """`spring` is two families, told apart by the names of the arguments."""
    physical = look_up("physical-spring")
    named = [_keyword(words) for words in arguments]
    if len(named) > 1 and (None in named or "bounce" in named):
        raise EaseError(
            "spring takes a bounce alone, as in spring(0.4), or named values, as in "
            "spring(stiffness=100, damping=10, mass=1)"
        )
    if named and named[0] and not nearest(named[0][:40], ["bounce"]):
        return physical._replace(text="spring")
    return name


def _parameter(
    name: str, free: dict[str, Parameter], words: Argument, n: int
) -> tuple[Parameter, Argument]:
    if (keyword := _keyword(words)) is None:
        return list(free.values())[n - 1], words
    if keyword not in free:
        begun = (known for known in free if known.startswith(keyword))
        near = nearest(keyword[:40], free) or next(begun, None)
        mend = f"the nearest is {near}" if near else f"it takes {_listed(free)}"
        raise EaseError(f"{name} has no argument {quoted(words[0].text)}; {mend}")
    return free[keyword], words[2:]


def _value(words: Argument, parameter: Parameter) -> float | str:
    if [token.kind for token in words] == ["number"]:
        return float(words[0].text)
    text = " ".join(token.text for token in words)
    # CSS has start and end for jump-start and jump-end.
    spelled = {key(choice): choice for choice in parameter.choices}
    spelled |= {short: f"jump-{short}" for short in ("start", "end") if f"jump{short}" in spelled}
    return spelled.get(key(text), text)


def _stops(words: Argument, n: int) -> list[Stop]:
    """A value with up to two percentages, which stand together before or after it."""
    if "".join(token.kind[0] for token in words) not in ("n", "np", "npp", "pn", "ppn"):
        raise EaseError(
            f"Stop {n} of linear() must be a number with up to two percentages, as in 0.5 25% 75%, "
            f"not {quoted(' '.join(token.text for token in words))}"
        )
    (value,) = (float(token.text) for token in words if token.kind == "number")
    positions = [_fraction(token.text) for token in words if token.kind == "percentage"]
    return [(value, position) for position in positions] or [(value, None)]


def _fraction(percentage: str) -> float:
    """Shift the decimal point in the digits, so that 7% is the float nearest to 0.07."""
    digits, mark, exponent = percentage.rstrip(" %").lower().partition("e")
    sign = "-" if digits.startswith("-") else ""
    whole, _, rest = digits.lstrip("+-").partition(".")
    whole = whole.zfill(2)
    return float(f"{sign}{whole[:-2]}.{whole[-2:]}{rest}{mark}{exponent}")
