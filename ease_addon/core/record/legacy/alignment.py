"""Knowing the keys of a version 1 bake again, which have no stamps.

They are known by their order, frames and values. A key in doubt is left unmatched, which makes
it the animator's. This is needed once: the next change to the action stamps its keys.
"""

from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...keys import GENERATED, Keys
from ..marks import MarkedKeys

_SNAPPED = 1.01  # Snapping moves a scaled key, and the ends it is judged by, half a frame each.


def match(then: MarkedKeys, now: Keys) -> Ints:
    """For each of one curve's keys, its recorded row, or −1."""
    rows, frozen = np.full(len(now), -1), then.frozen
    if len(now):
        target = _align(then, now, frozen, now.has_free_handles())
        found = np.flatnonzero(target >= 0)
        added = then.added[found]
        remains = added.any() or now.has_free_handles()[target[found[frozen[found]]]].any()
        if remains and added.sum() < len(now):
            rows[target[found]] = found
    return rows


def _align(then: MarkedKeys, now: Keys, frozen: Mask, free_handles: Mask) -> Ints:
    """For each recorded key, its row now, or −1."""
    added, was_made, is_made = then.added, then.type == GENERATED, now.type == GENERATED
    old, new = (np.nan_to_num(t.co, posinf=0, neginf=0).astype(float) for t in (then, now))
    if np.array_equal(was_made, is_made) and _scaling(old[:, 1], new[:, 1]):
        return np.arange(len(added))  # However it was retimed, the values tell.
    revalued = np.array_equal(old[~was_made, 0], new[~is_made, 0])
    old = np.column_stack([_carried(old, was_made, new, is_made), frozen])
    new = np.column_stack([new, free_handles])
    target = np.full(len(old), -1)

    def pair(rows: Mask, others: Mask, clues: tuple[slice, ...], by_count: bool) -> None:
        free = others.copy()
        free[target[target >= 0]] = False
        a, b = np.flatnonzero(rows & (target < 0)), np.flatnonzero(free)
        # A retimed run keeps its values; key by key it could match itself a period later.
        if np.array_equal(old[a, 1], new[b, 1]):
            target[a] = b
        else:
            for i, j in _pairs(old[a], new[b], clues, by_count):
                target[a[i]] = b[j]

    both, value, frame = slice(0, 2), slice(1, 2), slice(0, 1)
    if revalued:
        target[~was_made] = np.flatnonzero(~is_made)
    pair(~was_made, ~is_made, (both, value, frame), True)
    # Generated keys may be another tool's, so an equal count is not enough for them,
    pair(was_made, is_made, (both,), False)
    foreign = was_made & ~added
    if np.array_equal(was_made, is_made):  # unless the whole curve has the same make-up.
        lost = np.flatnonzero(foreign & (target < 0))
        lost = lost[~np.isin(lost, target)]
        target[lost] = lost
    pair(foreign, is_made, (value, frame), False)
    _follow_ends(old[:, :2], added, new[:, :2], is_made, target)
    pair(was_made, is_made, (value,), False)

    # An equal value alone is enough only inside the key's own segment.
    unsure = np.flatnonzero(added & (target >= 0))
    unsure = unsure[new[target[unsure], 0] != old[unsure, 0]]
    ends = np.concatenate([[-1], target[~added], [-1]])
    place = np.searchsorted(np.flatnonzero(~added), unsure)
    first, last, found = ends[place], ends[place + 1], target[unsure]
    target[unsure[(found < first) | ((last >= 0) & (found > last))]] = -1
    return target


def _pairs(
    old: Floats, new: Floats, clues: tuple[slice, ...], by_count: bool
) -> Iterator[tuple[int, int]]:
    """Pair keys in order by the first clue, and those left between by count or the next clues."""
    if not (len(old) and len(new) and clues):
        return
    a, b = (list(map(tuple, keys[:, clues[0]].tolist())) for keys in (old, new))
    at_old = at_new = 0
    for i, j, size in SequenceMatcher(None, a, b, autojunk=False).get_matching_blocks():
        rows, others = np.arange(at_old, i), np.arange(at_new, j)
        if by_count and len(rows) != len(others):  # A new key seldom has free handles.
            rows, others = rows[old[rows, 2] > 0], others[new[others, 2] > 0]
        if by_count and len(rows) == len(others) > 0:
            yield from zip(rows, others, strict=True)
        else:
            between = _pairs(old[at_old:i], new[at_new:j], clues[1:], by_count)
            yield from ((at_old + p, at_new + q) for p, q in between)
        yield from ((i + k, j + k) for k in range(size))
        at_old, at_new = i + size, j + size


