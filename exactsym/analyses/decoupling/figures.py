"""The figures of a decoupling certificate, and its JSON Schema's types."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from exactsym.analyses.decoupling.fields import AveragesJson, SumJson
from exactsym.analyses.decoupling.reals import from_real_text, nearby, text_to_value
from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import approximate
from exactsym.results.codecs import ANSWER, RATIONAL, STRING, Codec, array_of
from exactsym.results.figure import Figure, FigureTable
from exactsym.results.words import shortened

if TYPE_CHECKING:
    from sympy import Expr

Number: TypeAlias = "Fraction | Expr"
Sum: TypeAlias = "dict[str, Number]"
SUM_SCHEMA: JsonObject = {"type": "object", "additionalProperties": STRING}
SUMS_SCHEMA: JsonObject = {"type": "object", "additionalProperties": SUM_SCHEMA}
_MAX_SUMMANDS = 12


def read_sum(stated: SumJson) -> Sum:
    return {pauli: text_to_value(text) for pauli, text in stated.items()}


def read_sums(averages: AveragesJson) -> dict[str, Sum]:
    return {term: read_sum(average) for term, average in averages.items()}


def short_number(text: str) -> str:
    return text if len(text) <= 48 else f"about {approximate(nearby(from_real_text(text)))}"


def sum_text(average: Mapping[str, str] | None) -> str:
    """`1/3 X0 - 1/3 Z0`. A coefficient that is too long to read becomes a decimal."""
    if average is None:
        return "not judged"
    summands = []
    for pauli, text in list(average.items())[:_MAX_SUMMANDS]:
        shown = short_number(text)
        shown = {"1": "", "-1": "-"}.get(shown, f"({shown}) " if " " in shown else f"{shown} ")
        summands.append(shown + pauli)
    if len(average) > _MAX_SUMMANDS:
        summands.append(f"{len(average) - _MAX_SUMMANDS:,} more")
    return " + ".join(summands).replace("+ -", "- ") or "0"


def percentage(share: Fraction) -> str:
    """With enough digits to tell it from 100%."""
    digits = next((k for k in range(3, 12) if approximate(100 * share, k) != "100"), 3)
    return f"{approximate(100 * share, digits)}%"


def _brief_sum(value: Sum) -> str:
    return sum_text({pauli: str(x) if len(str(x)) <= 48 else f"{float(x):.6g}" for pauli, x in value.items()})


SUM = Codec[Sum](SUM_SCHEMA, _brief_sum, decode=read_sum)
SUMS = Codec[dict[str, Sum]](SUMS_SCHEMA, lambda sums: shortened(list(sums)), decode=read_sums)
LEVELS = Codec[list[dict[str, Sum]]](
    array_of(SUMS_SCHEMA),
    lambda levels: f"{len(levels):,}",
    decode=lambda levels: list(map(read_sums, levels)),
)
SHARE = Codec[Fraction](RATIONAL.schema, percentage, RATIONAL.encode, RATIONAL.decode)
TERMS = Codec[list[str]](array_of(STRING), lambda terms: shortened(terms, 6), decode=list)
# There is one claim, so a figure leads or does not.
_LEADS = ("decouples",)


class DecouplingFigures(FigureTable):
    cyclic = Figure(
        "cyclic",
        "cyclic",
        ANSWER,
        "whether every window's pulses close a cycle; null if there are none, or if that is not known",
        line={},
    )
    no_overlap = Figure(
        "no_overlap",
        "no overlap",
        TERMS,
        "the drift terms whose qubits are never idle together while one of them is in a window",
        "nothing to judge for {}",
        _LEADS,
        shown=lambda stated: bool(stated.no_overlap),
    )
    coverage = Figure(
        "coverage",
        "coverage",
        SHARE,
        "for a circuit, the share of its idle time that lies in pulsed windows",
        "{} of the idle time is pulsed",
        _LEADS,
    )
    flip_error = Figure(
        "flip_error",
        "flip error",
        SUM,
        "with `--robust flip`, the worst window's net turn, in half turns for each unit of relative error",
        leads=_LEADS,
    )
    unchanged = Figure(
        "unchanged",
        "original",
        ANSWER,
        "with `--original`, whether the circuit still computes what its original does",
        {True: "the padding leaves what it computes unchanged"},
        _LEADS,
    )
    levels = Figure(
        "levels", "levels", LEVELS, "for a concatenation, the averages at each level, from level 0", line={}
    )
    group_average = Figure(
        "group_average", "group average", SUMS, "for a group, each term's average over all of it", line={}
    )
