"""How an easing is baked: the options of both the panel and the operators, by the API's names.

A `holder` is either of the two. Whatever would conflict with the options chosen is greyed out.
"""

from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ..core import Easing
from ..core.options import STEP_RANGE, TOLERANCE_RANGE, Ease, Stagger, conflict

OF_EASE = ("mode", "tolerance", "step", "across", "zoom", "join")
NAMES = (*OF_EASE, "together", "stagger", "order", "reverse", "spacing", "seed", "lone")
MOST_STAGGER = 0.95  # Where its slider ends.
# Widths of a sidebar, in pixels at a UI scale of 1, from which Across has room for whole names.
_CHOSEN_IN_FULL, _ALL_IN_FULL = 240, 330

_MODES = (
    ("fit", "Fit", "The fewest Bézier keys that stay within the tolerance, subframes included"),
    ("sample", "Sample", "An exact key every step, joined by straight lines as in game engines"),
    (
        "handles",
        "Handles",
        "Add no keys: the nearest that two handles can come. Not for a whole move or a stagger",
    ),
)
_ROVES = "Inner keys slide in time, and the path keeps its shape. Not with Join, Zoom or Handles"
_ACROSS = (
    ("segment", "Each Segment", "Ease from each key to the next"),
    ("time", "Whole Move", f"One ease from the first key to the last, in their rhythm. {_ROVES}"),
    (
        "distance",
        "Steady Speed",
        f"One ease along the length of the path, so that Linear is a constant speed. {_ROVES}",
    ),
)
JOINS = (
    ("none", "None", "Start and end at the easing's own speed"),
    ("start", "Start", "Leave the first key at the speed that the motion arrives with"),
    ("end", "End", "Arrive at the last key at the speed that the motion goes on with"),
    ("both", "Both", "Pass through both keys without a change of speed"),
)
_ORDERS = (
    ("given", "As Listed", "In the order of the channel list, or in the viewport of the scene"),
    ("name", "By Name", "By name, with 2 before 10"),
    ("random", "Random", "Shuffled, the same way for each seed"),
    ("x", "Along X", "By position on the world's X axis at the first key"),
    ("y", "Along Y", "By position on the world's Y axis at the first key"),
    ("z", "Along Z", "By position on the world's Z axis at the first key"),
    ("cursor", "From 3D Cursor", "Nearest to the 3D cursor first"),
    ("hierarchy", "Down the Chain", "Parents before their children, for overlap in a tail or limb"),
)
_LONE = (
    ("leaving", "Leaving", "The segment after the key"),
    ("arriving", "Arriving", "The segment before the key"),
    ("both", "Both", "The segments on both sides of the key"),
)
_SPACINGS = ("linear", "quad-in", "quad-out", "sine-in-out")


def properties(*, in_panel: bool, **common: Any) -> dict[str, Any]:
    """Only the panel's numbers are clamped. A script that passes a bad one should be told so."""

    def limits(low: float, high: float) -> dict[str, Any]:
        return common | ({"min": low, "max": high} if in_panel else {})

    def menu(name: str, description: str, items: Any) -> Any:
        return EnumProperty(name=name, description=description, items=items, **common)

    return {
        "mode": menu("Mode", "Which keys to write", _MODES),
        "tolerance": FloatProperty(
            name="Tolerance",
            description="Largest error allowed, as a fraction of a segment's change in value",
            default=1e-4,
            soft_min=1e-5,
            soft_max=0.01,
            step=0.01,
            precision=5,
            **limits(*TOLERANCE_RANGE),
        ),
        "step": FloatProperty(
            name="Step",
            description="Frames from one sampled key to the next",
            default=1.0,
            soft_min=0.25,
            soft_max=12,
            step=25,
            **limits(*STEP_RANGE),
        ),
        "across": menu("Across", "What one ease spans", _ACROSS),
        "together": BoolProperty(
            name="Together",
            description="Time all the objects or bones by the active one, so that poses stay "
            "whole. Otherwise each is timed on its own. Not with a stagger",
            default=in_panel,
            **common,
        ),
        "zoom": BoolProperty(
            name="Zoom",
            description="Equal ratios in equal steps, so that a change of scale, focal length or "
            "distance looks even. Only for Each Segment",
            **common,
        ),
        "join": menu("Join", "Which ends keep the speed of the motion beside them", JOINS),
        "stagger": FloatProperty(
            name="Stagger",
            description="Share of the segment between the first object's or bone's start and the "
            "last one's. At 0 they move together. Not with Join or Handles",
            soft_min=0,
            soft_max=MOST_STAGGER,
            step=1,
            **limits(0, 0.99),
        ),
        "order": menu("Order", "Which object or bone leaves first", _ORDERS),
        "reverse": BoolProperty(name="Reverse", description="The last leaves first", **common),
        "spacing": StringProperty(
            name="Spacing",
            description="An easing that spreads the starts: linear is even, quad-in starts crowded",
            default="linear",
            search=lambda self, context, text: _SPACINGS,
            **common,
        ),
        "seed": IntProperty(name="Seed", description="Picks the random order", **common),
        "lone": menu(
            "Lone Key", "What one key stands for, selected alone or at the playhead", _LONE
        ),
    }


