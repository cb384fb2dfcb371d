"""Which side of 1 a spectral radius is on. Graphs do not tell once a matrix has negative entries."""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq_mat

from exactsym.core import budgets
from exactsym.core.limits import within
from exactsym.engines.rates.period_radius import general_nodes
from exactsym.engines.rates.updates import Dynamics, dense
from exactsym.exact.ball_matrices import Matrix
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import common_denominator, from_flint
from exactsym.exact.roots import characteristic_polynomial, flint_matrix, height, largest_root
from exactsym.exact.sparse_spectra import float_matrix, is_symmetric_sparse, stretch
from exactsym.exact.spectra import (
    ACCURACY,
    Proven,
    proven,
    spectral_radius,
    start_vector,
    top_eigenvector,
    whole_vector,
)

_DENSE_NODES = 1000
_POWER_STEPS = 500


def is_settled(radius: Enclosure) -> bool:
    return radius.hi < 1 or radius.lo >= 1


def settled_radius(matrix: Matrix) -> Proven:
    """An enclosure that lies below 1, or from 1 up. Raises `LimitError` if too costly.

    An irreducible factor with a root on the unit circle is its own reverse, so its roots multiply to 1
    in size and `largest_root` gives 1 or more. Otherwise the radius is not 1, and enough bits tell.
    """
    budget = budgets.SPECTRUM.start("telling whether the spectral radius is below 1")
    polynomial, accuracy = characteristic_polynomial(matrix, budget), 2 * ACCURACY
    while True:
        radius, factors = largest_root(polynomial, accuracy, budget)
        if is_settled(radius):
            return proven(radius, "roots", factors=factors)
        accuracy *= 2


def undamped_state(dynamics: Dynamics) -> list[int] | None:
    """For a symmetric period map: a state whose error one period does not shrink, so that none does."""
    rows = dynamics.period_map
    if not is_symmetric_sparse(rows) or any(abs(x) > 10**100 for row in rows for _, x in row):
        return None
    if dynamics.size <= _DENSE_NODES:
        guess = np.array(dense(rows), dtype=float) - 1 / dynamics.size
        largest, vector = top_eigenvector(guess)
        if largest < 0.999:
            return None
    else:
        matrix, state = float_matrix(rows), start_vector(dynamics.size)
        for _ in range(_POWER_STEPS):
            state = matrix @ (state - state.mean())
            state /= np.abs(state).max() or 1
        vector = whole_vector(state) if state.any() else [0] * dynamics.size
    # On the very edge only an exact eigenvector will do, and it is usually a simple one.
    simple = [Fraction(entry, 2**30).limit_denominator(10_000) for entry in vector]
    scale = common_denominator(simple)
    candidates = ([[int(entry * scale) for entry in simple]] if scale < 2**30 else []) + [vector]
    return next((state for state in candidates if stretch(rows, dynamics.orbits, state) >= 1), None)


def radius_within_classes(dynamics: Dynamics, classes: list[list[int]]) -> Proven:
    """The period's radius on the differences inside each class. Raises `LimitError` if too costly."""
    within(dynamics.size, general_nodes(), "nodes in a test of agreement within classes")
    differences = dense(dynamics.period_map)
    for nodes in classes:
        columns = zip(*(differences[x] for x in nodes), strict=True)
        mean = [sum(column, Fraction(0)) / len(nodes) for column in columns]
        for node in nodes:
            differences[node] = [entry - share for entry, share in zip(differences[node], mean, strict=True)]
    return _radius_off_one(differences)


def _radius_off_one(matrix: Matrix) -> Proven:
    found = spectral_radius(matrix)
    return found if is_settled(found[0]) else settled_radius(matrix)


def radius_after_prefix(dynamics: Dynamics) -> Proven:
    """The period's radius on the least invariant space that holds each error left by the prefix."""
    size = dynamics.size
    budget = budgets.SPECTRUM.start("following the prefix's errors")
    budget.spend(3000 * size**3)
    period, errors = dense(dynamics.period_map), dense(dynamics.matrix(dynamics.prefix), dynamics.orbits)
    budget.spend(size**4 * (height(period) + height(errors)))
    turn = flint_matrix(period).transpose()
    basis: list[list[Any]] = []
    spanning = flint_matrix(errors).transpose().tolist()
    while True:
        reduced, rank = fmpq_mat(spanning).rref()
        if rank == len(basis):
            break
        basis = reduced.tolist()[:rank]
        budget.spend(size**3 * max(entry.height_bits() for row in basis for entry in row))
        spanning = basis + (fmpq_mat(basis) * turn).tolist()
    # In reduced echelon form, a vector's coordinates are its entries at the pivots.
    pivots = [next(k for k, entry in enumerate(row) if entry) for row in basis]
    restricted = [[from_flint(image[k]) for k in pivots] for image in spanning[rank:]] if basis else []
    return _radius_off_one(restricted or [[Fraction(0)]])
