"""What a caller may lend the checker to make it faster. Without any, it runs on the standard library alone.

Only `dots` is trusted. Work is counted in the same way whatever is lent, so the answers are the same.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from operator import mul
from typing import NamedTuple

Vectors = Sequence[Sequence[int]]
# Of a symmetric matrix: for each row, its entries from the diagonal on.
Triangle = list[dict[int, int]]
# `(rows, negative, drop)`. Let `U` be the first `negative` columns of the rows, and `L` the others.
# Then `(L L^T - U U^T) / 2^drop` should be just below the matrix, by a multiple of the identity.
Factor = tuple[Vectors, int, int]

# Less work than this is done before a library would have loaded.
_FEW_PRODUCTS = 20_000


def plain_dots(left: Vectors, right: Vectors, drop: int) -> list[list[int]]:
    """Each dot product of a left and a right vector, over `2^drop` and rounded down. Short ones end in 0s."""
    return [[sum(map(mul, first, second)) >> drop for second in right] for first in left]


def plain_factor(matrix: Triangle) -> Factor | None:
    """Cholesky's factor, in floats. A guess, like any other: `rates.definite` checks what it leaves."""
    size = len(matrix)
    largest = max(abs(x) for row in matrix for x in row.values())
    sums, part = [0] * size, [{i} for i in range(size)]
    for i, row in enumerate(matrix):
        for j, x in row.items():
            sums[i] += x
            sums[j] += x * (i != j)
            if part[i] is not part[j]:
                part[i] |= part[j]
                for node in part[j]:
                    part[node] = part[i]
    # A connected part whose entries sum below 0 has a negative direction, which a column of U reflects.
    totals = [(nodes, sum(sums[i] for i in nodes)) for i, nodes in enumerate(part) if i == min(nodes)]
    lifts = [
        [sums[i] * (i in nodes) * math.sqrt(-2 / t) for nodes, t in totals if t < 0] for i in range(size)
    ]
    rows: list[list[float]] = []
    for i in range(size):
        line: list[float] = []
        rows.append(line)
        for j in range(i + 1):
            rest = matrix[j].get(i, 0) + sum(map(mul, lifts[i], lifts[j])) - sum(map(mul, line, rows[j]))
            if j == i and rest <= largest / 2**39:
                return None
            line.append(rest / rows[j][j] if j < i else math.sqrt(rest - largest / 2**39))
    whole = [[round(x * 2**22) for x in lift + line] for lift, line in zip(lifts, rows, strict=True)]
    return whole, len(lifts[0]), 44


def _silent(description: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda done: None)


class Aids(NamedTuple):
    """`dots` must return just what `plain_dots` does. `factor` only guesses, and `task` shows progress."""

    dots: Callable[[Vectors, Vectors, int], list[list[int]]] = plain_dots
    factor: Callable[[Triangle], Factor | None] = plain_factor
    task: Callable[[str, int], AbstractContextManager[Callable[[int], None]]] = _silent


NO_AIDS = Aids()
_lent: ContextVar[Aids] = ContextVar("aids", default=NO_AIDS)
aids = _lent.get


@contextmanager
def using(lent: Aids) -> Iterator[None]:
    token = _lent.set(lent)
    try:
        yield
    finally:
        _lent.reset(token)


def dots(left: Vectors, right: Vectors, drop: int = 0) -> list[list[int]]:
    few = sum(map(len, left)) * len(right) < _FEW_PRODUCTS
    return (plain_dots if few else aids().dots)(left, right, drop)
