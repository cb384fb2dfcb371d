"""Proofs that rounding a schedule's matrices moves its limit by at most 1%. See docs/proofs/rounding.md."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq_mat

from exactsym.exact.balancing import Sparse, sums_to_one, total, transposed
from exactsym.exact.ball_matrices import BallMatrix, product_cost
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.groups.partition import Partition
from exactsym.schedules.steps import Factor, Step

# A little under 1%, which leaves room for the terms of second order.
_BIAS = Fraction(1, 103)
_BITS, _MOST_SQUARINGS = 120, 48
# About ten seconds of products.
_WORK = 10**10
_MOST_POINTS, _MOST_POINTS_FOR_A_DETERMINANT = 1500, 200
_ZERO = Fraction(0)


@dataclass
class _Change:
    """A matrix as written and as judged. They are one object if it needs no proof."""

    old: Sparse
    new: Sparse

    @classmethod
    def of(cls, step: Step) -> "_Change":
        new = [dict(row) for row in step.matrix or ()]
        if step.origin is None or step.origin.precision is not None or step.origin.written.rows == new:
            return cls(new, new)
        return cls(step.origin.written.rows, new)

    @cached_property
    def moves(self) -> list[tuple[int, int, Fraction, Fraction]]:
        """Each changed entry's row, column, written value and size of change."""
        return [
            (i, j, x, abs(x - y))
            for i, (old, new) in enumerate(zip(self.old, self.new, strict=True))
            for j, x in old.items()
            if (y := new.get(j, _ZERO)) is not x and y != x
        ]

    @cached_property
    def size(self) -> Fraction:
        """At least the Euclidean norm of the change."""
        change: Sparse = [{} for _ in self.new]
        for i, j, _, move in self.moves:
            change[i][j] = move
        return _norm(change)

    @cached_property
    def has_unit_sums(self) -> bool:
        return sums_to_one(self.new) and sums_to_one(transposed(self.new))

    @property
    def was_balanced(self) -> bool:
        """Each node gave just as much as it took, as in any symmetric or circulant matrix."""
        lines = zip(self.old, transposed(self.old), strict=True)
        return all(total(row.values()) == total(column.values()) for row, column in lines)


def is_harmless(
    prefix: Sequence[Step], period: Sequence[Step], size: int, window: int | None, continuous: bool
) -> bool:
    """`window` is that of a fair order. A change within a precision that the user gave needs no proof."""
    start, changes = _changes(prefix), _changes(period)
    if not any(change.old is not change.new for change in start + changes):
        return True
    unbiased = all(i == j for change in start + changes for i, j, _, _ in change.moves) or all(
        change.has_unit_sums and change.was_balanced for change in start + changes
    )
    # With a negative entry, the limit may be right and the change still decide whether there is one.
    signed = any(_has_negative(change.old) for change in changes)
    if unbiased and not signed:
        return True
    allowed = Fraction(1, 2) if unbiased else _BIAS - _stray(start)
    if allowed < 0 or not any(change.moves for change in changes):
        return allowed >= 0
    if (continuous and period[1:]) or any(step.unknown for step in period):
        return unbiased
    by_trees = window is None and _tree_bias(changes, size, len(period) == 1) <= allowed
    if (by_trees and not signed) or _settles_in_any_order(period, changes, size, window, allowed):
        return True
    found = _settles(period, changes, size, allowed) if window is None else None
    if found is not None:
        return found
    return unbiased or (by_trees and not all(change.has_unit_sums for change in changes))


def _changes(steps: Sequence[Step]) -> list[_Change]:
    return [_Change.of(each) for step in steps for _, each in step.outcomes if each.matrix is not None]


def _has_negative(rows: Sparse) -> bool:
    return any(x.numerator < 0 for row in rows for x in row.values())


def _norm(rows: Sparse) -> Fraction:
    """The Euclidean norm is at most the largest absolute sum of a row or column."""
    return max(total(map(abs, line.values())) for line in rows + transposed(rows))


def _stray(changes: list[_Change]) -> Fraction:
    """How far the product of the written matrices can be from that of the exact ones."""
    exact = written = Fraction(1)
    for change in changes:
        norm = max(Fraction(1), _norm(change.new))
        exact, written = exact * norm, written * (norm + change.size)
    return written - exact


def _tree_bias(changes: list[_Change], size: int, one_step: bool) -> Fraction:
    """The limit's weights are sums over spanning trees, each with at most `size` entries of any one step."""
    shares = [
        max((move / abs(x) for i, j, x, move in change.moves if i != j or not one_step), default=_ZERO)
        for change in changes
    ]
    # Rounded up to a common denominator, as a long period has many.
    share = Fraction(sum(math.ceil(each * 2**80) for each in shares), 2**80)
    return 2 * (size - 1 if one_step else size + 1) * share / (1 - share) if share < 1 else Fraction(1)


