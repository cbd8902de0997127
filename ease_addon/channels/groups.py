"""Sorting Blender's things into groups, which keep the order in which they first come."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np

from ..core.arrays import Ints

Group = TypeVar("Group")
Item = TypeVar("Item")


def grouped(pairs: Iterable[tuple[Group, Item]]) -> defaultdict[Group, list[Item]]:
    """The items of each group. A group that has none gives an empty list."""
    found = defaultdict(list)
    for group, item in pairs:
        found[group].append(item)
    return found


def group_numbers(names: Iterable[Hashable]) -> Ints:
    """The same number for equal names, counted from 0."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)
