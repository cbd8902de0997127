"""The only code that knows how Blender stores animation: find, read, write, and bake records."""

from .actions import (
    all_curves,
    animated,
    assigned,
    compositor_trees,
    curves_of,
    owner_name,
    owners,
    players,
    slots,
)
from .bulk import read as read_keys
from .channel import Channel
from .finding import Found, find
from .following import fingerprint, follow, selection_fingerprint
from .keying import keyed
from .own_keys import own_keys
from .properties import label
from .reading import Due, Edit
from .records import has_muted, is_baked, muted_names, recorded_eases, stored_data
from .report import Report, Skip
from .session import Session, due_for_following, due_for_refresh
from .snapshot import Snapshot

__all__ = [
    "Channel",
    "Due",
    "Edit",
    "Found",
    "Report",
    "Session",
    "Skip",
    "Snapshot",
    "all_curves",
    "animated",
    "assigned",
    "compositor_trees",
    "curves_of",
    "due_for_following",
    "due_for_refresh",
    "find",
    "fingerprint",
    "follow",
    "has_muted",
    "is_baked",
    "keyed",
    "label",
    "muted_names",
    "own_keys",
    "owner_name",
    "owners",
    "players",
    "read_keys",
    "recorded_eases",
    "selection_fingerprint",
    "slots",
    "stored_data",
]
