"""Guesses at Cholesky factors, by floats. The prover and the checker each test one in integers."""

from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

# Of a symmetric matrix: for each row, its entries from the diagonal on.
Triangle = list[dict[int, int]]

# The bits of a factor's entries, and what it leaves on the diagonal, relative to the largest entry.
# A coarse factor is checked in under half the time, so a large matrix is tried with one first.
_FINE, _COARSE = (52, 2.0**-39), (39, 2.0**-24)
FINE_ROWS = 1000


def guess_factor(matrix: Triangle) -> tuple[list[Sequence[int]], int, int] | None:
    """As `dense_factor`, with each row cut short at the diagonal."""
    if (guess := dense_factor(in_full(matrix))) is None:
        return None
    rows, negative, drop = guess
    return [array("q", row[: negative + i + 1].tobytes()) for i, row in enumerate(rows)], negative, drop


def in_full(matrix: Triangle) -> NDArray[np.int64]:
    upper = np.zeros((len(matrix),) * 2, dtype=np.int64)
    for line, row in zip(upper, matrix, strict=True):
        line[list(row)] = list(row.values())
    return upper


def dense_factor(upper: NDArray[np.int64]) -> tuple[NDArray[np.int64], int, int] | None:
    """`(rows, negative, drop)`, where `U` is the first `negative` columns of the rows and `L` the others.

    `(L L^T - U U^T) / 2^drop` is just below the symmetric matrix with this upper triangle, by a multiple of
    the identity. None unless each connected part of it has one negative eigenvalue at most.
    """
    size, largest = len(upper), max(int(upper.max()), -int(upper.min()))
    lifts = _reflections(upper)
    for bits, spare in (_COARSE, _FINE) if size > FINE_ROWS else (_FINE,):
        matrix = lifts @ lifts.T
        matrix += upper
        matrix[np.diag_indices(size)] -= spare * largest
        try:
            # It reads only the lower triangle.
            matrix = np.asarray(np.linalg.cholesky(matrix.T))
        except np.linalg.LinAlgError:
            continue
        matrix = np.hstack((lifts, matrix))
        shift = max(0, bits - int(np.frexp(max(matrix.max(), -matrix.min()))[1]))
        matrix *= 2.0**shift
        return np.rint(matrix, out=matrix).astype(np.int64), lifts.shape[1], 2 * shift
    return None


def _reflections(upper: NDArray[np.int64]) -> NDArray[np.float64]:
    """A column `u` for each connected part `z` with `z^T S z < 0`. Adding `u u^T` changes that sign alone."""
    linked, part = upper != 0, np.full(len(upper), -1)
    linked |= linked.T
    while part.min() < 0:
        fresh = np.array([first := part.argmin()])
        while len(fresh):
            part[fresh] = first
            fresh = np.flatnonzero(linked[fresh].any(axis=0) & (part < 0))
    sums = upper.sum(axis=0, dtype=float) + upper.sum(axis=1, dtype=float) - upper.diagonal()
    totals = np.bincount(part, sums)
    negative = np.flatnonzero(totals < 0)
    return np.asarray((part[:, None] == negative) * sums[:, None] * np.sqrt(-2 / totals[negative]))
