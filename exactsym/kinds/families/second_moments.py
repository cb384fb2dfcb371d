"""`E[W^T M W]` for random steps that permute a basis, on sparse symmetric matrices."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from exactsym.core.budgets import Budget
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Step

Row = dict[int, Fraction]
# For each factor, each term's moves on the basis, and its weight.
Terms = list[list[tuple[dict[int, int], Fraction]]]

_FEW_TERMS = 8


def second_moment(
    size: int, steps: Sequence[Step], on_basis: Callable[[Perm], Perm], budget: Budget
) -> list[Row]:
    """`E[W^T W]` for the product of the steps."""
    if all(
        len(each.factors) == 1 and len(each.factors[0].terms) <= _FEW_TERMS for _, each in steps[-1].outcomes
    ):
        matrix, steps = _moment_of_one_factor(size, steps[-1], on_basis, budget), steps[:-1]
    else:
        matrix = [{point: Fraction(1)} for point in range(size)]
    moment_before(matrix, steps, on_basis, budget)
    return matrix


def _moment_of_one_factor(
    size: int, step: Step, on_basis: Callable[[Perm], Perm], budget: Budget
) -> list[Row]:
    """In integers, as the sum of each row's outer product with itself. Gossip on a large network needs it."""
    draws = [(chance, *outcome.factors[0].scaled) for chance, outcome in step.outcomes]
    common = 1
    for denominator in {chance.denominator * scale**2 for chance, _, scale in draws}:
        budget.spend(common.bit_length() * denominator.bit_length() // 10**6)
        common = math.lcm(common, denominator)
    totals = [{point: common} for point in range(size)]
    for chance, terms, scale in draws:
        share = common // (chance.denominator * scale**2) * chance.numerator
        rows: dict[int, dict[int, int]] = {}
        for element, count in terms:
            for point, image in on_basis(element).moves.items():
                row = rows.setdefault(point, {point: scale})
                row[point] -= count
                row[image] = row.get(image, 0) + count
        budget.spend(len(rows) * len(terms) ** 2 * (1 + (common.bit_length() // 400) ** 2) // 8)
        for point, row in rows.items():
            totals[point][point] -= share * scale**2
            for x, first in row.items():
                for y, second in row.items():
                    totals[x][y] = totals[x].get(y, 0) + share * first * second
    entries = {total: Fraction(total, common) for total in {x for row in totals for x in row.values()}}
    return [{y: entries[total] for y, total in row.items() if total} for row in totals]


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
        bits = entry.denominator.bit_length() + scale.denominator.bit_length()
        budget.spend(1 + bits // 400 + (bits // 2500) ** 2)
        if total := row.get(column, 0) + scale * entry:
            row[column] = total
        else:
            row.pop(column, None)
