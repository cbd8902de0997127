"""Many spans are fitted as one table, in which a sorted column says whose each row is."""

import numpy as np

from ..arrays import Floats, Ints
from ..rows import Column, equal_rows, ranges


def distinct(*columns: Column) -> tuple[Ints, Ints]:
    """One row for each combination of the columns' values, and which of these each row is like."""
    count = len(columns[0])
    varied = [column for column in columns if count > 1 and (column != column[0]).any()]
    if not varied:
        return np.zeros(min(count, 1), int), np.zeros(count, int)
    (order, first, sizes), like = equal_rows(*varied[::-1]), np.empty(count, int)
    like[order] = np.repeat(np.arange(len(first)), sizes)
    return order[first], like


def rows_of(owner: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """In a sorted column of owners: the rows of each of `wanted` in turn, and whose each one is."""
    bounds = np.searchsorted(owner, np.arange(wanted.max(initial=0) + 2))
    counts = bounds[wanted + 1] - bounds[wanted]
    return ranges(bounds[wanted], counts), np.repeat(np.arange(len(wanted)), counts)


def largest(values: Floats, owner: Ints, count: int) -> Floats:
    """The largest value of each of `count` owners, whose rows lie together; 0 for no rows."""
    found = np.zeros(count)
    if len(owner):
        opens = np.flatnonzero(np.concatenate([[True], owner[1:] != owner[:-1]]))
        found[owner[opens]] = np.maximum.reduceat(values, opens)
    return found
