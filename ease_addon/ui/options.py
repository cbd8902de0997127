"""How an easing is baked: the properties that the panel and the redo panel share."""

from typing import Any

from bpy.props import EnumProperty, FloatProperty

NAMES = ("mode", "tolerance", "step")


def properties(tolerance: dict[str, Any], step: dict[str, Any], options: Any) -> dict[str, Any]:
    """`tolerance` and `step` add to those properties' settings."""
    modes = (
        ("fit", "Fit", "The fewest Bézier keys that stay within the tolerance, subframes included"),
        (
            "sample",
            "Sample",
            "An exact key every step, joined by straight lines as in game engines",
        ),
    )
    return {
        "mode": EnumProperty(
            name="Mode", description="Which keys to write", items=modes, options=options
        ),
        "tolerance": FloatProperty(
            name="Tolerance",
            description="Largest error allowed, as a fraction of a segment's change in value",
            default=1e-4,
            soft_min=1e-5,
            soft_max=0.01,
            step=0.01,
            precision=5,
            options=options,
            **tolerance,
        ),
        "step": FloatProperty(
            name="Step",
            description="Frames from one sampled key to the next",
            default=1.0,
            soft_min=0.25,
            soft_max=12,
            step=25,
            options=options,
            **step,
        ),
    }


def draw(layout: Any, holder: Any) -> None:
    layout.row().prop(holder, "mode", expand=True)
    layout.prop(holder, "tolerance" if holder.mode == "fit" else "step")
