"""Runs inside Blender's window: every command of Blender's, on a baked rig and on its twins.

The rig has a bone for each kind of ease and each way of selecting keys, so one run of a command
tries them all. `verdicts` judges what plays afterwards.
"""

import traceback
from dataclasses import dataclass, field

import bpy
from curve_kit import all_curves
from ui import stage
from ui.window import verdicts
from ui.window.verdicts import KINDS

from ease_addon import api
from ease_addon.ui.following import watch
from ease_addon.ui.following.machine import Stage

FRAMES = (1, 30, 60, 97)
POSES = {
    "location": [(0, 0), (1, 2), (8, 3), (6, 7)],
    "rotation_quaternion": [(1, 0, 0, 0), (0.8, 0.6, 0, 0), (0.6, 0, 0.8, 0), (0.5, 0.5, 0.5, 0.5)],
}
SELECTIONS = {
    "all": lambda key, second: True,
    "own": lambda key, second: key.type != "GENERATED",
    "one": lambda key, second: key.co.x == second,
    "box": lambda key, second: 20 <= key.co.x <= 70,
}
MODULES = {
    "FCURVES": ("graph", "anim"),
    "DOPESHEET": ("action",),
    "VIEW_3D": ("pose", "anim"),
    "NLA_EDITOR": ("nla",),
}
# Arguments without which a command would do nothing, and the transforms, which have no module.
ARGUMENTS = {
    "graph.blend_offset": [{"factor": 0.5}],
    "graph.blend_to_default": [{"factor": 0.5}],
    "graph.blend_to_ease": [{"factor": 0.5}],
    "graph.blend_to_neighbor": [{"factor": 0.5}],
    "graph.breakdown": [{"factor": 0.5}],
    "graph.clean": [{}, {"threshold": 0.05}],
    "graph.click_insert": [{"frame": 44, "value": 2}],
    "graph.decimate": [{}, {"mode": "ERROR", "remove_error_margin": 0.05}],
    "graph.duplicate": [],  # It leaves two keys on a frame, for the move that follows.
    "graph.duplicate_move": [{"TRANSFORM_OT_translate": {"value": (n, 0, 0)}} for n in (7, 120)],
    "graph.ease": [{"factor": 0.5}],
    "graph.fmodifier_delete": [{}],
    "graph.local_view": [],  # It changes no key, and hides the curves from all that follow.
    "graph.match_slope": [{"factor": 0.5}],
    "graph.push_pull": [{"factor": 1.5}],
    "graph.scale_average": [{"factor": 0.5}],
    "graph.scale_from_neighbor": [{"factor": 0.5}],
    "graph.shear": [{"factor": 0.5}],
    "graph.time_offset": [{"frame_offset": 5}],
    "action.duplicate": [],
    "action.duplicate_move": [
        {"TRANSFORM_OT_transform": {"mode": "TIME_TRANSLATE", "value": (n, 0, 0, 0)}}
        for n in (7, 120)
    ],
    "anim.channels_bake": [{}, {"range": (20, 70), "step": 3}],
    "nla.bake": [
        {"frame_end": 97, "use_current_action": reuse, "clean_curves": reuse}
        for reuse in (False, True)
    ],
    "pose.blend_to_neighbor": [{"factor": 0.2}],
    "pose.blend_with_rest": [{"factor": 0.2}],
    "pose.breakdown": [{"factor": 0.2}],
    "pose.push": [{}],
    "pose.relax": [{}],
}
TRANSFORMS = {
    "FCURVES": [
        *(("transform.translate", {"value": v}) for v in ((5, 0, 0), (-9, 1, 0), (40, -2, 0))),
        *(("transform.resize", {"value": v}) for v in ((0.6, 1, 1), (1, 2, 1), (-1, -1, 1))),
        ("transform.rotate", {"value": 0.02}),
    ],
    "DOPESHEET": [
        ("transform.transform", {"mode": f"TIME_{mode}", "value": (value, 0, 0, 0)})
        for mode, value in (("TRANSLATE", 6), ("SCALE", 0.5), ("SCALE", -1), ("EXTEND", 8))
    ],
    "VIEW_3D": [("transform.translate", {"value": (1, 0, 2)}), ("transform.rotate", {"value": 1})],
}
_MOST_VARIANTS = 13  # The interpolations. Longer lists, such as the constraints, touch no key.


@dataclass
class Results:
    faults: list = field(default_factory=list)
    changed_keys: set = field(default_factory=set)
    ran: set = field(default_factory=set)
    could_not_run: set = field(default_factory=set)
    outcomes: dict = field(default_factory=lambda: {"followed": 0, "left": 0})
    done: bool = False


def commands(editor):
    """Each operator that can change more than the selection, once for every choice in its menus."""
    yield from TRANSFORMS.get(editor, ())
    for module in MODULES[editor]:
        for name in (f"{module}.{each}" for each in dir(getattr(bpy.ops, module))):
            if _operator(name).bl_options & {"UNDO", "UNDO_GROUPED"} and "select_" not in name:
                yield from ((name, each) for each in ARGUMENTS.get(name, _variants(name)))


def start(area, only=""):
    """Try the editor's commands, a step at each turn of Blender's loop. Returns the results."""
    results = Results()
    steps = _all_trials(area, only, results)

    def step():
        window = bpy.context.window_manager.windows[0]
        region = next(each for each in area.regions if each.type == "WINDOW")
        with bpy.context.temp_override(window=window, area=area, region=region):
            return next(steps, None)

    bpy.app.timers.register(step)
    return results


def _operator(name):
    module, _, name = name.partition(".")
    return getattr(getattr(bpy.ops, module), name)


