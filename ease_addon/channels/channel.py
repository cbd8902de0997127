"""A channel is an F-curve together with its place in the file."""

from dataclasses import dataclass
from typing import Any

from ..core.record.format import Name
from .actions import SlotUse
from .properties import Kind, bone_name, label


@dataclass(eq=False, slots=True)  # Not frozen, which would double the time to make a rig's.
class Channel:
    curve: Any
    action: Any
    slot: int
    owner: Any  # The data-block that it animates; None where nothing uses the action.
    holders: list[Any]  # The targets that its slot was reached through, or else the slot's users.
    data_path: str
    index: int
    kind: Kind
    rank: int  # Rises in the order in which the targets were given.
    asked_for: bool  # Not just brought along by another channel of its quaternion.
    named: bool  # Its property was asked for by its data path, or was the only one given.

    @property
    def use(self) -> SlotUse:
        return self.action, self.slot

    @property
    def name(self) -> Name:
        return self.slot, self.data_path, self.index

    @property
    def bone(self) -> str:
        """The name of the bone that it animates; "" for none."""
        return bone_name(self.data_path)

    @property
    def label(self) -> str:
        return label(self.owner or self.action, self.data_path, self.index)


def is_quaternion(data_path: str) -> bool:
    return data_path.endswith("rotation_quaternion")
