"""Runs inside Blender's window: answers the harness, and sets the stage for its tests."""

import json
import os
import select
import sys
import traceback
from pathlib import Path

import bpy

HERE = Path(__file__).resolve()
sys.path[:0] = [str(HERE.parents[3]), str(HERE.parents[2])]

from ui import stage  # noqa: E402
from ui.window import stand_ins  # noqa: E402

import ease_addon  # noqa: E402
from ease_addon.ui.preview import overlay  # noqa: E402

requests, replies = (
    os.fdopen(int(end), mode) for end, mode in zip(sys.argv[-2:], "rw", strict=True)
)
drawn = {"editor": 0, "panel": 0}


def window():
    return bpy.context.window_manager.windows[0]


def area():
    return max(window().screen.areas, key=lambda each: each.width * each.height)


def region(kind="WINDOW"):
    return next(each for each in area().regions if each.type == kind)


def panel():
    return bpy.context.window_manager.ease


def reset(editor):
    """One object with one curve, alone in an editor."""
    if bpy.context.object:
        bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
    area().ui_type = editor
    stage.animated()
    panel().text, panel().show_ghost = "logistic(5)", True
    bpy.context.scene.frame_set(10)


def curve():
    """Looked up each time, since undo replaces it."""
    return stage.channels.curves_of(bpy.context.object)[0]


def dragging():
    return bool(overlay.drags)


def on_screen(frame, value):
    """The window's pixel for a point of the Graph Editor."""
    x, y = region().view2d.view_to_region(frame, value, clip=False)
    return x + region().x, y + region().y


def draws():
    return drawn["editor"]


def redraw():
    area().tag_redraw()
    return draws()


def count_draw(what):
    drawn[what] += 1


def serve():
    if select.select([requests], [], [], 0)[0]:
        line = requests.readline()
        if not line:
            os._exit(0)
        kind, code = json.loads(line)
        try:
            with bpy.context.temp_override(window=window(), area=area(), region=region()):
                answer = json.dumps([None, eval(compile(code, "<test>", kind), globals())])
        except Exception:
            answer = json.dumps([traceback.format_exc(), None])
        print(answer, file=replies, flush=True)
    return 0.005


bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.smooth_view = 0
for space in (bpy.types.SpaceGraphEditor, bpy.types.SpaceDopeSheetEditor, bpy.types.SpaceView3D):
    space.draw_handler_add(count_draw, ("editor",), "WINDOW", "POST_PIXEL")
stand_ins.install()
ease_addon.register()
for each in (bpy.types.EASE_PT_graph, bpy.types.EASE_PT_dope_sheet):
    each.append(lambda panel, context: count_draw("panel"))
bpy.app.timers.register(serve, persistent=True)
