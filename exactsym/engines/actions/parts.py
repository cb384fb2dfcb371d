"""Invariant parts of an action, as dense rational matrices. Together they decide every rate."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flint import fmpq_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.engines.actions.blocks import Block, blocks
from exactsym.engines.actions.lifted import RegularAction
from exactsym.engines.actions.linear import LinearAction
from exactsym.engines.actions.matrices import MatrixAction
from exactsym.engines.actions.monomial import MonomialAction
from exactsym.exact.field_matrices import FieldMatrix
from exactsym.exact.rationals import to_flint
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor

MAX_ROWS = 1000


@dataclass(frozen=True)
class Part:
    """`matrix(g)` and `average` are FLINT's rational matrices."""

    matrix: Callable[[Perm], Any]
    average: Any

    @property
    def size(self) -> int:
        return int(self.average.nrows())

    @property
    def identity(self) -> Any:
        return FieldMatrix.identity(self.size, 1).rational

    def combination(self, factor: Factor) -> Any:
        terms = (self.matrix(element) * to_flint(weight) for element, weight in factor.weights.items())
        return sum(terms, self.average * 0)

    def product(self, factors: Iterable[Factor], budget: Budget) -> Any:
        """The matrix of the factors, in time order. Work is in units of about a nanosecond."""
        factors, costs, bits = list(factors), 0, 0
        for factor in factors:
            bits += factor.scaled[1].bit_length()
            words = 1 + bits // 60
            costs += self.size**2 * (self.size * words + 300 * words + 100 * len(factor.terms)) + 30_000
        budget.spend(costs)
        result = self.identity
        for factor in factors:
            result = self.combination(factor) * result
        return result


def parts_of(action: LinearAction) -> Iterator[Part]:
    if isinstance(action, MatrixAction):
        yield Part(lambda element: action.matrix(element).rational, action.invariants.matrix.rational)
        return
    assert isinstance(action, MonomialAction)
    most = round(MAX_ROWS * effort() ** (1 / 3))
    for block in blocks(action, action.principal(), _orbit_budget(action)):
        if len(block.points) > most * (1 + block.cancels):
            raise LimitError(
                f"the action needs a dense matrix of more than {most:,} rows (--effort 8 allows twice that)"
            )
        yield _part(block)


def single_block(action: LinearAction) -> Block | None:
    """One orbit of coordinates that holds every irreducible part, if the action knows one."""
    if not isinstance(action, MonomialAction):
        return None
    first, *others = islice(action.principal(), 2)
    if others:
        return None
    budget = _orbit_budget(action)
    if isinstance(action, RegularAction):
        # Its size is known, so the group need not be listed to find that it is too large.
        budget.spend(4 * action.dimension)
    return Block(action, first, budget)


def _orbit_budget(action: LinearAction) -> Budget:
    return budgets.ACTION_ORBITS.start("following the orbits of the coordinates")


def _part(block: Block) -> Part:
    """The basis is the first signed point at each coordinate."""
    basis: dict[int, tuple[int, int]] = {}
    for point, (coordinate, _) in enumerate(block.points):
        basis.setdefault(coordinate, (len(basis), point))
    size = len(basis)

    def matrix(element: Perm) -> Any:
        rows, moves = fmpq_mat(size, size), block.perm(element)
        for row, point in basis.values():
            column, first = basis[block.points[moves(point)][0]]
            rows[row, column] = 1 if moves(point) == first else -1
        return rows

    return Part(matrix, fmpq_mat(size, size, [int(not block.cancels)] * size**2) / size)