def _variants(name):
    yield {}
    for menu in _operator(name).get_rna_type().properties:
        if menu.type == "ENUM" and not menu.is_enum_flag and len(menu.enum_items) <= _MOST_VARIANTS:
            others = [each for each in menu.enum_items.keys() if each != menu.default]  # noqa: SIM118
            yield from ({menu.identifier: each} for each in others)


def _all_trials(area, only, results):
    stock = _Stock(area.ui_type)
    for name, arguments in commands(area.ui_type):
        if only in name:
            try:
                yield from _trial(stock, name, arguments, results)
            except Exception:
                results.faults.append(f"{name}({arguments}): {traceback.format_exc()}")
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = False
    results.done = True


def _trial(stock, name, arguments, results):
    def run(version):
        """Returns the rig, and whether the command changed any key."""
        rig = stock.put_on_stage(version)
        yield from _until_followed()
        before = verdicts.keys(rig)
        _operator(name)("EXEC_DEFAULT", True, **arguments)
        return rig, verdicts.keys(rig) != before

    print(name, arguments, flush=True)  # For the log, should Blender crash.
    try:
        rig, changed = yield from run("baked")
    except (RuntimeError, TypeError):  # It needs a button, a file, a driver or some such.
        results.could_not_run.add(name)
        return
    results.ran.add(name)
    if not changed:
        return
    results.changed_keys.add(name)
    made = verdicts.Playback(rig)
    yield from _until_followed()
    faults = verdicts.after_following(rig, made, results.outcomes)

    rig, _ = yield from run("plain")
    apart = "duplicate" in name and "120" in str(arguments)
    twin = verdicts.Twin(rig, [(1, 97), (98, 217)] if apart else [None])
    rig, _ = yield from run("muted")
    if name == "nla.bake":  # It makes a new action, which has no eases.
        twin.baked = verdicts.Playback(rig)
    yield from _until_followed()
    faults += verdicts.after_muting(rig, twin)
    results.faults += [f"{name}({arguments}): {fault}" for fault in faults]


def _until_followed():
    bpy.context.view_layer.update()
    watch._tick()
    while watch._file.machine.members[Stage.EDITED]:
        yield 0.01


class _Stock:
    """A rig and its three actions, of which every trial gets copies."""

    def __init__(self, editor):
        self.editor = editor
        _clear_stage(keep=())
        self.rig = stage.rig(len(KINDS) * len(SELECTIONS), frames=())
        names = [f"{kind} {selection}" for kind in KINDS for selection in SELECTIONS]
        for bone, name in zip(list(self.rig.pose.bones), names, strict=True):
            bone.name = name
            _key(bone)
        data = self.rig.animation_data
        self.actions = {"plain": data.action.copy()}
        verdicts.bake(self.rig)
        self.actions["baked"] = data.action.copy()
        api.mute(self.rig)
        self.actions["muted"] = data.action
        self.rig.animation_data_clear()
        bpy.ops.object.mode_set(mode="OBJECT")
        bpy.context.scene.collection.objects.unlink(self.rig)
        self.rig.name = "Stock"
        for action in self.actions.values():
            action.use_fake_user = True
            for curve in all_curves(action):
                _select(curve)

    def put_on_stage(self, version):
        _clear_stage(keep=(self.rig, self.rig.data, *self.actions.values()))
        scene, rig = bpy.context.scene, self.rig.copy()
        rig.name, rig.data = "Rig", self.rig.data.copy()
        scene.collection.objects.link(rig)
        bpy.context.view_layer.objects.active = rig
        rig.select_set(True)
        data = rig.animation_data_create()
        data.action = self.actions[version].copy()
        if hasattr(data, "action_slot"):
            data.action_slot = data.action.slots[0]
        bpy.ops.object.mode_set(mode="POSE")
        rig.data.bones.active = rig.data.bones[0]
        scene.frame_start, scene.frame_end, scene.use_preview_range = 1, 97, False
        scene.tool_settings.use_keyframe_insert_auto = True
        scene.timeline_markers.clear()
        scene.timeline_markers.new("Marker", frame=52)
        scene.frame_set(44)
        space = bpy.context.space_data
        if self.editor == "NLA_EDITOR":
            stage.push_down(rig, scale=1.5)
        elif self.editor == "VIEW_3D":
            bpy.ops.pose.copy()
        else:
            (bpy.ops.graph if self.editor == "FCURVES" else bpy.ops.action).copy()
        if self.editor == "FCURVES":
            space.cursor_position_y = 2
        return rig


def _clear_stage(keep):
    if getattr(getattr(bpy.context.object, "animation_data", None), "use_tweak_mode", False):
        bpy.context.object.animation_data.use_tweak_mode = False
    if bpy.context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    everything = (*bpy.data.objects, *bpy.data.actions, *bpy.data.armatures)
    bpy.data.batch_remove([each for each in everything if each not in keep])


def _key(bone):
    path = "rotation_quaternion" if bone.name.startswith("quaternion") else "location"
    for frame, pose in zip(FRAMES, POSES[path], strict=True):
        for index, value in enumerate(pose):
            getattr(bone, path)[index] = value
            bone.keyframe_insert(path, index=index, frame=frame, group=bone.name)


def _select(curve):
    wanted = next(rule for name, rule in SELECTIONS.items() if f" {name}" in curve.data_path)
    second = [key.co.x for key in curve.keyframe_points if key.type != "GENERATED"][1]
    stage.select(curve, *(key.co.x for key in curve.keyframe_points if wanted(key, second)))
    curve.select = True
