"""NumPy, imported at its first use: the panel reads the families while Blender starts."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["Array", "np"]


class _LateNumPy:
    def __getattr__(self, name: str) -> Any:
        found = getattr(import_module("numpy"), name)
        setattr(self, name, found)
        return found


if TYPE_CHECKING:
    import numpy as np

    from ..keys import Array
else:
    np, Array = _LateNumPy(), Any
