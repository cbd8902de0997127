"""One curve on many spans at once, in each of the modes of a bake: fit, sample and handles.

Each yields the pieces of some whole spans at a time. `bend` has a row for each span: 0 where the
keys hold the curve itself, real for a zoom, and complex for a rotation (see `bends`).

A fit tries layouts from the sparsest on, and measures each as it plays. Each span takes the first
that is good enough for it, so its keys never depend on which other spans are fitted with it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Complexes, Floats, Ints, Mask
from .bending import bent
from .bends import Bends, by_kind, plain
from .best import MARGIN, SHARES, Best
from .grouping import distinct, rows_of
from .layout import Layout, stretched
from .nodes import needed_nodes
from .one_piece import best_handles, exact_handles
from .place import Placed, place
from .samples import sampled
from .search import simplified
from .spans import Spans
from .templates import exact_templates, rough_templates, search_all, searched
from .wanted import Wanted, tabulate


def fit_spans(wanted: Wanted, spans: Spans, bend: Complexes, tolerance: float) -> Iterator[Placed]:
    """The fewest keys for each span."""

    def fit(rows: Ints, bends: Bends) -> Placed:
        # Fit the plain curve once for all equal spans. Then bend it, or copy it, for each.
        some = spans[rows]
        one, like = distinct(some.start, some.end, some.first, some.last, some.subframes)
        unbent = _fit_plain(_Trials(wanted, tolerance, some[one], plain(len(one))))
        if bends.amount.any():
            return _fit_bent(_Trials(wanted, tolerance, some, bends), unbent.winners(like))
        placed = unbent.best.rows()
        pieces, span = rows_of(placed.span, like)
        return replace(placed[pieces], span=span)

    return _in_parts(bend, fit)


def sample_spans(
    wanted: Wanted, spans: Spans, bend: Complexes, origin: Floats, step: float
) -> Iterator[Placed]:
    """A key every `step` frames, counted from each span's `origin`."""

    def sample(rows: Ints, bends: Bends) -> Placed:
        layout = sampled(wanted, spans[rows], origin[rows], step)
        return place(layout, spans[rows], bends, wanted.first_at, rising=False)

    return _in_parts(bend, sample)


def fit_handles(
    wanted: Wanted, spans: Spans, bend: Complexes, tolerance: float
) -> Iterator[Placed]:
    """No added key: each span's two handles come as near as they can."""

    def fit(rows: Ints, bends: Bends) -> Placed:
        if wanted.bezier and not bends.amount.any():
            templates, template = rough_templates(spans[rows])
            layout = exact_handles(wanted, templates, tolerance)
        else:
            amount = bends.rounded().amount
            one, template = distinct(amount.real, amount.imag)
            layout = best_handles(wanted, tuple(amount[one].tolist()))
        layout = layout.of_spans(template)
        return place(layout, spans[rows], bends, wanted.first_at, rising=False, probes=1023)

    return _in_parts(bend, fit)


def fewest_keys(wanted: Wanted, spans: Spans) -> Ints:
    """For each span, a quick lower bound on the keys that a fit adds: the breaks that have room."""
    room = np.sort(np.diff(wanted.breaks, prepend=0))
    return np.maximum(len(room) - np.searchsorted(room, 3 * spans.gap / spans.length) - 1, 0)


def forget() -> None:
    """Empty the caches of fits."""
    for cached in (tabulate, best_handles, searched):
        cached.cache_clear()


