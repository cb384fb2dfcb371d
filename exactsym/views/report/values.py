"""A certificate's values in full, up to the length at which nobody would read them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from exactsym.results.words import number

LONGEST_NUMBER, LONGEST_LIST = 1200, 4000


def exact(value: Any) -> str:
    """Any JSON value, for a person."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return listed(f"{key} = {exact(each)}" for key, each in value.items() if each is not None) or "any"
    if isinstance(value, list):
        return listed(f"({exact(each)})" if isinstance(each, list | dict) else exact(each) for each in value)
    text = str(value)
    if len(text) <= LONGEST_NUMBER:
        return text
    short = number(text) if re.fullmatch(r"-?\d+(/[1-9]\d*)?", text) else f"{text[:60]}..."
    return f"{short} ({len(text):,} characters, which the certificate holds)"


def listed(items: Iterable[str], most: int = LONGEST_LIST, separator: str = ", ") -> str:
    """As many items as fit in `most` characters, and a count of the rest."""
    shown: list[str] = []
    left_out = 0
    for item in items:
        most -= len(item) + len(separator)
        if most >= 0 or not shown:
            shown.append(item)
        else:
            left_out += 1
    return separator.join(shown) + (f" and {left_out:,} more" if left_out else "")


def sentence(headline: str) -> str:
    return f"{headline[0].upper()}{headline[1:]}."


def conclusion(verdict: str, headline: str) -> str:
    return f"{sentence(headline)} The claim is {'left open' if verdict == 'unknown' else verdict}."


def column_names(names: Sequence[str]) -> list[str]:
    """A matrix's headings: the names if they fit across a page, and otherwise their positions."""
    fit = sum(len(name) + 3 for name in names) <= 80 and all(name.isascii() for name in names)
    return list(names) if fit else [f"#{place}" for place in range(1, len(names) + 1)]
