"""Keeping the best of several tries for each span. Tries come in order of their number of keys."""

from typing import Generic, TypeVar

import numpy as np

from ..arrays import Floats
from .grouping import largest
from .layout import Layout
from .place import Placed

Try = TypeVar("Try", Layout, Placed)

SHARES = (0.9, 0.6, 0.4)  # Of the tolerance, to aim at in turn; the rest is for rounding.
MARGIN = 0.98  # Of the tolerance, to accept: the probes can miss the error's peak by a little.


class Best(Generic[Try]):
    """A try is a table of pieces. It may hold only some of the spans."""

    def __init__(self, spans: int, enough: float) -> None:
        self.enough = enough
        self.error = np.full(spans, np.inf)
        self.count = np.zeros(spans, int)
        self.winner = np.full(spans, -1)  # The number of each span's best try.
        self.tries: list[Try] = []

    def offer(self, pieces: Try, errors: Floats) -> None:
        """Keep this try for each span where it is good `enough`, or has less error than the best.

        If it has more keys than the best, it must have clearly less.
        """
        error = largest(errors, pieces.span, len(self.error))
        count = np.bincount(pieces.span, minlength=len(self.error))
        bar = np.where(count > self.count, 0.7, 1) * self.error
        better = (count > 0) & ((error <= self.enough) | (error < bar) | (self.winner < 0))
        self.error[better], self.count[better] = error[better], count[better]
        self.winner[better] = len(self.tries)
        self.tries.append(pieces)

    def rows(self) -> Try:
        """The best pieces, in order of span."""
        if len(self.tries) == 1:
            return self.tries[0]
        winners = ((n, self.tries[n]) for n in np.unique(self.winner[self.winner >= 0]))
        parts = [pieces[self.winner[pieces.span] == n] for n, pieces in winners]
        won = parts[0].join(parts)
        return won[np.argsort(won.span, kind="stable")]
