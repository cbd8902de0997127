"""What Blender plays from a table of keys, at any frames and without Blender."""

import numpy as np

from ...arrays import Floats, Ints
from ...keys import BEZIER, LINEAR, Keys
from .interpolations import BuiltIn


class Player:
    """Each key's segment as two cubics, frame and value, in a parameter from 0 to 1.

    Before its first key and after its last, a channel holds that key's value.
    """

    def __init__(self, keys: Keys) -> None:
        self.keys, co = keys, keys.co.astype(float)
        frame, value = co.T
        following = np.minimum(np.arange(len(keys)) + 1, keys.bounds[keys.channel + 1] - 1)
        length, change = frame[following] - frame, value[following] - value
        interpolation = keys.interpolation * (length > 0)
        length = np.where(length > 0, length, 1)
        built_in = np.flatnonzero(interpolation > BEZIER).tolist()
        self._built_in = {row: BuiltIn.of(keys, row) for row in built_in}

        handles = np.array([keys.handle_right - co, (co - keys.handle_left)[following]])
        reach, rise = abs(handles[..., 0]) / length, handles[..., 1]
        # Blender shortens a handle that is longer than its segment, and keeps its slope.
        reach, rise = np.minimum(reach, 1), rise / np.maximum(reach, 1)
        curved = interpolation == BEZIER
        time = cubic(np.ones(len(keys)), *reach) * curved
        time[0, ~curved] = 1
        rising = cubic(change, *rise) * curved
        rising[0] += change * (interpolation == LINEAR)

        # The tables have a row for each frame with a key, and a column for each channel.
        self._key_frames = np.unique(frame)
        self._rows = rows_at(keys, frame, self._key_frames).T
        self._values = np.vstack([value, rising])[:, self._rows]
        # A rig's channels are mostly keyed alike, so each distinct timing is solved only once.
        timings = np.column_stack([frame, length, *time])[self._rows.T]
        as_bytes = np.frombuffer(timings.tobytes(), f"V{timings[0].nbytes}")
        _, distinct, self._timing = np.unique(as_bytes, return_index=True, return_inverse=True)
        self._timings = timings[distinct].T

    def __call__(self, frames: Floats) -> Floats:
        """The value of each channel at each frame: (channels, frames)."""
        before = self._key_frames[1:].searchsorted(frames, side="right")
        timings = self._timings.take(before, axis=1)
        x = ((frames[:, None] - timings[0]) / timings[1]).clip(0, 1)
        t = solve(timings[2:].reshape(3, -1), x.ravel()).reshape(x.shape)
        t = t.take(self._timing, axis=1)
        values = self._values[3].take(before, axis=0)
        for coefficient in self._values[2::-1]:
            values *= t
            values += coefficient.take(before, axis=0)
        for row, segment in self._built_in.items():
            channel = self.keys.channel[row]
            inside = self._rows[before, channel] == row
            values[inside, channel] += segment(x[inside, self._timing[channel]])
        return values.T

    def breaks(self, start: float, end: float) -> Floats:
        """`start`, `end`, and each frame between them where a channel changes its formula."""
        found = [np.array([start, end]), self._key_frames]
        for row, segment in self._built_in.items():
            found.append(float(self.keys.frame[row]) + segment.length * segment.breaks())
        return np.unique(np.concatenate(found).clip(start, end))


def rows_at(keys: Keys, key_frames: Floats, frames: Floats) -> Ints:
    """Each channel's key at or before each of the sorted `frames`, or else its first key.

    `key_frames` has a frame for each key. The result is (channels, frames).
    """
    passed = np.zeros((len(keys.counts), len(frames) + 1), int)
    np.add.at(passed, (keys.channel, frames.searchsorted(key_frames)), 1)
    return keys.bounds[:-1, None] + np.maximum(passed.cumsum(axis=1)[:, :-1] - 1, 0)


def cubic(change: Floats, leaving: Floats, arriving: Floats) -> Floats:
    """The coefficients of t, t² and t³ in a Bézier from 0 to `change` with these two handles."""
    return np.array(
        [3 * leaving, 3 * (change - arriving - 2 * leaving), 3 * (leaving + arriving) - 2 * change]
    )


def solve(cubics: Floats, x: Floats) -> Floats:
    """Where each rising cubic reaches its x: Newton's method, kept inside a shrinking bracket."""
    a, b, c = cubics
    # Automatic handles make it all but a line, so that one step does.
    if abs(cubics[1:]).max(initial=0) < 1e-4:
        return x - (x * (a + x * (b + x * c)) - x) / (a + x * (2 * b + 3 * c * x))
    found, todo = x.copy(), np.arange(len(x))
    t, low, high = x, np.zeros(len(x)), np.ones(len(x))
    for _ in range(64):
        excess = t * (a + t * (b + t * c)) - x
        going = abs(excess) > 1e-14
        if 2 * np.count_nonzero(going) <= len(t):  # Dropping the solved ones now pays.
            found[todo] = t
            todo, t, x, a, b, c, low, high, excess, going = (
                column[going] for column in (todo, t, x, a, b, c, low, high, excess, going)
            )
            if not len(todo):
                break
        low, high = np.where(excess < 0, t, low), np.where(excess > 0, t, high)
        guess = t - going * excess / np.maximum(a + t * (2 * b + 3 * c * t), 1e-30)
        t = np.where((guess >= low) & (guess <= high), guess, (low + high) / 2)
    found[todo] = t
    return found
