"""Setting a property's keys from a script, in a way that can be taken back."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy
import numpy as np

from ..core.arrays import Floats
from ..core.errors import EaseError
from ..core.keys import DYNAMICS, SAME_FRAME
from ..core.words import is_number
from . import actions, bulk, records
from .finding import find
from .session import Session


@contextmanager
def keyed(
    owner: Any, data_path: str, poses: Any, index: int | None
) -> Iterator[tuple[Session, tuple[str, ...]]]:
    """Key `poses` (frame to value), and give a session on those keys, and any warnings.

    An error in the block undoes it all, with whatever the session has written.
    """
    block, path, indices = _resolve(owner, data_path, index)
    frames, values = _read_poses(poses, len(indices), data_path)
    action = getattr(block.animation_data, "action", None)
    if action and (action.library or action.override_library):
        raise EaseError(f"Action '{action.name}' is linked from a library; make it local")
    with ExitStack() as undo:
        warnings: tuple[str, ...] = ()
        if (present := _curves(block, path)) and records.is_baked(action):
            # Keys that rove go home first, or keys set on their own frames would double them.
            earlier = Session(find(present.values(), index=index))
            undo.callback(earlier.restore)
            warnings = earlier.unbake_runs(frames.min(), frames.max()).warnings
        undo.callback(_restorer(block, path))
        for each in indices:
            if max(each, 0) not in _curves(block, path):
                _create(owner, data_path, each)
                _curves(block, path)[max(each, 0)].keyframe_points.clear()
        curves = [_curves(block, path)[max(each, 0)] for each in indices]
        for curve, column in zip(curves, values.T, strict=True):
            _set_keys(curve, frames, column)
        # Blender keeps the frame of a key that it replaces, which may be a little off.
        span = frames.min() - SAME_FRAME, frames.max() + SAME_FRAME
        session = Session(find(curves), frames=span)
        undo.callback(session.restore)
        yield session, warnings
        undo.pop_all()


def _curves(block: Any, path: str) -> dict[int, Any]:
    """Those of one property, by index."""
    return {c.array_index: c for c in actions.curves_of(block) if c.data_path == path}


def _set_keys(curve: Any, frames: Floats, values: Floats) -> None:
    for frame, value in zip(frames.tolist(), values.tolist(), strict=True):
        key = curve.keyframe_points.insert(frame, value, options={"FAST"})
        if key.type == "GENERATED":  # An added key of an earlier bake is now the user's.
            key.type = "KEYFRAME"
            key.back, key.amplitude, key.period = DYNAMICS.values()  # Off with its stamp.
    curve.update()


def _restorer(block: Any, path: str) -> Callable[[], None]:
    """What gives a property its present keys back, and removes all that keying it has made."""
    data, before = block.animation_data, _curves(block, path)
    action, slot = getattr(data, "action", None), getattr(data, "action_slot", None)
    original = bulk.read(list(before.values()))

    def restore() -> None:
        bulk.write(list(before.values()), original, np.arange(len(before)))
        for used, handle in actions.assigned(block, False):
            for each, curve in _curves(block, path).items():
                if each not in before:
                    actions.curves_in(used, handle).remove(curve)
            if action is None:
                block.animation_data.action = None
                if not used.users:
                    bpy.data.actions.remove(used)
            elif slot is None and (made := getattr(data, "action_slot", None)):
                used.slots.remove(made)
        if data is None:
            block.animation_data_clear()

    return restore


def _create(owner: Any, data_path: str, index: int) -> None:
    """Blender's own keying picks the action, slot, group and integer rounding."""
    group = {"group": owner.name} if isinstance(owner, bpy.types.PoseBone) else {}
    try:
        made = owner.keyframe_insert(data_path, index=index, **group)
    except (TypeError, RuntimeError):
        made = False
    if not made:
        raise EaseError(f"Blender cannot key '{data_path}' here; choose an animatable property")


def _resolve(owner: Any, data_path: str, index: int | None) -> tuple[Any, str, list[int]]:
    """The data-block, the whole data path, and the indices to key (−1 for a single value)."""
    if not isinstance(owner, bpy.types.bpy_struct) or not isinstance(data_path, str):
        raise EaseError(
            "animate needs an object, bone or other data, and a path such as 'location'"
        )
    try:
        value: Any = owner.path_resolve(data_path)
        block, prefix = owner.id_data, owner.path_from_id() if owner != owner.id_data else ""
    except (ValueError, ReferenceError):
        raise EaseError(f"There is no property '{data_path}' here; check the data path") from None
    path = prefix + ("." if prefix and not data_path.startswith("[") else "") + data_path
    many = hasattr(value, "__len__") and not isinstance(value, (str, set, bpy.types.bpy_struct))
    size = len(value) if many else 1
    refusal = EaseError(f"'{data_path}' is not an animatable number, so it cannot be eased")
    if not (hasattr(block, "animation_data") and size and is_number(value[0] if many else value)):
        raise refusal
    parent, _, name = data_path.rpartition(".")
    struct: Any = owner.path_resolve(parent) if parent and name.isidentifier() else owner
    indexed = re.fullmatch(r"(.+)\[-?\d+\]", data_path)
    if indexed or not isinstance(struct, bpy.types.bpy_struct):
        whole = indexed[1] if indexed else parent
        raise EaseError(f"'{data_path}' is one component: pass '{whole}' and an index from 0")
    if isinstance(struct, bpy.types.NlaStrip):
        raise EaseError(actions.STRIP_REFUSAL)
    known = struct.bl_rna.properties.get(name)
    if known and (known.is_readonly or not known.is_animatable):
        raise refusal
    if index is not None and (not isinstance(index, int) or not 0 <= index < size):
        raise EaseError(f"The index of '{data_path}' must be from 0 to {size - 1}, not {index!r}")
    return block, path, [-1] if not many else list(range(size)) if index is None else [index]


def _read_poses(poses: Any, size: int, data_path: str) -> tuple[Floats, Floats]:
    """The frames, (keys,), and the values, (keys, size)."""
    if not isinstance(poses, Mapping) or len(poses) < 2:
        raise EaseError("animate needs two or more keys, such as {1: 0.0, 25: 1.0}")
    try:
        frames = np.array(list(poses), float)
        values = np.array([np.array(v, float).reshape(size) for v in poses.values()])
    except (TypeError, ValueError, OverflowError):
        wanted = "one number" if size == 1 else f"{size} numbers"
        raise EaseError(f"Each key of '{data_path}' needs a frame number and {wanted}") from None
    if frames.ndim > 1 or not (abs(frames).max() < 1e7 and abs(values).max() < 3e38):
        raise EaseError("Frames and values must be finite numbers that Blender's keys can hold")
    if np.diff(np.sort(frames.astype(np.float32))).min() <= SAME_FRAME:
        raise EaseError("Two keys are within 0.01 frame, where Blender merges them; part them")
    return frames, values
