"""Setting the scene up for a render, and refusing one that Blender would fail to render."""

from contextlib import suppress
from typing import Any

import bpy

from ... import channels
from ...core.errors import EaseError

# EEVEE has the longer name in Blender 4.2 to 4.5.
_ENGINES = {
    "cycles": ("CYCLES",),
    "eevee": ("BLENDER_EEVEE", "BLENDER_EEVEE_NEXT"),
    "workbench": ("BLENDER_WORKBENCH",),
}


def defaults() -> dict[str, Any]:
    """What a render takes from the scene where the recipe is silent."""
    scene: Any = bpy.context.scene
    return {
        "frames": [scene.frame_start, scene.frame_end],
        "step": scene.frame_step,
        "format": scene.render.image_settings.file_format,
    }


def set_up(engine: str | None, size: list[int] | None, samples: int | None, format: str) -> None:
    scene: Any = bpy.context.scene
    settings = scene.render
    if engine:
        _set_engine(settings, engine)
    if size:
        settings.resolution_x, settings.resolution_y = size
        settings.resolution_percentage = 100
    if samples:
        scene.eevee.taa_render_samples = samples
        if settings.engine == "CYCLES":
            scene.cycles.samples = samples
    if settings.image_settings.file_format != format:
        _set_format(settings.image_settings, format)
    _check(scene)


def _set_engine(settings: Any, engine: str) -> None:
    for name in _ENGINES[engine]:
        with suppress(TypeError):
            settings.engine = name
            return
    raise EaseError(f"This Blender does not have the engine {engine}")


def _set_format(image: Any, format: str) -> None:
    layered, one_file = format.endswith("MULTILAYER"), image.views_format != "INDIVIDUAL"
    if hasattr(image, "media_type"):  # From Blender 5.0 it limits the formats on offer.
        image.media_type = "MULTI_LAYER_IMAGE" if layered else "IMAGE"
    image.file_format = format
    if layered and one_file:  # This format has no Stereo 3D, and Blender 4 would write nothing.
        image.views_format = "MULTIVIEW"


def _check(scene: Any) -> None:
    settings = scene.render
    one_file = settings.image_settings.views_format in ("STEREO_3D", "MULTIVIEW")
    if settings.use_multiview and not one_file:
        raise EaseError(
            "The scene renders a file for each view; set Views Format to Stereo 3D, or to "
            "Multi-View with the format OPEN_EXR_MULTILAYER"
        )
    for axis in "xy":
        pixels = getattr(settings, f"resolution_{axis}") * settings.resolution_percentage // 100
        low, high = (getattr(settings, f"border_{end}_{axis}") for end in ("min", "max"))
        if (int(high * pixels) - int(low * pixels) if settings.use_border else pixels) < 1:
            raise EaseError("The picture has no pixel; enlarge the size or the render region")
    for each in _needing_a_camera(scene):
        if not (each.camera or any(marker.camera for marker in each.timeline_markers)):
            raise EaseError(f"The scene '{each.name}' has no camera set; choose or add one")


def _needing_a_camera(scene: Any) -> list[Any]:
    """The scenes whose cameras the render needs. Sequencer strips or nodes may need none."""
    editor = scene.sequence_editor if scene.render.use_sequencer else None
    strips = getattr(editor, "strips" if hasattr(editor, "strips") else "sequences", ())
    if any(strip.type != "SOUND" for strip in strips):
        return []
    trees = channels.compositor_trees(scene) if scene.render.use_compositing else []
    # Only an embedded tree, as before Blender 5.0, is switched off by Use Nodes.
    trees = [tree for tree in trees if not tree.is_embedded_data or scene.use_nodes]
    if not trees:
        return [scene]
    sources = [link.from_node for tree in trees for link in tree.links if not link.from_node.mute]
    renders = (node for node in sources if node.type in ("R_LAYERS", "GROUP_INPUT"))
    return [getattr(node, "scene", None) or scene for node in renders]
