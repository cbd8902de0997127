"""Who leaves when, in a stagger.

Each item has a measure: its rank, its position along an axis, or its depth. Scaled to run from
0 to 1 and passed through the spacing, that is its place v. With amount s, the item waits the
share s·v of a segment before it moves, and rests for s·(1 − v) after.
"""

import hashlib
import re
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..options import Stagger

_ROUNDING = 2e-6  # Of a 32-bit position that has been through a few parents, as a share of it.


def waits(measures: Floats | Ints, stagger: Stagger, size: float = 0.0) -> Floats:
    """The shares that each item waits before and after its move, (items, 2).

    Measures that differ only by the rounding of numbers as large as `size` go together. Where
    all go together nobody waits, since the first to leave is also the last to arrive.
    """
    order = np.argsort(measures, kind="stable")
    rising = np.asarray(measures, float)[order]
    apart = np.diff(rising, prepend=-np.inf) > _ROUNDING * size
    distinct = rising[apart]
    if len(distinct) < 2:
        return np.zeros((len(measures), 2))
    even = (distinct - distinct[0]) / (distinct[-1] - distinct[0])
    if stagger.reverse:
        even = 1 - even
    # Steps may jump at 0, but the first item always leaves on the start key.
    spaced = np.where(even % 1 == 0, even, np.clip(stagger.spacing_easing()(even), 0, 1))
    place = np.empty(len(measures))
    place[order] = spaced[np.cumsum(apart) - 1]
    return stagger.amount * np.stack([place, 1 - place], axis=1)


def name_ranks(names: Sequence[tuple[str, ...]]) -> Ints:
    """The rank of each (object, bone) in natural order: whatever the case, and 2 before 10."""
    return _ranks([([_natural(part) for part in name], name) for name in names])


def random_ranks(names: Sequence[tuple[str, ...]], seed: int) -> Ints:
    """A shuffle by hash, since random generators may change from one version to the next.

    It starts from the order of the names, so the order of selection makes no difference.
    """
    lots = (f"{int(seed):x}:{rank}".encode() for rank in name_ranks(names).tolist())
    return _ranks([hashlib.sha256(lot).digest() for lot in lots])


def _natural(name: str) -> list[str | int]:
    parts = re.split(r"(\d+)", name.casefold())  # Text and numbers alternate, text first.
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]


def _ranks(keys: Sequence[object]) -> Ints:
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))  # type: ignore[arg-type]
