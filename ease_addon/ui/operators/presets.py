"""Using, keeping and sharing presets."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ...core import EaseError, parse
from .. import settings
from ..presets import library, picker, storage
from .common import EaseOperator


class PresetOperator(EaseOperator):
    name: StringProperty(name="Name", description="Name of the preset", options={"SKIP_SAVE"})  # type: ignore[valid-type]


class EASE_OT_preset_use(PresetOperator):
    """Put a preset's easing in the panel"""

    bl_idname = "ease.preset_use"
    bl_label = "Use Easing Preset"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        presets = {preset.name: preset for preset in library.load().presets}
        return presets[properties.name].tooltip if properties.name in presets else ""

    def run(self, context: Any) -> None:
        picker.use(settings.of(context), library.load().named(self.name))


class EASE_OT_preset_add(PresetOperator):
    """Keep this easing as a preset of your own"""

    bl_idname = "ease.preset_add"
    bl_label = "Add Easing Preset"

    def invoke(self, context: Any, event: Any) -> Any:
        self.name = self.name or "My Ease"
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: Any) -> None:
        self.layout.activate_init = True
        self.layout.prop(self, "name")

    def run(self, context: Any) -> None:
        easing = parse(settings.of(context).text)
        (name,), _ = library.add({storage.clean_name(self.name): str(easing)})
        self.report({"INFO"}, f"Kept as preset '{name}'")


class EASE_OT_preset_remove(PresetOperator):
    """Remove this preset of yours"""

    bl_idname = "ease.preset_remove"
    bl_label = "Remove Easing Preset"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.name:
            return f"Remove your preset '{properties.name}'"
        return "Only your own presets can be removed: choose one first"

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_confirm(self, event)

    def run(self, context: Any) -> None:
        library.remove(self.name)
        self.report({"INFO"}, f"Removed preset '{self.name}'")


class FileOperator(EaseOperator):
    filepath: StringProperty(name="File Path", description="Presets file", subtype="FILE_PATH")  # type: ignore[valid-type]
    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})  # type: ignore[valid-type]

    def invoke(self, context: Any, event: Any) -> Any:
        self.filepath = self.filepath or "ease_presets.json"
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def path(self) -> Path:
        if not self.filepath or self.filepath.endswith(("/", "\\")):
            raise EaseError("Give the presets file a name")
        return Path(bpy.path.abspath(self.filepath))


class EASE_OT_presets_import(FileOperator):
    """Add the presets of a file to your own. None of yours is replaced"""

    bl_idname = "ease.presets_import"
    bl_label = "Import Easing Presets"

    def run(self, context: Any) -> None:
        found = storage.read(self.path())
        _, added = library.add(found)
        known = f", {len(found) - added} already there" if added < len(found) else ""
        self.report({"INFO"}, f"Presets: {added} imported{known}")


class EASE_OT_presets_export(FileOperator):
    """Write your own presets to a file, to share them"""

    bl_idname = "ease.presets_export"
    bl_label = "Export Easing Presets"

    check_existing: BoolProperty(default=True, options={"HIDDEN"})  # type: ignore[valid-type]

    def run(self, context: Any) -> None:
        path = Path(bpy.path.ensure_ext(str(self.path()), ".json"))
        self.report({"INFO"}, f"Presets: {library.export(path)} exported to {path}")
