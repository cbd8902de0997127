"""Where the Ease tab's buttons are, and what is on the screen around them."""

# Across and down from the top left corner of a sidebar of the default width, for a logistic.
BAKE, DRAG, REFRESH, REMOVE = (100, 50), (55, 74), (130, 74), (205, 74)
WHOLE, STEADY, SLIDER, PICTURE = (150, 125), (215, 125), (130, 211), (130, 352)
MUTE, TOGETHER = (215, 50), (22, 150)
JOIN_START, JOIN_END = (140, 256), (210, 256)
STAGGER, SPEED = (70, 498), (196, 15)
AMOUNT, DRAG_AMOUNT = (100, 525), (233, 525)  # Once Stagger is unfolded.
UPDATE = (130, 154)  # While an ease is out of date.
OWN_KEYS, NEXT_KEY, SELECT_OWN, FOLLOW = (70, 548), (37, 578), (140, 578), (60, 603)
ALL_KEYS = (185, -2)  # In the viewport,
LOWER = 45  # where all of these are lower by this.

# Down from the pointer, in the pop-up that F9 opens for a logistic.
F9_SLIDER, F9_TEXT, F9_ACROSS, F9_STAGGER = 94, 138, 165, 187


def place(window, offset):
    left, top, editor = window.get(
        "region('UI').x, region('UI').y + region('UI').height, area().type"
    )
    return left + offset[0], top - offset[1] - LOWER * (editor == "VIEW_3D")


def click(window, offset):
    window.redraw()
    window.click(*(button := place(window, offset)))
    return button


def start_drag(window, offset=DRAG):
    button = click(window, offset)
    window.until("dragging()")
    return button


def adjust(window, row):
    """Press F9, and return the middle of one of its rows."""
    x, y = window.get("region().x + 200, region().y + region().height - 80")
    window.move(x, y)
    window.press("F9")
    return x + 150, y - row


def enter_text(window, point, text):
    window.click(*point)
    window.press("ctrl+a")
    window.type(text)
    window.press("Return")


def crop(window, kind):
    x, y, width, height = window.get(f"(r := region({kind!r})).x, r.y, r.width, r.height")
    return window.pixels()[y : y + height, x : x + width]


def picture(window):
    return crop(window, "UI")[-PICTURE[1] - 70 : -PICTURE[1] + 70, 50:210]


def ghost_pixels(window):
    window.run("panel().show_ghost = False")
    without = crop(window, "WINDOW")
    window.run("panel().show_ghost = True")
    changed = abs(crop(window, "WINDOW") - without).max(axis=2) > 40
    changed[:80, :320] = False  # The redo panel may come and go there.
    return changed


def plays(window, steepness):
    return window.get(f"stage.miss(curve(), lambda x: stage.logistic(x, {steepness}))") < 1.1e-4
