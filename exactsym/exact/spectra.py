"""Proven spectral radii of rational matrices. docs/proofs/rates.md has the proofs.

`checker.spectra.check_radius` confirms each proof that is made here.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np
from flint import nmod_mat
from numpy.typing import NDArray

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.exact.ball_matrices import BallMatrix, Matrix, Squares, fixed_point, magnitude, product_cost
from exactsym.exact.definite import BITS, eigenvalues_exceed, is_positive_definite, is_symmetric, norm_below
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.powers import forecast, radius_by_powers
from exactsym.exact.products import integers
from exactsym.exact.rationals import exact_text
from exactsym.exact.roots import characteristic_polynomial, height, largest_root

__all__ = ["is_positive_definite", "spectral_norm", "spectral_radius"]

Proven = tuple[Enclosure, JsonObject]
# From a number of bits.
SquaresIn = Callable[[int, Budget], Squares]

# Enclosures are `2^-ACCURACY` wide, relative to the radius.
ACCURACY = 32
# How far each end of an enclosure lies from a guess by floats, relative to it.
MARGIN = 2.0**-36
PRIME = 2**61 - 1
_FEW_ROWS = 12


class LooseRadius(LimitError):
    """A narrow enclosure is out of reach. `found` is a wide one, with its proof."""

    def __init__(self, reason: str, found: Proven) -> None:
        super().__init__(reason)
        self.found = found


def spectral_radius(
    matrix: Matrix,
    *,
    accuracy: int = ACCURACY,
    allowance: budgets.Allowance = budgets.SPECTRUM,
    squares: SquaresIn | None = None,
) -> Proven:
    """An enclosure of the largest modulus of an eigenvalue, and its proof as JSON data.

    Its width is at most `2^-accuracy` times the radius, and times 2: by default, below 1e-9.
    A small matrix with a rational radius usually gets equal ends. Raises `LimitError` if too costly.
    `squares` gives those of the matrix, if the caller wants to use them again.

    >>> spectral_radius([[Fraction(1, 2), Fraction(7)], [Fraction(0), Fraction(-3, 5)]])[0]
    Enclosure(lo=Fraction(3, 5), hi=Fraction(3, 5))
    """
    budget = allowance.start(f"the spectral radius of a matrix of {len(matrix):,} rows")
    squares = squares or (lambda bits, _: Squares(BallMatrix.of(matrix, bits)))
    found = _radius(matrix, squares, accuracy, budget)
    if (found[0].hi - found[0].lo) * 2**accuracy > 2:
        with suppress(LimitError):
            return _radius(matrix, squares, accuracy + magnitude(found[0].hi) + 1, budget)
    return found


def spectral_norm(matrix: Matrix) -> Fraction:
    """A proven bound on a square matrix's Euclidean operator norm, above it by a part in 1e10 at most.

    >>> float(round(spectral_norm([[Fraction(0), Fraction(3)], [Fraction(0), Fraction(0)]]), 9))
    3.0
    """
    budgets.SPECTRUM.start(f"the norm of a matrix of {len(matrix):,} rows").spend(dense_cost(len(matrix)))
    if not any(map(any, matrix)):
        return Fraction(0)
    return ball_norm(BallMatrix.of(matrix, BITS))


def ball_norm(ball: BallMatrix) -> Fraction:
    floats, exponent = ball.floats()
    bound = around(float_norm(floats), exponent).hi
    if not norm_below(ball, bound):
        raise LimitError("the norm is past the accuracy of its proof")
    return bound


def float_norm(matrix: NDArray[np.float64]) -> float:
    """In a third of the time of the singular values."""
    return math.sqrt(np.linalg.eigvalsh(matrix.T @ matrix)[-1])


def proven(radius: Enclosure, method: str, **hints: Any) -> Proven:
    return radius, {"method": method, "radius": list(map(exact_text, radius)), **hints}


def around(guess: float, exponent: int = 0) -> Enclosure:
    """Short numbers on both sides of `guess * 2^exponent`, which the floats' last bits rarely change."""
    mantissa, power = math.frexp(guess)
    units = round(mantissa / MARGIN * 2)
    unit = Fraction(MARGIN / 2) * Fraction(2) ** (power + exponent)
    return Enclosure((units - 3) * unit, (units + 3) * unit)


