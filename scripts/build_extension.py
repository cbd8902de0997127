"""Build the zip that Blender installs, and check it with Blender's own validator."""

from __future__ import annotations

import argparse
import importlib.util
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import environment


def build(folder: Path) -> Path:
    import tomllib

    root = environment.ROOT
    manifest = tomllib.loads((root / "blender_manifest.toml").read_text(encoding="utf-8"))
    archive = folder / f"{manifest['id']}-{manifest['version']}.zip"
    with tempfile.TemporaryDirectory() as scratch:
        # In an extension, __init__.py sits beside the manifest.
        stage = Path(scratch, "stage")
        shutil.copytree(root / "ease_addon", stage, ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("blender_manifest.toml", "LICENSE"):
            shutil.copy(root / name, stage)
        built = Path(scratch, archive.name)
        _extension_tool("build", "--source-dir", stage, "--output-filepath", built)
        _extension_tool("validate", built)
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(built, archive)
    return archive


def _extension_tool(*arguments: str | Path) -> None:
    """Run what `blender --command extension` runs; the `bpy` wheel carries it."""
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        sys.exit("Blender's extension tool comes with the bpy wheel: pip install bpy")
    tool = next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
    result = subprocess.run(
        [sys.executable, tool, *arguments], capture_output=True, text=True, timeout=120
    )
    if result.returncode:
        sys.exit(f"Blender refused the extension:\n{result.stdout}{result.stderr}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=environment.ROOT / "dist")
    args = parser.parse_args()
    environment.enter()
    print(build(args.output))


if __name__ == "__main__":
    main()
