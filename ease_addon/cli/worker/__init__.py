"""The half of the command that runs inside Blender; `launch` starts it and reads its events."""
