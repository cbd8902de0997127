"""The only code that knows how Blender stores animation: find, read, write, and bake records."""

from .actions import animated, compositor_trees, curves_of, owner_name, owners, players, slots
from .active import active_key
from .bulk import read as read_keys
from .channel import Channel
from .finding import Found, find
from .following import follow, own_keys
from .keying import keyed
from .properties import label
from .records import recorded_eases, stored_data
from .report import Report, Skip
from .session import Session

__all__ = [
    "Channel",
    "Found",
    "Report",
    "Session",
    "Skip",
    "active_key",
    "animated",
    "compositor_trees",
    "curves_of",
    "find",
    "follow",
    "keyed",
    "label",
    "own_keys",
    "owner_name",
    "owners",
    "players",
    "read_keys",
    "recorded_eases",
    "slots",
    "stored_data",
]
