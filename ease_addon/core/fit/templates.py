"""Templates: spans that stand for all those like them, so that one layout serves them all.

Keys on whole frames need a template for each length. The last few searches are remembered.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..arrays import Ints, Mask
from .grouping import distinct
from .layout import Layout
from .search import lay_out
from .spans import Spans
from .wanted import Wanted, tabulate

_SEARCHED_AT_ONCE = 48


def exact_templates(spans: Spans) -> tuple[Spans, Ints]:
    """The templates, and which stands for each span. A span on subframes stands for itself."""
    moved = spans.from_zero(spans.length)
    columns = zip(vars(spans).values(), vars(moved).values(), strict=True)
    return _unlike(Spans(*(np.where(spans.subframes, own, other) for own, other in columns)))


def rough_templates(spans: Spans) -> tuple[Spans, Ints]:
    """Likewise, but lengths on subframes are rounded down by up to 4%, so that they share too."""
    rounded = 2 ** (np.floor(16 * np.log2(spans.length)) / 16)
    return _unlike(spans.from_zero(np.where(spans.subframes, rounded, spans.length)))


def _unlike(spans: Spans) -> tuple[Spans, Ints]:
    one, template = distinct(*vars(spans).values())
    return spans[one], template


def search_all(wanted: Wanted, spans: Spans, tolerance: float, share: float) -> tuple[Layout, Mask]:
    """As `lay_out`, within `share` of the tolerance, for any number of spans."""
    layouts, met = [], []
    for at in range(0, len(spans), _SEARCHED_AT_ONCE):
        some = spans[at : at + _SEARCHED_AT_ONCE]
        columns = tuple(tuple(column.tolist()) for column in vars(some).values())
        layout, within = searched(wanted, columns, tolerance, share)
        layouts.append(replace(layout, span=layout.span + at))
        met.append(within)
    return Layout.join(layouts), np.concatenate(met)


@lru_cache(maxsize=32)
def searched(
    wanted: Wanted, columns: tuple[tuple[float, ...], ...], tolerance: float, share: float
) -> tuple[Layout, Mask]:
    """Remembered, since a refit after an edit mostly asks for the same spans again."""
    spans, lookup = Spans(*map(np.array, columns)), tabulate(wanted, tolerance)
    return lay_out(wanted, spans, lookup, share * tolerance)
