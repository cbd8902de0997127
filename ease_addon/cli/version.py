"""Which Ease this is."""

import tomllib
from functools import cache
from pathlib import Path


@cache
def version() -> str:
    """From the manifest: inside the package in a zip or a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    manifests = (folder / "blender_manifest.toml" for folder in (package, package.parent))
    manifest = next(path for path in manifests if path.exists())
    return tomllib.loads(manifest.read_text(encoding="utf-8"))["version"]
