"""The readers of older records. They give the present form, and nothing else uses them."""

from .upgrading import Upgrade, upgrade

__all__ = ["Upgrade", "upgrade"]
