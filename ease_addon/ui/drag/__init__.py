"""The interactive bake: a tool turns the mouse into an easing, and the curves follow."""

from .drag import Drag, easing_tool, stagger_tool

__all__ = ["Drag", "easing_tool", "stagger_tool"]