def whole_vector(vector: Any) -> list[int]:
    """A float vector's direction. An error in an eigenvector costs only its square."""
    return [int(entry) for entry in np.rint(vector / np.abs(vector).max() * 2**30)]


def start_vector(size: int) -> Any:
    return np.random.RandomState(0).uniform(-1, 1, size)


def dense_cost(size: int) -> int:
    return size**2 * (2 * size + 2500)


def _radius(matrix: Matrix, squares: SquaresIn, accuracy: int, budget: Budget) -> Proven:
    size = len(matrix)
    if size <= _FEW_ROWS and height(matrix) < 2000:
        return _by_roots(matrix, accuracy + 12, budget)
    if not any(map(any, matrix)):
        return proven(Enclosure(Fraction(0), Fraction(0)), "norm")
    if accuracy <= ACCURACY and is_symmetric(matrix) and (found := _symmetric(matrix, budget)):
        return found
    budget.spend(product_cost(size, 64))
    if not _may_be_nilpotent(matrix) and (found := _by_powers(matrix, squares, accuracy, budget)):
        return found
    # Powers of a defective matrix lose precision too fast. Its polynomial has repeated factors instead.
    return _by_roots(matrix, accuracy, budget)


def _by_roots(matrix: Matrix, accuracy: int, budget: Budget) -> Proven:
    radius, factors = largest_root(characteristic_polynomial(matrix, budget), accuracy, budget)
    return proven(radius, "roots", factors=factors)


def _symmetric(matrix: Matrix, budget: Budget) -> Proven | None:
    """A vector that is stretched by `lo` gives the lower end; `hi I - A` and `hi I + A` give the upper."""
    size = len(matrix)
    budget.spend(dense_cost(size))
    rows, exponent = fixed_point(matrix, BITS)
    guess, vector = top_eigenvector(np.array(rows, dtype=float))
    lo, hi = around(guess)
    if not stretches(rows, vector, math.ceil(lo) + size):
        return None
    if not all(eigenvalues_exceed(sign * integers(rows, size), size - math.floor(hi)) for sign in (1, -1)):
        return None
    return proven(around(guess, exponent), "normal", vector=vector)


def top_eigenvector(symmetric: Any) -> tuple[float, list[int]]:
    """A guess. The vector is the same whichever basis LAPACK picks for a repeated eigenvalue."""
    values, vectors = np.linalg.eigh(symmetric)
    largest = float(np.abs(values).max())
    top = vectors[:, np.abs(values) >= largest * (1 - MARGIN / 8)]
    return largest, whole_vector(top @ (top.T @ start_vector(len(values))))


def stretches(rows: Sequence[Sequence[int]], vector: list[int], factor: int) -> bool:
    image = [sum(map(mul, row, vector)) for row in rows]
    return bool(sum(map(mul, image, image)) >= factor**2 * sum(map(mul, vector, vector)) > 0)


def _may_be_nilpotent(matrix: Matrix) -> bool:
    denominators = {entry.denominator for row in matrix for entry in row}
    if any(denominator % PRIME == 0 for denominator in denominators):
        return False
    inverses = {denominator: pow(denominator, -1, PRIME) for denominator in denominators}
    residues = nmod_mat(
        [[x.numerator * inverses[x.denominator] % PRIME for x in row] for row in matrix], PRIME
    )
    vector = nmod_mat([[pow(3, index**2, PRIME)] for index in range(len(matrix))], PRIME)
    for _ in matrix:
        vector = residues * vector
    return not any(map(int, vector.entries()))


def _by_powers(matrix: Matrix, squares: SquaresIn, accuracy: int, budget: Budget) -> Proven | None:
    """For a huge `k`, the k-th roots of the two ends meet."""

    def is_narrow(radius: Enclosure) -> bool:
        return bool((radius.hi - radius.lo) * 2**accuracy <= radius.lo)

    expected = forecast(np.array(fixed_point(matrix, 52)[0], dtype=float), accuracy + 5)
    guess = min(expected.bits + 8, 20 * accuracy)
    for bits in (guess, *(more for more in (8 * accuracy, 20 * accuracy) if more > guess)):
        if (cost := expected._replace(bits=bits).cost(len(matrix))) > budget.left:
            budget.spend(cost)
        if found := radius_by_powers(squares(bits, budget), expected.squarings, is_narrow, budget):
            return proven(
                found.radius, "powers", bits=bits, squarings=found.squarings, multiple=found.multiple
            )
    return None
