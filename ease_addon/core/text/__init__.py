"""Easing text: reading it in the forms that people paste, and writing CSS."""

from .css import to_css
from .parser import parse

__all__ = ["parse", "to_css"]
