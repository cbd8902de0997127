"""Which segments to take, and how to ease them: a recipe's rule, or one command's options.

Both are read by the tables here, into a dict of what was `given`. That becomes plain data, which
goes to the worker and into a job's receipt.
"""

import math
from dataclasses import asdict
from typing import Any, NamedTuple

from .. import core
from ..core.errors import EaseError
from ..core.options import ACROSS, JOINS, MODES, ORDERS, Ease, Stagger, conflict
from ..core.text import remark


class Option(NamedTuple):
    kind: Any
    """A type or a tuple of choices. `list` stands for names, and `range` for two frames."""
    help: str
    metavar: str | tuple[str, str] = "NAME"


SELECTION = {
    "object": Option(list, "an object, with its data; repeatable"),
    "bone": Option(list, "a pose bone; repeatable"),
    "data_path": Option(str, "a property, such as location", "PATH"),
    "index": Option(int, "one component of it: 0 is X", "N"),
    "frames": Option(range, "segments wholly inside A to B", ("A", "B")),
    "nla": Option(bool, "also the actions of NLA strips"),
}
EASE = {
    "easing": Option(str, 'such as "logistic(5)" or ease-in-out', "TEXT"),
    "mode": Option(MODES, "the fewest keys (default), a key every --step, or no key"),
    "tolerance": Option(float, f"as a share of the change (default: {Ease.tolerance:g})", "T"),
    "step": Option(float, f"for sample mode (default: {Ease.step:g})", "FRAMES"),
    "across": Option(ACROSS, "ease each segment (default), or the whole move as one"),
    "zoom": Option(bool, "equal ratios in equal steps"),
    "join": Option(JOINS, "the ends that take the speed of the motion beside them"),
    "lead": Option(str, 'the object or bone ("Rig: Hips") whose move times all that is taken'),
}
STAGGER = {
    "stagger": Option(float, "of the segment, from first start to last", "SHARE"),
    "order": Option(ORDERS, "default: as --object or --bone names them"),
    "reverse": Option(bool, "the last leaves first"),
    "spacing": Option(str, "an easing that spreads the starts (default: linear)", "TEXT"),
    "seed": Option(int, "for the random order (default: 0)", "N"),
}


def selection(given: dict[str, Any]) -> dict[str, Any]:
    """The names to look for, and the filters of `api`. No name means the whole file."""
    index, frames = given.get("index"), given.get("frames")
    if index is not None and index < 0:
        raise EaseError(f"The index must be 0 or more, not {index}")
    if frames and not -math.inf < frames[0] < frames[1] < math.inf:
        raise EaseError("The frames must be a first and a later one, not {:g} {:g}".format(*frames))
    return {
        "objects": tuple(given.get("object", ())),
        "bones": tuple(given.get("bone", ())),
        "data_path": given.get("data_path"),
        "index": index,
        "frames": frames,
        "nla": given.get("nla", False),
    }


def ease_and_stagger(given: dict[str, Any]) -> tuple[Ease, Stagger]:
    """Check the value of each option of EASE and STAGGER that is given."""
    ease, stagger = ({key: given[key] for key in keys if key in given} for keys in (EASE, STAGGER))
    easing, amount = core.parse(ease.pop("easing", "linear")), stagger.pop("stagger", 0.0)
    return Ease(easing, **ease), Stagger(amount, **stagger)


def bake_arguments(given: dict[str, Any]) -> dict[str, Any]:
    """The checked arguments of `api.bake`, with the stagger as a dict and the lead as a name.

    Options after `step` are left out at their defaults. A rule is thus the same as it was before
    an option existed, and its frames are kept.
    """
    ease, stagger = ease_and_stagger(given)
    if "stagger" not in given and (lone := [name for name in STAGGER if name in given]):
        raise EaseError(f"'{lone[0]}' belongs to a stagger; give 'stagger' too, such as 0.5")
    if reason := conflict(ease.mode, ease.across, ease.zoom, bool(stagger.amount), ease.join):
        raise EaseError(reason)
    if "lead" in given and ease.across == "segment":
        raise EaseError("A lead times a move across keys; give 'across' too: time or distance")
    if "lead" in given and stagger.amount:
        raise EaseError("A stagger times each item on its own: use no lead, or no stagger")
    if given.get("lead") == "":
        raise EaseError("The lead must be the name of an object or bone")
    arguments = {name: getattr(ease, name) for name in ("mode", "tolerance", "step")}
    arguments["easing"] = str(ease.easing)
    for name in ("across", "zoom", "join", "lead"):
        if getattr(ease, name) != getattr(Ease, name):
            arguments[name] = getattr(ease, name)
    if stagger.amount:
        arguments["stagger"] = asdict(stagger) | {"spacing": str(stagger.spacing_easing())}
    return arguments


def option_warnings(given: dict[str, Any]) -> dict[str, str]:
    """A warning for each option that is wholly or partly without effect."""
    needs = {"step": ("mode", "sample"), "seed": ("order", "random")}
    warnings = {name: remark(text) for name, text in given.items() if name in ("easing", "spacing")}
    for name, (other, value) in needs.items():
        if name in given and given.get(other) != value:
            warnings[name] = f"'{name}' has no effect unless '{other}' is {value}"
    return {name: text for name, text in warnings.items() if text}
