"""`ease sample`: an easing's values as CSV or JSON, or the easing as CSS."""

import argparse
import json
import math
from pathlib import Path

from ...core import EaseError, Easing, parse, to_css
from ...core.text import remark
from ...core.text.css import CSS_TOLERANCE
from ...files import write_text
from .. import console

_FORMATS = ("csv", "json", "css")
_COUNT, _MOST = 101, 1_000_001


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("easing", metavar="TEXT", help="an easing, such as 'logistic(5)'")
    add("--format", choices=_FORMATS, help="default: by the output's suffix, or else csv")
    add("--json", dest="format", action="store_const", const="json", help="as --format json")
    add("--count", type=int, metavar="N", help=f"samples, both ends included (default: {_COUNT})")
    add(
        "--tolerance",
        type=float,
        metavar="T",
        help=f"largest error of the CSS (default: {CSS_TOLERANCE.default:g})",
    )
    add("-o", "--output", type=Path, metavar="FILE", help="write here, not to standard output")


def run(args: argparse.Namespace) -> int:
    easing = parse(args.easing)
    suffix = args.output.suffix.lower()[1:] if args.output else ""
    if suffix == "blend":
        raise EaseError(f"{args.output} would be overwritten with text; name a .csv, .json or .css")
    form = args.format or (suffix if suffix in _FORMATS else "csv")
    if form == "css":
        if args.count is not None:
            raise EaseError("--count is for CSV and JSON; CSS takes --tolerance")
        text = to_css(easing, CSS_TOLERANCE.default if args.tolerance is None else args.tolerance)
    else:
        if args.tolerance is not None:
            raise EaseError("--tolerance is for --format css; CSV and JSON samples are exact")
        text = _table(easing, _COUNT if args.count is None else args.count, form)
    if warning := remark(args.easing):
        console.warn(warning)
    if args.output:
        write_text(args.output, text + "\n")
    else:
        console.say(text)
    return console.OK


def _table(easing: Easing, count: int, form: str) -> str:
    if not 2 <= count <= _MOST:
        raise EaseError(f"--count must be from 2 to {_MOST}, not {count}")
    x = [n / (count - 1) for n in range(count)]
    y, slopes = easing(x).tolist(), (easing.derivative(x) + 0.0).tolist()
    if form == "csv":
        rows = (",".join(map(repr, row)) for row in zip(x, y, slopes, strict=True))
        return "\n".join(["x,y,slope", *rows])
    finite = [slope if math.isfinite(slope) else None for slope in slopes]  # JSON has no infinity.
    return json.dumps({"easing": str(easing), "x": x, "y": y, "slope": finite})
