"""What the steps of a fit work on."""

from dataclasses import dataclass

from .bends import Bends
from .spans import Spans
from .wanted import Lookup, Wanted


@dataclass(frozen=True)
class Problem:
    """Find keys for `wanted` on each of the `spans`, with an error of at most `budget`."""

    wanted: Wanted
    lookup: Lookup  # The same curves as a table: less exact, but quicker.
    spans: Spans
    bends: Bends  # A row for each span.
    budget: float
