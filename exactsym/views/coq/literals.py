"""Numbers, elements and steps in the notation of proofs/coq/Written.v."""

import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactsym.exact.rationals import exact_text
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor, Rows, Step

WIDTH = 108


def listed(items: Iterable[object], separator: str = "; ") -> str:
    text = separator.join(map(str, items))
    return f"[:: {text}]" if text else "[::]"


def fraction(value: Fraction) -> str:
    return f"{exact_text(value.numerator)} # {exact_text(value.denominator)}"


def cycles(element: Perm) -> str:
    return listed(map(listed, element.cycles()))


def steps(sequence: Sequence[Step]) -> str:
    return listed((listed(map(_factor, step.factors)) for step in sequence), ";\n")


def _factor(factor: Factor) -> str:
    return listed(f"({cycles(element)}, {fraction(weight)})" for element, weight in factor.weights.items())


def matrix(rows: Rows) -> str:
    return listed((listed(f"({column}, {fraction(entry)})" for column, entry in row) for row in rows), ";\n")


def definition(name: str, of_type: str, value: str) -> str:
    lines = (
        textwrap.fill(line, WIDTH, initial_indent="  ", subsequent_indent="    ", break_long_words=False)
        for line in f"{value}.".split("\n")
    )
    return "\n".join([f"Definition {name} : {of_type} :=", *lines])


def quoted(text: object) -> str:
    """A user's text, for a comment. Coq reads a star or a quotation mark even there."""
    shown = (c if c.isprintable() and c not in '*"\\' else f"\\u{ord(c):04x}" for c in str(text))
    return "".join(shown)


def comment(*lines: str) -> str:
    """Text from a user must be `quoted` first."""
    filled = (textwrap.fill(line, WIDTH - 6) for line in lines)
    return "(* " + textwrap.indent("\n".join(filled), "   ").lstrip() + " *)"
