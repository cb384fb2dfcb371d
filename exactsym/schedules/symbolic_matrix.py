"""A `matrix` step whose entries vary with a parameter, as weights: a swap for each link, the rest on e."""

from fractions import Fraction
from functools import reduce
from itertools import combinations
from typing import Any

from exactsym.core.errors import InputError
from exactsym.core.notes import Note, Topic
from exactsym.exact.formulas import Formula, combine, names_in, total
from exactsym.exact.polynomials import Ratio
from exactsym.groups.group import Group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.parameters import Parameters
from exactsym.schedules.steps import Factor, Step

# The code of a warning that the swaps can stand for the matrix only at small values.
SMALL_VALUES_ONLY = "small values only"
NOTE = Note(
    "A matrix that varies is written as a swap for each link and the rest on e, which needs the entries "
    "above the diagonal to sum to at most 1. Other values may converge too: certify one with --set.",
    Topic.WARNING,
    SMALL_VALUES_ONLY,
)


def varying_matrix_step(value: Any, group: Group, parameters: Parameters, notes: list[str]) -> Step | None:
    """None unless the value is a square list of rows that mention an interval or symbolic parameter."""
    rows, size = getattr(value, "entries", value), group.degree
    if len(parameters.fixed) == len(parameters.values) or not isinstance(rows, list | tuple):
        return None
    if len(rows) != size or not all(isinstance(row, list | tuple) and len(row) == size for row in rows):
        return None
    entries = [list(map(parameters.formula, row)) for row in rows]
    names = sorted({name for row in entries for entry in row for name in names_in(entry)})
    if not names:
        return None

    def same(first: Formula, second: Formula) -> bool:
        return first == second or Ratio.of_formula(first, names) == Ratio.of_formula(second, names)

    pairs, one = list(combinations(range(size), 2)), Ratio.of_formula(Fraction(1), names)
    swaps = [(Perm.swap(x, y), entries[x][y]) for x, y in pairs if entries[x][y] != 0]
    sums = (reduce(Ratio.__add__, (Ratio.of_formula(entry, names) for entry in row)) for row in entries)
    if not all(same(entries[x][y], entries[y][x]) for x, y in pairs) or any(each != one for each in sums):
        raise InputError(
            f"a matrix may vary with {names[0]} only if it is symmetric and its rows sum to 1 at every "
            f"value; write the step with weights, or fix it, as in --set {names[0]}=1/2"
        )
    if any(swap not in group or (isinstance(weight, Fraction) and weight < 0) for swap, weight in swaps):
        raise InputError(
            f"a matrix that varies needs links whose swaps are in {group.name}, and no negative one; "
            f"fix {names[0]}, as in --set {names[0]}=1/2"
        )
    notes.append(NOTE)
    rest = combine("-", Fraction(1), total([weight for _, weight in swaps] or [Fraction(0)]))
    return Step((Factor.of([(IDENTITY, rest), *swaps]),))
