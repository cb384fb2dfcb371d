"""The entries of matrices and states, to and from text, JSON and sympy."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from exactsym.core.errors import InputError, listed, located, quoted
from exactsym.exact.cyclotomic import Cyclotomic, Number, plain
from exactsym.exact.formulas import OPERATORS, Formula, read_formula
from exactsym.exact.rationals import exact_text, from_exact_text
from exactsym.exact.real_forms import ROOTS_SUM, real_summands, roots_sum, summand_name

_ROOT_POWER = re.compile(r"zeta\(\s*([1-9][0-9]{0,17})\s*\)\s*(?:\^|\*\*)\s*(-?[0-9]{1,18})")


def cyclotomic_value(formula: Formula, names: Mapping[str, Cyclotomic] | None = None) -> Cyclotomic:
    """The value of a formula that may use `i`, `sqrt(n)` and `zeta(n)`."""
    if isinstance(formula, Fraction):
        return Cyclotomic.of(formula)
    if isinstance(formula, str):
        if names and formula in names:
            return names[formula]
        if formula not in ("i", "I"):
            raise InputError(f'"{formula}" has no value; an entry may use i, sqrt(n) and zeta(n)')
        return Cyclotomic.zeta(4)
    operands = [cyclotomic_value(operand, names) for operand in formula.operands]
    if formula.symbol in OPERATORS:
        return Cyclotomic.of(OPERATORS[formula.symbol](*operands))
    argument = operands[0].rational()
    if argument is not None and formula.symbol == "sqrt":
        return Cyclotomic.sqrt(argument)
    if argument is not None and argument.denominator == 1 and argument > 0:
        return Cyclotomic.zeta(int(argument))
    raise InputError("sqrt takes a rational number, and zeta a whole number of 1 or more")


def read_number(value: Any) -> Number:
    """Text that may use `i`, `sqrt(n)` and `zeta(n)`, or a number of any exact type."""
    if isinstance(value, Cyclotomic | Fraction):
        return plain(value)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return plain(read_number(value.real) + read_number(value.imag) * Cyclotomic.zeta(4))
    if type(value).__module__.startswith("sympy") and hasattr(value, "is_Atom"):
        return plain(_from_sympy(value))
    if isinstance(value, str) and _ROOT_POWER.search(value):
        return _with_powers(value)
    formula = read_formula(value)
    return formula if isinstance(formula, Fraction) else plain(cyclotomic_value(formula))


def _with_powers(text: str) -> Number:
    """Formulas have no powers, so each `zeta(7)^3` enters as a name."""
    roots: dict[str, Cyclotomic] = {}

    def name(match: re.Match[str]) -> str:
        key = f"zeta_{match[1]}_to_{match[2].replace('-', 'minus_')}"
        roots[key] = Cyclotomic.zeta(int(match[1]), int(match[2]))
        return f" {key} "

    return plain(cyclotomic_value(read_formula(_ROOT_POWER.sub(name, text)), roots))


def _from_sympy(value: Any) -> Cyclotomic:
    import sympy

    if value.is_Symbol:
        raise InputError(f"{quoted(value)} is a symbol, and this entry must be a number; substitute one")
    if value.is_Atom:
        return cyclotomic_value(read_formula(value))
    if value.is_Add:
        return sum(map(_from_sympy, value.args), Cyclotomic.of(0))
    if value.is_Mul:
        return math.prod(map(_from_sympy, value.args), start=Cyclotomic.of(1))
    if isinstance(value, sympy.cos | sympy.sin):
        return _from_sympy(value.rewrite(sympy.exp))
    base, exponent = value.as_base_exp()
    half_turns = {sympy.E: exponent / (sympy.pi * sympy.I), -1: exponent}.get(base)
    if half_turns is not None and half_turns.is_Rational:
        return Cyclotomic.zeta(2 * half_turns.q, half_turns.p)
    if value.is_Pow and exponent.is_Rational and abs(exponent) <= 100 and exponent.q <= 2:
        root = _from_sympy(base) if exponent.q == 1 else _square_root(_from_sympy(base))
        if root is not None:
            power = math.prod([root] * abs(exponent.p), start=Cyclotomic.of(1))
            return power if exponent > 0 else Cyclotomic.of(1) / power
    raise InputError(f"{quoted(value)} cannot be read as roots of unity; use rationals, i, sqrt(n), zeta(n)")


def _square_root(value: Cyclotomic) -> Cyclotomic | None:
    """sympy writes some cosines as nested roots, so try those. Each of them is positive."""
    for order in (1, 16, 20, 32, 48):
        for power in range(1, max(2, order // 4), 2):
            cosine = Cyclotomic.zeta(order, power) + Cyclotomic.zeta(order, -power)
            ratio = (value / (cosine * cosine)).rational()
            if ratio is not None:
                return Cyclotomic.sqrt(ratio) * cosine
    return None


def number_to_json(value: Number) -> Any:
    return value.to_json() if isinstance(value, Cyclotomic) else exact_text(value)


def number_from_json(form: Any) -> Number:
    if isinstance(form, str):
        return from_exact_text(form)
    return Cyclotomic.from_powers(form["zeta"], {power: from_exact_text(x) for power, x in form["powers"]})


def number_to_python(value: Number) -> Any:
    """A `Fraction` if it is rational, else a sympy expression."""
    value = plain(value)
    if not isinstance(value, Cyclotomic):
        return value
    if (summands := real_summands(value)) is None:
        return value.to_sympy()
    from sympy import Add, Rational, cos, pi, sqrt

    return Add(
        *(
            Rational(x) * (sqrt(of) if isinstance(of, int) else cos(2 * pi * Rational(of)))
            for x, of in summands
        )
    )


def looking_real(text: str) -> str:
    """`number_text`, or a formula that holds some, with each real number by its square root or cosines.

    >>> looking_real("x1 + (1/2*zeta(8) - 1/2*zeta(8)^3)*x2 + (1 + zeta(5))*x3")
    'x1 + (1/2*sqrt(2))*x2 + (1 + zeta(5))*x3'
    """
    return ROOTS_SUM.sub(lambda found: _real_text(found[0]), text) if "zeta(" in text else text


@lru_cache(maxsize=1024)
def _real_text(text: str) -> str:
    summands = real_summands(roots_sum(text))
    return text if summands is None else sum_text((x, summand_name(of)) for x, of in summands)


def number_text(value: Number) -> str:
    """`1/2`, `-1/2 + 3/4*i` or `1 - zeta(7)^2`: text that `read_number` reads back."""
    if not isinstance(value, Cyclotomic):
        return exact_text(value)
    terms = []
    for power, coefficient in value.powers().items():
        turn = Fraction(power, value.order)
        root = "i" if turn == Fraction(1, 4) else f"zeta({turn.denominator})"
        terms.append(
            (coefficient, "" if not power else root + (f"^{turn.numerator}" if turn.numerator > 1 else ""))
        )
    return sum_text(terms)


def sum_text(terms: Iterable[tuple[Number, str]]) -> str:
    """A linear combination of names, such as `x1 - 1/2*x2`. An empty name stands for 1."""
    text = ""
    for coefficient, name in terms:
        written = number_text(coefficient)
        sign, size = (" - ", written[1:]) if written[0] == "-" else (" + ", written)
        if " " in written:
            sign, size = " + ", f"({written})"
        text += sign + (name if size == "1" and name else f"{size}*{name}" if name else size)
    return (("-" if text[1] == "-" else "") + text[3:]) if text else "0"


def as_lists(value: Any) -> Any:
    """An array, a sympy matrix or a matrix expression as nested lists. Anything else is left as it is."""
    value = value.as_explicit() if hasattr(value, "as_explicit") else value
    return value.tolist() if hasattr(value, "tolist") else value


def flat_entries(value: object) -> list[Any]:
    """A flat list, or rows of equal length that are read one after another."""
    items = listed(as_lists(value), "[1, 2, 6]")
    if items and all(isinstance(item, list | tuple) for item in items):
        if len(set(map(len, items))) > 1:
            raise InputError("its rows differ in length; make them equal, or write one flat list")
        items = [entry for row in items for entry in row]
    return items


def read_numbers(value: object) -> list[Number]:
    entries = []
    for number, item in enumerate(flat_entries(value), 1):
        with located(f"entry {number}"):
            entries.append(read_number(item))
    return entries
