"""Enclosures: two decimals, rounded outwards, that are proven to hold a value."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, cast

from flint import arb, ctx

from exactsym.core.errors import ExactsymError, quoted
from exactsym.exact.rationals import exact_text, from_exact_text, to_flint

PLACES = 12
# Ends with longer terms than this are shown in decimals.
_LONGEST_BITS = 400


class UnsettledError(ExactsymError, TypeError):
    """An enclosure is too wide to answer a comparison. sympy, too, raises a `TypeError` then."""


class Enclosure(NamedTuple):
    """The value lies between `lo` and `hi`, ends included. `float` gives their midpoint.

    A comparison is about the value, and raises if the ends do not settle it. Two enclosures with the same
    ends are equal, and beside a plain tuple an enclosure is the pair of its ends.

    >>> third = Enclosure(Fraction(33, 100), Fraction(34, 100))
    >>> third < 0.5, third == 1, float(third)
    (True, False, 0.335)
    """

    lo: Fraction
    hi: Fraction

    def __contains__(self, value: Any) -> bool:
        number = _as_number(value)
        return bool(self.lo <= (value if number is None else number) <= self.hi)

    def __repr__(self) -> str:
        if max(part.bit_length() for end in self for part in end.as_integer_ratio()) <= _LONGEST_BITS:
            return f"Enclosure(lo={self.lo!r}, hi={self.hi!r})"
        return f"<Enclosure [{', '.join(self.to_json(30))}]>"

    def __float__(self) -> float:
        return float((self.lo + self.hi) / 2)

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else repr(self)

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __rsub__(self, number: Fraction | int) -> "Enclosure":
        """For a spectral gap, `1 - rate`."""
        if not isinstance(start := _as_number(number), Fraction):
            return NotImplemented
        return Enclosure(start - self.hi, start - self.lo)

    def _ordered(self, other: object, *signs: int) -> Any:
        """Whether the sign of `self - other` is among `signs`, which must not depend on the values."""
        if isinstance(other, tuple) and (not isinstance(other, Enclosure) or self[:] == other[:]):
            return (0 if self[:] == other[:] else -1 if self[:] < other[:] else 1) in signs
        lo, hi = other if isinstance(other, Enclosure) else [_as_number(other)] * 2
        if lo is None:
            return NotImplemented
        possible = {-1: self.lo < hi, 0: self.lo <= hi and lo <= self.hi, 1: self.hi > lo}
        answers = {sign in signs for sign in possible if possible[sign]}
        if len(answers) != 1:
            raise UnsettledError(
                f"a value in [{', '.join(self.to_json())}] cannot be compared with {quoted(other)}; "
                "compare its ends, lo and hi, or use `in`"
            )
        return answers.pop()

    def __lt__(self, other: object) -> bool:
        return cast(bool, self._ordered(other, -1))

    def __le__(self, other: object) -> bool:
        return cast(bool, self._ordered(other, -1, 0))

    def __gt__(self, other: object) -> bool:
        return cast(bool, self._ordered(other, 1))

    def __ge__(self, other: object) -> bool:
        return cast(bool, self._ordered(other, 0, 1))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, tuple):
            return self[:] == other[:]
        return cast(bool, self._ordered(other, 0))

    def __ne__(self, other: object) -> bool:
        if isinstance(other, tuple):
            return self[:] != other[:]
        return cast(bool, self._ordered(other, -1, 1))

    def __hash__(self) -> int:
        return hash(self[:])

    @property
    def __array_priority__(self) -> int:
        """Else a NumPy number on the left would be compared with each end."""
        return 100

    def to_sympy(self) -> Any:
        """The closed `Interval`, which sympy makes a `FiniteSet` if the ends are equal."""
        import sympy

        return sympy.Interval(sympy.Rational(self.lo), sympy.Rational(self.hi))

    def to_json(self, places: int = PLACES) -> list[str]:
        scale = 10**places
        return [_decimal(math.floor(self.lo * scale), places), _decimal(math.ceil(self.hi * scale), places)]

    @classmethod
    def from_json(cls, ends: list[str]) -> "Enclosure":
        return cls(from_exact_text(ends[0]), from_exact_text(ends[1]))

    @classmethod
    def of_ball(cls, ball: Any) -> "Enclosure":
        """The exact ends of a finite Arb ball."""
        middle, radius = _dyadic(ball.mid()), _dyadic(ball.rad())
        return cls(middle - radius, middle + radius)

    def root(self, index: int) -> "Enclosure":
        """Encloses the `index`-th root of the value, which must not be negative."""
        return Enclosure(_root(max(self.lo, Fraction(0)), index).lo, _root(self.hi, index).hi)


ZERO, ONE = Enclosure(Fraction(0), Fraction(0)), Enclosure(Fraction(1), Fraction(1))


def _as_number(value: Any) -> Any:
    """A `Fraction`, an infinity or an irrational sympy number; else None. A float is read as it prints."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal) or getattr(value, "is_Float", False):
        if math.isnan(value):
            return None
        return float(value) if math.isinf(value) else Fraction(str(value))
    return value if getattr(value, "is_comparable", False) else None


def _decimal(scaled: int, places: int) -> str:
    digits = exact_text(abs(scaled)).rjust(places + 1, "0")
    text = f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
    return f"-{text}" if scaled < 0 else text


def _dyadic(point: Any) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _root(value: Fraction, index: int) -> Enclosure:
    if index == 1 or value in (0, 1):
        return Enclosure(value, value)
    with ctx.workprec(128):
        lo, hi = Enclosure.of_ball(arb(to_flint(value)).root(index))
    short = round(lo, PLACES)
    if lo <= short <= hi and index <= 1000 and short**index == value:
        return Enclosure(short, short)
    return Enclosure(lo, min(hi, max(value, Fraction(1))))
