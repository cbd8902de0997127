"""Runs inside Blender's window: answers the harness, and sets the stage for its tests."""

import importlib
import json
import os
import select
import sys
import traceback
from importlib.machinery import ModuleSpec
from pathlib import Path

import bpy

EXTENSION = "bl_ext.user_default.ease_addon"


class InstalledCopy:
    """Makes `import ease_addon.x` give the installed extension's module, and not a second one."""

    def find_spec(self, name, *_):
        return ModuleSpec(name, self) if name.partition(".")[0] == "ease_addon" else None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        name = module.__name__
        sys.modules[name] = importlib.import_module(f"bl_ext.user_default.{name}")


assert EXTENSION in bpy.context.preferences.addons
sys.meta_path.insert(0, InstalledCopy())
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from ui import stage  # noqa: E402

import ease_addon  # noqa: E402
from ease_addon.ui import editors  # noqa: E402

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
    """One object with one curve, alone in an editor that fills the window."""
    if bpy.context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    if bpy.context.scene.is_nla_tweakmode:
        area().ui_type = "NLA_EDITOR"
        bpy.ops.nla.tweakmode_exit()
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
    area().ui_type = editor
    if not window().screen.show_fullscreen:
        bpy.ops.screen.screen_full_area()
    count_panel_draws()
    stage.animated()
    for name in list(panel().keys()):
        panel().property_unset(name)
    panel().text = "logistic(5)"
    bpy.context.scene.frame_set(10)


def decorate(viewport, shown):
    """Without a graphics card, the floor and the outlines are half of a viewport's drawing."""
    for name in ("floor", "axis_x", "axis_y", "outline_selected"):
        setattr(viewport.overlay, f"show_{name}", shown)


def curve():
    """Looked up each time, since undo replaces it."""
    return stage.channels.curves_of(bpy.context.object)[0]


def dragging():
    return bool(editors.drags)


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


def count_panel_draw(panel, context):
    count_draw("panel")


def count_panel_draws():
    for each in ease_addon.ui.classes:
        if issubclass(each, bpy.types.Panel) and not hasattr(each, "bl_parent_id"):
            each.remove(count_panel_draw)
            each.append(count_panel_draw)


def later(function, *arguments, **named):
    """Call it outside the test's context, as loading a file or closing an area needs."""
    bpy.app.timers.register(lambda: function(*arguments, **named) and None, persistent=True)


def close_last_window():
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[-1]):
        bpy.ops.wm.window_close()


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
    return 0.01


bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.smooth_view = 0
bpy.context.preferences.view.show_tooltips = False
bpy.context.preferences.system.viewport_aa = "OFF"
bpy.context.preferences.system.use_overlay_smooth_wire = False
for screen in bpy.data.screens:
    for each in screen.areas:
        if each.type == "VIEW_3D":
            decorate(each.spaces.active, False)
for space in (bpy.types.SpaceGraphEditor, bpy.types.SpaceDopeSheetEditor, bpy.types.SpaceView3D):
    space.draw_handler_add(count_draw, ("editor",), "WINDOW", "POST_PIXEL")
count_panel_draws()
bpy.app.timers.register(serve, persistent=True)
