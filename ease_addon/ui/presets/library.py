"""The built-in presets and the user's own. Every change starts from the file as it is now."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import bpy

from ...core import EaseError, Easing, parse
from ...core.options import Ease
from . import storage
from .builtin import BUILT_IN, JOINED

_ADDON = __name__.rsplit(".", 3)[0]
_BUILT_IN = {name: text for name, text, _ in BUILT_IN}


@dataclass(frozen=True)
class Preset:
    name: str
    easing: Easing
    description: str
    own: bool
    join: str = "none"

    @property
    def tooltip(self) -> str:
        return f"{self.description or 'Your preset'}: {self.easing!s:.200}"


@dataclass(frozen=True)
class Library:
    presets: tuple[Preset, ...]
    problem: str  # Why the user's own are missing, if they are.

    def matching(self, easing: Easing, join: str) -> Preset | None:
        """The user's own name for an easing goes before a built-in one."""
        same = (preset for preset in reversed(self.presets) if preset.easing == easing)
        return next((preset for preset in same if preset.join in ("none", join)), None)

    def name_of(self, ease: Ease) -> str:
        """Its preset's name, or else its text."""
        preset = self.matching(ease.easing, ease.join)
        name, named_join = (preset.name, preset.join) if preset else (str(ease.easing), "none")
        return name if ease.join == named_join else f"{name} joined"

    def named(self, name: str) -> Preset:
        for preset in reversed(self.presets):
            if preset.name == name:
                return preset
        raise EaseError(f"There is no preset named '{name}'")


def path() -> Path:
    """Outside the add-on's own folder, which an upgrade replaces."""
    try:
        folder = Path(bpy.utils.extension_path_user(_ADDON))
    except ValueError:  # Imported as a plain package, not installed as an extension.
        folder = Path(bpy.utils.user_resource("CONFIG"), _ADDON)
    return folder / "presets.json"


def load() -> Library:
    """Read again only when the file has changed, as when another Blender has saved a preset."""
    try:
        status = path().stat()
    except OSError:
        return _load(None)
    return _load((path(), status.st_mtime_ns, status.st_size, status.st_ino))


def add(incoming: storage.Presets) -> tuple[list[str], int]:
    """Returns the names that they go by, and how many of them are new.

    A name in use is numbered, unless that preset or a numbered one is the same easing already.
    """
    own, names = storage.read_existing(path()), []
    count = len(own)
    for name, easing in incoming.items():
        stem = name[: storage.LONGEST_NAME - 4] + "."
        same = (n for n, text in own.items() if text == easing and (n == name or n[:-3] == stem))
        names.append(next(same, None) or storage.free_name(name, own | _BUILT_IN))
        own[names[-1]] = easing
    if len(own) > count:
        storage.write(path(), own)
    return names, len(own) - count


def remove(name: str) -> None:
    own = storage.read_existing(path())
    if own.pop(name, None) is None:
        raise EaseError(f"You have no preset named '{name}'")
    storage.write(path(), own)


def export(target: Path) -> int:
    own = storage.read_existing(path())
    if not own:
        raise EaseError("You have no presets of your own to export: add one first")
    storage.write(target, own)
    return len(own)


@lru_cache(maxsize=1)
def _load(_state: object) -> Library:
    """`_state` is only the cache's key."""
    presets = [
        Preset(name, parse(text), about, False, JOINED.get(name, "none"))
        for name, text, about in BUILT_IN
    ]
    try:
        own = storage.read_existing(path())
        presets += [Preset(name, parse(text), "", True) for name, text in own.items()]
    except EaseError as error:
        return Library(tuple(presets), str(error))
    return Library(tuple(presets), "")
