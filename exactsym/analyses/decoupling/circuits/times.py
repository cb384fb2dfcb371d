"""Lengths of time in a circuit, as sums over units that nothing relates: dt, ns, slots, and symbols.

A symbol stands for a length that is 0 or more. Its prefix says what for.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from exactsym.exact.rationals import exact_text

# The non-zero amount of each unit. The unit "" is a bare number.
Time = Mapping[str, Fraction]
SLOT = "slots"
STRETCH = "stretch-"
# The length of a gate that was not given, or a wait that hangs on such lengths.
MISSING = "length-"
# A length that no flag can give: that of a branch, or of a delay that is not fixed.
UNKNOWN = "unknown-"
_POWERS = {"s": 9, "ms": 6, "us": 3, "\N{MICRO SIGN}s": 3, "\N{GREEK SMALL LETTER MU}s": 3, "ns": 0, "ps": -3}
UNITS = ("dt", *_POWERS)


def time_of(amount: Fraction | int, unit: str) -> Time:
    if unit in _POWERS:
        amount, unit = amount * Fraction(10) ** _POWERS[unit], "ns"
    return {unit: Fraction(amount)} if amount else {}


def add(first: Time, second: Time, scale: Fraction | int = 1) -> Time:
    if not second:
        return first
    total = dict(first)
    for unit, amount in second.items():
        total[unit] = total.get(unit, 0) + (amount if scale == 1 else scale * amount)
    return {unit: amount for unit, amount in total.items() if amount}


def total(times: Iterable[Time]) -> Time:
    result: Time = {}
    for time in times:
        result = add(result, time)
    return result


def without(time: Time, *prefixes: str) -> Time:
    return {unit: amount for unit, amount in time.items() if not unit.startswith(prefixes)}


def replaced(time: Time, unit: str, value: Time) -> Time:
    if unit not in time:
        return time
    return add({other: amount for other, amount in time.items() if other != unit}, value, time[unit])


def no_later(first: Time, second: Time) -> bool:
    """Whether that holds whatever the units are worth."""
    return all(first.get(unit, 0) <= second.get(unit, 0) for unit in (*first, *second))


def ratio(time: Time, whole: Time) -> Fraction | None:
    """`time / whole`, if it is the same whatever the units are worth."""
    if not time:
        return Fraction(0) if whole else None
    if time.keys() != whole.keys():
        return None
    first, *rest = (amount / whole[unit] for unit, amount in time.items())
    return first if all(each == first for each in rest) else None


def time_text(time: Time, unit: str | None = None) -> str:
    """A bare number if it is all in `unit`; else such as `20 dt + 3 slots`."""
    if time.keys() <= {unit}:
        return exact_text(time.get(unit or "", 0))
    return " + ".join(f"{exact_text(time[each])} {each}" for each in sorted(time))


def start_text(start: Time, unit: str) -> str:
    """Gates whose lengths are missing take no time here, unless the unit is such a length."""
    return time_text(start if MISSING in unit else without(start, MISSING), unit)


def measured(length: Time) -> tuple[Fraction, str]:
    """A length that is not zero, as a number of one unit. A sum of several units is its own unit."""
    if len(length) == 1:
        ((unit, amount),) = length.items()
        return amount, unit
    return Fraction(1), f"({time_text(length)})"
