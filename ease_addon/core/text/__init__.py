"""Easing text: reading it in the forms that people paste, and writing CSS."""

from .parser import parse

__all__ = ["parse"]
