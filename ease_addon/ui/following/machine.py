"""The watcher's state machine. It knows nothing of Blender.

Each action is in one `Stage`, and `NEXT` says where each `Event` takes it. An event that is not
listed for a stage changes nothing.
"""

from dataclasses import dataclass, field
from enum import Enum, auto


class Stage(Enum):
    UNTOUCHED = auto()  # As the file was opened. It is left alone, even if it is out of date.
    EDITED = auto()  # It is followed as soon as nothing holds its keys.
    # A pose was keyed at a steady speed. A refit would slide it away from the playhead, so that
    # waits, and the animator can key the pose again and again.
    POSING = auto()
    FOLLOWED = auto()


class Event(Enum):
    EDIT = auto()  # Its keys may have changed. Before a save or a render, that holds for all.
    UNDO = auto()  # Or redo. The step holds the keys from before their refit, which is made again.
    MOVE_ON = auto()  # The playhead has moved.
    FOUND_AS_OPENED = auto()
    FOUND_POSE = auto()
    REFIT = auto()


NEXT = {
    **{(stage, Event.EDIT): Stage.EDITED for stage in Stage},
    (Stage.POSING, Event.UNDO): Stage.EDITED,
    (Stage.FOLLOWED, Event.UNDO): Stage.EDITED,
    (Stage.POSING, Event.MOVE_ON): Stage.EDITED,
    (Stage.EDITED, Event.FOUND_AS_OPENED): Stage.UNTOUCHED,
    (Stage.EDITED, Event.FOUND_POSE): Stage.POSING,
    (Stage.EDITED, Event.REFIT): Stage.FOLLOWED,
}


@dataclass
class Machine:
    """Actions go by their `session_uid`, which outlasts undo."""

    members: dict[Stage, set[int]] = field(default_factory=lambda: {s: set() for s in Stage})

    def stage(self, action: int) -> Stage:
        found = (stage for stage, actions in self.members.items() if action in actions)
        return next(found, Stage.UNTOUCHED)

    def tell(self, event: Event, action: int) -> None:
        stage = self.stage(action)
        self.members[stage].discard(action)
        self.members[NEXT.get((stage, event), stage)].add(action)

    def tell_all(self, event: Event) -> None:
        moving = [self.members[stage] for stage in Stage if (stage, event) in NEXT]
        for action in set().union(*moving):
            self.tell(event, action)
