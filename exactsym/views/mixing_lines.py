"""A mixing table, for a person."""

from collections.abc import Sequence
from fractions import Fraction

from exactsym.engines.convolution.table import MixingTable
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import approximate, exact_text, readable

HEADINGS = ("t", "support", "total variation", "separation", "Euclidean^2", "rel. entropy", "Theorem 5.1")
# A column whose denominators are all below this is shown in fractions.
SHORT = 10**5


def headline(table: MixingTable) -> str:
    return f"distance from uniform (group {table.group_name}, order {readable(table.group_order)})"


def cells(table: MixingTable) -> list[Sequence[str]]:
    """The rows, to stand under `HEADINGS`."""
    times, supports, *distances, entropies, bounds = zip(*table.rows, strict=True)
    counts = (list(map(_count, column)) for column in (times, supports))
    columns = [*counts, *map(_figures, distances), list(map(_entropy, entropies)), _figures(bounds)]
    return list(zip(*columns, strict=True))


def grid(table: MixingTable) -> list[str]:
    """The rows as aligned text. Rich would take seconds over a table of thousands."""
    rows = [HEADINGS, *cells(table)]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    return ["".join(map(str.rjust, row, widths)) for row in rows]


def _count(count: int) -> str:
    return f"{count:,}" if count < 10**12 else approximate(Fraction(count))


def _figures(column: Sequence[Fraction | None]) -> list[str]:
    show = exact_text if all(value is None or value.denominator < SHORT for value in column) else _decimal
    return ["-" if value is None else show(value) for value in column]


def _decimal(value: Fraction) -> str:
    text = approximate(value)
    # Rounded, this would pass for exactly 1.
    return f"1 - {approximate(1 - value, 2)}" if text == "1" and value != 1 else text


def _entropy(value: Enclosure) -> str:
    """As many digits as both ends share."""
    for digits in range(6, 0, -1):
        if approximate(value.lo, digits) == approximate(value.hi, digits):
            return approximate(value.hi, digits)
    return f"< {approximate(value.hi, 12)}"


def lines(table: MixingTable) -> list[tuple[str, str]]:
    distance = f"a total variation of at most {readable(table.epsilon)}"
    if table.mixing_time is not None:
        found = [("mixing time", f"{table.mixing_time:,}, for {distance}")]
    elif table.never_mixes:
        found = [("mixing time", f"none: it never reaches {distance}")]
    else:
        found = [("mixing time", f"not reached in {len(table.rows) - 1:,} steps, for {distance}")]
    if table.T is not None and table.delta is not None:
        constants = f"T = {table.T:,} and delta = {readable(table.delta)}".replace("= about", "about")
        meaning = "(1 - |G| delta)^floor(t/T) bounds the separation and the total variation"
        found.append(("Theorem 5.1", f"{meaning}, with {constants}"))
    found.append(("figures", "decimals are rounded; --json and --csv give the exact values"))
    found.append(("not checked", "these figures are exact, but no independent checker saw them"))
    return found + [("note", note) for note in table.notes]
