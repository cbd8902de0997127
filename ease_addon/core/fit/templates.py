"""Templates: spans that stand for all those like them, so that one layout serves them all.

Keys on whole frames need a template for each length. The last few searches are remembered.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..arrays import Ints, Mask
from ..keys import CONSTANT
from .bends import plain
from .grouping import distinct
from .layout import Layout
from .problem import Problem
from .search import lay_out
from .spans import Spans
from .wanted import Lookup, Wanted, tabulate

_SEARCHED_AT_ONCE = 48


def exact_templates(spans: Spans) -> tuple[Spans, Ints]:
    """The templates, and which stands for each span. A span on subframes stands for itself."""
    moved = spans.from_zero(spans.length)
    columns = zip(spans.columns().values(), moved.columns().values(), strict=True)
    return _distinct(Spans(*(np.where(spans.subframes, own, other) for own, other in columns)))


def rough_templates(spans: Spans) -> tuple[Spans, Ints]:
    """Likewise, but lengths on subframes are rounded down by up to 4%, so that they share too."""
    rounded = 2 ** (np.floor(16 * np.log2(spans.length)) / 16)
    return _distinct(spans.from_zero(np.where(spans.subframes, rounded, spans.length)))


def _distinct(spans: Spans) -> tuple[Spans, Ints]:
    one, template = distinct(*spans.columns().values())
    return spans[one], template


def search_all(wanted: Wanted, spans: Spans, tolerance: float, share: float) -> tuple[Layout, Mask]:
    """As `lay_out`, within `share` of the tolerance, for any number of spans."""
    layouts, met = [], []
    for at in range(0, len(spans), _SEARCHED_AT_ONCE):
        some = spans[at : at + _SEARCHED_AT_ONCE]
        hashable = tuple(tuple(column.tolist()) for column in some.columns().values())
        layout, within = searched(wanted, hashable, tolerance, share)
        layouts.append(replace(layout, span=layout.span + at))
        met.append(within)
    return Layout.join(layouts), np.concatenate(met)


@lru_cache(maxsize=32)
def searched(
    wanted: Wanted, columns: tuple[tuple[float, ...], ...], tolerance: float, share: float
) -> tuple[Layout, Mask]:
    """Remembered, since a refit after an edit mostly asks for the same spans again."""
    spans, lookup = Spans(*map(np.array, columns)), tabulate(wanted, tolerance)
    return lay_out(Problem(wanted, lookup, spans, plain(len(spans)), share * tolerance))


def stretched(layout: Layout, templates: Spans, spans: Spans, lookup: Lookup) -> Layout:
    """A layout that was made for `templates`, put on `spans`: a row of each for each span.

    In progress most keys stay where they are. The end keys move to those of the new span, and
    the key beside a jump moves so that the jump again takes the least time.
    """
    span, ends, x, y = layout.span, layout.ends(), layout.x.copy(), layout.y.copy()
    x[ends[:, 0], 0] = (spans.first - spans.start) / spans.length
    x[ends[:, 1], 1] = 1 + (spans.last - spans.end) / spans.length

    # A jump is a piece that holds for one gap, and has an added key at one end or both.
    held = np.flatnonzero((layout.interpolation == CONSTANT) & spans.subframes[span])
    width = (layout.x[held, 1] - layout.x[held, 0]) * templates.length[span[held]]
    jumps = held[(width < 1.01 * templates.gap[span[held]]) & ~ends[held].all(axis=1)]
    if len(jumps):  # The key before it moves; or the key after it, if it opens the span.
        gap, opens = (spans.gap / spans.length)[span[jumps]], ends[jumps, 0]
        moved = np.where(opens, x[jumps, 0] + gap, x[jumps, 1] - gap)
        after = jumps + opens  # The piece that starts at that key.
        x[after, 0] = x[after - 1, 1] = moved
        y[after, 0] = y[after - 1, 1] = lookup(moved)[0]
    return replace(layout, x=x, y=y)
