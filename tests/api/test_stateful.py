"""Any mix of bake, edit, refresh, unbake and reload, against a model of the user's keys."""

import itertools
import tempfile
from pathlib import Path

import pytest
from curve_kit import added_keys, curves, key_at, make_curve, miss, reload, users_keys
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

bpy = pytest.importorskip("bpy")
from ease_addon import api, core  # noqa: E402

EASINGS = st.sampled_from(["logistic(5)", "smoothstep(3)", "ease-out", "bounce-out", "linear"])
WHICH = st.integers(0, 100)
VALUES = st.integers(-50, 50).map(lambda n: n / 8)


class Shot(RuleBasedStateMachine):
    """`eases[i]` is recorded after the user's key i, and `fresh[i]` says that it plays."""

    def __init__(self):
        super().__init__()
        bpy.ops.wm.read_homefile(use_empty=True)
        self.keys = [(0, 0), (32, 2), (64, -1), (96, 3)]
        self.eases, self.fresh = [None] * 3, [False] * 3
        make_curve(bpy, self.keys)

    @property
    def curve(self):
        return curves(bpy.data.objects["Empty"])[0]

    def segment(self, which):
        at = which % len(self.eases)
        return at, (self.keys[at][0], self.keys[at + 1][0])

    def is_free(self, frame):
        return all(abs(point.co.x - frame) > 0.05 for point in self.curve.keyframe_points)

    @rule(which=WHICH, text=EASINGS)
    def bake(self, which, text):
        at, frames = self.segment(which)
        assert api.bake(self.curve, text, frames=frames).segments == 1
        self.eases[at], self.fresh[at] = text, True

    @rule(which=WHICH)
    def unbake(self, which):
        at, frames = self.segment(which)
        api.unbake(self.curve, frames=frames)
        self.eases[at], self.fresh[at] = None, False

    @rule()
    def refresh(self):
        self.fresh = [text is not None for text in self.eases]
        assert api.refresh(self.curve).segments == sum(self.fresh)

    @rule(which=WHICH, by=st.integers(-14, 14), value=VALUES)
    def move_a_key(self, which, by, value):
        at = which % len(self.keys)
        frame = self.keys[at][0] + by
        others = [f for f, _ in self.keys[:at]], [f for f, _ in self.keys[at + 1 :]]
        apart = max(others[0], default=-1e9) + 4 <= frame <= min(others[1], default=1e9) - 4
        if apart and (not by or self.is_free(frame)):
            key_at(self.curve, self.keys[at][0]).co_ui = frame, value
            self.curve.update()
            self.keys[at] = frame, value
            # Added keys that the move left outside their segment disturb the next one.
            self.fresh = [False] * len(self.fresh)

    @rule(which=WHICH, value=VALUES)
    def add_a_key(self, which, value):
        at, (start, end) = self.segment(which)
        frame = (start + end) // 2
        if end - start >= 8 and self.is_free(frame):
            self.curve.keyframe_points.insert(frame, value)
            self.keys.insert(at + 1, (frame, value))
            self.eases.insert(at, self.eases[at])
            self.fresh[at : at + 1] = False, False

    @rule(frames=st.sampled_from([0, -32, 5, 100]), lift=st.sampled_from([0, 1.5]))
    def shift_everything(self, frames, lift):
        for point in self.curve.keyframe_points:
            for name in ("co", "handle_left", "handle_right"):
                x, y = getattr(point, name)
                setattr(point, name, (x + frames, y + lift))
        self.keys = [(frame + frames, value + lift) for frame, value in self.keys]
        self.fresh = [False] * len(self.fresh)

    @rule()
    def reopen(self):
        with tempfile.TemporaryDirectory() as folder:
            reload(bpy, Path(folder))

    @invariant()
    def the_users_keys_are_theirs(self):
        assert users_keys(self.curve) == self.keys

    @invariant()
    def baked_segments_play_their_ease(self):
        for ends, text, fresh in zip(
            itertools.pairwise(self.keys), self.eases, self.fresh, strict=True
        ):
            if fresh and ends[0][1] != ends[1][1]:
                assert miss(self.curve, core.parse(text), *ends, count=61) <= 1e-4

    @invariant()
    def the_record_knows_each_ease(self):
        recorded = [segment.easing for segment in api.inspect(self.curve).channels[0].segments]
        assert recorded == [text and str(core.parse(text)) for text in self.eases]

    def teardown(self):
        api.unbake(self.curve)
        assert not added_keys(self.curve)
        assert not self.curve.id_data.keys()


TestShot = Shot.TestCase
TestShot.settings = settings(max_examples=40, stateful_step_count=20, phases=[Phase.generate])
