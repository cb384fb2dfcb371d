"""The spectral radius of a sparse symmetric matrix less the average, which is never written out."""

from fractions import Fraction
from operator import mul
from typing import Any

from ..audit import Allowance
from ..linear import cost_of
from ..reading import array, integer, record, require
from .ball_matrices import rounded
from .definite import Sparse, eigenvalues_from, fixed_point, is_symmetric
from .spectra import read_vector, stated_radius


def check_sparse_radius(matrix: Sparse, orbits: list[list[int]], proof: Any, work: Allowance) -> None:
    """The proof's enclosure holds the spectral radius, and so the norm, of `W - F`.

    `W` must be symmetric and keep each orbit's constants. Then `F` accounts for one eigenvalue 1 for
    each orbit, and the others are those of `W - F`.
    """
    require(proof["method"] == "sparse", "an unknown proof of a spectral radius")
    size, (low, high) = len(matrix), stated_radius(record(proof, ("method", "radius", "vector", "order")))
    work.spend(sum(2 * len(row) * cost_of(row.values()) for row in matrix))
    require(is_symmetric(matrix), "a matrix is not symmetric")
    for orbit in map(set, orbits):
        kept = all(matrix[x].keys() <= orbit and sum(matrix[x].values()) == 1 for x in orbit)
        require(kept, "a matrix does not keep the average")
    fixed, exponent = fixed_point(matrix, low, work)
    stretched = _stretches(fixed, orbits, read_vector(proof["vector"], size), rounded(low, exponent) + 1)
    require(stretched or not low, "the lower end of a rate is not proven")
    order = [integer(x, 0, size) for x in array(proof["order"])]
    require(len(set(order)) == len(order), "the order of elimination repeats a node")
    # No eigenvalue is above the largest sum of sizes in a row.
    if high >= 1 and all(sum(map(abs, row.values()), Fraction(0)) <= high for row in matrix):
        return
    place = {x: index for index, x in enumerate(order + sorted(set(range(size)) - set(order)))}
    rows, bound = [{place[y]: entry for y, entry in fixed[x].items()} for x in place], rounded(high, exponent)
    for sign, allowed in ((1, len(orbits) if high <= 1 else 0), (-1, 0)):
        count = eigenvalues_from(rows, sign, bound, work, len(order))
        require(count <= allowed, "the upper end of a rate is not proven")


def _stretches(rows: list[dict[int, int]], orbits: list[list[int]], vector: list[int], factor: int) -> bool:
    """Whether the vector, less its means, grows so much. Rounding changed the matrix by under n in norm."""
    for orbit in orbits:
        total = sum(vector[x] for x in orbit)
        for x in orbit:
            vector[x] = len(orbit) * vector[x] - total
    image = [sum(entry * vector[y] for y, entry in row.items()) for row in rows]
    return bool(sum(map(mul, image, image)) >= (factor + len(rows)) ** 2 * sum(map(mul, vector, vector)) > 0)
