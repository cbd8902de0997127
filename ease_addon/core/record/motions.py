"""How keys and handles have moved since they were recorded, and whether their ends explain it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import ALIGNED, FREE, rounding
from ..rows import Rows, hash_rows, look_up
from .identify import Trace
from .marks import MarkedKeys, Neighbours
from .snapping import may_be_snapped

_PIVOT_ROUNDING = 2e-4  # A scaling goes round its pivot, which may be a far larger value.


@dataclass(frozen=True, eq=False)
class Motions(Rows):
    """A row for each key."""

    moved: Mask
    astray: Mask  # It is an added key that was moved or copied, but not as an end of its was.
    start_of_astray: Mask  # It starts the segment that such a key belongs in.
    handle_edited: Mask  # Left and right: it was not just carried along or scaled with its key.
    scale: Floats  # In time and value: by how much the key's handles were scaled.

    @classmethod
    def of(cls, keys: MarkedKeys, trace: Trace) -> Self:
        near, then = Neighbours.of(keys), trace.then
        shifted = abs(keys.co - then.co) > rounding(then.co)
        moved = trace.known & (shifted[:, 0] | shifted[:, 1] | trace.unmerged)
        # The pivot of a scaling stays put, while its handles are scaled.
        in_motion = moved | near.from_before(moved) | near.from_after(moved)
        edited, scale = _handles(keys, then, in_motion)
        # Blender shortens a handle to make way for a new key. That is no edit of it.
        new = ~trace.known | trace.replaces
        edited &= ~np.column_stack([new | keys.after(new), new | keys.before(new)])

        rows = np.flatnonzero(keys.added & (moved | trace.copied))
        ends = _ends(keys, trace, rows)
        went_along, slope = _went_with_ends(keys, trace, moved, rows, ends)
        astray = keys.mask(rows[~went_along])
        starts = ends[0, ~went_along & ~trace.copied[rows]]
        start_of_astray = keys.mask(starts[starts >= 0])
        return cls(moved, astray, start_of_astray, edited, np.where(np.isnan(scale), slope, scale))


def _ends(keys: MarkedKeys, trace: Trace, rows: Ints) -> Ints:
    """(2, rows): where the two ends of these added keys' recorded segments are now, or −1."""
    own = np.flatnonzero(~keys.added)
    wanted = np.array([trace.around.before[rows], trace.around.after[rows]])
    ends, distance = np.full(wanted.shape, -1), np.rint(keys.frame - trace.then.frame) + 0
    # An end may be there several times. Any will do, but a copy goes with a copy, and best with
    # one that has come as far. Each clue overrules those before it.
    for clue in (keys.channel, trace.copied, distance) if len(rows) else ():
        own_clues = hash_rows(trace.row[own], keys.channel[own], clue[own])
        for end, row in zip(ends, wanted, strict=True):
            found = look_up(hash_rows(row, keys.channel[rows], clue[rows]), own_clues)
            end[found >= 0] = own[found[found >= 0]]
    return ends


