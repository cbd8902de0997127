"""The only code that knows how Blender stores animation: find, read, write, and bake records."""

from .actions import animated, curves_of, owner_name, owners
from .channel import Channel
from .finding import Found, find
from .keying import keyed
from .report import Report, Skip
from .session import Session

__all__ = [
    "Channel",
    "Found",
    "Report",
    "Session",
    "Skip",
    "animated",
    "curves_of",
    "find",
    "keyed",
    "owner_name",
    "owners",
]
