"""The map `W` of one period, in each form that a proof may need. Each is worked out once."""

from operator import add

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
        errors = [0] * size
        with aids().task("Checking the product of the steps", len(updates)) as advance:
            for update in updates:
                _advance(update, rows, errors, places, work)
                advance(1)
        for orbit in orbits:
            shares = [0] * size
            for x in orbit:
                shares[x] = -((1 << places) // len(orbit))
            for x in orbit:
                rows[x] = list(map(add, rows[x], shares))
        drop = max(max(max(row), -min(row)) for row in rows).bit_length() - 1 - bits
        noise = (size * (max(errors) + 1)).bit_length()
        if drop >= noise:
            # Each entry is off by less than 1 + 1/n.
            return Ball([[x >> drop for x in row] for row in rows], drop - places, size + 1, bits)
        places += noise
    return Ball.near(dense(product(updates, size, work), orbits, work), bits)


def _advance(update: Update, rows: list[list[int]], errors: list[int], places: int, work: Allowance) -> None:
    """No entry of row x is off by more than `errors[x]`, in units of `2^-places`."""
    size, terms = len(rows), sum(map(len, update.values()))
    weights = [{y: rounded(w, -places) for y, w in row.items()} for row in update.values()]
    largest = {y: max(max(rows[y]), -min(rows[y])) for y in set().union(*weights)}
    bits = max([places, *(x.bit_length() for x in largest.values())])
    bits = max([bits, *(w.bit_length() for row in weights for w in row.values())])
    if terms > _DENSE_ROW * len(update) and len(update) > _DENSE_ROW:
        work.spend(len(update) * size * dots_cost(len(largest), bits))
        columns = list(zip(*(rows[y] for y in largest), strict=True))
        changed = dots([[row.get(y, 0) for y in largest] for row in weights], columns, places)
    else:
        work.spend(terms * (20 + 4 * size) * (1 + bits // 400) ** 2)
        changed = [_combination(row, rows, places) for row in weights]
    spread = [sum((abs(w) + 1) * errors[y] + largest[y] for y, w in row.items()) for row in weights]
    for x, row, error in zip(update, changed, spread, strict=True):
        rows[x], errors[x] = row, (error >> places) + 2


def _combination(weights: dict[int, int], rows: list[list[int]], places: int) -> list[int]:
    total = [0] * len(rows)
    for y, weight in weights.items():
        total = [partial + weight * x for partial, x in zip(total, rows[y], strict=True)]
    return [x >> places for x in total]
