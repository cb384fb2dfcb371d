"""Sparse linear maps on the points. An update holds the rows that may differ from the identity's."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from .audit import Allowance
from .permutations import Perm

Matrix = list[dict[int, Fraction]]
Update = dict[int, dict[int, Fraction]]
_Scaled = tuple[dict[int, int], int]

FRACTION_COST = 25


def update_of(factor: list[tuple[Perm, Any]]) -> Update:
    """An element `g` acts by `x_i <- x_g(i)`."""
    scale = math.lcm(*(weight.denominator for _, weight in factor))
    rows = counts_of(factor, scale)
    return {x: {y: Fraction(count, scale) for y, count in row.items() if count} for x, row in rows.items()}


def counts_of(factor: list[tuple[Perm, Any]], scale: int) -> dict[int, dict[int, int]]:
    """The same rows, times a common denominator of the weights."""
    rows: dict[int, dict[int, int]] = {}
    for element, weight in factor:
        count = weight.numerator * (scale // weight.denominator)
        for x, y in element.items():
            row = rows.setdefault(x, {x: scale})
            row[x] -= count
            row[y] = row.get(y, 0) + count
    return rows


def cost_of(values: Iterable[Fraction]) -> int:
    """Of an operation on the longest of these."""
    bits = max((x.denominator.bit_length() for x in values), default=0)
    return FRACTION_COST + bits // 30 + (bits // 250) ** 2


def product(updates: list[Update], size: int, work: Allowance) -> Matrix:
    """The matrix of the updates, in time order."""
    if len(updates) == 1:
        return [updates[0].get(x, {x: Fraction(1)}) for x in range(size)]
    # Each row is integers over one denominator.
    rows = [({x: 1}, 1) for x in range(size)]
    for update in updates:
        for x, row in [(x, _combination(row, rows, work)) for x, row in update.items()]:
            rows[x] = row
    work.spend(sum(len(row) * cost_of([Fraction(1, scale)]) for row, scale in rows))
    return [{y: Fraction(count, scale) for y, count in row.items()} for row, scale in rows]


def _combination(weights: dict[int, Fraction], rows: list[_Scaled], work: Allowance) -> _Scaled:
    scale = math.lcm(*(weight.denominator * rows[y][1] for y, weight in weights.items()))
    total: dict[int, int] = {}
    for y, weight in weights.items():
        row, denominator = rows[y]
        multiple = weight.numerator * (scale // (weight.denominator * denominator))
        work.spend(10 + len(row) * (3 + scale.bit_length() * (100 + multiple.bit_length()) // 20_000))
        for column, count in row.items():
            total[column] = total.get(column, 0) + multiple * count
    common = math.gcd(scale, *total.values())
    return {column: count // common for column, count in total.items() if count}, scale // common


def push(updates: Iterable[Update], state: list[Any], work: Allowance) -> list[Any]:
    """Changes the state by the updates, and returns it."""
    for update in updates:
        work.spend(sum(map(len, update.values())) * cost_of(state[x] for x in update))
        for x, value in [(x, sum(w * state[y] for y, w in row.items())) for x, row in update.items()]:
            state[x] = value
    return state


def pull(updates: list[Update], functional: list[Fraction], work: Allowance) -> list[Fraction]:
    """A functional of the final state, as one of the initial state."""
    # Clearing long denominators first spares a long gcd at every addition.
    work.spend(len(functional) * cost_of(functional))
    scale = math.lcm(*(share.denominator for share in functional))
    work.spend(len(functional) * cost_of([Fraction(1, scale)]))
    shares = [share * scale for share in functional]
    for update in reversed(updates):
        before = {x: shares[x] for x in update}
        for x in update:
            shares[x] = Fraction(0)
        for x, row in update.items():
            work.spend(len(row) * (cost_of([before[x], *row.values()]) + scale.bit_length() // 100))
            for y, weight in row.items():
                shares[y] += before[x] * weight
    return [share / scale for share in shares]


def means(state: list[Any], orbits: list[list[int]]) -> list[Fraction]:
    """`F` applied to the state."""
    mean = {x: value for orbit in orbits for value in [_mean(state, orbit)] for x in orbit}
    return [mean[x] for x in range(len(state))]


def _mean(state: list[Any], orbit: list[int]) -> Fraction:
    return Fraction(sum(state[x] for x in orbit), len(orbit))


def dense(matrix: Matrix, orbits: list[list[int]], work: Allowance) -> list[list[Fraction]]:
    """The matrix in full, less the average over each of `orbits`."""
    work.spend(FRACTION_COST * len(matrix) ** 2)
    rows = [[Fraction(0)] * len(matrix) for _ in matrix]
    for orbit in orbits:
        share = Fraction(-1, len(orbit))
        for x in orbit:
            for y in orbit:
                rows[x][y] = share
    for line, row in zip(rows, matrix, strict=True):
        for y, entry in row.items():
            line[y] += entry
    return rows
