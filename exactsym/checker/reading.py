"""Strict JSON and strict numbers. Anything doubtful is rejected."""

import json
import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

MAX_NUMBER_LENGTH = 6_000_000  # The order of the largest group has 5,565,709 digits.
_WHOLE = r"0|[1-9][0-9]*"


class Rejected(Exception):
    """The certificate is false or damaged."""


def require(condition: object, problem: str) -> None:
    if not condition:
        raise Rejected(problem)


def parse(text: str | bytes) -> Any:
    def no_float(word: str) -> None:
        raise Rejected(f"{word[:40]} is not exact; exact numbers are strings")

    def no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key appears twice in one object")
        return dict(pairs)

    try:
        return json.loads(text, parse_float=no_float, parse_constant=no_float, object_pairs_hook=no_repeats)
    except ValueError as error:
        raise Rejected(f"it is not JSON ({error})") from None


def identical(first: Any, second: Any) -> bool:
    """Equality of JSON data that tells `true` from `1`."""
    return json.dumps(first, sort_keys=True) == json.dumps(second, sort_keys=True)


def record(value: Any, keys: Iterable[str], optional: Iterable[str] = ()) -> dict[str, Any]:
    """An object with all of `keys`, and no others but the `optional` ones."""
    needed = set(keys)
    require(isinstance(value, dict), f"expected an object with keys {sorted(needed)}")
    odd = (needed ^ value.keys()) - set(optional)
    require(not odd, f"missing or unknown keys: {sorted(odd)}")
    return dict(value)


def array(value: Any, length: int | None = None) -> list[Any]:
    require(
        isinstance(value, list) and length in (None, len(value)), "a list is missing or has the wrong length"
    )
    return list(value)


def integer(value: Any, least: int = 0, below: int | None = None) -> int:
    require(
        type(value) is int and least <= value and (below is None or value < below), "a count is out of range"
    )
    return int(value)


def boolean(value: Any) -> bool:
    require(isinstance(value, bool), "expected true or false")
    return bool(value)


def _digits(text: str) -> int:
    # Python refuses to convert more than 4,300 digits at once.
    half = len(text) // 2
    return int(text) if half < 300 else _digits(text[:-half]) * int(10**half) + _digits(text[-half:])


def _match(pattern: str, value: Any, what: str) -> re.Match[str]:
    match = isinstance(value, str) and len(value) <= MAX_NUMBER_LENGTH and re.fullmatch(pattern, value)
    if not match:
        raise Rejected(f"expected {what} in a string, found {str(value)[:40]!r}")
    return match


def whole(value: Any) -> int:
    return _digits(_match(_WHOLE, value, "a whole number")[0])


def rational(value: Any) -> Fraction:
    """`"-3"` or `"243/4000"`, in lowest terms."""
    return _recent_rational(value) if type(value) is str and len(value) < 100 else _rational(value)


def _rational(value: Any) -> Fraction:
    sign, top, bottom = _match(rf"(?!-0)(-?)({_WHOLE})(?:/([1-9][0-9]*))?", value, "a fraction").groups()
    denominator = _digits(bottom or "1")
    number = Fraction(_digits(top), denominator)
    require(bottom != "1" and number.denominator == denominator, "a fraction is not in lowest terms")
    return -number if sign else number


# A large schedule repeats a few weights.
_recent_rational = lru_cache(4096)(_rational)


def decimal(value: Any) -> Fraction:
    sign, units, places = _match(rf"(-?)({_WHOLE})(?:\.([0-9]+))?", value, "a decimal").groups("")
    return Fraction(_digits(units + places), 10 ** len(places)) * (-1 if sign else 1)


def enclosure(value: Any) -> tuple[Fraction, Fraction]:
    low, high = map(decimal, array(value, 2))
    require(low <= high, "an enclosure is empty")
    return low, high


def power(value: Any) -> tuple[Fraction, int]:
    """`"(1/2)^140"` as its base, which lies in (0, 1], and its exponent."""
    base, exponent = _match(r"\(([0-9/]+)\)\^([0-9]+)", value, "a power").groups()
    require(0 < rational(base) <= 1, "the base of a power is not in (0, 1]")
    return rational(base), whole(exponent)
