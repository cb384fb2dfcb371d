"""Proven spectral radii of rational matrices. docs/rates.md has the proofs.

`checker.spectra.check_radius` confirms each proof that is made here.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np
from flint import arb, ctx, nmod_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.exact.ball_matrices import BallMatrix, Matrix, fixed_point, magnitude, product_cost
from exactsym.exact.definite import BITS, eigenvalues_exceed, is_positive_definite, is_symmetric, norm_below
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text
from exactsym.exact.roots import characteristic_polynomial, height, largest_root

__all__ = ["is_positive_definite", "spectral_norm", "spectral_radius"]

Proven = tuple[Enclosure, JsonObject]

# Enclosures are `2^-ACCURACY` wide, relative to the radius.
ACCURACY = 32
# How far each end of an enclosure lies from a guess by floats, relative to it.
MARGIN = 2.0**-36
PRIME = 2**61 - 1
_FEW_ROWS = 12


def spectral_radius(
    matrix: Matrix, *, accuracy: int = ACCURACY, allowance: budgets.Allowance = budgets.SPECTRUM
) -> Proven:
    """An enclosure of the largest modulus of an eigenvalue, and its proof as JSON data.

    Its width is at most `2^-accuracy` times the radius, and times 2: by default, below 1e-9.
    A small matrix with a rational radius usually gets equal ends. Raises `LimitError` if too costly.

    >>> spectral_radius([[Fraction(1, 2), Fraction(7)], [Fraction(0), Fraction(-3, 5)]])[0]
    Enclosure(lo=Fraction(3, 5), hi=Fraction(3, 5))
    """
    budget = allowance.start(f"the spectral radius of a matrix of {len(matrix):,} rows")
    found = _radius(matrix, accuracy, budget)
    if (found[0].hi - found[0].lo) * 2**accuracy > 2:
        with suppress(LimitError):
            return _radius(matrix, accuracy + magnitude(found[0].hi) + 1, budget)
    return found


def spectral_norm(matrix: Matrix) -> Fraction:
    """A proven bound on a square matrix's Euclidean operator norm, above it by a part in 1e10 at most.

    >>> float(round(spectral_norm([[Fraction(0), Fraction(3)], [Fraction(0), Fraction(0)]]), 9))
    3.0
    """
    budgets.SPECTRUM.start(f"the norm of a matrix of {len(matrix):,} rows").spend(dense_cost(len(matrix)))
    if not any(map(any, matrix)):
        return Fraction(0)
    ball = BallMatrix.of(matrix, BITS)
    bound = around(float(np.linalg.norm(np.array(ball.rows, dtype=float), 2)), ball.exponent).hi
    if not norm_below(ball, bound):
        raise LimitError("the norm is past the accuracy of its proof")
    return bound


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


def _radius(matrix: Matrix, accuracy: int, budget: Budget) -> Proven:
    size = len(matrix)
    if size <= _FEW_ROWS and height(matrix) < 2000:
        return _by_roots(matrix, accuracy + 12, budget)
    if not any(map(any, matrix)):
        return proven(Enclosure(Fraction(0), Fraction(0)), "norm")
    if accuracy <= ACCURACY and is_symmetric(matrix) and (found := _symmetric(matrix, budget)):
        return found
    budget.spend(product_cost(size, 64))
    if not _may_be_nilpotent(matrix):
        guess = min(_bits_for_squaring(matrix, accuracy + 6), 20 * accuracy)
        for bits in (guess, *(more for more in (8 * accuracy, 20 * accuracy) if more > guess)):
            if found := _by_powers(matrix, accuracy, bits, budget):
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
    if not all(eigenvalues_exceed(rows, size - math.floor(hi), sign) for sign in (1, -1)):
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


def _bits_for_squaring(matrix: Matrix, squarings: int) -> int:
    """A guess. Squaring multiplies the relative error by `2 |A|^2 / |A^2|`, in the Frobenius norm."""
    power = np.array(fixed_point(matrix, 52)[0], dtype=float)
    power /= np.linalg.norm(power)
    bits = 20.0 + len(matrix).bit_length()
    for _ in range(squarings):
        power = power @ power
        shrinkage = max(float(np.linalg.norm(power)), 2.0**-52)
        power /= shrinkage
        bits += 1 - math.log2(shrinkage)
    return 8 * math.ceil(bits / 8 - 0.1)


def _by_powers(matrix: Matrix, accuracy: int, bits: int, budget: Budget) -> Proven | None:
    """`|trace(A^k)| / n <= radius^k <= |A^k|`, and for a huge `k` the k-th roots of the two ends meet."""
    size, squarings = len(matrix), accuracy + 4
    cost = product_cost(size, bits)
    if cost * squarings > budget.left:
        budget.spend(cost * squarings)
    base = BallMatrix.of(matrix, bits)
    for done in range(1, squarings + 20):
        budget.spend(cost)
        base = base @ base
        if base.accurate_bits < 16:
            return None
        if done < squarings:
            continue
        # The eigenvalues on the outer circle can cancel in one trace, but not in `size` of them in a row.
        power, multiple = base, 1
        while abs(power.trace) < 64 * size * power.error:
            if multiple == size or power.accurate_bits < 16:
                return None
            budget.spend(cost)
            power, multiple = power @ base, multiple + 1
        # The factors of 2 cover the error, here and in the checker.
        with ctx.workprec(2 * done + 100):
            lo, hi = (
                Enclosure.of_ball(((end.log() + power.exponent * arb(2).log()) / (multiple << done)).exp())
                for end in (arb(abs(power.trace)) / (2 * size), arb(2 * power.norm))
            )
        unit = Fraction(2) ** (magnitude(hi.hi) - accuracy - 12)
        radius = Enclosure(math.floor(lo.lo / unit) * unit, math.ceil(hi.hi / unit) * unit)
        if (radius.hi - radius.lo) * 2**accuracy <= radius.lo:
            return proven(radius, "powers", bits=bits + 8, squarings=done, multiple=multiple)
    return None
