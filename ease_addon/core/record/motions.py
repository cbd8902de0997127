"""How keys and handles have moved since they were recorded, and whether their ends explain it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..keys import ALIGNED, FREE
from ..rows import Rows, groups
from .identify import Trace
from .marks import MarkedKeys, Neighbours
from .snapping import may_be_snapped

# What Blender's own arithmetic does to a key that the animator did not mean to change.
_ROUNDING = 2e-6  # As a share: the editors convert 32-bit keys to degrees or NLA time, and back.
_FRAME_ROUNDING = 0.005  # Any edit may also lengthen a handle to 0.001 frame.
_PIVOT_ROUNDING = 2e-4  # A scaling goes round its pivot, which may be a far larger value.


@dataclass(frozen=True, eq=False)
class Motions(Rows):
    """A row for each key. Pairs are for time and value, but for `handles_kept`."""

    moved: Mask
    with_ends: Mask  # An added key is untouched, or was shifted, scaled or mirrored as an end was.
    start: Ints  # Where the start key of an added key's own segment is now, or −1.
    handles_kept: Mask  # Left and right: it has only been carried along or scaled with its key.
    scale: Floats  # By how much the key's handles were scaled.

    @classmethod
    def of(cls, keys: MarkedKeys, trace: Trace) -> Self:
        near, then = Neighbours.of(keys), trace.then
        shifted = trace.known[:, None] & (abs(keys.co - then.co) > rounding(then.co))
        moved = shifted.any(axis=1) | trace.unmerged
        start, end = _ends(keys, trace, near)
        with_ends, slope = _went_with_ends(keys, trace, shifted, moved, (start, end))
        # The pivot of a scaling stays put, while its handles are scaled.
        in_motion = moved | near.from_before(moved) | near.from_after(moved)
        kept, scale = _handles(keys, then, in_motion)
        scale = np.where(np.isnan(scale), slope, scale)
        return cls(moved, with_ends, start, kept, scale)


def rounding(points: Floats) -> Floats:
    """The change in frame and in value that says nothing."""
    return _ROUNDING * abs(points) + np.array([_FRAME_ROUNDING, 1e-7], points.dtype)


def _ends(keys: MarkedKeys, trace: Trace, near: Neighbours) -> list[Ints]:
    """For each added key, the present rows of its segment's two ends, or −1."""
    originals = np.flatnonzero(trace.known & ~trace.copied)
    original = np.full(len(trace.source), -1)
    original[trace.row[originals]] = originals
    row, found = np.append(trace.row, -1), []
    for wanted in trace.around:
        end = np.where(trace.copied, -1, original[wanted])
        for neighbour in (near.before, near.after):
            is_end = (row[neighbour] == wanted) & (wanted >= 0)
            end = np.where(is_end & (trace.copied[neighbour] | ~trace.copied), neighbour, end)
        # A copy that landed among other keys: its end is the one that came the same distance.
        apart = np.flatnonzero(keys.added & trace.copied & (end < 0))
        for some in (apart[group] for group in groups(wanted[apart], keys.channel[apart])):
            curve = keys.rows(keys.channel[some[0]])
            ends = curve.start + np.flatnonzero(trace.row[curve] == wanted[some[0]])
            if len(ends):
                distance = keys.frame - trace.then.frame
                end[some] = ends[abs(distance[ends] - distance[some, None]).argmin(axis=1)]
        found.append(np.where(keys.added, end, -1))
    return found


