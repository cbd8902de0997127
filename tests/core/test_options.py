"""Which eases can be joined."""

import pytest

from ease_addon.core import EaseError, parse
from ease_addon.core.options import Ease, conflict, unjoinable


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("smoothstep(2)", None, None),
        ("spring(0.4)", None, None),
        ("bounce-out", None, None),
        ("circ-in-out", None, None),
        ("ease-out", None, None),
        ("during(sine-in, 0.2, 0.8)", None, None),
        ("linear(0, 0.3 50%, 0.6 50%, 1)", None, None),
        ("circ-in", None, "is vertical"),
        ("cubic-bezier(0, 1, 0.5, 1)", "is vertical", None),
        ("gsap-elastic-out", None, "jumps"),
        ("linear(0.2, 1)", "jumps", None),
        ("steps(4, jump-none)", "moves in steps", "moves in steps"),
    ],
)
def test_an_end_can_be_joined_if_it_has_a_speed(text, start, end):
    easing = parse(text)
    assert unjoinable(easing, "none") is None
    for join, fault in (("start", start), ("end", end), ("both", start or end)):
        if fault:
            with pytest.raises(EaseError, match=fault):
                Ease(easing, join=join)
        else:
            assert Ease(easing, join=join).join == join


@pytest.mark.parametrize(
    "option", [{"mode": "sample"}, {"mode": "handles"}, {"across": "time"}, {"zoom": True}]
)
def test_options_that_do_not_go_with_join_are_refused(option):
    with pytest.raises(EaseError, match=r"^[^\n]*, or do not join$"):
        Ease(parse("linear"), join="end", **option)


def test_a_stagger_is_not_joined():
    assert "stagger" in conflict("fit", "segment", zoom=False, staggered=True, join="start")


@pytest.mark.parametrize("join", ["left", True, None])
def test_join_is_one_of_its_words(join):
    with pytest.raises(EaseError, match="join must be 'none', 'start', 'end' or 'both'"):
        Ease(parse("linear"), join=join)
