"""The order in which layouts are tried on many spans: the sparsest and most widely shared first.

Each is measured as it plays. A span takes the first that is good enough for it, so its keys never
depend on which other spans are fitted with it.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints, Mask
from .bending import bent
from .bends import Bends, plain
from .best import MARGIN, SHARES, Best
from .grouping import distinct
from .layout import Layout
from .nodes import needed_nodes
from .one_piece import exact_handles
from .place import Placed, place
from .problem import Problem
from .search import simplified
from .spans import Spans
from .templates import exact_templates, rough_templates, search_all, stretched
from .wanted import Wanted, tabulate


def sparsest_keys(wanted: Wanted, spans: Spans, bends: Bends, tolerance: float) -> Placed:
    """The best keys for each span. Its `bends` are all of one kind."""
    trials = _Trials(wanted, tolerance, spans, bends)
    if bends.amount.any():  # Start from the plain curve's keys, fitted once for all equal spans.
        one, like = distinct(spans.start, spans.end, spans.first, spans.last, spans.subframes)
        unbent = _Trials(wanted, tolerance, spans[one], plain(len(one)))
        _fit_plain(unbent)
        _fit_bent(trials, unbent.winners(like))
    else:
        _fit_plain(trials)
    return trials.best.rows()


@dataclass(frozen=True)
class _Attempt:
    """A layout for some templates, to be tried on the spans `rows`."""

    rows: Ints
    templates: Spans
    template: Ints  # For each of `rows`, the number of the template that stands for it.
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
        """Measure the attempt's keys on its spans, and keep them where they are the best so far.

        `hopeful` says for each of its rows whether, after a miss, a tighter fit could help.
        """
        rows, layout = attempt.rows, self.layout_of(attempt)
        rising = self.lookup.rising and not attempt.is_bezier
        placed = place(layout, self.spans[rows], self.bends[rows], self.wanted.first_at, rising)
        self.best.offer(replace(placed, span=rows[placed.span]), placed.error)
        self.attempts.append(attempt)
        error = self.best.error[rows]
        self.unmet[rows] = (error > self.best.enough) & hopeful | np.isinf(error)

    def search(self, rows: Ints, templates: Spans, template: Ints, share: float) -> None:
        """Search for the templates' layouts, within `share` of the tolerance, and try those."""
        layout, met = search_all(self.wanted, templates, self.tolerance, share)
        self.make(_Attempt(rows, templates, template, layout), met[template])

    def layout_of(self, attempt: _Attempt) -> Layout:
        """The attempt's layout for its spans, in place of their templates."""
        layout, spans = attempt.layout.of_spans(attempt.template), self.spans[attempt.rows]
        if not spans.subframes.any():
            return layout
        return stretched(layout, attempt.templates[attempt.template], spans, self.lookup)

    def winners(self, model: Ints) -> _Attempt:
        """The best layouts as one attempt, in which span i takes that of span `model[i]` here.

        Its templates are those of all the attempts, numbered on from one to the next.
        """
        template, layouts, offset = np.zeros(len(self.spans), int), [], 0
        for number, attempt in enumerate(self.attempts):
            won = self.best.winner[attempt.rows] == number
            template[attempt.rows[won]] = offset + attempt.template[won]
            layout = self._along_tangents(attempt) if attempt.is_bezier else attempt.layout
            layouts.append(replace(layout, span=layout.span + offset))  # Its spans are templates.
            offset += len(attempt.templates)
        templates = Spans.join([attempt.templates for attempt in self.attempts])
        return _Attempt(np.arange(len(model)), templates, template[model], Layout.join(layouts))

    def _along_tangents(self, bezier: _Attempt) -> Layout:
        """A Bézier's own handles, on keys with the curve's tangents, as a bent fit needs them."""
        nodes = needed_nodes(self.wanted, bezier.templates, self.tolerance)
        starts = nodes.starts()
        layout = Layout.between(nodes, starts, starts + 1, 0 * starts, bezier.templates)
        own = bezier.layout[layout.span]
        return simplified(replace(layout, reach=own.reach, offset=own.offset))


def _fit_plain(trials: _Trials) -> None:
    """Try a Bézier's own handles, then layouts that spans on subframes share, then searches."""
    wanted, spans = trials.wanted, trials.spans
    if wanted.bezier:
        templates, template = rough_templates(spans)
        layout = exact_handles(wanted, templates, trials.tolerance)
        trials.make(_Attempt(np.arange(len(spans)), templates, template, layout, is_bezier=True))
    if (trials.unmet & spans.subframes).any():
        _try_shared_layouts(trials)
    for share in SHARES:
        if len(rows := np.flatnonzero(trials.unmet)):
            trials.search(rows, *exact_templates(spans[rows]), share)


def _try_shared_layouts(trials: _Trials) -> None:
    """Keys that may lie on any subframe can have the same places in progress at every length."""
    spans, roomy = trials.spans, Spans.of(np.zeros(1), np.array([1024.0]), free=True)
    shared = search_all(trials.wanted, roomy, trials.tolerance, SHARES[0])[0]
    _try_whole_frames(trials, len(shared))
    if len(rows := np.flatnonzero(trials.unmet & spans.subframes)):
        trials.make(_Attempt(rows, roomy, 0 * rows, shared))
    if len(rows := np.flatnonzero(trials.unmet & spans.subframes)) and shared.vertical.any():
        # At a vertical tangent Blender's shortest handle matters. So the length does, roughly.
        trials.search(rows, *rough_templates(spans[rows]), SHARES[0])


def _try_whole_frames(trials: _Trials, most_pieces: int) -> None:
    """Spans that may use subframes still keep to whole frames, where that costs no further key."""
    spans = trials.spans
    whole = (np.array([spans.start, spans.end, spans.first, spans.last]) % 1 == 0).all(axis=0)
    if len(rows := np.flatnonzero(trials.unmet & spans.subframes & whole)):
        on_whole_frames = replace(spans[rows], subframes=np.zeros(len(rows), bool))
        templates, template = exact_templates(on_whole_frames)
        layout = search_all(trials.wanted, templates, trials.tolerance, SHARES[0])[0]
        sparse = np.bincount(layout.span)[template] <= most_pieces
        if sparse.any():
            trials.make(_Attempt(rows[sparse], templates, template[sparse], layout))


def _fit_bent(trials: _Trials, unbent: _Attempt) -> None:
    """Refit the plain curve's layouts, which `unbent` holds, for each span's zoom or rotation."""
    wanted, tolerance, lookup = trials.wanted, trials.tolerance, trials.lookup
    # First one fit for all spans that share a layout and have nearly the same bend.
    near = trials.bends.rounded()
    one, template = distinct(unbent.template, near.amount.real, near.amount.imag)
    used = unbent.template[one]
    templates, layout = unbent.templates[used], unbent.layout.of_spans(used)
    layout, met = bent(layout, Problem(wanted, lookup, templates, near[one], 0.85 * tolerance))
    # Where a template missed, so would its spans; unless it is on subframes, and only like them.
    hopeful = (met | templates.subframes)[template]
    trials.make(_Attempt(unbent.rows, templates, template, layout), hopeful)

    for share in (0.8, 0.4):  # Then a fit of its own for each span that missed, ever tighter.
        if len(rows := np.flatnonzero(trials.unmet)):
            spans, bends = trials.spans[rows], trials.bends[rows]
            layout = trials.layout_of(replace(unbent, rows=rows, template=unbent.template[rows]))
            layout, met = bent(layout, Problem(wanted, lookup, spans, bends, share * tolerance))
            trials.make(_Attempt(rows, spans, np.arange(len(rows)), layout), met)