def _went_with_ends(
    keys: MarkedKeys, trace: Trace, shifted: Mask, moved: Mask, ends: tuple[Ints, Ints]
) -> tuple[Mask, Floats]:
    """Shifting, scaling and mirroring all put new = a · old + b, in time and in value.

    So among a segment's keys, those that moved must lie on one such line, and include an end. A
    copy must have come with both ends. Also returns each end's a, where added keys show it.
    """
    explained, slope = ~moved & ~trace.copied, np.ones((len(keys), 2))
    rows = np.flatnonzero(keys.added & ~explained)
    if not len(rows):
        return explained, slope
    _, first, segment = np.unique(
        (ends[0][rows] + 1) << 32 | (ends[1][rows] + 1), return_index=True, return_inverse=True
    )
    start, end = ends[0][rows[first]], ends[1][rows[first]]
    copied = np.bincount(segment, trace.copied[rows]) > 0
    members = np.concatenate([rows, start, end])
    of = np.concatenate([segment, *[np.arange(len(first))] * 2])
    is_end = np.arange(len(members)) >= len(rows)

    def total(values: Floats | Mask) -> Floats:
        return np.bincount(of, values, len(first)).astype(float)

    end_moved = total(is_end & (members >= 0) & moved[members]) > 0
    fine = np.where(copied, (start >= 0) & (end >= 0), end_moved)[segment]
    for axis in (0, 1):
        old, new = (table.co[members, axis].astype(float) for table in (trace.then, keys))
        slack = rounding(np.maximum(abs(trace.then.co[members]), abs(keys.co[members])))[:, axis]
        slack = slack + (0, _PIVOT_ROUNDING)[axis]
        counts = (members >= 0) & (copied[of] | (abs(new - old) > slack))
        x, y = ((v - (total(v * counts) / total(counts))[of]) * counts for v in (old, new))
        factor = np.where(total(x * x) > 0, total(x * y) / total(x * x), 1)
        if axis == 0:  # Snapping moves a key by up to half a frame, and its end as far again.
            slack += may_be_snapped(new, old)
            counts &= is_end | (new != np.rint(old))
        on_line = total(counts & ~(abs(y - factor[of] * x) <= slack)) == 0
        on_line &= total(counts & is_end) > 0
        # Its other end may have been edited again since, unseen.
        shift, size = new - old, len(rows)
        as_an_end = [
            counts[at] & (abs(shift[at] - shift[:size]) <= slack[:size]) & ~copied[segment]
            for at in (size + segment, size + len(first) + segment)
        ]
        fine &= ~counts[:size] | on_line[segment] | as_an_end[0] | as_an_end[1]
        scaled = is_end & counts & on_line[of] & (total(counts)[of] > 2)
        slope[members[scaled], axis] = factor[of[scaled]]
    explained[rows] = fine
    return explained, slope


def _handles(keys: MarkedKeys, then: MarkedKeys, in_motion: Mask) -> tuple[Mask, Floats]:
    """Which handles are unedited, and by how much they were scaled; NaN if they cannot show it."""
    kept, scale = np.ones((len(keys), 2), bool), np.ones((len(keys), 2))
    changed = (keys.handle_left != then.handle_left) | (keys.handle_right != then.handle_right)
    rows = np.flatnonzero((changed.any(axis=1) | in_motion) & (then.stamp != 0))
    # These arrays are (side, key, axis).
    now, was = (np.array([s.handle[rows] for s in t.sides], float) for t in (keys, then))
    reach, old_reach = now - keys.co[rows], was - then.co[rows]
    slack = 2 * rounding(np.abs([*now, *was]).max(axis=0))
    slack[:, 1] += _PIVOT_ROUNDING * in_motion[rows]
    same = abs(reach - old_reach) <= slack
    # A script, and some commands, move a key without its handles.
    frame = keys.frame[rows]
    same |= abs(now - _on_their_sides(was, frame)) <= slack
    # In a scaled NLA strip, Blender moves a key in time by one distance and its handles by another.
    longer = abs(reach[:, :, 0]).argmax(axis=0)
    drift = (now - was)[longer, np.arange(len(rows))] * (1, 0)
    together = (abs(now - _on_their_sides(was + drift, frame)) <= slack).all(axis=0)[:, 0]
    same[:, together & (frame != then.frame[rows]), 0] = True

    factor = np.where(same.all(axis=0) & (abs(old_reach) > slack).any(axis=0), 1, np.nan)
    fits = []
    for before in (old_reach, old_reach[::-1]):  # A mirror in time swaps the two.
        trial = (reach * before).sum(axis=0) / (before * before).sum(axis=0)
        fits.append((abs(reach - trial * before) <= slack).all(axis=0) & in_motion[rows, None])
        factor = np.where(np.isnan(factor) & fits[-1], trial, factor)
    scaled, swapped = fits[0] | fits[1], (fits[1] & ~fits[0] & ~same.all(axis=0)).any(axis=1)
    factor[swapped, 0] = -abs(factor[swapped, 0])
    automatic = ~np.isin([side.kind[rows] for side in then.sides], (FREE, ALIGNED))
    kept[rows], scale[rows] = ((same | scaled).all(axis=2) | automatic).T, factor
    return kept, scale


def _on_their_sides(handles: Floats, frame: Floats) -> Floats:
    """Blender lets no handle pass its key in time."""
    kept = handles.copy()
    kept[0, :, 0] = np.minimum(handles[0, :, 0], frame)
    kept[1, :, 0] = np.maximum(handles[1, :, 0], frame)
    return kept
