"""Build the zip that Blender installs. Needs only the standard library, of Python 3.7 or later."""

from __future__ import annotations

import argparse
import re
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MANIFEST = ROOT / "blender_manifest.toml"
COMMAND_LINE = ("cli/", "__main__.py")
COMMAND_LINE_PERMISSION = b"; bake and render from the command line"


def build(folder: Path, store: bool = False) -> Path:
    """Write the zip into `folder`. The same sources give the same bytes."""
    fields = dict(re.findall(r'^(\w+) = "(.*)"', MANIFEST.read_text(encoding="utf-8"), re.M))
    archive = folder / f"{fields['id']}-{fields['version']}{'-store' if store else ''}.zip"
    contents = _without_command_line(_contents()) if store else _contents()
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(archive, "w") as opened:
        for name, data in sorted(contents.items()):
            entry = zipfile.ZipInfo(name)  # Dated 1980, whenever the file was saved.
            entry.external_attr = 0o100644 << 16
            opened.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return archive


def _contents() -> dict[str, bytes]:
    """Each file by its name in the zip, where `__init__.py` must be beside the manifest."""
    package = ROOT / "ease_addon"
    files = {path.relative_to(package).as_posix(): path for path in package.rglob("[!.]*.py")}
    files.update({MANIFEST.name: MANIFEST, "LICENSE": ROOT / "LICENSE"})
    return {name: path.read_bytes() for name, path in files.items()}


def _without_command_line(contents: dict[str, bytes]) -> dict[str, bytes]:
    """It runs threads and processes, for which extensions.blender.org sends an add-on back."""
    kept = {name: data for name, data in contents.items() if not name.startswith(COMMAND_LINE)}
    kept[MANIFEST.name] = kept[MANIFEST.name].replace(COMMAND_LINE_PERMISSION, b"")
    return kept


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist", metavar="FOLDER")
    purpose = "for extensions.blender.org: leave out `blender --command ease`"
    parser.add_argument("--store", action="store_true", help=purpose)
    args = parser.parse_args()
    try:
        print(build(args.output, args.store))
    except OSError as error:
        sys.exit(f"Could not build the zip: {error}")


if __name__ == "__main__":
    main()
