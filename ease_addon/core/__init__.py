"""Easings and their text, key fitting and splicing. Needs NumPy only, and no Blender."""

from .easings import (
    FAMILIES,
    Composition,
    CubicBezier,
    Easing,
    In,
    Linear,
    Logistic,
    Out,
    Reverse,
    Smoothstep,
)
from .errors import EaseError
from .text import parse, to_css

__all__ = [
    "FAMILIES",
    "Composition",
    "CubicBezier",
    "EaseError",
    "Easing",
    "In",
    "Linear",
    "Logistic",
    "Out",
    "Reverse",
    "Smoothstep",
    "parse",
    "to_css",
]
