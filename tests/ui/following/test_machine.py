"""The watcher's stages, and how it tells one kind of command from another."""

import pytest

pytest.importorskip("bpy")
from ease_addon.core.record.outcomes import Command
from ease_addon.ui.following import commands
from ease_addon.ui.following.machine import Event, Machine, Stage


@pytest.mark.parametrize(
    ("events", "stage"),
    [
        ("", "UNTOUCHED"),
        ("UNDO MOVE_ON REFIT", "UNTOUCHED"),  # A file that was opened out of date stays so.
        ("EDIT", "EDITED"),
        ("EDIT FOUND_AS_OPENED UNDO", "UNTOUCHED"),
        ("EDIT REFIT MOVE_ON", "FOLLOWED"),
        ("EDIT REFIT UNDO", "EDITED"),
        ("EDIT REFIT EDIT", "EDITED"),
        ("EDIT FOUND_POSE REFIT", "POSING"),
        ("EDIT FOUND_POSE EDIT", "EDITED"),
        ("EDIT FOUND_POSE MOVE_ON", "EDITED"),
        ("EDIT FOUND_POSE UNDO", "EDITED"),
    ],
)
def test_events_take_one_action_from_stage_to_stage(events, stage):
    machine = Machine()
    for event in events.split():
        machine.tell(Event[event], 1)
    assert (machine.stage(1), machine.stage(2)) == (Stage[stage], Stage.UNTOUCHED)
    assert sum(1 in actions for actions in machine.members.values()) <= 1


def test_an_undo_is_told_to_every_action_that_was_followed():
    machine = Machine()
    for action, found in enumerate((Event.REFIT, Event.FOUND_POSE, Event.FOUND_AS_OPENED)):
        machine.tell(Event.EDIT, action)
        machine.tell(found, action)
    machine.tell_all(Event.UNDO)
    assert machine.members[Stage.EDITED] == {0, 1}


@pytest.mark.parametrize(
    ("names", "over_keys", "kind"),
    [
        ("GRAPH_OT_delete", True, "DELETE"),
        ("ACTION_OT_select_box ACTION_OT_delete", True, "DELETE"),
        ("ANIM_OT_keyframe_delete_v3d", False, "DELETE"),
        ("GRAPH_OT_clean GRAPH_OT_delete", True, "OTHER"),  # Which keys went by which?
        ("GRAPH_OT_decimate", True, "OTHER"),
        ("NEVER_OT_heard_of", True, "OTHER"),
        ("", True, "OTHER"),
        ("GRAPH_OT_keyframe_insert", True, "INSERT_KEY"),
        ("TRANSFORM_OT_translate", False, "POSE"),
    ],
)
def test_a_command_is_known_by_its_operators_and_where_they_ran(names, over_keys, kind):
    assert commands.kind(names.split(), over_keys) is Command[kind]
