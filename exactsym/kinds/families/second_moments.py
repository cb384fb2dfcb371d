"""`E[W^T M W]` for random steps that permute a basis, on sparse symmetric matrices."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from exactsym.core.budgets import Budget
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Step

Row = dict[int, Fraction]
# For each factor, each term's moves on the basis, and its weight.
Terms = list[list[tuple[dict[int, int], Fraction]]]


def moment_before(
    matrix: list[Row], steps: Sequence[Step], on_basis: Callable[[Perm], Perm], budget: Budget
) -> None:
    """Replace the quadratic form `matrix` by its expected value after the steps."""
    for step in reversed(steps):
        change: defaultdict[int, Row] = defaultdict(dict)
        for chance, outcome in step.outcomes:
            terms = [
                [(on_basis(g).moves, w) for g, w in f.weights.items()] for f in reversed(outcome.factors)
            ]
            touched = {point for factor in terms for moves, _ in factor for point in moves}
            for point, row in _conjugated(matrix, touched, terms, budget).items():
                _add(row, -1, matrix[point], budget)
                _add(change[point], chance, row, budget)
                for other in row.keys() - touched:
                    change[other][point] = change[other].get(point, 0) + chance * row[other]
        for point, row in change.items():
            _add(matrix[point], 1, row, budget)


def _conjugated(matrix: list[Row], touched: set[int], terms: Terms, budget: Budget) -> dict[int, Row]:
    """The touched rows of `W^T M W`. The other rows change only as their mirror images."""
    rows = _transposed_times({point: matrix[point] for point in touched}, terms, budget)
    columns: dict[int, Row] = {point: {} for point in touched}
    for point, row in rows.items():
        for other in row.keys() & touched:
            columns[other][point] = row[other]
    corner = _transposed_times(columns, terms, budget)
    return {x: {y: entry for y, entry in rows[x].items() if y not in touched} | corner[x] for x in touched}


def _transposed_times(rows: dict[int, Row], terms: Terms, budget: Budget) -> dict[int, Row]:
    for factor in terms:
        fresh = {point: dict(rows[point]) for moves, _ in factor for point in moves}
        for moves, weight in factor:
            for source, target in moves.items():
                _add(fresh[target], weight, rows[source], budget)
                _add(fresh[source], -weight, rows[source], budget)
        rows.update(fresh)
    return rows


def _add(row: Row, scale: Fraction | int, other: Row, budget: Budget) -> None:
    for column, entry in other.items():
        budget.spend(1 + entry.denominator.bit_length() // 400)
        if total := row.get(column, 0) + scale * entry:
            row[column] = total
        else:
            row.pop(column, None)