def _in_parts(bend: Complexes, fit: Callable[[Ints, Bends], Placed]) -> Iterator[Placed]:
    """Whole spans, some 100,000 pieces at a time, so that the caller can stop at too many keys."""
    done, size = 0, 4096
    while done < len(bend):
        chunk, pieces = bend[done : done + size], 0
        for rows, bends in by_kind(chunk):
            placed = fit(done + rows, bends)
            pieces += len(placed)
            yield replace(placed, span=done + rows[placed.span])
        done, size = done + len(chunk), max(100_000 * len(chunk) // pieces, 1)


@dataclass(frozen=True)
class _Attempt:
    """A layout for some templates, to be tried on the spans `rows`."""

    rows: Ints
    template: Ints  # For each of `rows`, the number of the template that stands for it.
    templates: Spans
    layout: Layout
    is_bezier: bool = False  # Its handles are the curve's own, and need not follow its tangents.


class _Trials:
    """The attempts made on some spans, and the best keys that they have given each."""

    def __init__(self, wanted: Wanted, tolerance: float, spans: Spans, bends: Bends) -> None:
        self.wanted, self.tolerance, self.spans, self.bends = wanted, tolerance, spans, bends
        self.lookup = tabulate(wanted, tolerance)
        self.best = Best[Placed](len(spans), MARGIN * tolerance)
        self.unmet = np.ones(len(spans), bool)  # The spans that are worth a further attempt.
        self.attempts: list[_Attempt] = []

    def make(self, attempt: _Attempt, hopeful: Mask | bool = True) -> None:
        """`hopeful` says for each of its rows whether, after a miss, a tighter fit could help."""
        rows, spans = attempt.rows, self.spans[attempt.rows]
        layout, truth = self.layout_of(attempt), self.wanted.first_at
        rising = self.lookup.rising and not attempt.is_bezier
        placed = place(layout, spans, self.bends[rows], truth, rising)
        self.best.offer(replace(placed, span=rows[placed.span]), placed.error)
        self.attempts.append(attempt)
        error = self.best.error[rows]
        self.unmet[rows] = (error > self.best.enough) & hopeful | np.isinf(error)

    def layout_of(self, attempt: _Attempt) -> Layout:
        """The attempt's layout for its spans, in place of their templates."""
        layout, spans = attempt.layout.of_spans(attempt.template), self.spans[attempt.rows]
        if not spans.subframes.any():
            return layout
        return stretched(layout, attempt.templates[attempt.template], spans, self.lookup)

    def winners(self, like: Ints) -> _Attempt:
        """The best layouts as one attempt, for other spans that are each `like` one of these."""
        template, layouts, count = np.zeros(len(self.spans), int), [], 0
        for number, attempt in enumerate(self.attempts):
            won, layout = self.best.winner[attempt.rows] == number, attempt.layout
            template[attempt.rows[won]] = count + attempt.template[won]
            if attempt.is_bezier:  # A bent fit needs the curve's tangents at the keys.
                nodes = needed_nodes(self.wanted, attempt.templates, self.tolerance)
                starts = nodes.starts()
                along = Layout.between(nodes, starts, starts + 1, 0 * starts, attempt.templates)
                reach, offset = layout.reach[along.span], layout.offset[along.span]
                layout = simplified(replace(along, reach=reach, offset=offset))
            layouts.append(replace(layout, span=layout.span + count))
            count += len(attempt.templates)
        templates = Spans.join([attempt.templates for attempt in self.attempts])
        return _Attempt(np.arange(len(like)), template[like], templates, Layout.join(layouts))


def _fit_plain(trials: _Trials) -> _Trials:
    """Try a Bézier's own handles, then a layout that spans on subframes share, then searches."""
    wanted, tolerance, spans = trials.wanted, trials.tolerance, trials.spans
    if wanted.bezier:
        templates, template = rough_templates(spans)
        layout = exact_handles(wanted, templates, tolerance)
        trials.make(_Attempt(np.arange(len(spans)), template, templates, layout, is_bezier=True))
    if (trials.unmet & spans.subframes).any():
        # Keys that may lie anywhere can have the same places in progress at every length.
        ideal = Spans.of(np.zeros(1), np.array([1024.0]), free=True)
        shared = search_all(wanted, ideal, tolerance, SHARES[0])[0]
        _try_whole_frames(trials, len(shared))
        if len(rows := np.flatnonzero(trials.unmet & spans.subframes)):
            trials.make(_Attempt(rows, 0 * rows, ideal, shared))
        if len(rows := np.flatnonzero(trials.unmet & spans.subframes)) and shared.vertical.any():
            # Here Blender's shortest handle matters, so the length does, but only roughly.
            templates, template = rough_templates(spans[rows])
            layout, met = search_all(wanted, templates, tolerance, SHARES[0])
            trials.make(_Attempt(rows, template, templates, layout), met[template])
    for share in SHARES:
        if len(rows := np.flatnonzero(trials.unmet)):
            templates, template = exact_templates(spans[rows])
            layout, met = search_all(wanted, templates, tolerance, share)
            trials.make(_Attempt(rows, template, templates, layout), met[template])
    return trials


def _try_whole_frames(trials: _Trials, most_pieces: int) -> None:
    """Spans that may leave whole frames still keep to them, where that costs no further key."""
    spans = trials.spans
    whole = (np.array([spans.start, spans.end, spans.first, spans.last]) % 1 == 0).all(axis=0)
    if len(rows := np.flatnonzero(trials.unmet & spans.subframes & whole)):
        templates, template = exact_templates(replace(spans, subframes=~whole)[rows])
        layout = search_all(trials.wanted, templates, trials.tolerance, SHARES[0])[0]
        sparse = np.bincount(layout.span)[template] <= most_pieces
        if sparse.any():
            trials.make(_Attempt(rows[sparse], template[sparse], templates, layout))


def _fit_bent(trials: _Trials, unbent: _Attempt) -> Placed:
    """Refit the plain curve's layouts, which `unbent` holds, for each span's zoom or rotation."""
    wanted, tolerance, lookup = trials.wanted, trials.tolerance, trials.lookup
    # First one fit for all spans that share a layout and have nearly the same bend.
    near = trials.bends.rounded()
    one, template = distinct(unbent.template, near.amount.real, near.amount.imag)
    used = unbent.template[one]
    templates, layout = unbent.templates[used], unbent.layout.of_spans(used)
    layout, met = bent(layout, near[one], wanted, templates, lookup, 0.85 * tolerance)
    # Where a template missed, so would its spans; unless it is on subframes, and only like them.
    hopeful = (met | templates.subframes)[template]
    trials.make(_Attempt(unbent.rows, template, templates, layout), hopeful)
    for share in (0.8, 0.4):  # Then a fit of its own for each span that missed, ever tighter.
        if len(rows := np.flatnonzero(trials.unmet)):
            spans, bends = trials.spans[rows], trials.bends[rows]
            layout = trials.layout_of(replace(unbent, rows=rows, template=unbent.template[rows]))
            layout, met = bent(layout, bends, wanted, spans, lookup, share * tolerance)
            trials.make(_Attempt(rows, np.arange(len(rows)), spans, layout), met)
    return trials.best.rows()
