"""Many spans are fitted as one table, in which a sorted column says whose each row is."""

from typing import Any, Self, TypeVar

import numpy as np

from ..arrays import Floats, Ints
from ..rows import Rows

_Rows = TypeVar("_Rows", bound=Rows)


class Batch(Rows):
    """Rows that are picked by `take`, which is several times quicker for fields with columns."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, rows: Any) -> Self:
        if isinstance(rows, slice):
            return super().__getitem__(rows)
        rows = rows.nonzero()[0] if rows.dtype == bool else rows
        return type(self)(*[column.take(rows, axis=0) for column in vars(self).values()])


def joined(parts: list[_Rows]) -> _Rows:
    """The rows of each part in turn."""
    if len(parts) == 1:
        return parts[0]
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return type(parts[0])(*map(np.concatenate, columns))


def distinct(*columns: Floats) -> tuple[Ints, Ints]:
    """One row for each combination of the columns' values, and which of these each row is like."""
    count = len(columns[0])
    varied = [column for column in columns if count > 1 and (column != column[0]).any()]
    if not varied:
        return np.zeros(min(count, 1), int), np.zeros(count, int)
    order, opens, which = np.lexsort(varied[::-1]), np.zeros(count, bool), np.empty(count, int)
    opens[0] = True
    for column in varied:
        ordered = column[order]
        opens[1:] |= ordered[1:] != ordered[:-1]
    which[order] = np.cumsum(opens) - 1
    return order[opens], which


def rows_of(owner: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """In a sorted column of owners: the rows of each of `wanted` in turn, and whose each one is."""
    bounds = np.searchsorted(owner, np.arange(wanted.max(initial=0) + 2))
    first, counts = bounds[wanted], bounds[wanted + 1] - bounds[wanted]
    place = np.repeat(np.arange(len(wanted)), counts)
    return (first + counts - np.cumsum(counts))[place] + np.arange(len(place)), place


def largest(values: Floats, owner: Ints, count: int) -> Floats:
    """The largest value of each of `count` owners, which are sorted; 0 for one without rows."""
    found = np.zeros(count)
    if len(owner):
        opens = np.flatnonzero(np.concatenate([[True], owner[1:] != owner[:-1]]))
        found[owner[opens]] = np.maximum.reduceat(values, opens)
    return found
