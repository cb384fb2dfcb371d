"""The largest modulus of a polynomial's roots, with the hints that let the checker confirm it."""

import math
from fractions import Fraction
from itertools import combinations
from typing import Any

from flint import ctx, fmpq_mat

from exactsym.core.budgets import Budget
from exactsym.exact.ball_matrices import Matrix, magnitude
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import common_denominator, exact_text, to_flint


def flint_matrix(matrix: Matrix) -> Any:
    return fmpq_mat([list(map(to_flint, row)) for row in matrix])


def height(matrix: Matrix) -> int:
    """The bits in the longest entry, once all have one denominator."""
    entries = [entry for row in matrix for entry in row if entry]
    largest = max(map(magnitude, entries), default=0)
    return common_denominator(entries).bit_length() + max(largest, 0) + 1


def characteristic_polynomial(matrix: Matrix, budget: Budget) -> Any:
    """A FLINT polynomial with integer coefficients."""
    size, bits = len(matrix), height(matrix)
    budget.spend(size * (bits + size.bit_length()) // 50 * size**2 * (2 * size + bits // 30))
    return flint_matrix(matrix).charpoly().numer()


def largest_root(polynomial: Any, accuracy: int, budget: Budget) -> tuple[Enclosure, list[Any]]:
    """The enclosure, `2^-accuracy` wide relative to its value, and a hint for each irreducible factor."""
    lo = hi = Fraction(0)
    hints = []
    for factor, multiplicity in polynomial.factor()[1]:
        coefficients = [int(coefficient) for coefficient in factor.coeffs()]
        degree = len(coefficients) - 1
        hint = {"coefficients": list(map(exact_text, coefficients)), "multiplicity": multiplicity}
        if degree == 1:
            low = high = abs(Fraction(*coefficients))
        else:
            roots, shift = _rounded_roots(factor, accuracy, budget)
            largest = math.isqrt(max(x * x + y * y for x, y in roots))
            # Each point is within a unit of its root. The checker's test proves only this much.
            low, high = (Fraction(largest + side * 9 * degree**2, 2**shift) for side in (-1, 1))
            if abs(coefficients[0]) >= abs(coefficients[-1]):
                # The moduli multiply to 1 or more.
                low = max(low, Fraction(1))
            hint |= {"shift": shift, "roots": [list(map(exact_text, root)) for root in roots]}
        lo, hi = max(lo, low), max(hi, high)
        hints.append(hint)
    return Enclosure(lo, hi), hints


def _rounded_roots(factor: Any, accuracy: int, budget: Budget) -> tuple[list[tuple[int, int]], int]:
    """Every root, in units of `2^-shift`: a unit far below the gaps between them."""
    degree = factor.degree()
    spare = (32 * degree**2).bit_length()
    precision = accuracy + spare + 20
    while True:
        budget.spend(degree**3 * 4 * (precision + factor.height_bits()))
        with ctx.workprec(precision):
            roots = [root for root, _ in factor.complex_roots()]
            gap = min((first - second).abs_lower() for first, second in combinations(roots, 2))
            largest = max(root.abs_lower() for root in roots)
        if gap > 0:
            gap_bits, size_bits = (magnitude(Enclosure.of_ball(size).lo) for size in (gap, largest))
            shift = max(0, spare + 1 + max(accuracy - size_bits, -gap_bits))
            parts = [[Enclosure.of_ball(part) for part in (root.real, root.imag)] for root in roots]
            if all((hi - lo) * 2**shift < Fraction(1, 8) for part in parts for lo, hi in part):
                return [(round(x.lo * 2**shift), round(y.lo * 2**shift)) for x, y in parts], shift
        precision *= 2
