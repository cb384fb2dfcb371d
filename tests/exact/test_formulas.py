from fractions import Fraction

import pytest
import sympy

from exactsym.core.errors import InputError, LimitError
from exactsym.exact.formulas import formula_text, read_formula, substitute

X = sympy.Symbol("x", positive=True)


@pytest.mark.parametrize(
    ("written", "at_three"),
    [
        ("x^2", 9),
        ("x**2", 9),
        ("-x^2", -9),
        ("(-x)^3", -27),
        ("2*x^-2", Fraction(2, 9)),
        ("1/(x+2)^2", Fraction(1, 25)),
        ("2^3^2", 512),
        ("(x^2)^3 / x^0", 729),
        ("x^2 * x^2 - (1/2)^2", Fraction(323, 4)),
        ((X + 2) ** -2, Fraction(1, 25)),
        (1 - X**5 / 2, Fraction(-241, 2)),
    ],
)
def test_powers_have_their_usual_meaning_and_print_back(written, at_three):
    formula = read_formula(written)
    for each in formula, read_formula(formula_text(formula)):
        assert substitute(each, {"x": Fraction(3)}) == at_three


def test_a_power_prints_as_a_power():
    assert formula_text(read_formula("1/(x+2)**3")) == "1 / (x + 2)^3"


@pytest.mark.parametrize("written", ["2^x", "x^0.5", "0^-1", "x^", "x***2"])
def test_other_powers_are_refused(written):
    with pytest.raises(InputError):
        read_formula(written)


@pytest.mark.parametrize("written", ["9^9^9", "x^100000", "((x^30)^30)^30", "1.5^1e400"])
def test_a_huge_power_is_refused_before_it_is_worked_out(written):
    with pytest.raises(LimitError):
        read_formula(written)
