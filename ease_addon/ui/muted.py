"""What is muted, and the notice in the editors' headers while anything is.

The muted actions are listed once, and again only when one of them changes: a redraw must not look
through a file of thousands.
"""

from functools import cache
from typing import Any

import bpy
from bpy.app.handlers import persistent

from . import caches, editors, hooks

# The rows of menus in the headers. From Blender 5.0, the Timeline's is the Dope Sheet's.
_HEADERS = [f"{name}_MT_editor_menus" for name in ("VIEW3D", "GRAPH", "DOPESHEET", "TIME")]
# These blend towards the nearest keys, added ones too.
_POSE_SLIDERS = {"POSE_OT_breakdown", "POSE_OT_push", "POSE_OT_relax", "POSE_OT_blend_to_neighbor"}


def attach() -> None:
    for header in filter(None, (getattr(bpy.types, name, None) for name in _HEADERS)):
        hooks.append(header, _draw_notice)
    hooks.append(bpy.app.handlers.depsgraph_update_post, _updated)
    hooks.append(bpy.app.handlers.undo_post, forget)
    hooks.append(bpy.app.handlers.redo_post, forget)


def advice(operators: list[str], context: Any) -> list[str]:
    """To mute, if one of these was a pose slider that was used on a baked bone."""
    if _POSE_SLIDERS.isdisjoint(operators):
        return []
    from .. import channels

    with context.temp_override(window=context.window_manager.windows[0]):
        session = channels.Session(channels.find(context.selected_pose_bones or ()))
    if sum(map(bool, session.segments().eases)) == session.muted():
        return []
    return ["That slider blends between the keys that Ease added. Mute Eases to use your poses"]


def actions() -> list[Any]:
    """The actions in use that have a muted ease."""
    from .. import channels

    return [action for action in bpy.data.actions if action.users and channels.has_muted(action)]


def in_selection(context: Any) -> bool:
    """Whether one of the selected objects or bones has a muted ease."""
    if not _listed():
        return False
    from .. import channels
    from .selection import Selection

    paths: dict[Any, list[str]] = {}  # For each object, how its selected curves' paths begin.
    for item in Selection.of(context, "all").target:
        paths.setdefault(item.id_data, []).append(
            "" if item == item.id_data else item.path_from_id()
        )
    return any(
        slot == played and path.startswith(tuple(beginnings))
        for obj, beginnings in paths.items()
        for owner in channels.owners(obj)
        for action, played in channels.assigned(owner, nla=False)
        for slot, path, _ in channels.muted_names(action)
    )


@caches.dropped
@persistent
def forget(*_: Any) -> None:
    _listed.cache_clear()


@cache
def _listed() -> set[int]:
    return {action.session_uid for action in actions()}


@persistent
def _updated(scene: Any, depsgraph: Any) -> None:
    """Notice when a script has muted or unmuted, which no operator tells of."""
    if bpy.app.background or not depsgraph.id_type_updated("ACTION"):
        return
    from .. import channels

    for block in (update.id.original for update in depsgraph.updates):
        is_muted = isinstance(block, bpy.types.Action) and channels.has_muted(block)
        if is_muted != (block.session_uid in _listed()):
            forget()
            editors.redraw()
            return


def _draw_notice(header: Any, context: Any) -> None:
    if _listed():
        row = header.layout.row()
        row.alert, row.emboss = True, "NORMAL"
        row.operator("ease.unmute_all", text="Eases Muted", icon="MUTE_IPO_OFF")
