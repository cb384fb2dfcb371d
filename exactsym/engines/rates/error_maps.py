"""Products of updates less the average, in fixed point or in floats, so that long weights cost no more."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from exactsym.core.budgets import Budget
from exactsym.core.progress import task
from exactsym.engines.rates.updates import Dynamics, Update, dense, terms_in
from exactsym.exact.ball_matrices import BallMatrix, Squares, product_cost
from exactsym.exact.products import Integers, longest, product

# Rows with more entries than this, on average, are better multiplied as a dense matrix.
_DENSE_ROW = 24


class ErrorMaps:
    """`W - F` and its squares, which the rate and the rounds share."""

    def __init__(self, dynamics: Dynamics) -> None:
        self._dynamics = dynamics
        self.known: dict[int, Squares] = {}

    def squares(self, bits: int, budget: Budget) -> Squares:
        if bits not in self.known:
            # One precision at a time, as the squares of a large matrix take much memory.
            self.known = {bits: Squares(self.of(self._dynamics.period, bits, budget))}
        return self.known[bits]

    def cost(self, updates: Sequence[Update], bits: int) -> int:
        size, words = self._dynamics.size, 1 + (bits // 250) ** 2
        dense_row = product_cost(size, bits + 64) // size
        each = (
            len(u) * dense_row if _is_dense(u) else terms_in([u]) * (3000 + 130 * size * words)
            for u in updates
        )
        return 300 * size**2 + sum(each)

    def of(self, updates: Sequence[Update], bits: int, budget: Budget, averaged: bool = True) -> BallMatrix:
        """The product of the updates, less `F` if `averaged`, just as the checker forms it."""
        size, orbits = self._dynamics.size, self._dynamics.orbits if averaged else []
        places = bits + 32 + size.bit_length() + len(updates).bit_length()
        for _ in range(2):
            budget.spend(self.cost(updates, places - 64))
            rows, sizes, errors = np.zeros((size, size), dtype=object), [1 << places] * size, [0] * size
            rows[np.diag_indices(size)] = 1 << places
            with task("Multiplying the steps", len(updates)) as advance:
                for update in updates:
                    _advance(update, rows, sizes, errors, places)
                    advance(1)
            for orbit in orbits:
                rows[np.ix_(orbit, orbit)] -= (1 << places) // len(orbit)
            drop, noise = longest(rows) - 1 - bits, (size * (max(errors) + 1)).bit_length()
            if drop >= noise:
                # Each entry is off by less than 1 + 1/n.
                return BallMatrix(rows >> drop, drop - places, size + 1, bits)
            places += noise
        return BallMatrix.of(dense(self._dynamics.matrix(updates), orbits), bits)

    def in_floats(self) -> NDArray[np.float64]:
        matrix = np.eye(self._dynamics.size)
        for update in self._dynamics.period:
            advance_floats(update, matrix)
        for orbit in self._dynamics.orbits:
            matrix[np.ix_(orbit, orbit)] -= 1 / len(orbit)
        return matrix


def _is_dense(update: Update) -> bool:
    return terms_in([update]) > _DENSE_ROW * len(update) > _DENSE_ROW**2


def _advance(update: Update, rows: Integers, sizes: list[int], errors: list[int], places: int) -> None:
    """No entry of row x is above `sizes[x]`, or off by more than `errors[x]`, in units of `2^-places`."""
    weights = [{y: (int(w.p) << places) // int(w.q) for y, w in row} for row in update.values()]
    if _is_dense(update):
        used = list(set().union(*weights))
        left = np.array([[row.get(y, 0) for y in used] for row in weights], dtype=object)
        changed = list(product(left, rows[used], places))
    else:
        scaled = ([rows[y] * w for y, w in row.items()] or [rows[0] * 0] for row in weights)
        changed = [sum(terms[1:], terms[0]) >> places for terms in scaled]
    reach = [sum(abs(w) * sizes[y] for y, w in row.items()) for row in weights]
    spread = [sum((abs(w) + 1) * errors[y] + sizes[y] for y, w in row.items()) for row in weights]
    for x, row, size, error in zip(update, changed, reach, spread, strict=True):
        rows[x], sizes[x], errors[x] = row, (size >> places) + 1, (error >> places) + 2


def advance_floats(update: Update, matrix: NDArray[np.float64]) -> None:
    changed = [np.dot([_float(w) for _, w in row], matrix[[y for y, _ in row]]) for row in update.values()]
    for node, row in zip(update, changed, strict=True):
        matrix[node] = row


def _float(weight: fmpq) -> float:
    # python-flint's rationals have no float() before 0.9, and a guess may not overflow.
    top, bottom = int(weight.p), int(weight.q)
    return top / bottom if top.bit_length() < bottom.bit_length() + 300 else 2.0**300
