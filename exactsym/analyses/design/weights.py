"""From a solver's floats to short decimals whose rows sum to exactly 1."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from exactsym.analyses.design.solver import Floats
from exactsym.schedules.network import Edge

Matrix = list[list[Fraction]]
MOST_PLACES = 10
# Fewer places may cost this much of the rate.
SHORTER_WITHIN = 1e-7


def exact_weights(size: int, edges: Sequence[Edge], guess: Floats, nonnegative: bool) -> Matrix:
    """The fewest decimal places that are about as fast as the most."""
    longest = _rounded(size, edges, guess, MOST_PLACES, nonnegative)
    rate = _rate(longest)
    # Where the gap is tiny, a fixed loss of rate would cost many rounds.
    enough = rate + min(SHORTER_WITHIN, (1 - rate) / 1000)
    shorter = (_rounded(size, edges, guess, places, nonnegative) for places in range(1, MOST_PLACES))
    return next((matrix for matrix in shorter if _rate(matrix) <= enough), longest)


def _rounded(size: int, edges: Sequence[Edge], guess: Floats, places: int, nonnegative: bool) -> Matrix:
    scale = 10**places
    counts = [round(max(x, 0) * scale if nonnegative else x * scale) for x in guess.tolist()]
    loads = [0] * size
    for (first, second), count in zip(edges, counts, strict=True):
        loads[first] += count
        loads[second] += count
    matrix = [[Fraction(int(row == column)) for column in range(size)] for row in range(size)]
    for (first, second), count in zip(edges, counts, strict=True):
        load = max(loads[first], loads[second], scale) if nonnegative else scale
        # A node that would give away more than it has gives a little less on each link.
        weight = Fraction(math.floor(Fraction(count * scale, load)), scale)
        matrix[first][second] = matrix[second][first] = weight
        matrix[first][first] -= weight
        matrix[second][second] -= weight
    return matrix


def _rate(matrix: Matrix) -> float:
    return float(np.abs(np.linalg.eigvalsh(np.array(matrix, dtype=float) - 1 / len(matrix))).max())
