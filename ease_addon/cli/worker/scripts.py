"""What a render does about embedded scripts that the user has not allowed."""

from typing import Any

import bpy

from ... import channels


def disarm_freestyle(scene: Any) -> list[str]:
    """Switch off Freestyle's style modules, which Blender may run even with scripts disabled."""
    names = []
    for layer in scene.view_layers if scene.render.use_freestyle else ():
        settings = layer.freestyle_settings
        for module in settings.modules if settings.mode == "SCRIPT" else ():
            if module.use and module.script:
                module.use = False
                names.append(module.script.name)
    return names


def blocked_drivers() -> list[str]:
    """The Python drivers that failed in the frames evaluated so far."""
    if not bpy.app.autoexec_fail:
        return []
    return [
        f"{block.name} {curve.data_path}"
        for block in channels.animated()
        for curve in block.animation_data.drivers
        if curve.driver.type == "SCRIPTED"
        and not curve.driver.is_simple_expression
        and not curve.driver.is_valid
    ]
