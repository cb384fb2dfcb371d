"""Real cyclotomic numbers, alone or over pi: their order, and their text as sums of cosines."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from typing import TYPE_CHECKING

from exactsym.core.errors import InputError, quoted
from exactsym.exact.cyclotomic import Cyclotomic
from exactsym.exact.entries import cyclotomic_value
from exactsym.exact.formulas import read_formula
from exactsym.exact.rationals import exact_text, from_exact_text, from_flint

if TYPE_CHECKING:
    from sympy import Expr

# Rational values stay Fractions, which are far quicker and much the commonest.
Real = Fraction | Cyclotomic
ZERO, ONE = Fraction(0), Fraction(1)

_ROOTS = {Fraction(1, 4): 2, Fraction(1, 6): 3}
_SUMMAND = re.compile(r"(-?[0-9/]+)(?:\*sqrt\(([23])\)|\*cos\(([0-9/]+)\*pi\))?(/pi)?")


@dataclass(frozen=True)
class WithPi:
    """`algebraic + over_pi / pi`, where `over_pi` is not zero. So nor is the sum, as pi is transcendental."""

    algebraic: Real
    over_pi: Real

    def __neg__(self) -> "WithPi":
        return WithPi(-self.algebraic, -self.over_pi)

    def __sub__(self, other: "Coefficient") -> "Coefficient":
        if isinstance(other, WithPi):
            return with_pi(self.algebraic - other.algebraic, self.over_pi - other.over_pi)
        return WithPi(self.algebraic - other, self.over_pi)

    def real_enclosure(self, bits: int) -> tuple[Fraction, Fraction]:
        from flint import arb, ctx

        with ctx.workprec(bits):
            pi = arb.pi()
            ends = [from_flint(end.fmpq()) for end in (pi.lower(), pi.upper())]
        low, high = Cyclotomic.of(self.algebraic).real_enclosure(bits)
        shares = [x / end for x in Cyclotomic.of(self.over_pi).real_enclosure(bits) for end in ends]
        return low + min(shares), high + max(shares)


# Of a Pauli string in an average. Only pulses that last bring pi in.
Coefficient = Real | WithPi


def with_pi(algebraic: Real, over_pi: Real) -> Coefficient:
    return WithPi(plain(algebraic), plain(over_pi)) if over_pi else plain(algebraic)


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


def sign(value: Coefficient) -> int:
    value, bits = value if isinstance(value, WithPi) else plain(value), 128
    while not isinstance(value, Fraction):
        # It is irrational, so not zero, and some precision tells it from zero.
        low, high = value.real_enclosure(bits)
        value, bits = low if low > 0 else high if high < 0 else value, 2 * bits
    return (value.numerator > 0) - (value.numerator < 0)


def size(value: Coefficient) -> Coefficient:
    return -value if sign(value) < 0 else value


def _compare(first: Coefficient, second: Coefficient) -> int:
    if isinstance(first, WithPi) and isinstance(second, WithPi):
        # Their difference may need a far larger field than either, so enclosures are tried first.
        (low, high), (other_low, other_high) = first.real_enclosure(128), second.real_enclosure(128)
        if high < other_low or other_high < low:
            return -1 if high < other_low else 1
    if isinstance(second, WithPi):
        return -sign(second - first)
    return sign(first - second)


by_value = cmp_to_key(_compare)


def nearby(value: Coefficient) -> Fraction:
    """A fraction that agrees with the value to nine digits or more, for people to read."""
    value, bits = value if isinstance(value, WithPi) else plain(value), 128
    while not isinstance(value, Fraction):
        low, high = value.real_enclosure(bits)
        value, bits = low if (high - low) * 10**12 < abs(low) else value, 2 * bits
    return value


def cost(value: Real) -> int:
    """Roughly the microseconds of one operation on the value."""
    if isinstance(value, Cyclotomic):
        return 20 + value.order // 4
    return 2 + (value.numerator.bit_length() + value.denominator.bit_length()) // 100


def read_real(value: object) -> Real:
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


def real_text(value: Coefficient) -> str:
    """`1/4`, `-1/4*sqrt(3)`, `1/2 - 1/2*cos(1/5*pi)` or `1/8 + 2/5/pi`."""
    if isinstance(value, WithPi):
        summands = _summand_texts(value.algebraic) if value.algebraic else []
        summands += [f"{text}/pi" for text in _summand_texts(value.over_pi)]
    else:
        summands = _summand_texts(value)
    return " + ".join(summands).replace("+ -", "- ")


def _summand_texts(value: Real) -> list[str]:
    value = plain(value)
    if isinstance(value, Fraction):
        return [exact_text(value)]
    return [
        f"{exact_text(coefficient / 2)}*sqrt({_ROOTS[angle]})"
        if angle in _ROOTS
        else exact_text(coefficient) + (f"*cos({angle}*pi)" if angle else "")
        for angle, coefficient in _cosines(value).items()
    ]


def _summands(text: str) -> list[tuple[Fraction, Fraction, bool]]:
    """Each coefficient, the angle of its cosine as a multiple of pi, and whether it is divided by pi."""
    summands = []
    for part in text.replace(" - ", " + -").split(" + "):
        match = _SUMMAND.fullmatch(part)
        if not match:
            raise InputError(f"{quoted(text)} is not an exact number")
        coefficient, angle = from_exact_text(match[1]), from_exact_text(match[3] or "0")
        if match[2]:
            coefficient, angle = 2 * coefficient, Fraction(1, 2 * int(match[2]))
        summands.append((coefficient, angle, bool(match[4])))
    return summands


def from_real_text(text: str) -> Coefficient:
    """The inverse of `real_text`."""
    totals: list[Real] = [ZERO, ZERO]
    for coefficient, angle, is_over_pi in _summands(text):
        totals[is_over_pi] += coefficient * cosine(180 * angle)
    return with_pi(*totals)


def text_to_value(text: str) -> "Fraction | Expr":
    """What the Python interface gives: a Fraction, or a sympy expression if the number is irrational."""
    summands = _summands(text)
    if not any(angle or is_over_pi for _, angle, is_over_pi in summands):
        return sum((coefficient for coefficient, _, _ in summands), ZERO)
    from sympy import Add, Rational, cos, pi

    return Add(*(Rational(c) * cos(Rational(a) * pi) / (pi if over else 1) for c, a, over in summands))
