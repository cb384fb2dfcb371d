"""A linear system's minimal realisation: only the modes that the start reaches and the readout sees."""

from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from exactsym.core.budgets import Budget
from exactsym.core.json_data import Json
from exactsym.exact.rationals import exact_text, from_flint


class Realisation(NamedTuple):
    """After `k` periods the output is `readout * period^k * start`. All three are FLINT matrices."""

    period: Any
    start: Any
    readout: Any

    @property
    def size(self) -> int:
        return int(self.period.nrows())

    def dual(self) -> "Realisation":
        return Realisation(self.period.transpose(), self.readout.transpose(), self.start.transpose())


def minimal(system: Realisation, budget: Budget) -> tuple[Realisation, list[Json]]:
    """With the two bases that the checker needs. The size may be 0."""
    reached, first = _reached(system, budget)
    seen, second = _reached(reached.dual(), budget)
    return seen.dual(), [first, second]


def _matrix(rows: list[list[Any]], width: int) -> Any:
    return fmpq_mat(len(rows), width, [x for row in rows for x in row])


def _reached(system: Realisation, budget: Budget) -> tuple[Realisation, Json]:
    """In a basis in reduced echelon form, a vector's coordinates are its entries at the pivots."""
    size, turn = system.size, system.period.transpose()
    basis: list[list[Any]] = []
    spanning = system.start.transpose().tolist()
    while size:
        bits = max((x.height_bits() for row in spanning for x in row), default=0)
        budget.spend(len(spanning) * size * (2000 + size * (10 + bits // 4)))
        reduced, rank = _matrix(spanning, size).rref()
        if rank == len(basis):
            break
        basis = reduced.tolist()[:rank]
        spanning = basis + (_matrix(basis, size) * turn).tolist()
    pivots = [next(k for k, x in enumerate(row) if x) for row in basis]
    columns = _matrix(basis, size).transpose()
    images, starts = (system.period * columns).tolist(), system.start.tolist()
    restricted = Realisation(
        _matrix([images[k] for k in pivots], len(basis)),
        _matrix([starts[k] for k in pivots], system.start.ncols()),
        system.readout * columns,
    )
    return restricted, [[[k, exact_text(from_flint(x))] for k, x in enumerate(row) if x] for row in basis]


def kernel(matrix: Any) -> list[list[Any]]:
    """A basis of the vectors that the matrix takes to 0."""
    reduced, rank = matrix.rref()
    rows = {next(k for k, x in enumerate(row) if x): row for row in reduced.tolist()[:rank]}
    columns = range(matrix.ncols())
    free = [k for k in columns if k not in rows]
    return [[-rows[j][k] if j in rows else fmpq(int(j == k)) for j in columns] for k in free]
