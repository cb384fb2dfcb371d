"""Square matrices known to a proven error in the Euclidean operator norm.

Arb tracks a radius for each entry. One radius for the whole matrix is what the checker tracks, by the same
rule, so a precision that is enough here is enough there.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from exactsym.core.budgets import Budget
from exactsym.exact.products import WORD_BITS, Integers, compact, integers, longest, product

Matrix = Sequence[Sequence[Fraction]]
# A matrix, and the power of 2 that it is to be multiplied by.
Scaled = tuple[NDArray[np.float64], int]


def magnitude(value: Fraction) -> int:
    """The binary logarithm of a non-zero value's size, to within 1."""
    return value.numerator.bit_length() - value.denominator.bit_length()


def fixed_point(matrix: Matrix, bits: int) -> tuple[list[list[int]], int]:
    """Integers of about `bits` bits and an exponent: `matrix / 2^exponent`, rounded down."""
    # Large matrices repeat a few objects, and reading a Fraction is slow.
    distinct = {id(entry): entry for row in matrix for entry in row}
    exponent = max((magnitude(entry) for entry in distinct.values() if entry), default=0) - bits
    up, down = max(-exponent, 0), max(exponent, 0)
    rounded = {key: (x.numerator << up) // (x.denominator << down) for key, x in distinct.items()}
    return [[rounded[id(entry)] for entry in row] for row in matrix], exponent


def product_cost(size: int, bits: int) -> int:
    """The work of one product of ball matrices, in units of about a nanosecond."""
    limbs, words = -(-bits // 21), 1 + bits // 64
    by_limbs = size * limbs**2 // 14 + (150 if bits <= WORD_BITS else 200 * limbs)
    return size**2 * min(by_limbs, size * words * (2 + words // 8) + 700 + 30 * words)


class BallMatrix:
    """The true matrix is within `error * 2^exponent` of `entries * 2^exponent`."""

    def __init__(self, rows: list[list[int]] | Integers, exponent: int, error: int, bits: int) -> None:
        self.entries = integers(rows, len(rows)) if isinstance(rows, list) else compact(rows)
        self.exponent, self.error, self.bits, self.size = exponent, error, bits, len(rows)

    @classmethod
    def of(cls, matrix: Matrix, bits: int) -> "BallMatrix":
        return cls(*fixed_point(matrix, bits), len(matrix), bits)

    @property
    def rows(self) -> list[list[int]]:
        rows: list[list[int]] = self.entries.tolist()
        return rows

    @cached_property
    def norm(self) -> int:
        """At least the norm of `entries`, by Frobenius's bound or by Schur's, from sums along the lines."""
        # Sizes are rounded up to so few bits that no sum leaves a machine word.
        cut = max(0, longest(self.entries) - 30 + self.size.bit_length())
        sizes = -(-np.abs(self.entries) >> cut).astype(np.int64)
        schur = int(sizes.sum(axis=0).max()) * int(sizes.sum(axis=1).max())
        return math.isqrt(min(int((sizes * sizes).sum()), schur)) + 1 << cut

    def __matmul__(self, other: "BallMatrix") -> "BallMatrix":
        error = (self.norm + self.error) * other.error + self.error * other.norm
        # Bits far below the error say nothing, and slow the next product.
        drop = max(0, (error // self.size).bit_length() - 5)
        entries, exponent = product(self.entries, other.entries, drop), self.exponent + other.exponent + drop
        return BallMatrix(entries, exponent, (error >> drop) + 1 + self.size, self.bits)

    def power(self, count: int) -> "BallMatrix":
        """The `count`-th power, for a count of 1 or more."""
        result = self
        for digit in bin(count)[3:]:
            result = result @ result
            if digit == "1":
                result = result @ self
        return result

    def floats(self) -> Scaled:
        cut = max(0, longest(self.entries) - 100)
        return (self.entries >> cut).astype(np.float64), self.exponent + cut

    @property
    def trace(self) -> int:
        return sum(self.entries.diagonal().tolist())

    @property
    def accurate_bits(self) -> int:
        return self.norm.bit_length() - self.error.bit_length()

    @property
    def cost(self) -> int:
        """Of a product with another like it. Entries shorten as the error grows."""
        return product_cost(self.size, longest(self.entries))


class Squares:
    """`A, A^2, A^4, ...`, each found once."""

    def __init__(self, base: BallMatrix) -> None:
        self._known = [base]

    def square(self, index: int, budget: Budget) -> BallMatrix:
        """`A^(2^index)`."""
        while len(self._known) <= index:
            budget.spend(self._known[-1].cost)
            self._known.append(self._known[-1] @ self._known[-1])
        return self._known[index]

    def power(self, count: int, budget: Budget) -> BallMatrix:
        """For a count of 1 or more, in the checker's order."""
        squares = [self.square(index, budget) for index in range(count.bit_length()) if count >> index & 1]
        budget.spend(sum(square.cost for square in squares[1:]))
        return reduce(lambda power, square: square @ power, squares)
