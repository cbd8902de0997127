import pytest

from ease_addon.core import CubicBezier, parse

pytestmark = pytest.mark.once


@pytest.mark.parametrize(
    "text",
    [
        "CUBIC-BEZIER( .17 ,-.67,\t.83 ,\r\n1 )",
        "cubic-bezier (0.17,\u00a0-0.67,\u202f0.83,\u20091)",
        "\ufeffcubic\u2011bezier(0.17, \u22120.67, 0.83, 1)\u200b",
        "cubic-bezier（0.17，–0.67，0.83，1）",
        '"cubic-bezier(.17, -.67, .83, 1)",',
        "“cubic-bezier(.17, -.67, .83, 1)”",
        "`cubic-bezier(.17, -.67, .83, 1);`",
        "transition-timing-function: cubic-bezier(.17, -.67, .83, 1);",
        "-webkit-animation-timing-function : cubic-bezier(.17,-.67,.83,1) !important; /* go */",
        "--ease-snap: cubic-bezier(.17, -.67, .83, 1);",
        '"easing": [0.17, -0.67, 0.83, 1],',
        "cubicBezier(.17, -.67, .83, 1)",
        ".17,-.67,.83,1",
        "0.17 -0.67 0.83 1",
        "0.17\t-0.67\t0.83\t1\n",
        "0.17; -0.67; 0.83; 1",
        "[0.17, -0.67, 0.83, 1.]",
        "( 17e-2, -0.67, 0.83, 1 )",
        "https://cubic-bezier.com/#.17,-.67,.83,1",
        "<https://cubic-bezier.com/#.17,-.67,.83,1>",
        "www.cubic-bezier.com/?x=1#.17%2C-.67%2c.83%2C1",
    ],
)
def test_a_pasted_bezier_is_the_clean_one(text):
    assert parse(text) == CubicBezier(0.17, -0.67, 0.83, 1)


@pytest.mark.parametrize(
    "text",
    [
        "easeInOutCubic",
        "ease_in_out_cubic",
        "ease-in-out-cubic",
        "EASE IN OUT CUBIC",
        "InOutCubic",
        "cubicInOut",
        "Cubic.easeInOut",
        "power2.inOut",
        "https://easings.net/#easeInOutCubic",
    ],
)
def test_other_tools_names_are_understood(text):
    assert str(parse(text)) == "cubic-in-out"


def test_a_declaration_may_hold_stops_over_several_lines():
    text = "animation-timing-function: linear(\n  0, /* rest */\n  0.8 30%,\n  1\n);\n"
    assert parse(text) == parse("linear(0, .8 30%, 1)")
