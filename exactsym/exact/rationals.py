"""Rationals to and from text and FLINT, at any length.

Python's own conversions refuse integers past 4,300 digits, and that setting is the host program's.
"""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_DIGITS, within

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
# For inner loops, where it is some ten times faster than `Fraction`.
FlintRational: TypeAlias = fmpq


def to_flint(value: Fraction | int) -> Any:
    return fmpq(value.numerator, value.denominator)


def from_flint(value: Any) -> Fraction:
    value = fmpq(value)
    return Fraction(int(value.p), int(value.q))


def factorial(n: int) -> int:
    return int(fmpz.fac_ui(n))


def exact_text(value: Fraction | int) -> str:
    """`3` or `243/4000`."""
    numerator = str(fmpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{fmpz(value.denominator)}"


def from_exact_text(text: str) -> Fraction:
    """Read back an integer, fraction or decimal that exactsym wrote, with no limit on its length."""
    match = re.fullmatch(r"(-?[0-9]+)(?:/([1-9][0-9]*)|\.([0-9]+))?", text)
    if not match:
        raise InputError(f"{quoted(text)} is not an exact number")
    places = match[3] or ""
    return Fraction(int(fmpz(match[1] + places)), int(fmpz(match[2] or "1")) * 10 ** len(places))


def from_decimal(text: str) -> Fraction:
    """An unsigned decimal that matches `DECIMAL`, read as written."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, places = mantissa.partition(".")
    within(len(whole + places), MAX_DIGITS, "digits in a number")
    power = int(fmpz(exponent.removeprefix("+") or "0"))
    within(abs(power), MAX_DIGITS, "digits in a number")
    return int(fmpz(whole + places)) * Fraction(10) ** (power - len(places))


def common_denominator(values: Iterable[Fraction]) -> int:
    return math.lcm(*(value.denominator for value in values))


def approximate(value: Fraction | int, digits: int = 6) -> str:
    """A decimal of `digits` significant digits, for people to read, at any magnitude."""
    if value == 0:
        return "0"
    size = abs(Fraction(value))
    exponent = math.floor(math.log10(size.numerator) - math.log10(size.denominator))
    if abs(exponent) < 300:
        return f"{float(value):.{digits}g}"
    top, bottom = size.numerator * 10 ** max(-exponent, 0), size.denominator * 10 ** max(exponent, 0)
    mantissa, _, shift = f"{top / bottom:.{digits - 1}e}".partition("e")
    return f"{'-' if value < 0 else ''}{float(mantissa):.{digits}g}e{exponent + int(shift):+d}"


def readable(value: Fraction | int) -> str:
    """The exact value with a decimal beside it, or only the decimal if it is long."""
    decimal = approximate(value)
    if decimal == "1" and value != 1:  # For a sum or a rate, the difference is what matters.
        decimal = f"1 {'+' if value > 1 else '-'} {approximate(abs(Fraction(value) - 1), 3)}"
    if max(abs(value.numerator), value.denominator) >= 10**24:
        return f"about {decimal}"
    if value.denominator == 1:
        return f"{value.numerator:,}"
    return f"{exact_text(value)} ({decimal})"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{readable(count)} {noun if count == 1 else plural or noun + 's'}"
