from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactsym.checker import reading
from exactsym.core.errors import InputError, LimitError
from exactsym.exact.cyclotomic import Cyclotomic
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.entries import read_number
from exactsym.exact.formulas import formula_text, read_formula, read_rational, substitute
from exactsym.exact.rationals import exact_text, from_exact_text, readable

NINE_TWENTIETHS = [0.45, "0.45", "4.5e-1", "9/20", "(1 - 1/10) / 2", Decimal("0.45"), np.float32(0.45)]


@pytest.mark.parametrize("value", [*NINE_TWENTIETHS, sympy.Rational(9, 20), flint.fmpq(9, 20)])
def test_a_number_is_read_as_written(value):
    assert read_rational(value) == Fraction(9, 20)


@pytest.mark.parametrize(
    "value", ["", "1/0", "1_0", "1 2", "2**0.5", "nan", float("inf"), True, None, "0,5", "f(1)"]
)
def test_what_is_no_number_is_refused(value):
    with pytest.raises(InputError):
        read_rational(value)


@pytest.mark.parametrize(
    "text", ["1e999999999", "9" * 20_000, "(" * 60 + "1" + ")" * 60, "1e9000*" * 9 + "1"]
)
def test_a_number_past_a_limit_is_refused(text):
    with pytest.raises(LimitError, match="limit"):
        read_rational(text)


@pytest.mark.parametrize("parts", [3, 5, 7, 8, 10, 12, 16, 20, 24])
def test_sympys_nested_roots_are_read_as_the_cosines_that_they_are(parts):
    for k in range(2 * parts):
        twice = Cyclotomic.zeta(2 * parts, k) + Cyclotomic.zeta(2 * parts, -k)
        assert twice == read_number(2 * sympy.cos(sympy.pi * k / parts))


def test_a_root_outside_every_cyclotomic_field_is_refused():
    with pytest.raises(InputError, match="roots of unity"):
        read_number(sympy.sqrt(1 + sympy.sqrt(2)))


def test_a_number_near_1_does_not_read_as_1():
    assert readable(1 + Fraction(1, 2**100)) == "about 1 + 7.89e-31"
    assert readable(Fraction(9999999, 10**7)) == "9999999/10000000 (1 - 1e-07)"


def test_a_formula_keeps_its_meaning_as_text():
    formula = read_formula("1 - (a - 2/3) / -b")
    values = {"a": Fraction(5), "b": Fraction(7)}
    assert substitute(read_formula(formula_text(formula)), values) == 1 + (5 - Fraction(2, 3)) / 7


@given(st.fractions(), st.sampled_from([0, 5_000]))
def test_exact_text_reads_back_at_any_length(value, digits):
    value *= Fraction(10, 7) ** digits
    text = exact_text(value)
    same = from_exact_text(text) == reading.rational(text) == value
    assert same
    assert len(readable(value)) < 70


@given(st.fractions(0, 5, max_denominator=10**6), st.integers(1, 40))
def test_a_root_is_enclosed(value, index):
    low, high = Enclosure.from_json(Enclosure(value, value).root(index).to_json())
    assert low**index <= value <= high**index
    assert high - low <= Fraction(2, 10**12)
