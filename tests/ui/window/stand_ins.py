"""What Blender 3.4 lacks of the Blender that Ease asks for."""

import tempfile
from types import SimpleNamespace

import bpy
import numpy as np

from ease_addon.channels import bulk


class Points:
    """Keys whose enums can be read and written in bulk, and which have the type GENERATED."""

    def __init__(self, points):
        self.points = points

    def __len__(self):
        return len(self.points)

    def __getattr__(self, name):
        return getattr(self.points, name)

    def foreach_get(self, name, values):
        if name not in ENUMS:
            return self.points.foreach_get(name, np.asarray(values))
        for at, point in enumerate(self.points):
            values[at] = ENUMS[name][getattr(point, name)]
        return None

    def foreach_set(self, name, values):
        if name not in ENUMS:
            return self.points.foreach_set(name, np.asarray(values))
        words = {number: word for word, number in ENUMS[name].items()}
        for point, value in zip(self.points, values, strict=True):
            setattr(point, name, words[value])
        return None


ENUMS = {
    prop.identifier: {item.identifier: item.value for item in prop.enum_items}
    for prop in bpy.types.Keyframe.bl_rna.properties
    if prop.type == "ENUM"
}


def with_points(function):
    def call(curves, *rest):
        wrapped = [SimpleNamespace(keyframe_points=Points(c.keyframe_points)) for c in curves]
        return function(wrapped, *rest)

    return call


def install():
    if bpy.app.version >= (4, 2):
        return
    ENUMS["type"]["JITTER"] = 5
    bulk.read, bulk.write = with_points(bulk.read), with_points(bulk.write)
    bpy.utils.register_cli_command = lambda name, function: name
    bpy.utils.unregister_cli_command = lambda handle: None
    bpy.utils.extension_path_user = lambda package, **_: tempfile.gettempdir()
    bpy.types.Region.active_panel_category = "Ease"
    edit = bpy.types.PreferencesEdit
    edit.show_only_selected_curve_keyframes = False
