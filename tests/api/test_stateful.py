"""Bakes and the animator's edits in any order, on several curves and objects, against a model.

The model is Blender's own rule: an ease belongs to the key that starts its segment.
"""

import itertools
import os
import tempfile
from pathlib import Path

import numpy as np
import pytest
from curve_kit import added_keys, curves, empty, miss, reload, users_keys
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

bpy = pytest.importorskip("bpy")
import editing  # noqa: E402

from ease_addon import api, channels, core  # noqa: E402
from ease_addon.core.record.outcomes import Command  # noqa: E402

pytestmark = pytest.mark.once

EASINGS = st.sampled_from(["logistic(5)", "quart-in", "ease-out", "bounce-out", "spring(0.3)"])
WHICH = st.integers(0, 100)
VALUES = st.integers(-50, 50).map(lambda n: n / 8)
X = np.linspace(0, 1, 11)
START = {
    ("Empty", "location"): (0, 2, -1, 3),
    ("Empty", "rotation_euler"): (0, -0.5, 1, -2),
    ("Empty.001", "location"): (0, 2, -1, 3),
}
PLACES = st.sampled_from(list(START))
EXAMPLES = int(os.environ.get("EASE_TEST_EXAMPLES", 10))


def curve_at(place):
    name, path = place
    return next(curve for curve in curves(bpy.data.objects[name]) if curve.data_path == path)


def backwards(easing):
    return easing and (lambda x: 1 - easing(1 - x))


