"""The spectral radius of `W - F` for a large symmetric or circulant `W`, without forming that dense matrix.

`F` averages over each of some sets of points, and `W F = F`.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import TYPE_CHECKING

import numpy as np
from flint import acb, ctx

from exactsym.core import budgets
from exactsym.exact.ball_matrices import magnitude
from exactsym.exact.elimination import FixedRows, discs_reach, eigenvalues_from, plan_elimination
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.exact.spectra import LooseRadius, Proven, proven, whole_vector

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

SparseRows = Sequence[Sequence[tuple[int, Fraction]]]

# As in the checker, for entries of about 1.
_BITS = 88
# The ends are multiples of a unit: this, or the coarser where a large core would make it slow.
_FINE_UNIT, _COARSE_UNIT, _LEAST_UNIT = (Fraction(1, 2**bits) for bits in (37, 23, 52))
# Up to this core, the inverse is sparse enough to guess with.
_INVERTED_CORE = 2000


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
        ends = [Enclosure.of_ball(abs(value)) for value in transform[: size // 2 + 1]]
    lo, hi = (max(end) * Fraction(2) ** exponent for end in zip(*ends, strict=True))
    unit = min(_FINE_UNIT * Fraction(2) ** magnitude(hi), _unit_for(hi))
    radius = Enclosure((lo // unit - 1) * unit, (hi // unit + 2) * unit)
    return proven(radius, "circulant") if radius.hi - radius.lo <= 4 * unit else None


def symmetric_radius(rows: SparseRows, orbits: list[list[int]]) -> Proven:
    """The spectral radius of `W - F`, which is also its norm, and its top eigenvalue if none is negative.

    `W` must be symmetric, and each row must sum to 1 inside its own orbit. The enclosure is within 1e-10,
    or 1e-6 for the largest networks, and within 1% of the gap to 1. If the upper end costs too much, this
    raises `LooseRadius`, which has the lower end. `checker.rates.sparse_spectra` confirms either proof.

    >>> half = Fraction(1, 2)
    >>> path = [[(0, half), (1, half)], [(0, half), (2, half)], [(1, half), (2, half)]]
    >>> half in symmetric_radius(path, [[0, 1, 2]])[0]
    True
    """
    from exactsym.exact.lanczos import slowest_mode

    size, terms, allowed = len(rows), sum(map(len, rows)), budgets.ELIMINATION.operations
    distinct = {id(x): x for row in rows for _, x in row}
    exponent = max(0, *map(magnitude, distinct.values()))
    whole = {key: (x.numerator << _BITS) // (x.denominator << exponent) for key, x in distinct.items()}
    fixed, one = [{j: whole[id(x)] for j, x in row} for row in rows], Fraction(2) ** (_BITS - exponent)
    plan = plan_elimination(fixed, allowed)
    steps = max(50, budgets.SLOWEST_MODE.operations // (4 * terms + 30 * size + 30_000))
    may_invert = plan.core <= _INVERTED_CORE and plan.cost() <= allowed and not exponent
    mode = slowest_mode(float_matrix(rows, exponent), orbits, steps, may_invert)
    vector = whole_vector(mode.vector)
    stretched = _least_stretch(fixed, orbits, vector) / one
    # Only an end of the spectrum that Gershgorin's discs do not settle needs an elimination.
    sides = 1 + (discs_reach(fixed, -1) >= stretched * one)
    fine = 2 * sides * plan.cost(fine=True) <= allowed
    unit = min((_FINE_UNIT if fine else _COARSE_UNIT) * 2**exponent, _unit_for(stretched))
    lo = max(0, stretched // unit - 1) * unit
    needed = sides * plan.cost(fine=unit < _COARSE_UNIT / 4)
    if needed <= allowed:
        # The second serves if the guess was rough, or the first is past the accuracy of a core's factor.
        wide = max(abs(1 - lo) / 128 // unit, 64) * unit
        for hi in (lo + 5 * unit, lo + wide):
            counts = (eigenvalues_from(fixed, sign, math.floor(hi * one), plan) for sign in (1, -1))
            if next(counts) <= (len(orbits) if hi <= 1 else 0) and not next(counts):
                return proven(Enclosure(lo, hi), "sparse", vector=vector, order=plan.order)
    reach = max(sum((abs(x) for _, x in row), Fraction(0)) for row in rows)
    reason = (
        budgets.ELIMINATION.advice(needed) if needed > allowed else "floats did not find the slowest mode"
    )
    raise LooseRadius(
        f"the upper end of a rate on {size:,} nodes is not proven ({reason})",
        proven(Enclosure(lo, reach), "sparse", vector=vector, order=[]),
    )


def _unit_for(radius: Fraction) -> Fraction:
    """So fine that a few units are well within 1% of the gap."""
    return max(_LEAST_UNIT, Fraction(2) ** (magnitude(abs(1 - radius) or _LEAST_UNIT) - 12))


def _least_stretch(fixed: FixedRows, orbits: list[list[int]], vector: list[int]) -> int:
    """At most `|W u| / |u|`, for the vector less its means. Rounding changed `W` by under n in norm."""
    centred = list(vector)
    for orbit in orbits:
        total = sum(vector[node] for node in orbit)
        for node in orbit:
            centred[node] = len(orbit) * vector[node] - total
    image = [sum([x * centred[j] for j, x in row.items()]) for row in fixed]
    squared = sum(map(mul, image, image)) // (sum(map(mul, centred, centred)) or 1)
    return max(0, math.isqrt(squared) - len(fixed))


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


def float_matrix(rows: SparseRows, exponent: int = 0) -> "csr_matrix":
    """The matrix over `2^exponent`."""
    from scipy.sparse import csr_matrix

    starts = np.cumsum([0, *map(len, rows)])
    columns = [column for row in rows for column, _ in row]
    entries = [x.numerator / (x.denominator << exponent) for row in rows for _, x in row]
    return csr_matrix((entries, columns, starts), shape=(len(rows),) * 2)
