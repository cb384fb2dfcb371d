"""Real cyclotomic numbers: their order, and their text as sums of cosines."""

import math
import re
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from typing import Any

from exactsym.core.errors import InputError, quoted
from exactsym.exact.cyclotomic import Cyclotomic
from exactsym.exact.entries import cyclotomic_value
from exactsym.exact.formulas import read_formula
from exactsym.exact.rationals import exact_text, from_exact_text

# Rational values stay Fractions, which are far quicker and much the commonest.
Real = Fraction | Cyclotomic
ZERO, ONE = Fraction(0), Fraction(1)

_ROOTS = {Fraction(1, 4): 2, Fraction(1, 6): 3}
_SUMMAND = re.compile(r"(-?[0-9/]+)(?:\*sqrt\(([23])\)|\*cos\(([0-9/]+)\*pi\))?")


def plain(value: Real) -> Real:
    """The value, as a Fraction if it is rational."""
    rational = value if isinstance(value, Fraction) else value.rational()
    return value if rational is None else rational


@lru_cache(maxsize=4096)
def cosine(degrees: Fraction) -> Real:
    turn = degrees / 360
    root = Cyclotomic.zeta(turn.denominator, turn.numerator)
    return plain((root + Cyclotomic.zeta(turn.denominator, -turn.numerator)) * Fraction(1, 2))


def sine(degrees: Fraction) -> Real:
    return cosine(90 - degrees)


def reciprocal(value: Real) -> Real:
    return 1 / value if isinstance(value, Fraction) else Cyclotomic.of(1) / value


def sign(value: Real) -> int:
    value, bits = plain(value), 128
    while isinstance(value, Cyclotomic):
        # It is irrational, so not zero, and some precision tells it from zero.
        low, high = value.real_enclosure(bits)
        value, bits = low if low > 0 else high if high < 0 else value, 2 * bits
    return (value > 0) - (value < 0)


def size(value: Real) -> Real:
    return -value if sign(value) < 0 else value


def _compare(first: Real, second: Real) -> int:
    return sign(first - second)


by_value = cmp_to_key(_compare)


def nearby(value: Real) -> Fraction:
    """A fraction that agrees with the value to nine digits or more, for people to read."""
    value, bits = plain(value), 128
    while isinstance(value, Cyclotomic):
        low, high = value.real_enclosure(bits)
        value, bits = low if (high - low) * 10**12 < abs(low) else value, 2 * bits
    return value


def cost(value: Real) -> int:
    """Roughly the microseconds of one operation on the value."""
    if isinstance(value, Cyclotomic):
        return 20 + value.order // 4
    return 2 + (value.numerator.bit_length() + value.denominator.bit_length()) // 100


def read_real(value: Any) -> Real:
    """A number as a user writes it, which may use `sqrt(n)` and `zeta(n)`."""
    formula = read_formula(value)
    if isinstance(formula, Fraction):
        return formula
    number = cyclotomic_value(formula)
    if number != number.conjugate():
        raise InputError(f"{quoted(value)} is not a real number; write one such as 0.25 or 1/4")
    return plain(number)


def _cosines(value: Cyclotomic) -> dict[Fraction, Fraction]:
    """The coefficient of each `cos(angle * pi)`, in the usual basis of the real subfield."""
    order = value.order
    middle = sum(math.gcd(k, order) == 1 for k in range(order)) // 2 - 1
    # Shifted by this much, the basis z^k + z^-k needs no reduction, so its coefficients can be read off.
    powers = (value * Cyclotomic.zeta(order, middle)).powers(order)
    return {
        Fraction(2 * (power - middle), order): coefficient * (1 if power == middle else 2)
        for power, coefficient in powers.items()
        if power >= middle
    }


def real_text(value: Real) -> str:
    """`1/4`, `-1/4*sqrt(3)` or `1/2 - 1/2*cos(1/5*pi)`."""
    value = plain(value)
    if isinstance(value, Fraction):
        return exact_text(value)
    summands = []
    for angle, coefficient in _cosines(value).items():
        if angle in _ROOTS:
            summands.append(f"{exact_text(coefficient / 2)}*sqrt({_ROOTS[angle]})")
        else:
            summands.append(exact_text(coefficient) + (f"*cos({angle}*pi)" if angle else ""))
    return " + ".join(summands).replace("+ -", "- ")


def _summands(text: str) -> list[tuple[Fraction, Fraction]]:
    """Each coefficient, with the angle of its cosine as a multiple of pi."""
    summands = []
    for part in text.replace(" - ", " + -").split(" + "):
        match = _SUMMAND.fullmatch(part)
        if not match:
            raise InputError(f"{quoted(text)} is not an exact number")
        coefficient, angle = from_exact_text(match[1]), from_exact_text(match[3] or "0")
        summands.append(
            (2 * coefficient, Fraction(1, 2 * int(match[2]))) if match[2] else (coefficient, angle)
        )
    return summands


def from_real_text(text: str) -> Real:
    """The inverse of `real_text`."""
    total: Real = ZERO
    for coefficient, angle in _summands(text):
        total = total + coefficient * cosine(180 * angle)
    return plain(total)


def text_to_value(text: str) -> Any:
    """What the Python interface gives: a Fraction, or a sympy expression if the number is irrational."""
    summands = _summands(text)
    if not any(angle for _, angle in summands):
        return sum((coefficient for coefficient, _ in summands), ZERO)
    from sympy import Add, Rational, cos, pi

    return Add(*(Rational(coefficient) * cos(Rational(angle) * pi) for coefficient, angle in summands))
