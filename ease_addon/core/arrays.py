"""Names for NumPy arrays that say what they hold. Importing them does not import NumPy."""

from typing import TYPE_CHECKING, Any

__all__ = ["Complexes", "Floats", "Ints", "Mask"]

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.floating[Any]]  # Frames, values, progress.
    Ints = NDArray[np.integer[Any]]  # Row numbers, counts, codes.
    Mask = NDArray[np.bool_]  # True or false for each row.
    Complexes = NDArray[np.complexfloating[Any, Any]]  # Points in the plane of a rotation.
else:
    Floats = Ints = Mask = Complexes = Any