class Shot(RuleBasedStateMachine):
    """For each curve, `model` has the frame, value and ease of each of the animator's keys.

    The rules work on the curve in hand. All start on the same frames, and two on the same values.
    """

    follows = False

    def __init__(self):
        super().__init__()
        bpy.ops.wm.read_homefile(use_empty=True)
        things, self.model = {name: empty(bpy) for name in ("Empty", "Empty.001")}, {}
        for (name, path), values in START.items():
            points = list(zip((0, 32, 64, 96), values, strict=True))
            for frame, value in points:
                getattr(things[name], path)[0] = value
                things[name].keyframe_insert(path, index=0, frame=frame)
            self.model[name, path] = [[*point, core.parse("quart-in")] for point in points]
        api.bake(list(things.values()), "quart-in")
        self.unfitted = dict.fromkeys(START, 0)  # The edits since the eases were last fitted.
        for self.in_hand in START:
            self.edited()

    @property
    def curve(self):
        return curve_at(self.in_hand)

    @property
    def keys(self):
        return self.model[self.in_hand]

    @keys.setter
    def keys(self, keys):
        self.model[self.in_hand] = keys

    @rule(place=PLACES)
    def take_another_curve(self, place):
        self.in_hand = place

    def segment(self, which):
        at = which % (len(self.keys) - 1)
        return at, (self.keys[at][0], self.keys[at + 1][0])

    def has_room(self, frame, but=None):
        return all(abs(key[0] - frame) >= 6 for key in self.keys if key is not but)

    def edited(self, command=Command.OTHER, playhead=0.0):
        self.keys.sort(key=lambda key: key[0])
        self.keys[-1][2] = None
        self.unfitted[self.in_hand] += 1
        if self.follows:
            report = channels.follow(bpy.data.actions, channels.Edit(command, playhead))
            assert not report or not any("kept as" in line for line in report.warnings)
            self.unfitted[self.in_hand] = 0

    @rule(which=WHICH, text=EASINGS)
    def bake(self, which, text):
        at, frames = self.segment(which)
        assert api.bake(self.curve, text, frames=frames).segments == 1
        self.keys[at][2] = core.parse(text)

    @rule(which=WHICH)
    def unbake(self, which):
        at, frames = self.segment(which)
        api.unbake(self.curve, frames=frames)
        self.keys[at][2] = None

    @rule()
    def refresh(self):
        assert api.refresh(self.curve).segments == sum(bool(key[2]) for key in self.keys)
        self.unfitted[self.in_hand] = 0

    def settle(self):
        """Some edits leave two readings of the keys if another edit comes before a refresh."""
        if self.unfitted[self.in_hand]:
            self.refresh()

    @rule(which=WHICH, by=st.integers(-45, 45), value=VALUES)
    def move_a_key(self, which, by, value):
        at = which % len(self.keys)
        key = self.keys[at]
        passed = [k for k in self.keys if (k[0] - key[0]) * (k[0] - key[0] - by) < 0]
        if len(passed) > 1 or not self.has_room(key[0] + by, key):
            return
        if passed and len(self.keys) == 2 and key[0] + by / 2 == passed[0][0]:
            return  # That is a mirror.
        if passed:
            self.settle()
            if key is self.keys[-1] or passed[0] is self.keys[-1]:
                self.keys[-1][2] = self.keys[-2][2]
            if not all(k[2] for k in (key, *passed)):
                self.keys[-1][2] = None
                return
        editing.move(self.curve, editing.between(key[0], key[0], True), by, value - key[1])
        key[:2] = key[0] + by, value
        self.edited()
        if passed:
            self.settle()

    @rule(which=WHICH, value=VALUES)
    def set_a_key(self, which, value):
        at, (start, end) = self.segment(which)
        frame = (start + end) // 2
        if (
            self.keys[at][2]
            and self.has_room(frame)
            and abs(self.curve.evaluate(frame) - value) > 0.01
        ):
            self.settle()
            self.curve.keyframe_points.insert(frame, value)
            for key in self.curve.keyframe_points if not self.follows else ():
                key.type = "KEYFRAME" if key.co.x == frame else key.type
            self.keys.append([frame, value, self.keys[at][2]])
            self.edited(Command.POSE, frame)
            self.settle()

    @precondition(lambda self: len(self.keys) > 2)
    @rule(which=WHICH)
    def delete_a_key(self, which):
        frame = self.keys.pop(which % len(self.keys))[0]
        editing.delete(self.curve, editing.between(frame, frame, True))
        self.edited(Command.DELETE)

    @rule(frames=st.sampled_from([0, -32, 5, 100]), lift=st.sampled_from([0, 1.5]))
    def shift_everything(self, frames, lift):
        editing.move(self.curve, lambda key: True, frames, lift)
        self.keys = [[frame + frames, value + lift, ease] for frame, value, ease in self.keys]
        self.edited()

    @rule(pivot=st.sampled_from([0, 48, 96]), own_only=st.booleans())
    def mirror_everything(self, pivot, own_only):
        own_only &= not {2 * pivot - k[0] for k in self.keys} & dict(added_keys(self.curve)).keys()
        self.settle()
        editing.mirror(self.curve, editing.between(-1e6, 1e6, own_only), pivot)
        eases = [None, *(backwards(key[2]) for key in self.keys[:-1])]
        self.keys = [[2 * pivot - f, v, e] for (f, v, _), e in zip(self.keys, eases, strict=True)]
        self.edited()
        self.settle()

    @precondition(lambda self: len(self.keys) < 9)
    @rule(which=WHICH, gap=st.sampled_from([0, 20]), pasted=st.booleans())
    def copy_a_segment_to_the_end(self, which, gap, pasted):
        self.settle()
        at, (start, end) = self.segment(which)
        frame, (first, last) = self.keys[-1][0] + gap, self.keys[at : at + 2]
        if pasted and frame >= 0:  # The playhead stops at 0.
            editing.copy(self.curve, editing.between(start, end))
            editing.paste(self.curve, frame)
        else:
            editing.duplicate(self.curve, editing.between(start, end), frame - start)
        self.keys = [key for key in self.keys if key[0] < frame]
        self.keys += [[frame, *first[1:]], [frame + end - start, *last[1:]]]
        self.edited()
        self.settle()

    @rule(which=WHICH, onto=PLACES)
    def paste_a_segment_after_another_curve(self, which, onto):
        if len(self.model[onto]) > 8 or (frame := self.model[onto][-1][0] + 20) < 0:
            return
        self.settle()
        at, (start, end) = self.segment(which)
        first, last = self.keys[at : at + 2]
        editing.copy(self.curve, editing.between(start, end))
        self.in_hand = onto
        self.settle()
        editing.paste(self.curve, frame)
        self.keys += [[frame, *first[1:]], [frame + end - start, *last[1:]]]
        self.edited()
        self.settle()

    @rule()
    def reopen(self):
        with tempfile.TemporaryDirectory() as folder:
            reload(bpy, Path(folder))

    @invariant()
    def agrees_with_the_model(self):
        self.the_animators_keys_are_theirs()
        self.fitted_segments_play_their_ease_and_nothing_is_left_behind()
        self.the_record_knows_each_ease()

    def the_animators_keys_are_theirs(self):
        for place, keys in self.model.items():
            assert users_keys(curve_at(place)) == [(frame, value) for frame, value, _ in keys]

    def fitted_segments_play_their_ease_and_nothing_is_left_behind(self):
        for place in (place for place, edits in self.unfitted.items() if not edits):
            curve = curve_at(place)
            added = [frame for frame, _ in added_keys(curve)]
            for (*first, ease), (*last, _) in itertools.pairwise(self.model[place]):
                if ease and first[1] != last[1]:
                    assert miss(curve, ease, first, last, count=61) <= 1e-4
                    added = [frame for frame in added if not first[0] < frame < last[0]]
            assert not added

    def the_record_knows_each_ease(self):
        for place, keys in self.model.items():
            segments = api.inspect(curve_at(place)).channels[0].segments
            for segment, (*_, ease) in zip(segments, keys[:-1], strict=True):
                assert bool(segment.easing) == bool(ease)
                assert not ease or core.parse(segment.easing)(X) == pytest.approx(ease(X), abs=1e-9)

    def teardown(self):
        api.unbake(list(bpy.data.objects))
        for curve in map(curve_at, START):
            assert not added_keys(curve)
            assert not curve.id_data.keys()
            for key in curve.keyframe_points:
                assert (key.handle_left_type, key.handle_right_type) == ("AUTO_CLAMPED",) * 2
                assert (key.interpolation, key.period) == ("BEZIER", np.float32(4.1))


class FollowedShot(Shot):
    follows = True


TestShot, TestFollowedShot = Shot.TestCase, FollowedShot.TestCase
for case in (TestShot, TestFollowedShot):
    case.settings = settings(max_examples=EXAMPLES, stateful_step_count=25, phases=[Phase.generate])
del case
