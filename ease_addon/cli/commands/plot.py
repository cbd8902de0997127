"""`ease plot`: easings' value and speed as an SVG picture."""

import argparse
from pathlib import Path

from ...core import EaseError, parse
from ...core.options import MODES, Ease
from ...files import write_text
from .. import arguments, console
from ..rules import option_warnings

_MOST_EASINGS = 100
_LENGTHS = (1, 10_000)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("easings", nargs="+", metavar="TEXT", help="an easing, such as 'logistic(5)'")
    add("-o", "--output", type=Path, required=True, metavar="FILE.svg")
    add("--tiles", action="store_true", help="a small chart for each easing, not one for all")
    add = parser.add_argument_group("the keys that a bake would write").add_argument
    add("--keys", action="store_true", help="mark them; any option below also does")
    add("--length", type=float, metavar="FRAMES", help="of the segment (default: 120)")
    add("--mode", choices=MODES, help="default: fit; handles draws what two handles play")
    add("--tolerance", type=float, metavar="T", help=f"default: {Ease.tolerance:g}")
    add("--step", type=float, metavar="FRAMES", help=f"for sample mode (default: {Ease.step:g})")


def run(args: argparse.Namespace) -> int:
    # These bring in NumPy, which `ease --help` should not wait for.
    from ...core.plan.shaping import fitted_keys
    from ..chart.graphs import of_easing, of_handles
    from ..chart.page import overlay, tiles

    if args.output.suffix.lower() != ".svg":
        raise EaseError(f"The picture is SVG; end its name with .svg, not {args.output.name!r}")
    if len(args.easings) > _MOST_EASINGS:
        raise EaseError(f"One picture holds {_MOST_EASINGS} easings, not {len(args.easings)}")
    length = 120.0 if args.length is None else args.length
    if not _LENGTHS[0] <= length <= _LENGTHS[1]:
        raise EaseError(f"--length must be from {_LENGTHS[0]} to {_LENGTHS[1]}, not {length:g}")
    options = arguments.given(args, ("mode", "tolerance", "step"))
    graphs = []
    warnings: dict[str, None] = {}
    for text in args.easings:
        ease, label, keys = Ease(parse(text), **options), console.one_line(text), []
        warnings |= dict.fromkeys(option_warnings(options | {"easing": text}).values())
        if args.keys or options or args.length:
            frames, values = fitted_keys(ease, length)
            keys = list(zip((frames / length).tolist(), values.tolist(), strict=True))
        if args.mode == "handles":
            graphs.append(of_handles(ease, length, label, keys))
        else:
            graphs.append(of_easing(ease.easing, label, keys))
    write_text(args.output, (tiles if args.tiles else overlay)(graphs))
    for warning in warnings:
        console.warn(warning)
    return console.OK
