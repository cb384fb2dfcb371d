"""Figures and users' text, as a person reads them."""

import unicodedata
from collections.abc import Sequence

from exactsym.exact.rationals import approximate, from_exact_text, readable


def harmless(text: str) -> str:
    """Text with its control and direction characters written out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    unsafe = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(ascii(char)[1:-1] if unicodedata.category(char) in unsafe else char for char in text)


def number(text: str | int) -> str:
    """An exact number from JSON, with a decimal beside it; a long one is shortened."""
    return readable(from_exact_text(str(text)))


def enclosed(ends: Sequence[str]) -> str:
    """An enclosure from JSON, as one decimal if its ends agree to nine digits."""
    low, high = (approximate(from_exact_text(end), 9) for end in ends)
    if ends[0] == ends[1]:
        return ends[0]
    return f"about {low}" if low == high else f"between {ends[0]} and {ends[1]}"


def power(text: str) -> str:
    """A bound such as `(1/2)^140`, or a plain number."""
    base, caret, exponent = text.partition("^")
    if not caret:
        return number(text)
    if len(base) > 50:
        base = f"({number(base.strip('()'))})"
    return f"{base}^{exponent}" if len(exponent) < 20 else f"{base}^({number(exponent)})"


def shortened(items: Sequence[object], most: int = 12) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
