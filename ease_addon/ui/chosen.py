"""The selected segments as arrays: what the buttons, the ghost and the speed know of them."""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.options import Ease, Stagger
from ..core.record.marks import State
from . import settings
from .leads import Leads
from .preview import placement
from .selection import Selection


class Chosen:
    def __init__(self, context: Any, selection: Selection) -> None:
        state = settings.of(context)
        self.session = session = selection.open(state.lone, staggered=state.stagger > 0)
        # The same selection with both sides of each lone key, as Refresh and the speed take it.
        self.around = session if state.lone == "both" else selection.open("both")
        self.leads = Leads(session)
        self.segments = session.segments(own_frames=True)
        scale, offset = placement.mapping(context, session.channels)
        self.scale, self.offset = scale[self.segments.channel], offset[self.segments.channel]
        self.frames = placement.scene_frames(session.channels, self.segments)
        self.baked_with = lru_cache(maxsize=1)(self._baked_with)
        # Segments share their ease's object, and a rig's would take long to compare one by one.
        self._ease_ids = np.array([id(ease) for ease in self.segments.eases])
        self.eases = list({id(ease): ease for ease in self.segments.eases if ease}.values())
        blocks = {block for each in session.channels for block in (each.action, each.owner)}
        self._names = [(block, block.name) for block in blocks - {None}]

    def is_stale(self) -> bool:
        """Whether a data-block that it holds, such as an unselected lead, is renamed or gone."""
        try:
            return any(block.name != name for block, name in self._names)
        except ReferenceError:
            return True

    @cached_property
    def led_by(self) -> list[str]:
        """The name of each segment's lead, as baked; "" for none."""
        return self.session.leads()

    def values(self, ease: Ease, stagger: Stagger | None, x: Floats, numbers: Ints) -> Floats:
        """What these segments would play at each progress in `x`; NaN where a bake skips one."""
        return self.session.values(ease, x, numbers, stagger, self.leads.named(ease.lead))

    def _baked_with(self, ease: Ease, stagger: Stagger | None) -> Mask:
        """The segments that a bake would not visibly change, and that so need no ghost."""

        def motion(each: Ease) -> Any:
            return each.easing, each.mode == "handles", each.across, each.zoom, each.join

        same = [id(each) for each in self.eases if motion(each) == motion(ease)]
        waits = self.session.waits(ease, stagger)
        timed_alike = abs(self.segments.waits - waits).max(axis=1) < 1e-5
        if ease.across != "segment" and self.leads.are_several:
            timed_alike &= np.array(self.led_by, str) == ease.lead
        return np.isin(self._ease_ids, same) & timed_alike & (self.segments.state != State.LEFT)
