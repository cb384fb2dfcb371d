"""The plain numbers that a function combines with its draws."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from exactsym.exact.rationals import exact_text
from exactsym.exact.simplest import simplest_within
from exactsym.schedules.shuffle_code.paths import Path


def constant(value: object, path: Path) -> Fraction | int | None:
    """The value, exactly, or None if it is no number. A float is the simplest fraction that rounds to it."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, numbers.Real | Decimal):
        return None
    if not math.isfinite(value):
        path.refuse(f"it combines a draw with {value}; use finite numbers")
    if isinstance(value, Decimal):
        return Fraction(value)
    meant, remark = float_meant(float(value))
    if remark:
        path.remarks[remark] = None
    return meant


@lru_cache(maxsize=4096)
def float_meant(value: float) -> tuple[Fraction | int, str | None]:
    """With a remark, if that is not the number stored."""
    if value.is_integer():
        return int(value), None
    stored = Fraction(value)
    # A short binary fraction, such as 2^-32, was not rounded.
    if abs(stored.numerator) < 2**32:
        return stored, None
    meant = simplest_within(stored, Fraction(math.ulp(value)) / 2)
    return meant, f"The float {value!r} is read as {exact_text(meant)}."
