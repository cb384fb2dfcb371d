"""Enclosures: two decimals, rounded outwards, that are proven to hold a value."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, ctx

from exactsym.exact.rationals import exact_text, from_exact_text, to_flint

PLACES = 12


class Enclosure(NamedTuple):
    """The value lies between `lo` and `hi`, ends included."""

    lo: Fraction
    hi: Fraction

    def __contains__(self, value: Any) -> bool:
        return bool(self.lo <= value <= self.hi)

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
