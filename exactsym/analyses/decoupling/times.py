"""Lengths of time in a circuit. Units that nothing relates (dt, ns, idle slots, stretches) are kept apart."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactsym.core.errors import InputError, located, quoted
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import exact_text

# The non-zero amount of each unit. The unit "" is a bare number.
Time = Mapping[str, Fraction]
SLOT = "slots"
_POWERS = {"s": 9, "ms": 6, "us": 3, "\N{MICRO SIGN}s": 3, "\N{GREEK SMALL LETTER MU}s": 3, "ns": 0, "ps": -3}
UNITS = ("dt", *_POWERS)


def time_of(amount: Fraction, unit: str) -> Time:
    if unit in _POWERS:
        amount, unit = amount * Fraction(10) ** _POWERS[unit], "ns"
    return {unit: amount} if amount else {}


def add(first: Time, second: Time, scale: Fraction | int = 1) -> Time:
    total = dict(first)
    for unit, amount in second.items():
        total[unit] = total.get(unit, 0) + scale * amount
    return {unit: amount for unit, amount in total.items() if amount}


def latest(times: list[Time]) -> Time | None:
    """The one that is no earlier than any other, whatever the units are worth; None if there is none."""
    top = {unit: max(time.get(unit, Fraction(0)) for time in times) for unit in set().union(*times)}
    return top if top in times or not times else None


def time_text(time: Time, unit: str) -> str:
    """A bare number if it is all in `unit`; else such as `20 dt + 3 slots`."""
    if time.keys() <= {unit}:
        return exact_text(time.get(unit, 0))
    return " + ".join(f"{exact_text(time[each])} {each}" for each in sorted(time))


def read_durations(given: Any) -> dict[str, Time]:
    """`{"x": "160dt"}` or `"x=160dt, sx=35.5ns"`. The name `dt` gives the length of that unit."""
    if isinstance(given, str):
        settings = [setting.partition("=")[::2] for setting in given.split(",") if setting.strip()]
    elif isinstance(given, Mapping):
        settings = list(given.items())
    else:
        raise InputError(f'expected durations such as {{"x": "160dt"}}, found {quoted(given)}')
    durations: dict[str, Time] = {}
    for key, value in settings:
        name = str(key).strip().lower()
        with located(f"--duration {quoted(name)}"):
            match = re.fullmatch(rf"\s*([-+0-9./eE]+)\s*({'|'.join(UNITS)})?\s*", str(value)[:200])
            if not match or not name.isidentifier():
                raise InputError("write a gate's name and its length, as in x=160dt or x=35.5ns")
            amount = read_rational(match[1])
            if amount < 0:
                raise InputError("a duration cannot be negative; mend it")
            time = time_of(amount, match[2] or "")
            if name == "dt" and time.keys() != {"ns"}:
                raise InputError("give the length of dt in seconds, as in dt=0.222ns")
            if durations.setdefault(name, time) != time:
                raise InputError("it is given twice; keep one")
    return durations


def durations_text(durations: Mapping[str, Time]) -> str:
    """The inverse of `read_durations`."""
    lengths = {
        name: "".join(exact_text(n) + unit for unit, n in time.items()) for name, time in durations.items()
    }
    return ",".join(f"{name}={lengths[name] or 0}" for name in sorted(lengths))
