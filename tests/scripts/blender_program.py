"""A `blender` program made of the `bpy` wheel, which has no command line of its own.

It knows the arguments that Ease gives to Blender, and `--command`. That one calls what the
installed extension gave to the real `register_cli_command`.
"""

import os
import runpy
import sys

import bpy

arguments = sys.argv[1:]
bpy.app.binary_path = os.environ["BLENDER_PROGRAM"]
commands = {}
register = bpy.utils.register_cli_command


def remember(name, execute):
    commands[name] = execute
    return register(name, execute)


bpy.utils.register_cli_command = remember
if arguments[0] == "--install":
    bpy.ops.extensions.package_install_files(
        filepath=arguments[1], repo="user_default", enable_on_install=True
    )
    os._exit(0)
# The wheel starts with factory preferences, and that of 4.2 crashes on reading the profile's.
bpy.ops.preferences.addon_enable(module="bl_ext.user_default.ease_addon")
if arguments[0] == "--command":
    os._exit(commands[arguments[1]](arguments[2:]))
runpy.run_path(arguments[arguments.index("--python") + 1], run_name="__main__")
os._exit(0)
