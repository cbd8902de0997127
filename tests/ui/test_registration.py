import subprocess
import sys
from pathlib import Path

import ease_addon


def traces(bpy):
    """Everything of Blender's that an add-on can leave something in."""
    import bpy.utils.previews

    manager, handlers = bpy.context.window_manager, bpy.app.handlers
    menus = bpy.types.GRAPH_MT_key, bpy.types.GRAPH_MT_view, bpy.types.VIEW3D_MT_editor_menus
    return {
        "types": [name for name in dir(bpy.types) if name.startswith("EASE_")],
        "properties": (hasattr(manager, "ease"), *manager.keys(), *bpy.context.scene.keys()),
        "handlers": [list(h) for n in dir(handlers) if isinstance(h := getattr(handlers, n), list)],
        "menus": [len(getattr(menu.draw, "_draw_funcs", [None])) for menu in menus],
        "previews": len(bpy.utils.previews._uuid_open),
        "keymaps": [len(keymap.keymap_items) for keymap in manager.keyconfigs.addon.keymaps],
    }


def use(bpy):
    """Draw the panel and its thumbnails, so that all there is to remember is remembered."""
    settings = bpy.context.window_manager.ease
    settings.text = "logistic(7)"
    assert settings.picture == "CURRENT"


def test_disabling_leaves_nothing_behind(bpy):
    before = traces(bpy)
    for _ in range(2):
        ease_addon.register()
        try:
            assert bpy.context.window_manager.ease.text == "logistic(2) | smoothstep(1)"
            use(bpy)
            enabled = traces(bpy)
        finally:
            ease_addon.unregister()
        assert traces(bpy) == before != enabled
        assert enabled["keymaps"] == traces(bpy)["keymaps"]


def test_another_file_starts_clean_and_a_saved_one_holds_nothing(bpy, stage, tmp_path):
    before = traces(bpy)
    stage.animated()
    use(bpy)
    assert traces(bpy)["previews"] == before["previews"] + 1
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"), compress=False)
    assert b"logistic(7)" not in (tmp_path / "shot.blend").read_bytes()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    assert all(traces(bpy)[kind] == before[kind] for kind in ("previews", "handlers"))
    assert bpy.ops.ease.bake(easing="ease") == {"FINISHED"}


def test_enabling_imports_nothing_heavy_and_lets_python_exit(bpy):
    script = """
import sys, bpy, ease_addon
ease_addon.register()
heavy = ("channels", "core.keys", "core.fit", "ui.preview.pen", "ui.preview.picture")
print("loaded:", [name for name in heavy if f"ease_addon.{name}" in sys.modules])
ease_addon.unregister()
"""
    root = Path(ease_addon.__file__).parents[1]
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=root, capture_output=True, text=True, timeout=120
    )
    assert "loaded: []" in done.stdout, done.stdout + done.stderr
    assert done.returncode == 0
