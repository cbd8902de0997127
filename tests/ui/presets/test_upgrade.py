import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import ease_addon

PACKAGE = Path(ease_addon.__file__).parent

INSTALL = """
import sys, bpy
bpy.ops.extensions.package_install_files(
    filepath=sys.argv[1], repo="user_default", enable_on_install=True
)
try:
    exec(sys.argv[2])
finally:
    bpy.ops.preferences.addon_disable(module="bl_ext.user_default.ease_addon")
"""


def install_and_run(home, version, code):
    manifest = (PACKAGE.parent / "blender_manifest.toml").read_text()
    with zipfile.ZipFile(home / "ease.zip", "w") as archive:
        archive.writestr(
            "blender_manifest.toml",
            re.sub(r"(?m)^version = .*", f'version = "{version}"', manifest),
        )
        for path in PACKAGE.rglob("*.py"):
            archive.write(path, path.relative_to(PACKAGE))
    done = subprocess.run(
        [sys.executable, "-c", INSTALL, home / "ease.zip", code],
        cwd=home,
        env=os.environ | {"BLENDER_USER_RESOURCES": str(home)},
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_presets_survive_an_upgrade_of_the_extension(bpy, tmp_path):
    panel = "bpy.context.window_manager.ease"
    install_and_run(
        tmp_path, "1.0.0", f"{panel}.text = 'logistic(7)'; bpy.ops.ease.preset_add(name='Mine')"
    )
    output = install_and_run(
        tmp_path, "2.0.0", f"bpy.ops.ease.preset_use(name='Mine'); print({panel}.text)"
    )
    assert "logistic(7)" in output.splitlines()
    assert (tmp_path / "extensions/.user/user_default/ease_addon/presets.json").is_file()
