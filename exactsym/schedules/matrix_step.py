"""Steps given as a matrix, x <- W x, with its lift to weights on the group if it has one."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactsym.core import budgets
from exactsym.core.errors import InputError, LimitError
from exactsym.core.notes import Note
from exactsym.exact.rationals import common_denominator
from exactsym.groups.group import Group
from exactsym.schedules.birkhoff import decompose
from exactsym.schedules.group_lift import lift_inside
from exactsym.schedules.matrix_entries import as_rows, read_origin
from exactsym.schedules.parameters import Parameters
from exactsym.schedules.steps import Factor, Rows, Step
from exactsym.schedules.symbolic_matrix import varying_matrix_step

_LIFTED = Note(
    "Each doubly stochastic matrix is lifted to weights on permutations, which the certificate records. "
    "Assumption 5.1 depends on that choice; convergence and its rate do not."
)
_LEFT_OUT = "The lift of a doubly stochastic matrix is past the limit on size, so it is left out."


def matrix_step(rows: Rows, group: Group, notes: list[str]) -> Step:
    """The step that applies an exact matrix. Its `factors` are empty if it has no lift."""
    _require_shape(rows, group)
    # Once one lift is left out, the whole schedule is decided directly, and the others would go unused.
    if _LEFT_OUT in notes or not is_doubly_stochastic(rows):
        return Step(matrix=rows)
    budget = budgets.BIRKHOFF.start("the lift")
    try:
        weights = decompose(rows, budget)
        inside = group.name == f"S{group.degree}" or all(g in group for g, share in weights.items() if share)
        lift = weights if inside else lift_inside(rows, group, budget)
    except LimitError:
        notes.append(_LEFT_OUT)
        return Step(matrix=rows)
    if lift is None:
        notes.append(
            f"A matrix is doubly stochastic, but no weights on {group.name} were found that give it. "
            f"On S{group.degree} it has a lift."
        )
        return Step(matrix=rows)
    notes.append(_LIFTED)
    return Step((Factor.of(lift.items()),), rows)


def read_matrix_step(value: Any, group: Group, parameters: Parameters, notes: list[str]) -> Step:
    """The step for `matrix = [[...], ...]`. One of floats is left pending, for `make_exact`."""
    if varying := varying_matrix_step(value, group, parameters, notes):
        return varying
    origin = read_origin(value, parameters)
    rows = as_rows(origin.written.rows)
    if origin.written.storage == "exact":
        return matrix_step(rows, group, notes)
    _require_shape(rows, group)
    return Step(matrix=rows, origin=origin)


def _require_shape(rows: Rows, group: Group) -> None:
    size = len(rows)
    if size != group.degree:
        raise InputError(
            f"the matrix has {size:,} rows, but the group {group.name} acts on {group.degree:,} points; "
            f"give a {group.degree} x {group.degree} matrix, or another group"
        )
    for number, row in enumerate(rows, 1):
        if row and not 0 <= row[0][0] <= row[-1][0] < size:
            raise InputError(f"row {number:,} has more than {size:,} entries; the matrix must be square")


def exact_sum(values: Iterable[Fraction]) -> Fraction:
    """Quicker than adding Fractions one by one."""
    values = list(values)
    scale = common_denominator(values)
    return Fraction(sum(value.numerator * (scale // value.denominator) for value in values), scale)


def row_sums(rows: Rows) -> list[Fraction]:
    return [exact_sum(entry for _, entry in row) for row in rows]


def column_sums(rows: Rows) -> list[Fraction]:
    columns: list[list[Fraction]] = [[] for _ in rows]
    for row in rows:
        for column, entry in row:
            columns[column].append(entry)
    return list(map(exact_sum, columns))


def is_nonnegative(rows: Rows) -> bool:
    return all(entry.numerator > 0 for row in rows for _, entry in row)


def is_doubly_stochastic(rows: Rows) -> bool:
    return is_nonnegative(rows) and all(
        total == 1 for sums in (row_sums, column_sums) for total in sums(rows)
    )
