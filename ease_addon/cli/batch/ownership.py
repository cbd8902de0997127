"""The one rule for every file that a run writes: baked files, frames, passes and farm jobs.

A run replaces a file only if its recipe wrote it and nobody has changed it since. `--force` lifts
that, but never for a shot or a file that a shot reads. Blender itself writes no final name: it
hands each finished file to `Owner.publish`.
"""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ... import files
from ...core.errors import EaseError
from . import receipts
from .receipts import Receipt


@dataclass(frozen=True)
class Owner:
    """A recipe, as the owner of its outputs."""

    recipe: Path
    formerly: tuple[Path, ...] = ()
    force: bool = False
    inputs: dict[str, str] = field(default_factory=dict)
    """What is never replaced: for each `files.identity`, words that say what it is."""
    advice: str = "replace it with `ease run --force`"
    """How a refusal ends."""
    also_owns: Callable[[Path], bool] = lambda path: False
    """Whether a file is this recipe's too, though no receipt says so."""

    def wrote(self, path: Path) -> bool:
        receipt = receipts.read(path)
        return bool(receipt and self.is_named(_writer(path, receipt)))

    def is_named(self, recipe: Path) -> bool:
        return any(_same(recipe, name) for name in (self.recipe, *self.formerly))

    def check(self, path: Path) -> str | None:
        """Refuse unless the file may be written. Give its digest if it exists and is ours."""
        files.check_writable(path)
        if not path.exists():
            return None
        if what := self.inputs.get(files.identity(path)):
            raise EaseError(f"{path} is {what}, so it is never replaced; change 'output'")
        # Another run writes the receipt before the file, so read them the other way round.
        digest, receipt = receipts.digest(path), receipts.read(path)
        ours = self.wrote(path) or self.also_owns(path)
        if ours and (not receipt or digest in (receipt["digest"], receipt.get("earlier"))):
            return digest
        if ours:
            reason = "was changed after this recipe wrote it, and is kept; move it away, or"
        elif receipt:
            reason = self._other_recipe(path, receipt)
        else:
            reason = (
                "exists and no recipe wrote it, or its receipt in .ease is lost; move it away, or"
            )
        if self.force:
            return None
        raise EaseError(f"{path} {reason} {self.advice}")

    def publish(self, source: Path, path: Path, key: str, facts: Any) -> None:
        """Move a finished file to its final name. The caller holds `WriteLocks.folder`.

        The receipt comes first, and admits the old content too. So wherever the run is killed, the
        next one knows the file as its own, and as finished only if it is the new one.
        """
        beside = source.parent == files.partial_of(path).parent
        with files.replacing(path, source if beside else None) as partial:
            if not beside:  # A rename would bring the scratch folder's private permissions along.
                shutil.copyfile(source, partial)
                files.discard(source)
            receipt: Receipt = {
                "recipe": files.relative(self.recipe, path.parent),
                "real": files.relative(files.real(self.recipe), files.real(path.parent)),
                "key": key,
                "state": receipts.state(partial),
                "digest": receipts.digest(partial),
                "earlier": self.check(path),
                "facts": facts,
            }
            receipts.write(path, receipt)

    def _other_recipe(self, path: Path, receipt: Receipt) -> str:
        writer = _writer(path, receipt)
        name = files.relative(writer, self.recipe.parent)
        if writer.exists():
            return f"was written by another recipe, {name}; give each its own output, or"
        return (
            f"was written by the recipe {name}, which is gone; if this is that recipe renamed, add "
            f'`formerly = "{name}"` at its top. Otherwise'
        )


def _writer(path: Path, receipt: Receipt) -> Path:
    """The recipe that the receipt names.

    Two projects may reach one folder by links, and then only `real` tells their recipes apart.
    It leads nowhere once a project has moved away from such a folder.
    """
    named = files.absolute(path.parent / receipt["recipe"])
    real = files.absolute(files.real(path.parent) / receipt.get("real", named))
    return real if real.exists() else named


def _same(one: Path, other: Path) -> bool:
    if files.composed(str(one)) == files.composed(str(other)):
        return True
    return one.exists() and other.exists() and one.samefile(other)
