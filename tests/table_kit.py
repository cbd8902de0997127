"""Small tables of keys, baked and edited without Blender."""

from dataclasses import dataclass, field

import numpy as np

from ease_addon import core
from ease_addon.core.keys import ATTRIBUTES, BEZIER, DYNAMICS, GENERATED, Keys
from ease_addon.core.options import Ease
from ease_addon.core.plan import choose, operations, runs
from ease_addon.core.plan.curves import Curves
from ease_addon.core.plan.request import Timing
from ease_addon.core.record import filing, format
from ease_addon.core.record.marks import MarkedKeys
from ease_addon.core.record.outcomes import Circumstances, Command
from ease_addon.core.record.recognise import recognise
from ease_addon.core.traits import Traits

AUTO_CLAMPED = 4
POINTS = ("co", "handle_left", "handle_right")


def table(points):
    """One channel with level automatic handles."""
    keys = Keys.zeros([len(points)])
    for name, reach in zip(POINTS, (0, -3, 3), strict=True):
        getattr(keys, name)[:] = np.add(points, (reach, 0))
    keys.handle_left_type[:] = keys.handle_right_type[:] = AUTO_CLAMPED
    keys.interpolation[:] = BEZIER
    for name, default in DYNAMICS.items():
        getattr(keys, name)[:] = default
    return keys


@dataclass
class Sheet:
    """What Blender would hold of one curve, and its record."""

    keys: Keys
    recorded: MarkedKeys = field(default_factory=lambda: MarkedKeys.zeros([0]))
    eases: dict = field(default_factory=dict)

    def curves(self, command=Command.UNSEEN, playhead=0.0):
        yes, nowhere = np.ones(1, bool), lambda stamps: MarkedKeys.zeros([])
        known = Circumstances(command, plain_traits(), yes, ~yes, np.array([playhead]))
        found = recognise(self.keys.in_order(), self.recorded, nowhere, self.eases, known)
        return Curves(found, plain_traits(), self.eases, yes, solve=lambda keys, _: keys)

    def _apply(self, plan):
        written, recorded = filing.stamped(plan.keys)
        self.keys = Keys(plan.keys.channel, 1, *(getattr(written, n) for n in ATTRIBUTES))
        (summary,) = filing.summaries(recorded, ["CONSTANT"])
        (packed,) = format.pack_parts({(0, "x", 0): summary}, recorded, self.eases)
        self.keys, self.recorded = self.keys.copy(), format.Part(**packed).keys
        return plan

    def _chosen(self, frames=choose.ALL_FRAMES):
        curves = self.curves()
        return curves, choose.within(curves.keys, curves.near, frames)

    def bake(self, text, frames=choose.ALL_FRAMES, **options):
        curves, chosen = self._chosen(frames)
        ease, timing = Ease(core.parse(text), **options), Timing(np.zeros(1, int), np.ones(1, bool))
        request = operations.new_request(curves, chosen, ease)
        if ease.across != "segment":
            request = runs.as_runs(curves, request, ease, timing)
        return self._apply(operations.bake(curves, request, float))

    def refresh(self):
        return self._apply(operations.refresh(*self._chosen(), float))

    def follow(self, command=Command.OTHER, playhead=0.0):
        return self._apply(operations.follow(self.curves(command, playhead), float))

    def unbake(self, frames=choose.ALL_FRAMES):
        return self._apply(operations.unbake(*self._chosen(frames)))

    def at(self, first, last=None):
        frame = self.keys.co[:, 0]
        return (frame >= first) & (frame <= (first if last is None else last))

    def move(self, rows, shift=(0, 0), scale=(1, 1)):
        for name in POINTS:
            column = getattr(self.keys, name)
            column[rows] = column[rows] * scale + shift

    def keep(self, rows):
        self.keys = self.keys[rows]

    def add(self, keys):
        self.keys = Keys.join([self.keys, keys]).in_order()

    def own(self):
        return [tuple(co) for co in self.keys.co[self.keys.type != GENERATED].tolist()]

    def added(self):
        return [tuple(co) for co in self.keys.co[self.keys.type == GENERATED].tolist()]

    def segments(self):
        """The frame and ease of each own key, as they are recognised now."""
        keys = self.curves().keys
        rows = np.flatnonzero(~keys.added)
        eases = [self.eases.get(number) for number in keys.ease[rows].tolist()]
        frames = keys.co[rows, 0].tolist()
        return [(f, ease and str(ease.easing)) for f, ease in zip(frames, eases, strict=True)]


def plain_traits():
    zero, no = np.zeros(1, int), np.zeros(1, bool)
    return Traits(
        ["x"], zero, zero, zero, zero, no, no, np.zeros((1, 2), int), no, no, no, no, [""]
    )
