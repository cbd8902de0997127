"""Frame snapping, and undoing its merges.

Blender merges the selected keys that land on one frame into one key, of their mean value. Where
one of them was the animator's, that changes a pose, and the key that is left may be an added one.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask
from .marks import MarkedKeys

_MOST_MERGED = 128


def may_be_snapped(now: Floats, was: Floats) -> Mask:
    """Blender rounds either the frame itself, or the distance that the key moves."""
    return (now % 1 == 0) | (abs(now - was - np.rint(now - was)) < 1e-3)


def unmerge(keys: MarkedKeys, source: MarkedKeys, row: Ints, gone: Mask) -> Mask:
    """Give each merged key its value back. Returns the animator's keys that needed it.

    `row` has each key's row in `source`. It, `keys` and `gone` are changed in place.
    """
    beside_gap = np.flatnonzero((row >= 0) & (np.roll(gone, 1) | np.roll(gone, -1))[row])
    changed = beside_gap[(keys.co[beside_gap] != source.co[row[beside_gap]]).any(axis=1)]
    changed = changed[keys.frame[changed] % 1 == 0]
    unmerged = np.zeros(len(keys), bool)
    for key in changed.tolist():
        reach = _frames_to_one(keys, source, row, key)
        if group := _merged(source, gone, row[key], float(keys.value[key]), reach):
            gone[group] = False
            kept = next((each for each in group if not source.added[each]), row[key])
            unmerged[key] = not source.added[kept] and keys.value[key] != source.value[kept]
            keys.value[key] = source.value[kept]
            if kept != row[key]:
                _turn_into(keys, key, source, kept)
            row[key] = kept
    return unmerged


def _frames_to_one(keys: MarkedKeys, source: MarkedKeys, row: Ints, key: int) -> float:
    """How many recorded frames may have been squeezed into this key's, by its neighbours."""
    curve = keys.rows(keys.channel[key])
    beside = [n for n in (key - 1, key + 1) if curve.start <= n < curve.stop and row[n] >= 0]
    was = abs(source.frame[row[beside]] - source.frame[row[key]])
    now = abs(keys.frame[beside] - keys.frame[key]) - 1  # Each of the two was rounded.
    return float(max(was / now)) if beside and (now > 0).all() else np.inf


def _merged(source: MarkedKeys, gone: Mask, row: int, value: float, reach: float) -> list[int]:
    """The most rows around `row`, all others gone and at most one own, whose mean is `value`."""
    curve, first, last = source.rows(source.channel[row]), row, row
    while first > max(curve.start, row - _MOST_MERGED) and gone[first - 1]:
        first -= 1
    while last + 1 < min(curve.stop, row + _MOST_MERGED) and gone[last + 1]:
        last += 1
    values = source.value[first : last + 1].astype(float)
    total = np.append(0, np.cumsum(values))
    own = np.append(0, np.cumsum(~source.added[first : last + 1]))
    start, stop = np.arange(row - first + 1)[:, None], np.arange(row - first + 1, len(total))
    fits = abs((total[stop] - total[start]) / (stop - start) - value) <= 2e-6 * abs(values).max()
    fits &= source.frame[first + stop - 1] - source.frame[first + start] <= reach
    size = (stop - start) * (fits & (own[stop] - own[start] <= 1))
    i, j = np.unravel_index(size.argmax(), size.shape)
    return list(range(first + i, first + stop[j])) if size.max() > 1 else []


def _turn_into(keys: MarkedKeys, key: int, source: MarkedKeys, row: int) -> None:
    """Blender kept an added key in place of the animator's. Make it that key again."""
    for name in ("type", "interpolation", "back", "amplitude", "period"):
        getattr(keys, name)[key] = getattr(source, name)[row]
    for side, was in zip(keys.sides, source.sides, strict=True):
        side.handle[key] = was.handle[row] + (keys.co[key] - source.co[row])
