"""Steps as sparse linear maps on the points: the permutation action, and matrices that have no lift."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.schedules.matrix_step import is_doubly_stochastic
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Rows, Step

# The rows of a matrix that may differ from the identity's, with FLINT rationals for entries.
Update = dict[int, list[tuple[int, Any]]]

# In units of about a nanosecond.
TERM_COST = 2000
_FRACTION_COST = 500
_DENSE_ROW = 12


def updates_of(step: Step) -> list[Update]:
    if step.matrix is None:
        return list(map(_factor_update, step.factors))
    return [{node: [(column, to_flint(x)) for column, x in row] for node, row in enumerate(step.matrix)}]


def _factor_update(factor: Factor) -> Update:
    terms, denominator = factor.scaled
    rows: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for element, count in terms:
        for point, image in element.moves.items():
            row = rows[point]
            row[image] = row.get(image, 0) + count
            row[point] = row.get(point, denominator) - count
    return {
        point: [(column, fmpq(count, denominator)) for column, count in sorted(row.items()) if count]
        for point, row in rows.items()
    }


def terms_in(updates: Iterable[Update]) -> int:
    return sum(len(row) for update in updates for row in update.values())


def advance(update: Update, state: list[Any]) -> None:
    zero = state[0] * 0
    changed = [sum((state[column] * weight for column, weight in row), zero) for row in update.values()]
    for node, value in zip(update, changed, strict=True):
        state[node] = value


def pull(updates: Sequence[Update], functional: Sequence[Any]) -> list[Any]:
    """The functional of the final state, as one of the initial state."""
    # Clearing long denominators first spares a long gcd at every addition.
    scale = reduce(fmpz.lcm, {share.q for share in functional})
    shares = [share * scale for share in functional]
    for update in reversed(updates):
        before = [shares[node] for node in update]
        for node in update:
            shares[node] = fmpq()
        for share, row in zip(before, update.values(), strict=True):
            for column, weight in row:
                shares[column] += share * weight
    return [share / scale for share in shares]


def identity_rows(size: int) -> list[Any]:
    """A row is held as a polynomial: FLINT adds those quickly, over one denominator."""
    return [fmpq_poly([1]).left_shift(node) for node in range(size)]


def advance_rows(updates: Iterable[Update], rows: list[Any], budget: Budget) -> None:
    for update in updates:
        words = max((rows[node].denom().bit_length() // 64 for node in update), default=0)
        budget.spend(terms_in([update]) * (TERM_COST + len(rows) * (10 + 60 * words)))
        (_advance_densely if terms_in([update]) > _DENSE_ROW * len(rows) else advance)(update, rows)


def _advance_densely(update: Update, rows: list[Any]) -> None:
    """As one product of integer matrices, which spares a gcd for each term."""
    size, scale = len(rows), reduce(fmpz.lcm, (row.denom() for row in rows))
    denominators = [reduce(fmpz.lcm, (weight.q for _, weight in row), fmpz(1)) for row in update.values()]
    counts = fmpz_mat(len(update), size)
    for index, row in enumerate(update.values()):
        for column, weight in row:
            counts[index, column] = (weight * denominators[index]).p
    before = fmpz_mat([(row * scale).numer().coeffs() + [0] * (size - row.length()) for row in rows])
    for node, after, denominator in zip(update, (counts * before).tolist(), denominators, strict=True):
        rows[node] = fmpq_poly(fmpz_poly(after), scale * denominator)


def product(updates: Sequence[Update], size: int, budget: Budget) -> Rows:
    """The matrix of the updates, in time order."""
    if len(updates) == 1:
        rows = (updates[0].get(node, [(node, 1)]) for node in range(size))
        budget.spend(terms_in(updates) * TERM_COST)
        return tuple(tuple((column, from_flint(x)) for column, x in row) for row in rows)
    budget.spend(size**2 * _FRACTION_COST)
    polynomials = identity_rows(size)
    advance_rows(updates, polynomials, budget)
    matrix = []
    for polynomial in polynomials:
        numerators, denominator = list(map(int, polynomial.numer().coeffs())), int(polynomial.denom())
        distinct = set(numerators)
        budget.spend(len(distinct) * (TERM_COST + 10 * denominator.bit_length()))
        entries = {numerator: Fraction(numerator, denominator) for numerator in distinct}
        matrix.append(tuple((column, entries[x]) for column, x in enumerate(numerators) if x))
    return tuple(matrix)


def dense(rows: Rows, orbits: Iterable[list[int]] = ()) -> list[list[Fraction]]:
    """The matrix in full, less the average over each of `orbits`."""
    matrix = [[Fraction(0)] * len(rows) for _ in rows]
    for orbit in orbits:
        share = Fraction(-1, len(orbit))
        for node in orbit:
            line = matrix[node]
            for column in orbit:
                line[column] = share
    for line, row in zip(matrix, rows, strict=True):
        for column, entry in row:
            line[column] = line[column] + entry if line[column] else entry
    return matrix


def never_expands(step: Step) -> bool:
    """Whether the step is an average of permutations, so that no error grows under it."""
    return bool(step.factors) or is_doubly_stochastic(step.matrix or ())


class Dynamics:
    """A schedule's steps as updates. `orbits` are the sets that should each reach their own mean."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.size, self.orbits = schedule.group.degree, schedule.group.orbits
        self.prefix_steps = list(map(updates_of, schedule.prefix))
        self.period_steps = list(map(updates_of, schedule.steps))
        self.prefix = [update for step in self.prefix_steps for update in step]
        self.period = [update for step in self.period_steps for update in step]

    def at(self, time: int) -> list[Update]:
        late = time - len(self.prefix_steps)
        return self.prefix_steps[time] if late < 0 else self.period_steps[late % len(self.period_steps)]

    def matrix(self, updates: Sequence[Update]) -> Rows:
        return product(updates, self.size, budgets.PERIOD_MAP.start("multiplying the steps"))

    @cached_property
    def _period_map(self) -> Rows | LimitError:
        first, *others = self.schedule.steps
        try:
            return first.matrix if first.matrix and not others else self.matrix(self.period)
        except LimitError as error:
            return error

    @property
    def period_map(self) -> Rows:
        """Raises `LimitError` if it is too costly, which is found out only once."""
        if isinstance(self._period_map, LimitError):
            raise self._period_map
        return self._period_map

    @cached_property
    def never_expands(self) -> bool:
        return all(map(never_expands, self.schedule.prefix + self.schedule.steps))