def _settles_in_any_order(
    period: Sequence[Step], changes: list[_Change], size: int, window: int | None, allowed: Fraction
) -> bool:
    """If every node keeps a share, each window shrinks the error by a factor known from the least weight."""
    factors = [factor for step in period if step.matrix is None for factor in step.factors]
    if any(step.choices for step in period) or any(f.names or not f.holds_still for f in factors):
        return False
    if not all(c.has_unit_sums and all(i in row for i, row in enumerate(c.new)) for c in changes):
        return False
    weights = [x for change in changes for row in change.new for x in row.values()]
    least = min(weights + [weight for factor in factors for weight in factor.weights.values()])
    length = len(changes) + len(factors)
    length = length if window is None else window * length
    largest = max(change.size for change in changes)
    return 2 * size**2 * length * (length + 1) * largest <= allowed * least


def _settles(period: Sequence[Step], changes: list[_Change], size: int, allowed: Fraction) -> bool | None:
    """Whether the exact period settles before the written one can stray. None if this cannot be asked."""
    factors = [f for step in period for _, each in step.outcomes if each.matrix is None for f in each.factors]
    work = _WORK - (len(changes) + len(factors) - 1) * 2 * product_cost(size, _BITS)
    if size > _MOST_POINTS or work < 0 or any(factor.names for factor in factors):
        return None
    exact_map = period_map(period, size, written=False)
    exact = _sparse(exact_map)
    if not sums_to_one(exact + transposed(exact)):
        return None
    change = _norm(_sparse(period_map(period, size, written=True) - exact_map))
    error = _less_its_limit(exact)
    # Such a map has norm at most 1, if its powers tend to 0 at all.
    never_expands = not _has_negative(exact) or exact == transposed(exact)
    power, partial_sum = BallMatrix.of(error, _BITS), Fraction(1)
    for _ in range(_MOST_SQUARINGS):
        unit, norm = Fraction(2) ** power.exponent, _ball_norm(power)
        if partial_sum * change <= allowed * (1 - norm):
            return True
        if (abs(power.trace) - size * power.error) * unit > size:
            return True  # It diverges, and a refutation hides no fault.
        if norm < Fraction(1, 8):
            return False
        if (work := work - product_cost(size, _BITS)) < 0:
            return None
        if power.accurate_bits < 4 or power.exponent > _BITS:
            break
        partial_sum *= 2 if never_expands and norm > 1 else 1 + norm
        power = power @ power
    return size <= _MOST_POINTS_FOR_A_DETERMINANT and _never_settles(error)


def _never_settles(error: list[list[Fraction]]) -> bool:
    """An eigenvalue of exactly 1 or -1."""
    matrix = fmpq_mat([list(map(to_flint, row)) for row in error])
    identity = _flint([{i: Fraction(1)} for i in range(len(error))])
    return bool((matrix * matrix - identity).det() == 0)


def _ball_norm(ball: BallMatrix) -> Fraction:
    sums = (sum(map(abs, line)) for line in (*ball.rows, *zip(*ball.rows, strict=True)))
    return (min(ball.norm, max(sums)) + ball.error) * Fraction(2) ** ball.exponent


def _less_its_limit(rows: Sparse) -> list[list[Fraction]]:
    """The matrix, less the one that averages each set of nodes that its links join."""
    parts = Partition(len(rows))
    parts.join((i, j) for i, row in enumerate(rows) for j in row)
    error = [[_ZERO] * len(rows) for _ in rows]
    for block in parts.blocks():
        minus_share = Fraction(-1, len(block))
        for i in block:
            for j in block:
                error[i][j] = rows[i][j] + minus_share if j in rows[i] else minus_share
    return error


def period_map(period: Sequence[Step], size: int, written: bool) -> fmpq_mat:
    """A random step counts as its mean."""
    maps = []
    for step in period:
        mean = fmpq_mat(size, size)
        for chance, each in step.outcomes:
            mean += _product(list(map(_flint, _matrices(each, size, written)))) * to_flint(chance)
        maps.append(mean)
    return _product(maps)


def _product(maps: list[fmpq_mat]) -> fmpq_mat:
    product = maps[0]
    for later in maps[1:]:
        product = later * product
    return product


def _matrices(step: Step, size: int, written: bool) -> Iterator[Sparse]:
    if step.matrix is None:
        yield from (_factor_matrix(factor, size) for factor in step.factors)
    else:
        change = _Change.of(step)
        yield change.old if written else change.new


def _factor_matrix(factor: Factor, size: int) -> Sparse:
    rows: Sparse = [{} for _ in range(size)]
    for element, weight in factor.weights.items():
        for i, row in enumerate(rows):
            row[element(i)] = row.get(element(i), _ZERO) + weight
    return rows


def _flint(rows: Sparse) -> fmpq_mat:
    matrix = fmpq_mat(len(rows), len(rows))
    for i, row in enumerate(rows):
        for j, entry in row.items():
            matrix[i, j] = to_flint(entry)
    return matrix


def _sparse(matrix: fmpq_mat) -> Sparse:
    return [{j: from_flint(x) for j, x in enumerate(row) if x != 0} for row in matrix.tolist()]
