"""The spectral radius of `W - F` for a large symmetric or circulant `W`, without forming that dense matrix.

`F` averages over each of some sets of points, and `W F = F`.
"""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, ctx

from exactsym.core import budgets
from exactsym.exact.ball_matrices import magnitude
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.exact.spectra import Proven, around, proven, start_vector, whole_vector

SparseRows = Sequence[Sequence[tuple[int, Fraction]]]

_DENSE_NODES = 400
_BITS = 84
_LANCZOS_RESTARTS = 20


def is_symmetric_sparse(rows: SparseRows) -> bool:
    columns: list[list[tuple[int, Fraction]]] = [[] for _ in rows]
    for node, row in enumerate(rows):
        for column, entry in row:
            columns[column].append((node, entry))
    return all(list(row) == column for row, column in zip(rows, columns, strict=True))


def is_circulant(rows: SparseRows) -> bool:
    size, first = len(rows), dict(rows[0])
    return all({(column - node) % size: x for column, x in row} == first for node, row in enumerate(rows))


def circulant_radius(first_row: Sequence[Fraction]) -> Proven | None:
    """For a circulant `W` and `F = J/n`. The eigenvalues are the Fourier transform of a row."""
    size = len(first_row)
    line = [entry - Fraction(1, size) for entry in first_row]
    if not any(line):
        return proven(Enclosure(Fraction(0), Fraction(0)), "norm")
    exponent = max(magnitude(entry) for entry in line if entry)
    with ctx.workprec(160):
        transform = acb.dft([acb(to_flint(entry / Fraction(2) ** exponent)) for entry in line])
        moduli = [abs(value) for value in transform[: size // 2 + 1]]
    ends = [Enclosure.of_ball(modulus) for modulus in moduli]
    frequency = max(range(len(ends)), key=lambda k: ends[k].hi)
    lo, hi = around(float(ends[frequency].hi))
    if not lo <= ends[frequency].lo <= ends[frequency].hi <= hi:
        return None
    wave = np.cos(2 * np.pi * (frequency * np.arange(size) % size) / size)
    return proven(around(float(ends[frequency].hi), exponent), "normal", vector=whole_vector(wave))


def sparse_radius(rows: SparseRows, orbits: list[list[int]]) -> Proven | None:
    """For a symmetric `W`. None if elimination fills in too much, or the radius is not proven below 1."""
    size = len(rows)
    # Where the checker can afford the dense proof, that is the quicker one to find unless little fills in.
    order = _elimination_order(
        rows, size**3 // 40 if size <= _DENSE_NODES else budgets.ELIMINATION.operations
    )
    if order is None or any(abs(x.numerator) > 2 * x.denominator for row in rows for _, x in row):
        return None
    place = {node: index for index, node in enumerate(order)}
    fixed = [{place[j]: (x.numerator << _BITS) // x.denominator for j, x in rows[node]} for node in order]
    # The slowest mode is nearly always at the top of the spectrum.
    for side in (1, -1):
        guess = _outermost(rows, orbits, side)
        if guess is None or not 1e-3 < guess[0] < 1:
            continue
        radius, vector = around(guess[0]), guess[1]
        bound = int(radius.hi * 2**_BITS)
        if radius.hi >= 1 or _count_from(fixed, -1, bound):
            continue
        if _count_from(fixed, 1, bound) <= len(orbits) and stretch(rows, orbits, vector) >= radius.lo**2:
            return proven(radius, "sparse", vector=vector, order=order)
    return None


def stretch(rows: SparseRows, orbits: list[list[int]], vector: Sequence[int]) -> Fraction:
    """`|W u|^2 / |u|^2`, where `u` is the vector less its means; 0 if that is 0."""
    centred = list(map(to_flint, vector))
    for orbit in orbits:
        mean = sum(centred[node] for node in orbit) / len(orbit)
        for node in orbit:
            centred[node] -= mean
    image = (sum(to_flint(entry) * centred[column] for column, entry in row) for row in rows)
    length = sum(entry * entry for entry in centred)
    return from_flint(sum(entry * entry for entry in image) / length) if length else Fraction(0)


def float_matrix(rows: SparseRows) -> Any:
    from scipy.sparse import csr_matrix

    starts = np.cumsum([0, *map(len, rows)])
    columns = [column for row in rows for column, _ in row]
    return csr_matrix(([float(x) for row in rows for _, x in row], columns, starts), shape=(len(rows),) * 2)


def _outermost(rows: SparseRows, orbits: list[list[int]], side: int) -> tuple[float, list[int]] | None:
    """A guess at the eigenvalue of `side * W` that is nearest to 1, outside the range of `F`."""
    from scipy.sparse import identity
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

    size, matrix = len(rows), side * float_matrix(rows)
    orbit_of = np.empty(size, dtype=np.intp)
    for number, orbit in enumerate(orbits):
        orbit_of[orbit] = number

    def centred(vector: Any) -> Any:
        return vector - (np.bincount(orbit_of, vector) / np.bincount(orbit_of))[orbit_of]

    start = centred(start_vector(size))
    try:
        shifted = ((1 + 2.0**-30) * identity(size) - matrix).tocsc()
        solve = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
        inverse = LinearOperator((size, size), lambda x: centred(solve(centred(x))), dtype=float)
        vector = eigsh(inverse, 1, v0=start, ncv=min(size, 30), maxiter=_LANCZOS_RESTARTS, tol=1e-10)[1][:, 0]
    except (ArpackError, RuntimeError):
        return None
    if not np.isfinite(vector).all():
        return None
    return float(vector @ (matrix @ vector)), whole_vector(vector if vector @ start > 0 else -vector)


def _elimination_order(rows: SparseRows, work: int) -> list[int] | None:
    """Least degree first. None as soon as the elimination is sure to take more than `work`."""
    linked = {node: {column for column, _ in row} - {node} for node, row in enumerate(rows)}
    heap = sorted((len(others), node) for node, others in linked.items())
    order = []
    while heap:
        degree, node = heapq.heappop(heap)
        if node not in linked or degree != len(linked[node]):
            continue
        work -= 10 + degree**2 // 2
        # Its neighbours become a clique, and no node that is left has a smaller degree.
        if degree**3 // 6 > work:
            return None
        others = linked.pop(node)
        order.append(node)
        for other in others:
            linked[other] |= others
            linked[other] -= {node, other}
            heapq.heappush(heap, (len(linked[other]), other))
    return order


def _count_from(matrix: list[dict[int, int]], sign: int, bound: int) -> int:
    """At most so many eigenvalues of `sign * W` are `bound` or more, in units of `2^-_BITS`.

    The pivots have the signs of the eigenvalues of a matrix within 2 n^2 units of the one eliminated.
    """
    size = len(matrix)
    shift = bound - 2 * size**2
    discs = (
        sum(map(abs, row.values())) - abs(row.get(i, 0)) + sign * row.get(i, 0)
        for i, row in enumerate(matrix)
    )
    if max(discs) < shift:
        return 0
    upper = [{j: -sign * x for j, x in row.items() if j >= i} for i, row in enumerate(matrix)]
    negative = 0
    for index, row in enumerate(upper):
        pivot = shift + row.pop(index, 0) or -1
        negative += pivot < 0
        entries = sorted(row.items(), reverse=True)
        row.clear()
        # With these extra bits in the multiplier, a shift does the work of a division, to within 2 units.
        extra = max((abs(x) for _, x in entries), default=0).bit_length()
        while entries:
            i, entry = entries[-1]
            multiplier, target = (entry << extra) // pivot, upper[i]
            for j, x in entries:
                target[j] = target.get(j, 0) - (multiplier * x >> extra)
            entries.pop()
    return negative
