"""Tables as dataclasses of arrays, so that many items are worked on in a few array steps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, Mask

Column = NDArray[Any]  # Any of a table's arrays.


class Rows:
    """Base of a dataclass whose arrays each have one row an item. Other fields are kept."""

    if TYPE_CHECKING:
        __dataclass_fields__: ClassVar[dict[str, Any]]

    def columns(self) -> dict[str, Column]:
        fields = ((name, getattr(self, name)) for name in self.__dataclass_fields__)
        return {name: value for name, value in fields if isinstance(value, np.ndarray)}

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.__dataclass_fields__))))

    def __getitem__(self, rows: slice | Ints | Mask) -> Self:
        """A slice shares its arrays with this table. Other rows are copied."""
        if isinstance(rows, slice):
            return self._with_each(lambda column: column[rows])
        numbers = np.flatnonzero(rows) if rows.dtype == bool else rows
        # For arrays with several numbers a row, `take` is several times quicker than indexing.
        return self._with_each(lambda column: column.take(numbers, axis=0))

    def mask(self, rows: Ints) -> Mask:
        """True for these rows."""
        found = np.zeros(len(self), bool)
        found[rows] = True
        return found

    def copy(self) -> Self:
        return self._with_each(np.ndarray.copy)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """The rows of each part in turn."""
        if len(parts) == 1:
            return parts[0]
        names = parts[0].columns()
        joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        return replace(parts[0], **joined)

    def _with_each(self, change: Callable[[Column], Column]) -> Self:
        fields = [getattr(self, name) for name in self.__dataclass_fields__]
        return type(self)(*[change(f) if isinstance(f, np.ndarray) else f for f in fields])


def bounds_of(counts: Ints | Sequence[int]) -> Ints:
    """Where each of some groups of rows starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The concatenation of `arange(start, start + count)` for each pair."""
    bounds = bounds_of(counts)
    return np.repeat(starts - bounds[:-1], counts) + np.arange(bounds[-1])


def hash_rows(*columns: Column) -> Ints:
    """A 64-bit hash of each row. A column has 1, 2, 4 or 8 bytes a row. Records depend on it."""
    total = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        width = column.itemsize * (column.shape[1] if column.ndim > 1 else 1)
        total ^= np.ascontiguousarray(column).view(f"<u{width}").reshape(-1)
        total += np.uint64(0x632BE59BD9B4E019)
        total *= np.uint64(0x9E3779B97F4A7C15)
        total ^= total >> np.uint64(31)
    return total


def look_up(wanted: Ints, among: Ints) -> Ints:
    """For each of `wanted`, the first row where it is `among` the others, or −1."""
    if not (len(wanted) and len(among)):
        return np.full(len(wanted), -1)
    order = np.argsort(among, kind="stable")
    found = order[np.searchsorted(among[order], wanted).clip(max=len(among) - 1)]
    return np.where(among[found] == wanted, found, -1)


def equal_rows(*columns: Column) -> tuple[Ints, Ints, Ints]:
    """The order that sorts the rows, and the start and size of each group of equal rows in it."""
    order = np.lexsort(columns)
    starts = np.ones(len(order), bool)
    starts[1:] = np.any([column[order[1:]] != column[order[:-1]] for column in columns], axis=0)
    first = np.flatnonzero(starts)
    return order, first, np.diff(first, append=len(order))


def groups(*columns: Column) -> list[Ints]:
    """The row numbers of each distinct combination of the columns' values."""
    order, first, _ = equal_rows(*columns)
    return np.split(order, first)[1:]
