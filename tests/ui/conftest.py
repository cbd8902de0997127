from contextlib import ExitStack

import pytest

import ease_addon


@pytest.fixture
def panel(bpy, tmp_path, monkeypatch):
    """The panel's settings, with the add-on enabled and its presets in a scratch folder."""
    (tmp_path / "config").mkdir()
    monkeypatch.setenv("BLENDER_USER_CONFIG", str(tmp_path / "config"))
    ease_addon.register()
    yield bpy.context.window_manager.ease
    ease_addon.unregister()


@pytest.fixture
def stage(panel):
    from ui import stage

    return stage


@pytest.fixture
def enter(bpy, panel):
    """Call it to work in an editor for the rest of the test."""
    with ExitStack() as stack:

        def editor(kind="FCURVES", region="WINDOW"):
            stack.close()
            window = bpy.context.window_manager.windows[0]
            area = max(window.screen.areas, key=lambda each: each.width * each.height)
            area.ui_type = kind
            part = next(each for each in area.regions if each.type == region)
            stack.enter_context(bpy.context.temp_override(window=window, area=area, region=part))
            return area.spaces.active

        yield editor


@pytest.fixture
def said(capfd):
    """Call it for the last line that an operator reported: what the status bar shows."""
    import ctypes

    def last_line():
        ctypes.CDLL(None).fflush(None)
        lines = capfd.readouterr().out.splitlines()
        return [line for line in lines if line.startswith(("Info", "Warning"))][-1]

    return last_line
