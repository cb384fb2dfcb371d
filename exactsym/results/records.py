"""The figures that have several parts."""

from typing import TypedDict

from exactsym.exact.rationals import approximate, counted
from exactsym.results.codecs import (
    ANSWER,
    COUNT,
    ELEMENT,
    LABEL,
    RATIONAL,
    STRING,
    Codec,
    array_of,
    or_null,
    record_of,
)
from exactsym.results.words import number
from exactsym.schedules.rounded_steps import Rounding


class Conditions(TypedDict):
    """Of the paper's section 5.2 and Remark 3. None is not decided."""

    single_element: bool
    not_generating: bool | None
    generating_step: bool | None
    abelian: bool
    reduced_cayley_graph_covers: bool | None
    holds_still: bool | None
    beta: str | None


class Laplacian(TypedDict):
    lift: list[list[str]] | None
    matrix: list[list[str]] | None


class Outcome(TypedDict):
    """An element that one pass may give. `deck` is the order of the cards, if the points are cards."""

    element: str
    cycles: list[list[int]]
    deck: list[int | str] | None
    chance: str


def _conditions(met: Conditions) -> str:
    found = {
        "violating: every step applies a single element": met["single_element"],
        "violating: the steps stay inside a subgroup, so they do not generate the group": met[
            "not_generating"
        ],
        "sufficient: one step has weight on e and on generators of the group": met["generating_step"],
        "sufficient: the abelian condition": met["reduced_cayley_graph_covers"] and met["holds_still"],
    }
    applies = "is known to apply" if None in (met["not_generating"], met["generating_step"]) else "applies"
    parts = [text for text in found if found[text]] or [f"none of its conditions {applies}"]
    if met["abelian"]:
        covers = {True: "covers", False: "does not cover", None: "may not cover"}
        parts.append(
            f"the reduced Cayley graph {covers[met['reduced_cayley_graph_covers']]} the abelian group"
        )
    if met["beta"]:
        parts.append(f"every step keeps at least {number(met['beta'])} on e (Remark 3)")
    elif met["holds_still"] is False:
        parts.append("some step may keep no weight on e, so the succession of steps can matter (Remark 3)")
    return "; ".join(parts)


def _outcome(which: Outcome) -> str:
    name = f"[{','.join(map(str, which['deck']))}]" if which["deck"] else which["element"]
    return f"{name}, with chance {number(which['chance'])}"


def _rounding(change: Rounding) -> str:
    entries = counted(change.entries, "entry", "entries")
    return f"{entries} moved, by {approximate(change.largest_change)} at most"


CONDITIONS = Codec[Conditions](
    record_of(
        **dict.fromkeys(Conditions.__annotations__, or_null(ANSWER.schema)) | {"beta": or_null(STRING)}
    ),
    _conditions,
)
_TABLE = or_null(array_of(array_of(STRING)))
LAPLACIANS = Codec[list[Laplacian]](
    array_of(record_of(lift=_TABLE, matrix=_TABLE)), lambda steps: f"for {counted(len(steps), 'step')}"
)
OUTCOME = Codec[Outcome](
    record_of(element=STRING, cycles=ELEMENT, deck=or_null(array_of(LABEL)), chance=RATIONAL.schema), _outcome
)
ROUNDING = Codec[Rounding](
    record_of(
        **dict.fromkeys(("entries", "dust", "row", "column"), COUNT.schema),
        largest_change=RATIONAL.schema,
        step=STRING,
    ),
    _rounding,
    Rounding.to_json,
    Rounding.from_json,
)
