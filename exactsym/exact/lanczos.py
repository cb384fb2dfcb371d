"""Guesses at the slowest mode of a sparse symmetric matrix, by Lanczos's method in floats.

ARPACK returns nothing unless it converges, and here even a rough vector proves a lower end.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh_tridiagonal
from scipy.sparse import csr_matrix, identity
from scipy.sparse.linalg import splu

from exactsym.exact.spectra import start_vector

Vector = NDArray[np.float64]
Operator = Callable[[Vector], Vector]

# Enough for an expander. A smaller gap is found sooner from the inverse, if that is sparse.
_QUICK_STEPS = 400
_RESIDUAL = 1e-10


class Mode(NamedTuple):
    vector: Vector
    converged: bool


def slowest_mode(matrix: csr_matrix, orbits: list[list[int]], steps: int, may_invert: bool) -> Mode:
    """An eigenvector of the largest modulus, among those with no mean on any orbit."""
    size = matrix.shape[0]
    orbit_of = np.empty(size, dtype=np.intp)
    for number, orbit in enumerate(orbits):
        orbit_of[orbit] = number
    counts = np.bincount(orbit_of)

    def centred(vector: Vector) -> Vector:
        means = vector.mean() if len(orbits) == 1 else (np.bincount(orbit_of, vector) / counts)[orbit_of]
        return np.asarray(vector - means)

    def stretch(mode: Mode) -> float:
        return float(np.linalg.norm(matrix @ mode.vector) / np.linalg.norm(mode.vector))

    def nearest(end: int) -> Mode:
        shifted = ((1 + 2.0**-30) * identity(size) - end * matrix).tocsc()
        solve = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
        return _outermost(lambda x: centred(solve(centred(x))), start, _QUICK_STEPS)

    start = centred(start_vector(size))
    mode = _outermost(lambda x: centred(matrix @ x), start, _QUICK_STEPS if may_invert else steps)
    if mode.converged or not may_invert:
        return mode
    # Gershgorin's discs usually keep the negative end of the spectrum out of the running.
    lowest = (2 * matrix.diagonal().clip(0) - abs(matrix) @ np.ones(size)).min()
    try:
        return max([mode, *map(nearest, (1, -1) if -lowest > stretch(mode) else (1,))], key=stretch)
    except RuntimeError:  # The shifted matrix is singular.
        return mode


def _outermost(apply: Operator, start: Vector, steps: int) -> Mode:
    """Two passes, so that no basis is kept: one for the tridiagonal matrix, and one for the vector."""
    diagonal, beside = [], []
    for count, (_, alpha, beta) in enumerate(_recurrence(apply, start), 1):
        diagonal.append(alpha)
        beside.append(beta)
        if count % (10 + count // 500 * 50) and count < steps and beta > _RESIDUAL * abs(alpha):
            continue
        ends = [
            eigh_tridiagonal(diagonal, beside[:-1], select="i", select_range=(k, k)) for k in (0, count - 1)
        ]
        # For each end: the modulus, how far that may be from an eigenvalue, and the combination.
        other, (modulus, residual, weights) = sorted(
            ((abs(value[0]), abs(beta * vector[-1, 0]), vector[:, 0]) for value, vector in ends),
            key=lambda end: end[0],
        )
        converged = residual <= _RESIDUAL * modulus and other[0] + other[1] <= modulus * (1 + 2 * _RESIDUAL)
        if converged or count >= steps or beta <= _RESIDUAL * abs(alpha):
            break
    vector = np.zeros_like(start)
    for weight, (basis, _, _) in zip(weights, islice(_recurrence(apply, start), count), strict=True):
        vector += weight * basis
    return Mode(vector if weights[0] > 0 else -vector, bool(converged))


def _recurrence(apply: Operator, start: Vector) -> Iterator[tuple[Vector, float, float]]:
    before, vector, beta = np.zeros_like(start), start / np.linalg.norm(start), 0.0
    while True:
        after = apply(vector) - beta * before
        alpha = float(after @ vector)
        after -= alpha * vector
        beta = float(np.linalg.norm(after))
        yield vector, alpha, beta
        before, vector = vector, after / beta
