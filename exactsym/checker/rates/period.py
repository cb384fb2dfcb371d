"""The map `W` of one period, in each form that a proof may need. Each is worked out once."""

from operator import add
from typing import NamedTuple

from ..aids import aids, dots
from ..audit import Allowance
from ..linear import Matrix, Update, dense, product
from ..model import Schedule, updates_of
from .ball_matrices import Ball, Squares, dots_cost, rounded
from .circulants import FirstRow

# Rows with more entries than this, on average, are better multiplied as a dense matrix.
_DENSE_ROW = 24


class Period:
    """`count` is the power of the period that will be asked for."""

    def __init__(self, schedule: Schedule, count: int = 0) -> None:
        self._schedule, self._size, self._count = schedule, schedule.group.degree, count
        self._matrix: Matrix | None = None
        self._squares: dict[int, Squares] = {}

    def matrix(self, work: Allowance) -> Matrix:
        self._matrix = self._matrix or product(updates_of(self._schedule.steps), self._size, work)
        return self._matrix

    def squares(self, bits: int, work: Allowance) -> Squares:
        """Of `W - F`."""
        if bits not in self._squares:
            updates, orbits = updates_of(self._schedule.steps), self._schedule.group.orbits
            base = map_less_average(updates, self._size, orbits, bits, work)
            self._squares[bits] = Squares(base, self._count)
        return self._squares[bits]

    def circulants(self, work: Allowance) -> list[FirstRow] | None:
        """Circulants whose product is `W`, if there are such and `F` is the plain average."""
        if len(self._schedule.group.orbits) > 1:
            return None
        updates = [update for update in updates_of(self._schedule.steps) if update]
        if not all(_is_circulant(update, self._size) for update in updates):
            updates = [dict(enumerate(self.matrix(work)))]
            if not _is_circulant(updates[0], self._size):
                return None
        return [update[0] for update in updates]


def _is_circulant(update: Update, size: int) -> bool:
    return len(update) == size and all(
        {(y - x) % size: entry for y, entry in row.items()} == update[0] for x, row in update.items()
    )


def map_less_average(
    updates: list[Update], size: int, orbits: list[list[int]], bits: int, work: Allowance
) -> Ball:
    """The product of the updates, in time order, less the average over each of `orbits`.

    It is formed in fixed point, so long weights and long periods cost no more than short ones. Where that
    leaves too few bits, as when the product is nearly the average, it is formed exactly.
    """
    places = bits + 32 + size.bit_length() + len(updates).bit_length()
    for _ in range(2):
        work.spend(size**2 * (10 + (places // 100) ** 2))
        rows = [[0] * x + [1 << places] + [0] * (size - 1 - x) for x in range(size)]
        bounds = [_Bound(1 << places, 0)] * size
        with aids().task("Checking the product of the steps", len(updates)) as advance:
            for update in updates:
                _advance(update, rows, bounds, places, work)
                advance(1)
        for orbit in orbits:
            shares = [0] * size
            for x in orbit:
                shares[x] = -((1 << places) // len(orbit))
            for x in orbit:
                rows[x] = list(map(add, rows[x], shares))
        drop = max(max(max(row), -min(row)) for row in rows).bit_length() - 1 - bits
        noise = (size * (max(bound.error for bound in bounds) + 1)).bit_length()
        if drop >= noise:
            # Each entry is off by less than 1 + 1/n.
            return Ball([[x >> drop for x in row] for row in rows], drop - places, size + 1, bits)
        places += noise
    return Ball.near(dense(product(updates, size, work), orbits, work), bits)


class _Bound(NamedTuple):
    """No entry of a row is above `size`, or off by more than `error`, in units of `2^-places`."""

    size: int
    error: int


def _advance(
    update: Update, rows: list[list[int]], bounds: list[_Bound], places: int, work: Allowance
) -> None:
    size, terms = len(rows), sum(map(len, update.values()))
    weights = [{y: rounded(w, -places) for y, w in row.items()} for row in update.values()]
    after = [
        _Bound(
            (sum(abs(w) * bounds[y].size for y, w in row.items()) >> places) + 1,
            (sum((abs(w) + 1) * bounds[y].error + bounds[y].size for y, w in row.items()) >> places) + 2,
        )
        for row in weights
    ]
    used = list(set().union(*weights))
    bits = max([places, *(bound.size.bit_length() for bound in [*after, *(bounds[y] for y in used)])])
    if terms > _DENSE_ROW * len(update) > _DENSE_ROW**2:
        work.spend(len(update) * size * dots_cost(len(used), bits))
        columns = list(zip(*(rows[y] for y in used), strict=True))
        changed = dots([[row.get(y, 0) for y in used] for row in weights], columns, places)
    else:
        work.spend(terms * (20 + 3 * size) * (1 + bits // 400) ** 2)
        changed = [_combination([(w, rows[y]) for y, w in row.items()], size, places) for row in weights]
    for x, row, bound in zip(update, changed, after, strict=True):
        rows[x], bounds[x] = row, bound


def _combination(terms: list[tuple[int, list[int]]], size: int, places: int) -> list[int]:
    if len(terms) == 2:
        # Gossip, in half the time.
        (first, xs), (second, ys) = terms
        return [first * x + second * y >> places for x, y in zip(xs, ys, strict=True)]
    total = [0] * size
    for weight, row in terms:
        total = [partial + weight * x for partial, x in zip(total, row, strict=True)]
    return [x >> places for x in total]
