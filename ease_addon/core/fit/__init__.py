"""Turn an easing into the few keys that Blender plays back as that easing."""

from .batch import fewest_keys, fit_shapes, fitted_keys
from .direct import from_handles
from .layout import lay_out, survey_of
from .shapes import Shapes
from .target import tabulate

__all__ = ["Shapes", "fewest_keys", "fit_shapes", "fitted_keys", "forget"]


def forget() -> None:
    """Empty the caches of fits."""
    for cached in (from_handles, lay_out, survey_of, tabulate):
        cached.cache_clear()
