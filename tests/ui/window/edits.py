"""Runs inside Blender's window: the stage and the judge for the tests of following."""

from contextlib import ExitStack
from itertools import pairwise
from unittest.mock import patch

import bpy
from ui import stage

from ease_addon.channels import bulk
from ease_addon.channels.writing import Writer
from ease_addon.ui import summary
from ease_addon.ui.following import watch

_undo_later = ExitStack()
_write = patch.object(bulk, "_write", wraps=bulk._write).start()


def easing(x):
    """A quintic ease-out. It is lopsided, so playing it backwards shows."""
    return 1 - (1 - x) ** 5


def bake(curve):
    stage.api.bake(curve, "quint-out")
    stage.select(curve)
    curve.select = True


def unpatch():
    _undo_later.close()


def tidy():
    unpatch()
    switch(True)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = False
    bpy.context.preferences.edit.key_insert_channels = {"LOCATION", "ROTATION", "SCALE"}


def switch(on):
    bpy.context.preferences.addons["bl_ext.user_default.ease_addon"].preferences.follow_edits = on


def own(curve):
    return [key.co[:] for key in curve.keyframe_points if key.type != "GENERATED"]


def motion(curve):
    return [curve.evaluate(n / 2) for n in range(-10, 220)]


def selected(curve):
    return [key.co[:] for key in curve.keyframe_points if key.select_control_point]


def writes():
    """How often Ease has written keys."""
    return _write.call_count


def fault(curve, poses, backwards=False, plain=()):
    """What is wrong, unless these are the curve's own keys with the ease between them.

    The segments that start at the frames in `plain` may play anything.
    """
    found, frames = own(curve), [key.co.x for key in curve.keyframe_points]
    if len(found) != len(poses) or any(
        abs(a - b) > 1e-4
        for key, pose in zip(found, poses, strict=True)
        for a, b in zip(key, pose, strict=True)
    ):
        return f"The animator's keys are {found}"
    if min(frames) < found[0][0] or max(frames) > found[-1][0]:
        return f"Keys were left behind: {frames}"
    for (first, low), (last, high) in pairwise(found):
        for x in (n / 61 for n in range(62) if first not in plain):
            wanted = low + (high - low) * (1 - easing(1 - x) if backwards else easing(x))
            miss = abs(curve.evaluate(first + (last - first) * x) - wanted)
            if miss > 1.2e-4 * abs(high - low) + 1e-6:
                return f"Off by {miss} between frames {first} and {last}: {frames}"
    return None


def frame_inside(curve, on_added_key):
    """A whole frame in the first segment, with or without an added key."""
    keyed = {key.co.x for key in curve.keyframe_points}
    return next(frame for frame in range(4, 24) if (frame in keyed) == on_added_key)


def select_between(curve, first, last):
    stage.select(curve, *(key.co.x for key in curve.keyframe_points if first <= key.co.x <= last))


def move(curve, frame, value):
    next(key for key in curve.keyframe_points if key.co.x == frame).co_ui.y = value


def reports(area):
    """All that the status bar has shown, as the Info editor copies it."""
    before, area.ui_type = area.ui_type, "INFO"
    with bpy.context.temp_override(area=area, region=area.regions[-1]):
        bpy.ops.info.select_all(action="SELECT")
        bpy.ops.info.report_copy()
    area.ui_type = before
    return bpy.context.window_manager.clipboard


def start_modal(options, answer):
    """Another add-on's operator, which answers every event alike until Escape."""

    class TEST_OT_modal(bpy.types.Operator):
        bl_idname, bl_label, bl_options = "test.modal", "Modal", options

        def invoke(self, context, event):
            context.window_manager.modal_handler_add(self)
            return {"RUNNING_MODAL"}

        def modal(self, context, event):
            return {"FINISHED" if event.type == "ESC" else answer}

    bpy.utils.register_class(TEST_OT_modal)
    bpy.ops.test.modal("INVOKE_DEFAULT")


def prepare_render(frame):
    """Returns a list that gets the ball's x as the render sees it."""
    scene, seen = bpy.context.scene, []
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.render.resolution_percentage = 1
    bpy.context.preferences.view.render_display_type = "NONE"
    scene.frame_set(frame)

    class Probe(bpy.types.RenderEngine):
        bl_idname = bl_label = "PROBE"

        def render(self, depsgraph):
            seen.append(depsgraph.objects["Ball"].matrix_world.translation.x)

    bpy.utils.register_class(Probe)
    _undo_later.callback(bpy.utils.unregister_class, Probe)
    _undo_later.callback(setattr, scene.render, "engine", "BLENDER_WORKBENCH")
    scene.render.engine = "PROBE"
    return seen


def said_to_be_out_of_date():
    return summary.as_drawn(bpy.context).outdated


def fail_to_write():
    """Every refit then fails at its last step, and puts the keys back."""

    def fail(writer, *arguments, **options):
        write(writer, *arguments, **options)
        raise MemoryError

    write = Writer.write
    _undo_later.enter_context(patch.object(Writer, "write", fail))


def count_reads():
    """Returns a list that grows whenever following reads keys to compare them."""
    watched = patch.object(stage.channels, "fingerprint", wraps=stage.channels.fingerprint)
    return _undo_later.enter_context(watched).call_args_list


def stop_timer():
    bpy.app.timers.unregister(watch._tick)
    _undo_later.callback(bpy.app.timers.register, watch._tick, persistent=True)