def _went_with_ends(
    keys: MarkedKeys, trace: Trace, moved: Mask, rows: Ints, ends: Ints
) -> tuple[Mask, Floats]:
    """Shifting, scaling and mirroring all put new = a · old + b, in time and in value.

    So among a segment's keys, those that moved must lie on one such line, and include an end. A
    copy must have come with both ends. Returns which of `rows` do, and each end's a.
    """
    pairs, segment = np.unique(ends, axis=1, return_inverse=True)
    size, segment, segments = len(rows), segment.ravel(), np.arange(pairs.shape[1])
    # The keys to compare: `rows`, then each segment's start, then each one's end.
    members, group = np.append(rows, pairs), np.concatenate([segment, segments, segments])
    is_end, there = np.arange(len(members)) >= size, members >= 0

    def total(values: Floats | Mask) -> Floats:
        """For each member, the sum over its segment."""
        return np.bincount(group, values)[group]

    copied = total(trace.copied[members] & ~is_end) > 0
    fine = np.where(copied, total(~there) == 0, total(is_end & there & moved[members]) > 0)[:size]
    before, after = trace.then.co[members].astype(float), keys.co[members].astype(float)
    slacks = rounding(np.maximum(abs(before), abs(after))) + np.array([0, _PIVOT_ROUNDING])
    slope = np.ones((len(keys), 2))
    for axis, (old, new, slack) in enumerate(zip(before.T, after.T, slacks.T, strict=True)):
        shift = new - old
        counts = there & (copied | (abs(shift) > slack))
        # The line of least squares through the keys that count.
        x, y = ((each - total(each * counts) / total(counts)) * counts for each in (old, new))
        factor = np.where(total(x * x) > 0, total(x * y) / total(x * x), 1)
        if axis == 0:  # Snapping moves a key by up to half a frame, and its end as far again.
            slack += may_be_snapped(new, old)
            counts &= is_end | (new != np.rint(old))
        off_line = counts & ~(abs(y - factor * x) <= slack)
        on_line = (total(off_line) == 0) & (total(counts & is_end) > 0)
        # Its other end may have been edited again since, unseen.
        at_ends = size + np.array([segment, len(segments) + segment])
        as_an_end = counts[at_ends] & (abs(shift[at_ends] - shift[:size]) <= slack[:size])
        fine &= (~counts | on_line)[:size] | (as_an_end.any(axis=0) & ~copied[:size])
        scaled = is_end & counts & on_line & (total(counts) > 2)
        slope[members[scaled], axis] = factor[scaled]
    return fine, slope


def _handles(keys: MarkedKeys, then: MarkedKeys, in_motion: Mask) -> tuple[Mask, Floats]:
    """Which handles are edited, and by how much they were scaled; NaN if they cannot show it.

    A handle is not edited if, in time and in value, it was carried with its key or scaled about
    it. Arrays are (left or right, key, time or value); one answer for both handles lacks the first.
    """
    edited, scale = np.zeros((len(keys), 2), bool), np.ones((len(keys), 2))
    changed = (keys.handle_left != then.handle_left) | (keys.handle_right != then.handle_right)
    rows = np.flatnonzero((changed[:, 0] | changed[:, 1] | in_motion) & (then.stamp != 0))
    now, was = (np.array([side.handle[rows] for side in t.sides], float) for t in (keys, then))
    reach, old_reach = now - keys.co[rows], was - then.co[rows]
    slack = 2 * rounding(np.abs([*now, *was]).max(axis=0))
    slack[:, 1] += _PIVOT_ROUNDING * in_motion[rows]

    # A script may leave both handles behind, and a scaled NLA strip takes both another distance.
    as_a_pair = (abs(now - _as_far_as_the_other(now, was, keys.frame[rows])) <= slack).any(axis=0)
    carried = (abs(reach - old_reach) <= slack) | (as_a_pair & (keys.co[rows] != then.co[rows]))
    both_carried = carried.all(axis=0)

    # Each is one factor for both handles, or NaN. A mirror in time swaps the two.
    straight, swapped = (
        np.where(in_motion[rows, None], _factor(reach, before, slack), np.nan)
        for before in (old_reach, old_reach[::-1])
    )
    factor = np.where(np.isnan(straight), swapped, straight)
    is_manual = np.isin([side.kind[rows] for side in then.sides], (FREE, ALIGNED))
    edited[rows] = (is_manual & (~carried & np.isnan(factor)).any(axis=2)).T
    mirrored = (np.isnan(straight) & ~np.isnan(swapped) & ~both_carried).any(axis=1)
    factor[both_carried & (abs(old_reach) > slack).any(axis=0)] = 1
    factor[mirrored, 0] = -abs(factor[mirrored, 0])
    scale[rows] = factor
    return edited, scale


def _as_far_as_the_other(now: Floats, was: Floats, frame: Floats) -> Floats:
    """Where each handle would be had it moved as the opposite one did. None may pass its key."""
    places = was + (now - was)[::-1]
    places[..., 0] = np.minimum(places[0, :, 0], frame), np.maximum(places[1, :, 0], frame)
    return places


def _factor(reach: Floats, before: Floats, slack: Floats) -> Floats:
    """What both handles' reaches are multiples of `before` by; NaN where no one number will do."""
    best = (reach * before).sum(axis=0) / (before * before).sum(axis=0)
    return np.where((abs(reach - best * before) <= slack).all(axis=0), best, np.nan)
