"""What Blender plays from a table of keys, at any frames and without Blender."""

import numpy as np

from ...arrays import Floats, Ints
from ...keys import BEZIER, LINEAR, Keys
from .interpolations import BuiltIn


class Curves:
    """Each key's segment as two cubics, frame and value, in a parameter from 0 to 1.

    Before its first key and after its last, a channel holds that key's value.
    """

    def __init__(self, keys: Keys) -> None:
        self.keys = keys
        self.frame, self.value = keys.co.T.astype(float, order="C")
        following = np.minimum(np.arange(len(keys)) + 1, keys.bounds[keys.channel + 1] - 1)
        length, change = self.frame[following] - self.frame, self.value[following] - self.value
        interpolation = keys.interpolation * (length > 0)
        self._length = np.where(length > 0, length, 1)
        self._built_in = interpolation > BEZIER

        co = keys.co.astype(float)
        handles = np.array([keys.handle_right - co, (co - keys.handle_left)[following]])
        reach, rise = abs(handles[..., 0]) / self._length, handles[..., 1]
        # Blender shortens a handle that is longer than its segment, and keeps its slope.
        reach, rise = np.minimum(reach, 1), rise / np.maximum(reach, 1)
        curved = interpolation == BEZIER
        self._time = _cubic(np.ones(len(keys)), *reach) * curved
        self._time[0, ~curved] = 1
        self._rise = _cubic(change, *rise) * curved
        self._rise[0] += change * (interpolation == LINEAR)

    def rows(self, channels: Ints, frames: Floats) -> Ints:
        """The key at or before each frame, or else the first: (channels, frames)."""
        spans = map(self.keys.rows, channels)
        return np.array(
            [s.start + self.frame[s][1:].searchsorted(frames, side="right") for s in spans]
        )

    def __call__(self, channels: Ints, frames: Floats) -> Floats:
        """The value of each channel at each frame: (channels, frames)."""
        rows = self.rows(channels, frames)
        x = ((frames - self.frame.take(rows)) / self._length.take(rows)).clip(0, 1)
        t = _solve(self._time.take(rows.ravel(), axis=1), x.ravel()).reshape(x.shape)
        a, b, c = self._rise.take(rows, axis=1)
        values = self.value.take(rows) + t * (a + t * (b + t * c))
        if self._built_in.any():
            for row in np.unique(rows[self._built_in[rows]]):
                inside = rows == row
                values[inside] += BuiltIn.of(self.keys, row)(x[inside])
        return values

    def breaks(self, channels: Ints, start: float, end: float) -> Floats:
        """`start`, `end`, and each frame between them where a channel changes its formula."""
        rows = np.flatnonzero(np.isin(self.keys.channel, channels) & (self.frame < end))
        found = [np.array([start, end]), self.frame[rows]]
        for row in rows[self._built_in[rows]]:
            found.append(self.frame[row] + self._length[row] * BuiltIn.of(self.keys, row).breaks())
        return np.unique(np.concatenate(found).clip(start, end))


def _cubic(change: Floats, leaving: Floats, arriving: Floats) -> Floats:
    """The coefficients of t, t² and t³ in a Bézier from 0 to `change` with these two handles."""
    return np.array(
        [3 * leaving, 3 * (change - arriving - 2 * leaving), 3 * (leaving + arriving) - 2 * change]
    )


def _solve(cubics: Floats, x: Floats) -> Floats:
    """Where each rising cubic reaches its x: Newton's method, kept inside a shrinking bracket."""
    a, b, c = cubics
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
