"""Who leads whom among the channels of a session: as recorded, and as a new bake asks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import bpy
import numpy as np

from ..core.arrays import Ints, Mask
from ..core.errors import EaseError
from ..core.keys import CONSTANT, rounding
from ..core.options import Ease
from ..core.plan import operations, runs
from ..core.plan.curves import Curves
from ..core.plan.refitting import Plan
from ..core.plan.request import Request, Timing
from ..core.record.format import is_led
from ..core.rows import hash_rows
from ..core.traits import reaches_out
from . import actions
from .channel import Channel
from .clocks import Member, objects_of
from .groups import group_numbers
from .report import quoted

_UNLED = (
    "its lead {} is gone or no longer eased, so it keeps its motion; bake it again to retime it"
)


class Leading:
    """Masks are of segments. Members are looked for only when needed, as that takes time."""

    def __init__(self, channels: Sequence[Channel], curves: Curves) -> None:
        self._curves, self._owner = curves, curves.traits.owner
        # One channel stands for all those of its owner.
        self._firsts = [channels[at] for at in np.unique(self._owner, return_index=True)[1]]

    def whole_members(self, segments: Mask) -> Mask:
        """With the rest of their runs, but only in the same objects and bones."""
        keys, whole = self._curves.keys, self._curves.whole_runs(segments)
        if not reaches_out(keys.run[whole & ~segments]).any():
            return whole
        member = group_numbers(self._members)[self._owner[keys.channel]]
        part = hash_rows(self._curves.traits.runs(keys.channel, keys.run), member)
        return whole & np.isin(part, part[segments])

    def leads(self, starts: Ints) -> list[Member | None]:
        """The lead of each of these segments; None if it never had one, or has lost it."""
        keys = self._curves.keys
        run = self._curves.traits.runs(keys.channel, keys.run)
        rows = np.flatnonzero(is_led(keys.ease, self._curves.eases) & keys.leads)
        pairs = set(zip(run[rows].tolist(), self._owner[keys.channel[rows]].tolist(), strict=True))
        # An object's own channels come last and so win, since its materials may be shared.
        in_order = sorted(
            pairs, key=lambda p: isinstance(self._firsts[p[1]].owner, bpy.types.Object)
        )
        found = {number: self._members[owner] for number, owner in in_order}
        return [found.get(number) for number in run[starts].tolist()]

    def request(self, asked: Mask, ease: Ease, lead: Member | None) -> tuple[Mask, Request]:
        """The segments that a new move across keys takes, and what it asks for."""
        taken, whole = self.whole_members(asked), self._curves.whole_runs(asked)
        if (whole & ~taken).any():
            # A part of a run with a lead stands for all of it, unless it is given another lead.
            leads = set(self.leads(np.flatnonzero(taken & self._curves.near.starts)))
            leads = leads - {None} | {lead} if lead else leads
            if len(leads) == 1 and None not in leads:
                lead, taken = leads.pop(), whole
        if not lead:
            return taken, self.request_apart(taken, ease)
        ease = replace(ease, lead=lead.name)
        return taken, self._request(taken, ease, self.together(lead, taken))

    def request_apart(self, taken: Mask, ease: Ease) -> Request:
        """Each member on its own clock. So is each NLA strip, which has a time of its own."""
        strips = (
            None if c.use in actions.assigned(c.owner, False) else c.use for c in self._firsts
        )
        clock = group_numbers(zip(self._members, strips, strict=True))[self._owner]
        return self._request(taken, ease, Timing(clock, np.ones(len(clock), bool)))

    def together(self, lead: Member, taken: Mask) -> Timing:
        """All on one clock. Raises EaseError if `lead` cannot time the segments `taken`."""
        keys, near = self._curves.keys, self._curves.near
        pairs = zip(self._firsts, self._objects, strict=True)
        leads = np.array([c.bone == lead.bone and lead.block in of for c, of in pairs], bool)
        leads = leads[self._owner]
        starts = np.flatnonzero(taken & near.starts & leads[keys.channel])
        if not len(starts):
            mend = "name one of its bones" if lead.block.pose and not lead.bone else "take it too"
            raise EaseError(f"The lead '{lead.name}' has no keys among those taken: {mend}")
        starts = starts[self._curves.own_interpolation[starts] != CONSTANT]
        change = abs(keys.value[near.after[starts]] - keys.value[starts])
        if not (change > rounding(keys.co[starts])[:, 1]).any():
            raise EaseError(f"The lead '{lead.name}' does not move there: choose one that does")

        played: dict[bpy.types.ID, actions.SlotUse] = {}
        for channel in (
            self._firsts[at] for at in np.unique(self._owner[keys.channels_with(taken)])
        ):
            if channel.owner and played.setdefault(channel.owner, channel.use) != channel.use:
                raise EaseError(
                    f"The actions of '{actions.owner_name(channel.owner)}' each have a time of "
                    "their own, so they cannot share a lead: take one of them"
                )
        return Timing(np.zeros(len(leads), int), leads)

    def warn_of_lost_leads(self, plan: Plan, channels: Mask) -> None:
        """Where the plan leaves these channels with no lead. It names one of each bone or block."""
        keys, traits, eases = self._curves.keys, self._curves.traits, self._curves.eases
        if not any(ease.lead for ease in eases.values()):
            return
        lost = channels & plan.keys.channels_with(runs.without_lead(plan.keys, traits, eases))
        one_each = np.flatnonzero(lost)[np.unique(self._owner[lost], return_index=True)[1]]
        segments = np.isin(keys.channel, one_each) & is_led(keys.ease, eases)
        names = (eases[number].lead for number in np.unique(keys.ease[segments]).tolist())
        plan.warnings.append((segments, _UNLED.format(quoted(names))))

    def _request(self, taken: Mask, ease: Ease, timing: Timing) -> Request:
        request = operations.new_request(self._curves, taken, ease)
        return runs.as_runs(self._curves, request, ease, timing)

    @cached_property
    def _objects(self) -> list[list[bpy.types.ID]]:
        return objects_of(self._firsts)

    @cached_property
    def _members(self) -> list[Member]:
        """Of each owner. What several objects share goes with the first."""
        return [
            Member(block if isinstance(block, bpy.types.Object) else c.owner or block, c.bone)
            for c, (block, *_) in zip(self._firsts, self._objects, strict=True)
        ]
