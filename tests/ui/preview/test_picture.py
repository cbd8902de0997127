import numpy as np
import pytest

from ease_addon.core import FAMILIES, parse

pytest.importorskip("bpy")
from ease_addon.ui.preview import picture

RED, BLUE, BLACK = (1.0, 0.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, 0.0)


def draw(text, scale=1):
    return picture.draw(parse(text), picture.Style(160 * scale, scale, RED, BLUE, BLACK))


def line(pixels, x, scale=1):
    """The height of the value's line at progress x, from 0 to 1 within the margins."""
    margin, width = 9 * scale, 142 * scale
    ink = pixels[:, int(margin + x * width), 0]
    return (np.flatnonzero(ink > 0.7).mean() + 0.5 - margin) / width


@pytest.mark.parametrize("scale", [1, 2])
def test_the_line_is_the_value_and_the_shading_is_the_speed(scale):
    pixels = draw("quad-in", scale)
    for x in (0.2, 0.4, 0.6, 0.9):
        assert line(pixels, x, scale) == pytest.approx(x * x, abs=0.012)
    tops = [
        np.flatnonzero(pixels[:, (9 + x) * scale, 2] > 0.3).max() - 9 * scale for x in (40, 120)
    ]
    assert tops[1] / tops[0] == pytest.approx(3, rel=0.05)


@pytest.mark.parametrize("text", ["back-in-out(20)", "elastic-out(3, 0.2)", "spring(0.95)"])
def test_overshoot_stays_in_view(text):
    inked = draw(text)[..., 0] > 0.7
    rows = np.flatnonzero(inked.any(axis=1))
    assert 4 <= rows.min() <= 10
    assert 150 <= rows.max() <= 155
    assert inked[:, 9:151].any(axis=0).all()


@pytest.mark.parametrize(
    "text", [*(str(f()) for f in FAMILIES.values()), "logistic(1000)", "steps(10000)", "step-start"]
)
def test_every_easing_gives_valid_pixels(text):
    pixels = picture.draw(parse(text), picture.Style(76, 1, RED, BLUE, None))
    assert ((pixels >= 0) & (pixels <= pixels[..., 3:] + 1e-6)).all()
    assert pixels[..., 0].max() > 0.99


@pytest.mark.parametrize(
    ("text", "caption"),
    [
        ("smoothstep", "Top speed 1.5×"),
        ("back-out", "Top speed 4.7×, 10% over"),
        ("circ-in", "Top speed ∞"),
        ("step-end", "Top speed ∞"),
        ("step-start", "Top speed ∞"),
    ],
)
def test_the_caption_gives_top_speed_and_overshoot(text, caption):
    assert picture.caption(parse(text)) == caption


def test_the_icon_follows_the_easing_and_the_theme(bpy, panel):
    from ease_addon.ui.preview import icons

    def pixels(text):
        icons.live(bpy.context, parse(text))
        return np.array(icons._collections[0]["live"].image_pixels_float).reshape(152, 152, 4)

    assert abs(pixels("ease-in") - pixels("ease-out")).max() > 0.5
    colours = bpy.context.preferences.themes[0].user_interface.wcol_menu
    before = colours.inner[:], colours.text[:]
    colours.inner, colours.text = (1, 1, 1, 1), (0, 0, 0)
    try:
        light = pixels("ease-out")
    finally:
        colours.inner, colours.text = before
    assert (light[0, 0].tolist(), light[9, 9].tolist()) == ([1, 1, 1, 1], [0, 0, 0, 1])
