"""Take the pictures in docs/images again: `python -m ui.window.screenshots`, from tests/."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from ui.window import sidebar
from ui.window.harness import open_window

IMAGES = Path(__file__).resolve().parents[3] / "docs/images"
WIDTH = 1100

BALL = """
    ball, height = stage.animated(index=2, poses={1: 0, 31: 3, 61: 0.6, 97: 2.4})
    stage.api.bake(height, "logistic(4)", frames=(1, 31))
    stage.api.bake(height, "bounce-out", frames=(31, 61))
    stage.select(height, 61, 97)
    panel().text = "spring(0.55)"
"""
CAMERA = """
    frames = 1, 22, 60, 78, 120
    camera, _ = stage.animated("Camera", poses=dict(zip(frames, (0, 3, 5, 8, 10))))
    stage.key(camera, "location", dict(zip(frames, (1, 2.2, 4.5, 5, 3.5))), index=1)
    panel().text, panel().across, panel().show_speed = "ramp(0.25, 0.25)", "distance", True
    area().spaces.active.show_handles = False
"""
ROW = """
    stage.row(9)
    panel().text, panel().stagger, panel().order = "back-out", 0.6, "x"
    bpy.context.scene.frame_set(11)
    area().spaces.active.show_region_toolbar = area().spaces.active.show_gizmo = False
    decorate(area().spaces.active, True)
    bpy.context.preferences.system.use_overlay_smooth_wire = True
    view = area().spaces.active.region_3d
    view.view_rotation, view.view_location = (0.76, 0.65, 0, 0), (1.7, 0, 1.5)
    view.view_distance = 13
"""
CHAIN = """
    stage.chain(6)
    panel().text, panel().stagger, panel().order = "logistic(2)", 0.4, "hierarchy"
"""
FOLLOW_THROUGH = """
    _, height = stage.animated("Sign", index=2, poses={1: 3, 13: 0, 49: 0})
    stage.api.bake(height, "quad-in", frames=(1, 13))
    stage.select(height, 13)
    bpy.ops.ease.preset_use(name="Follow Through")
    area().spaces.active.show_handles = False
"""
THREE_EASES = """
    _, height = stage.animated(index=2, poses={1: 0, 31: 3, 67: 0.4, 97: 2.6})
    stage.api.bake(height, "back-out", frames=(1, 31))
    stage.api.bake(height, "bounce-out", frames=(31, 67))
    stage.api.bake(height, "logistic(2) | smoothstep(1)", frames=(67, 97))
    stage.select(height, 31)
    bpy.ops.ease.preset_use(name="Bounce")
    area().spaces.active.show_handles = area().spaces.active.show_region_channels = False
"""
# The screen's picture has no mouse pointer, so one is drawn.
POINTER = np.array([(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)])


@contextmanager
def staged(scene, height, editor="FCURVES", width=WIDTH):
    with (
        tempfile.TemporaryDirectory() as folder,
        open_window(os.environ["EASE_TEST_BLENDER"], Path(folder), width, height) as window,
    ):
        window.run(f"reset({editor!r})")
        window.run("bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])")
        window.run("bpy.context.scene.frame_set(1)")
        window.run(scene)
        window.open_tab()
        if editor == "FCURVES":
            window.run("""
                space = area().spaces.active
                space.show_cursor, space.use_only_selected_keyframe_handles = False, True
                with bpy.context.temp_override(region=region("CHANNELS")):
                    bpy.ops.anim.channels_expand(all=True)
                bpy.ops.graph.view_all(include_handles=False)
                bpy.ops.view2d.zoom_out(zoomfacy=-0.06)
            """)
        yield window


def grab(window):
    window.redraw()
    window.settle()
    return window.screenshot()


def save(window, name, box=None):
    picture = grab(window).crop(box or (0, 26, WIDTH, window.height - 23))
    picture = picture.quantize(255, Image.Quantize.MEDIANCUT, kmeans=2)
    picture.save(IMAGES / f"{name}.png", optimize=True)


def film_a_drag(window):
    """A key is dragged away and back, so that the film loops."""
    frames, durations = [], []

    def shoot(point, milliseconds):
        picture, tip = grab(window), (point[0], window.height - point[1])
        ImageDraw.Draw(picture).polygon((POINTER + tip).ravel().tolist(), "white", "black")
        frames.append(picture.crop((0, 52, window.width, window.height - 23)))
        durations.append(milliseconds)

    here, there = (np.array(window.get(f"on_screen{key}")) for key in ((31, 3), (44, 2)))
    for start, end in ((here, there), (there, here)):
        window.move(*(start - 1))
        window.move(*start)
        shoot(start, 1200)
        window.xdotool("mousedown", 1)
        window.move(start[0] + 4, start[1])  # The key stays behind until the drag has begun.
        for share in np.linspace(0, 1, 13)[1:]:
            window.move(*(point := start + (end - start) * share))
            shoot(point, 70 if share < 1 else 500)
        window.xdotool("mouseup", 1)
        window.run("area().spaces.active.show_region_hud = False")
        window.until("not stage.channels.Session(stage.channels.find(curve())).outdated()")
    palette = frames[6].quantize(127, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    first.save(IMAGES / "follow.gif", save_all=True, append_images=rest, duration=durations, loop=0)


def main():
    with staged(THREE_EASES, 510, width=880) as window:
        film_a_drag(window)
    with staged(THREE_EASES, 540) as window:
        sidebar.click(window, sidebar.MUTE)
        window.move(300, 10)
        save(window, "muted")
    with staged(FOLLOW_THROUGH, 540) as window:
        window.run("bpy.ops.view2d.zoom_out(zoomfacy=-0.12); bpy.ops.view2d.pan(deltay=-35)")
        save(window, "follow-through")
    with staged(BALL, 620) as window:
        save(window, "panel")
        window.run("panel().text = 'cubic-bezier(0.6, -0.2, 0.2, 1.15)'")
        sidebar.start_drag(window)
        window.move(*window.get("on_screen(61 + 36 * 0.2, 0.6 + 1.8 * 1.15)"))
        save(window, "drag", (0, 26, WIDTH, 620))
    with staged(BALL, 900) as window:
        sidebar.click(window, sidebar.PICTURE)
        save(window, "presets", (412, 440, 1064, 852))
    with staged(CAMERA, 620) as window:
        save(window, "speed")
    with staged(ROW, 790, "VIEW_3D") as window:
        sidebar.click(window, (sidebar.STAGGER[0], sidebar.STAGGER[1] - 21))
        sidebar.click(window, sidebar.BAKE)
        window.move(300, 700)
        save(window, "row")
    with staged(CHAIN, 700) as window:
        sidebar.click(window, sidebar.STAGGER)
        save(window, "chain")


if __name__ == "__main__":
    main()
