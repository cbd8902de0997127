import pytest

from ease_addon.core import EaseError, parse

pytestmark = pytest.mark.once


@pytest.mark.parametrize(
    "text",
    [
        "cubic-bezier(0,25, 0,1, 0,25, 1)",
        "cubic-bezier(0,25,0,1,0,25,1)",
        "cubic-bezier(0,5, 0, 1, 1)",
        "0,42; 0; 0,58; 1",
        "0,42 0 0,58 1",
        "smoothstep(2,5)",
        "logistic(2,5)",
        "ease | spring(0,4)",
        "spring(stiffness=100, mass=1,5)",
        "back-out(1,7)",
        "elastic-out(1,5)",
        "linear(0, 0,5, 1)",
        "linear(0, 0,8 30%, 1)",
        "linear(0, 0.8 30,5%, 1)",
        "linear(0,0,05,1)",
    ],
)
def test_decimal_commas_are_named_and_never_guessed_at(text):
    with pytest.raises(EaseError, match="decimal comma"):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "cubic-bezier(0,0,1,1)",
        "0,1,0,1",
        "cubic-bezier(0,0, 1,1)",
        "elastic-out(1,0.3)",
        "steps(4,end)",
    ],
)
def test_commas_without_spaces_still_separate_arguments(text):
    assert parse(text) == parse(text.replace(",", ", "))
