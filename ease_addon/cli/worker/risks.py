"""What may spoil the picture of the open shot, though Blender would render it without complaint.

Each risk is a warning, or with `--strict` a failure.
"""

from collections.abc import Iterator
from typing import Any

import bpy

from ... import channels
from ..console import first_of
from . import reads

_MOST_NAMED = 20
_TRUST = "if you trust the file, add --allow-scripts"


def missing() -> list[str]:
    """The files, linked data and caches that are not where the shot looks for them."""
    lines = [f"Missing file: {path}" for path in reads.paths() if not path.exists()]
    lines += [
        f"Missing data: {library.filepath} has no '{block.name}'"
        for library in bpy.data.libraries
        if not library.is_missing
        for block in library.users_id
        if block.is_missing
    ]
    lines += [
        f"Missing cache: the disk cache of {owner} goes by the shot's name, so a baked copy lacks "
        "it; make it External, or turn Disk Cache off"
        for owner, cache in _point_caches()
        if cache.use_disk_cache and not cache.use_external
    ]
    if len(lines) > _MOST_NAMED + 1:
        lines[_MOST_NAMED:] = [f"{len(lines) - _MOST_NAMED} more are missing"]
    return lines


def _point_caches() -> Iterator[tuple[str, Any]]:
    for thing in bpy.data.objects:
        for simulation in (*thing.modifiers, *thing.particle_systems):
            if cache := getattr(simulation, "point_cache", None):
                yield thing.name, cache
    for scene in bpy.data.scenes:
        if scene.rigidbody_world:
            yield scene.name, scene.rigidbody_world.point_cache


def muted() -> list[str]:
    """One line on the actions whose eases an animator has muted, if there are any."""
    played = (action for action in bpy.data.actions if action.users > action.use_fake_user)
    names = [action.name for action in played if channels.has_muted(action)]
    advice = "unmute them in the shot, or bake them by a rule"
    return [f"Muted eases do not play, in the action {first_of(names)}; {advice}"] if names else []


def disable_freestyle_scripts() -> list[str]:
    """Switch off Freestyle's style modules, which Blender may run even with scripts disabled."""
    scene: Any = bpy.context.scene
    lines = []
    for layer in scene.view_layers if scene.render.use_freestyle else ():
        settings = layer.freestyle_settings
        for module in settings.modules if settings.mode == "SCRIPT" else ():
            if module.use and module.script:
                module.use = False
                lines.append(f"Freestyle's script {module.script.name} is not run; {_TRUST}")
    return lines


def try_drivers() -> None:
    """Evaluate the Python drivers, also of what only a render shows. Do not save afterwards.

    With scripts disabled Blender still runs the expressions it finds safe, so only a try tells.
    """
    if _python_drivers():
        for block in (*bpy.data.objects, *bpy.data.collections):
            if block.hide_viewport and not block.hide_render:
                block.hide_viewport = False
        scene: Any = bpy.context.scene
        scene.frame_set(scene.frame_current)


def blocked_drivers() -> list[str]:
    """One line on the drivers that Blender has refused to run so far, if there are any."""
    drivers = _python_drivers() if bpy.app.autoexec_fail else []
    names = [name for name, driver in drivers if not driver.is_valid]
    if not names:
        return []
    return [f"The render may be wrong: the driver of {first_of(names)} needs Python; {_TRUST}"]


def _python_drivers() -> list[tuple[str, Any]]:
    return [
        (f"{block.name} {curve.data_path}", curve.driver)
        for block in channels.animated()
        for curve in block.animation_data.drivers
        if curve.driver.type == "SCRIPTED" and not (curve.mute or curve.driver.is_simple_expression)
    ]
