"""Turn an easing into the few keys that Blender plays back as that easing."""

from .batch import fewest_keys, fit_shapes, fitted_keys
from .shapes import Shapes

__all__ = ["Shapes", "fewest_keys", "fit_shapes", "fitted_keys"]