def _follow_ends(old: Floats, added: Mask, new: Floats, is_made: Mask, target: Ints) -> None:
    """Find the added keys whose values were shifted or scaled together."""
    users = np.flatnonzero(~added)
    free = is_made.copy()
    free[target[target >= 0]] = False
    lost = np.flatnonzero(added & (target < 0))
    for place in np.unique(np.searchsorted(users, lost)):
        if not 0 < place < len(users) or min(target[users[place - 1 : place + 1]]) < 0:
            continue
        ends = users[place - 1 : place + 1]
        rows = ends[0] + 1 + np.flatnonzero(target[ends[0] + 1 : ends[1]] < 0)
        inside = target[ends[0]] + np.flatnonzero(free[target[ends[0]] : target[ends[1]]])
        if not len(inside):
            continue
        was, now = old[ends], new[target[ends]]
        change = np.diff(was, axis=0)[0]
        scale = np.diff(now, axis=0)[0] / np.where(change == 0, np.inf, change)
        frames = now[0, 0] + (old[rows, 0] - was[0, 0]) * scale[0]
        guesses = [
            now[0, 1] + (old[rows, 1] - was[0, 1]) * scale[1],
            *(old[rows, 1] + shift for shift in now[:, 1] - was[:, 1]),
        ]
        slack = 1e-6 * max(abs(now[:, 1]).max(), abs(was[:, 1]).max() * max(1, abs(scale[1])))
        # The ends may have been edited again since; the keys then vouch for each other.
        if len(inside) == len(rows) > 2 and _scaling(old[rows, 1], new[inside, 1]):
            target[rows], free[inside] = inside, False
            continue
        for row, frame, values in zip(rows, frames, np.transpose(guesses), strict=True):
            distance = abs(new[inside, 0] - frame)
            fits = (abs(new[inside, 1, None] - values) <= slack).any(axis=1)
            fits &= free[inside] & (distance <= _SNAPPED)
            if fits.any():
                target[row] = inside[np.where(fits, distance, np.inf).argmin()]
                free[target[row]] = False


def _scaling(old: Floats, new: Floats) -> float:
    """The factor by which `new` is `old` scaled and shifted; 0 if it is not."""
    spread, shift = old - old.mean(), new - new.mean()
    factor = float(spread @ shift / (spread @ spread)) if spread.any() else 1.0
    slack = 1e-6 * max(abs(new).max(), abs(old).max() * abs(factor))
    return factor if abs(factor * spread - shift).max() <= slack else 0.0


def _carried(old: Floats, was_made: Mask, new: Floats, is_made: Mask) -> Floats:
    """The keys `old` after the scaling of values, then of frames, that lands most on `new`.

    Values go first and alone, since a retiming often moves only a part of the curve.
    """
    old = old.copy()
    for axis in (1, 0) if len(new) else ():
        scale, shift, certain = _guesses(old[:, axis], was_made, new[:, axis], is_made)
        moved = old[:, axis] * scale[:, None] + shift[:, None]
        slack = 1e-6 * (abs(new[:, axis]).max() + abs(old[:, axis]).max() * abs(scale[:, None]))
        slack[0] = 0
        order = np.argsort(new[:, axis], kind="stable")
        near = order[np.searchsorted(new[order, axis], moved - slack).clip(max=len(new) - 1)]
        hits = abs(new[near, axis] - moved) <= slack
        counts = hits
        if axis == 0:
            counts = hits & (new[near, 1] == old[:, 1]) & (is_made[near] == was_made)
        # Neighbours that stay neighbours tell a symmetric run from its mirror image.
        in_order = counts[:, 1:] & counts[:, :-1] & (np.diff(near) == 1)
        best = (counts.sum(axis=1) + in_order.sum(axis=1) / 2 - certain).argmax()
        old[:, axis] = np.where(hits[best], new[near[best], axis], moved[best].astype(np.float32))
    return old


def _guesses(old: Floats, was_made: Mask, new: Floats, is_made: Mask) -> Floats:
    """Scales, shifts, and how many keys each is bound to hit. The first changes nothing."""
    guesses = [(1.0, 0.0, 0)]
    for a, b in ((old[was_made], new[is_made]), (old[~was_made], new[~is_made])):
        if not (len(a) and len(b)):
            continue
        for ends in (slice(3), slice(-3, None)):
            guesses += [(1, q - p, (old == p).sum()) for p in a[ends] for q in b[ends]]
        low, high = a.min(), a.max()
        for p, q, r, s in (
            (a[0], a[-1], b[0], b[-1]),
            (low, high, b.min(), b.max()),
            (low, high, b.max(), b.min()),
        ):
            if p != q and r != s:
                scale = (s - r) / (q - p)
                guesses.append((scale, r - scale * p, ((old == p) | (old == q)).sum()))
    return np.array(guesses).T
