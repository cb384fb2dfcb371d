"""Proofs that a symmetric matrix has few eigenvalues that are not positive, and bounds on norms.

Floats guess a Cholesky factor `L`. Integers then show that what is left, `A - L L^T`, has a dominant
positive diagonal. A bad guess can only make the proof fail.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from exactsym.core.progress import task
from exactsym.exact.ball_matrices import BallMatrix, Matrix, fixed_point
from exactsym.exact.cholesky import dense_factor
from exactsym.exact.products import Integers, integers, longest, product

BITS = 72
# Entries are cut to a machine word, and rows are multiplied so many at a time.
WORD_BITS, _BLOCK = 60, 256


def is_positive_definite(matrix: Matrix) -> bool:
    """True only if proven. It is, if the least eigenvalue is above about 1e-11 times the largest.

    >>> is_positive_definite([[Fraction(2), Fraction(1)], [Fraction(1), Fraction(1)]])
    True
    """
    size = len(matrix)
    return is_symmetric(matrix) and eigenvalues_exceed(integers(fixed_point(matrix, BITS)[0], size), size)


def is_symmetric(matrix: Matrix) -> bool:
    return all(tuple(row) == column for row, column in zip(matrix, zip(*matrix, strict=True), strict=True))


def eigenvalues_exceed(matrix: Integers, floor: int) -> bool:
    """Whether every eigenvalue of a symmetric matrix is proven to be above `floor`."""
    shifted = matrix.astype(object)
    shifted[np.diag_indices(len(matrix))] -= floor
    cut = longest(shifted) - WORD_BITS
    return not_positive(np.triu((shifted >> cut if cut > 0 else shifted << -cut).astype(np.int64))) == 0


def not_positive(upper: NDArray[np.int64]) -> int:
    """At most so many eigenvalues are 0 or less, of any symmetric `S` within 1 of this upper triangle.

    If `S + U U^T - L L^T` has a dominant positive diagonal, `S` is positive wherever `U^T x = 0`.
    """
    size, guess = len(upper), dense_factor(upper)
    if guess is None:
        return size
    rows, negative, drop = guess
    # For each row, the sizes of what is left beside the diagonal. Two roundings touch each entry.
    beside = np.full(size, 2 * size)
    with task("Proving the upper end of the rate", size) as advance:
        for top in range(0, size, _BLOCK):
            left = rows[top : top + _BLOCK, : negative + top + _BLOCK].copy()
            left[:, :negative] *= -1
            products = product(left, rows[top:, : left.shape[1]].T, drop)
            rest = np.triu(upper[top : top + _BLOCK, top:] - products)
            if longest(rest) + size.bit_length() > WORD_BITS:
                return size
            diagonal, sizes = rest.diagonal().astype(np.int64), np.abs(np.triu(rest, 1)).astype(np.int64)
            beside[top:] += sizes.sum(axis=0)
            # The checker may be handed a factor whose last bits differ, so half the room is left to it.
            if (diagonal <= 2 * (beside[top : top + _BLOCK] + sizes.sum(axis=1))).any():
                return size
            advance(len(left))
    return negative


def norm_below(matrix: BallMatrix, bound: Fraction) -> bool:
    """Whether the Euclidean operator norm is proven below `bound`, with room for the checker's errors."""
    # The exponent of a high power can be astronomical.
    if matrix.exponent + max(matrix.norm, matrix.error).bit_length() + 4 < -bound.denominator.bit_length():
        return bound > 0
    room = math.floor(bound / Fraction(2) ** matrix.exponent) - 4 * matrix.error
    if room <= 0 or matrix.norm < room:
        return room > 0
    drop = max(0, matrix.norm.bit_length() - WORD_BITS)
    exact, room = (matrix.entries >> drop).astype(np.int64), (room >> drop) - matrix.size
    return room > 0 and eigenvalues_exceed(-product(exact, exact.T), -room * room)
