"""From wanted curves to the fewest keys that Blender plays back as those curves.

`fit_curves` fits several curves on shared frames. `fit_spans` fits one curve to many spans of
frames at once; `sample_spans` and `fit_handles` do the same for the other two modes.

Its terms, such as piece, layout, bend and budget, are listed in docs/architecture.md.
"""

from .batch import fewest_keys, fit_handles, fit_spans, forget, sample_spans
from .grouping import distinct, rows_of
from .place import Placed
from .playback import closest_keys, likeness
from .samples import fewest_samples
from .shared_frames import Fitted, fit_curves
from .spans import Spans
from .wanted import Wanted

__all__ = [
    "Fitted",
    "Placed",
    "Spans",
    "Wanted",
    "closest_keys",
    "distinct",
    "fewest_keys",
    "fewest_samples",
    "fit_curves",
    "fit_handles",
    "fit_spans",
    "forget",
    "likeness",
    "rows_of",
    "sample_spans",
]
