"""The curves that an operation starts from: their keys with marks, seen as segments."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Complexes, Floats, Ints, Mask
from ..keys import Keys
from ..record.format import Eases
from ..record.marks import MarkedKeys, Neighbours, Use
from ..record.recognise import Recognised
from ..traits import Traits
from . import choose
from .rotations import Rotations, arcs
from .segments import Segments


@dataclass(frozen=True)
class Curves:
    edit: Recognised
    traits: Traits
    eases: Eases
    edited: Mask  # The channels that are not as the record left them.
    # Has Blender solve the automatic handles of a table that stands for the given channels.
    solve: Callable[[Keys, Ints], Keys]

    @property
    def keys(self) -> MarkedKeys:
        return self.edit.keys

    @cached_property
    def near(self) -> Neighbours:
        return Neighbours.of(self.keys)

    @cached_property
    def own_frames(self) -> Floats:
        return self.keys.own_frames()

    @cached_property
    def own_interpolation(self) -> Ints:
        """Each key's interpolation without a bake."""
        rewritten = self.keys.right_use != Use.OWN
        return np.where(rewritten, self.keys.was_interpolation, self.keys.interpolation)

    @cached_property
    def rotations(self) -> Rotations:
        rotation = np.where(self.traits.quaternion, self.traits.property, -1)
        return Rotations.of(self.own_frames, self.near, rotation[self.keys.channel])

    @cached_property
    def arcs(self) -> tuple[Complexes, Floats]:
        """For each row, the turn and normal of the segment that it starts; 0 but in rotations."""
        turn, normal = np.zeros(len(self.keys), complex), np.zeros(len(self.keys))
        quads, value = self.rotations.quads, self.keys.value
        ends = (
            np.nan_to_num(value[rows]).astype(float) for rows in (quads, self.near.after[quads])
        )
        turns, normal[quads] = arcs(*ends)
        turn[quads] = turns[:, None]
        return turn, normal

    def segments(self, starts: Ints, waits: Floats) -> Segments:
        """These segments, as they are when no key roves. `waits` has a row for each."""
        ends, value = self.near.after[starts], self.keys.value
        columns = (each[rows] for each in (self.own_frames, value) for rows in (starts, ends))
        start, end, first, last = (column.astype(float) for column in columns)
        turn, normal = self.arcs[0][starts], self.arcs[1][starts]
        return Segments(start, end, first, last, waits.astype(float), turn, normal)

    def own_keys(self, channels: Ints) -> tuple[MarkedKeys, Ints]:
        """These channels as they would be with no bake on them, and the rows of those keys."""
        rows = np.flatnonzero(self.near.own & np.isin(self.keys.channel, channels))
        own = self.keys[rows]
        own = replace(own, channel=channels.searchsorted(own.channel), channel_count=len(channels))
        frozen, unsolved = own.frozen, own.channels_with(own.unsolved)
        for side in own.sides:
            side.handle[frozen], side.kind[frozen] = side.was_handle[frozen], side.was_kind[frozen]
        own.interpolation[frozen], own.frame[:] = own.was_interpolation[frozen], own.own_frames()
        if unsolved.any():
            solved = self.solve(own.channels(np.flatnonzero(unsolved)), channels[unsolved])
            own.handle_left[unsolved[own.channel]] = solved.handle_left
            own.handle_right[unsolved[own.channel]] = solved.handle_right
        return own, rows

    def selected_inside(self) -> Mask:
        """The segments whose added keys are selected. Where there are none, the two ends decide."""
        keys, near = self.keys, self.near
        both_ends = choose.enclosed(keys, near) & ~near.containing(keys.added)
        return near.containing(keys.select_control_point) | both_ends

    def together(self, segments: Mask) -> Mask:
        """With the segments that can only change together with these: a rotation's, a run's.

        Where a rotation's channels have keys on different frames, all such eases go together.
        """
        number, unshared = self.rotations.rotation, self.rotations.unshared
        broken = unshared & self.keys.is_baked() & np.isin(number, number[segments & unshared])
        return self.whole_runs(self.rotations.whole(segments) | broken)

    def whole_runs(self, segments: Mask) -> Mask:
        rows = np.flatnonzero(self.keys.run)
        run = self.traits.runs(self.keys.channel[rows], self.keys.run[rows])
        whole = segments.copy()
        whole[rows] = np.isin(run, run[segments[rows]])
        return whole