def wanted(holder: Any, easing: Easing, lead: str = "") -> tuple[Ease, Stagger | None]:
    """What a bake with these options is given."""
    ease = Ease(easing, lead=lead, **{name: getattr(holder, name) for name in OF_EASE})
    return ease, stagger(holder) if holder.stagger else None


def stagger(holder: Any) -> Stagger:
    amount = float(f"{holder.stagger:.6g}")  # Without the noise of a 32-bit slider.
    spacing = holder.spacing or "linear"  # The field has a button that empties it.
    return Stagger(amount, holder.order, holder.reverse, spacing, holder.seed)


def moves_together(holder: Any) -> bool:
    """Whether several objects or bones are to have one lead."""
    return holder.together and holder.across != "segment" and not holder.stagger


def conflict_with(holder: Any, **change: Any) -> str | None:
    """Why the holder's options could not go together after this change."""
    now = {name: getattr(holder, name) for name in ("mode", "across", "zoom", "join")}
    return conflict(**now | {"staggered": holder.stagger > 0} | change)


def draw_across(layout: Any, holder: Any, width: float = _ALL_IN_FULL) -> None:
    """In a narrow sidebar only the chosen one keeps its second word, and then none."""
    items = []
    for value, text, _ in _ACROSS:
        has_room = width >= (_CHOSEN_IN_FULL if value == holder.across else _ALL_IN_FULL)
        items.append((value, text if has_room else text.split()[0]))
    _draw_choices(layout, holder, "across", items)


def draw_together(layout: Any, holder: Any, lead: str) -> None:
    row = layout.row()
    row.active = not holder.stagger
    text = f"Together, led by {lead}" if lead else "Together"
    row.prop(holder, "together", text=text, translate=False)


def draw_join(layout: Any, holder: Any) -> None:
    _draw_choices(labelled(layout, "Join"), holder, "join", JOINS)


def draw_mode(layout: Any, holder: Any) -> None:
    column = layout.column(align=True)
    _draw_choices(column, holder, "mode", _MODES)
    if holder.mode != "handles":
        column.prop(holder, "tolerance" if holder.mode == "fit" else "step")
    row = layout.row()
    row.enabled = holder.zoom or not conflict_with(holder, zoom=True)
    row.prop(holder, "zoom")


def draw_amount(layout: Any, holder: Any, text: str = "Stagger") -> Any:
    row = layout.row(align=True)
    row.enabled = holder.stagger > 0 or not conflict_with(holder, staggered=True)
    row.prop(holder, "stagger", text=text, slider=True)
    return row


def draw_order(layout: Any, holder: Any) -> None:
    column = layout.column()
    column.active = holder.stagger > 0
    row = column.row(align=True)
    row.prop(holder, "order", text="")
    row.prop(holder, "reverse", text="", icon="ARROW_LEFTRIGHT")
    if holder.order == "random":
        column.prop(holder, "seed")
    labelled(column, "Spacing").prop(holder, "spacing", text="")


def draw_lone(layout: Any, holder: Any, scope: str) -> None:
    if scope != "all":
        text = "On a Key" if scope == "playhead" else "Lone Key"
        labelled(layout, text).prop(holder, "lone", text="")


def cell(row: Any, text: str) -> Any:
    """Room for a button, in a row that is shared out by the lengths of its texts."""
    part = row.row(align=True)
    part.ui_units_x = 1 + len(text) / 4
    return part


def labelled(layout: Any, text: str) -> Any:
    split = layout.split(factor=0.4)
    split.label(text=text)
    return split


def _draw_choices(layout: Any, holder: Any, name: str, items: Any) -> None:
    """A button for each (value, text) of an option, greyed out where it would conflict."""
    row = layout.row(align=True)
    for value, text, *_ in items:
        part = cell(row, text)
        part.enabled = getattr(holder, name) == value or not conflict_with(holder, **{name: value})
        part.prop_enum(holder, name, value, text=text)
