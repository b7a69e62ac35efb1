import pytest

from seasonlens.flags import parse
from seasonlens.models import InputError
from seasonlens.pages.common.typed import typed_number


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "−1": -1,
        "0,5": 0.5,
        " -,5 ": -0.5,
        "1/4": 0.25,
        "1.250": 1.25,
        "0,125": 0.125,
        "1e3": 1000,
        "+2": 2,
        "1 000": 1000,
    }.items(),
)
def test_a_typed_number(text, number):
    assert typed_number(text) == number


@pytest.mark.parametrize("text", ["", None, "x", "1/0", "5%", "2 p", "inf", "nan", "1/"])
def test_what_is_no_number(text):
    assert typed_number(text) is None


def test_a_comma_that_may_group_thousands_is_not_guessed():
    with pytest.raises(InputError, match="could be 1 or 1000"):
        typed_number("1,000")


def test_the_command_line_takes_the_same_signs():
    arguments = parse(["compare", "f", "--weights", "a=0,5,b=−1,2020=2", "--lambda", "−0,5"])
    assert (arguments.weights, arguments.lam) == ({"a": 0.5, "b": -1, "2020": 2}, -0.5)
