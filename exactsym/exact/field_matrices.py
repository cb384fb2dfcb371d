"""Exact matrices over a cyclotomic field, on FLINT's rational matrices.

FLINT has no number fields, so each entry is stored as the rational block that multiplies by it. Sums,
products, inverses and the reduced echelon form all commute with that replacement.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq, fmpq_mat, fmpz

from exactsym.core.errors import InputError, listed, located
from exactsym.core.limits import within
from exactsym.exact.cyclotomic import Cyclotomic, Number, plain
from exactsym.exact.entries import as_lists, read_number
from exactsym.exact.rationals import from_flint, to_flint

MAX_RATIONAL_SIZE = 600


def field_order(numbers: Iterable[Number]) -> int:
    """An `n` such that the field of `zeta(n)` holds all the numbers."""
    return math.lcm(*{number.order for number in numbers if isinstance(number, Cyclotomic)})


@lru_cache(maxsize=64)
def field_degree(order: int) -> int:
    return int(fmpz(order).euler_phi())


@lru_cache(maxsize=4096)
def _block(entry: Number, order: int) -> list[tuple[int, int, Any]]:
    """Row `k` holds the coordinates of `zeta^k * entry`."""
    if not isinstance(entry, Cyclotomic):
        return [(k, k, to_flint(entry)) for k in range(field_degree(order))]
    multiples = (entry * Cyclotomic.zeta(order, k) for k in range(field_degree(order)))
    return [(k, j, to_flint(c)) for k, each in enumerate(multiples) for j, c in each.powers(order).items()]


class FieldMatrix:
    """A matrix over the field of `zeta(order)`. Matrices that are combined must share their `order`."""

    def __init__(self, rational: Any, order: int) -> None:
        self.rational = rational
        self.order = order
        self.degree = field_degree(order)
        self.height, self.width = rational.nrows() // self.degree, rational.ncols() // self.degree

    @classmethod
    def of(cls, rows: Sequence[Sequence[Number]], order: int, width: int | None = None) -> "FieldMatrix":
        degree = field_degree(order)
        rational = fmpq_mat(len(rows) * degree, (len(rows[0]) if width is None else width) * degree)
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                if entry:
                    for down, across, value in _block(entry, order):
                        rational[i * degree + down, j * degree + across] = value
        return cls(rational, order)

    @classmethod
    def identity(cls, size: int, order: int) -> "FieldMatrix":
        rational = fmpq_mat(size * field_degree(order), size * field_degree(order))
        for k in range(rational.nrows()):
            rational[k, k] = 1
        return cls(rational, order)

    @cached_property
    def rows(self) -> list[list[Number]]:
        if self.degree == 1:
            zero = Fraction(0)
            return [[from_flint(x) if x else zero for x in row] for row in self.rational.tolist()]
        columns = range(self.rational.ncols())
        tops = ([self.rational[i * self.degree, j] for j in columns] for i in range(self.height))
        return [numbers_of(top, self.order) for top in tops]

    def __matmul__(self, other: "FieldMatrix") -> "FieldMatrix":
        return FieldMatrix(self.rational * other.rational, self.order)

    def __add__(self, other: "FieldMatrix") -> "FieldMatrix":
        return FieldMatrix(self.rational + other.rational, self.order)

    def __sub__(self, other: "FieldMatrix") -> "FieldMatrix":
        return FieldMatrix(self.rational - other.rational, self.order)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FieldMatrix) and bool(self.rational == other.rational)

    def scaled(self, factor: Fraction) -> "FieldMatrix":
        return FieldMatrix(self.rational * to_flint(factor), self.order)

    def inverse(self) -> "FieldMatrix":
        return FieldMatrix(self.rational.inv(), self.order)

    def transposed(self) -> "FieldMatrix":
        if self.degree == 1:
            return FieldMatrix(self.rational.transpose(), self.order)
        return FieldMatrix.of(
            [[row[j] for row in self.rows] for j in range(self.width)], self.order, self.height
        )

    def adjoint(self) -> "FieldMatrix":
        if self.degree == 1:
            return self.transposed()
        columns = [[row[j].conjugate() for row in self.rows] for j in range(self.width)]
        return FieldMatrix.of(columns, self.order, self.height)

    def above(self, other: "FieldMatrix") -> "FieldMatrix":
        """The rows of this matrix, and then the other's."""
        entries = self.rational.entries() + other.rational.entries()
        height = self.rational.nrows() + other.rational.nrows()
        return FieldMatrix(fmpq_mat(height, self.rational.ncols(), entries), self.order)

    def echelon(self) -> "FieldMatrix":
        """The non-zero rows of the reduced echelon form."""
        reduced, rank = self.rational.rref()
        width = self.rational.ncols()
        return FieldMatrix(fmpq_mat(rank, width, reduced.entries()[: rank * width]), self.order)

    def pivots(self) -> list[int]:
        """The first non-zero column of each row of an echelon form."""
        found, column = [], 0
        for i in range(self.height):
            while not self.rational[i * self.degree, column * self.degree]:
                column += 1
            found.append(column)
        return found

    def kernel(self) -> "FieldMatrix":
        """Rows, in reduced echelon form, that span the vectors which this matrix sends to 0."""
        reduced = self.echelon()
        pivots = reduced.pivots()
        basis = []
        for free in sorted(set(range(self.width)) - set(pivots)):
            vector: list[Number] = [Fraction(0)] * self.width
            vector[free] = Fraction(1)
            for pivot, row in zip(pivots, reduced.rows, strict=True):
                vector[pivot] = -row[free]
            basis.append(vector)
        return FieldMatrix.of(basis, self.order, self.width).echelon()


def numbers_of(coordinates: Sequence[Any], order: int) -> list[Number]:
    """The numbers whose coordinates in the power basis are listed one after another."""
    degree = field_degree(order)
    blocks = (coordinates[start : start + degree] for start in range(0, len(coordinates), degree))
    return [
        plain(Cyclotomic.from_powers(order, {k: from_flint(c) for k, c in enumerate(block) if c}))
        if any(block[1:])
        else from_flint(fmpq(block[0]))
        for block in blocks
    ]


def read_square(value: Any) -> tuple[tuple[Number, ...], ...]:
    """A square matrix as a user gives it: rows of numbers, or a NumPy or sympy matrix."""
    example = "[[0, 1], [1, 0]]"
    rows = listed(as_lists(value), example)
    if not rows:
        raise InputError(f"the matrix is empty; write its rows, as in {example}")
    within(len(rows), MAX_RATIONAL_SIZE, "rows in a matrix")
    matrix = []
    for number, row in enumerate(rows, 1):
        with located(f"row {number}"):
            entries = listed(row, f"[0, 1] inside {example}")
            if len(entries) != len(rows):
                raise InputError(
                    f"it has {len(entries)} entries, and there are {len(rows)} rows; make the matrix square"
                )
            matrix.append(tuple(map(read_number, entries)))
    return tuple(matrix)


def in_one_field(matrices: dict[str, Sequence[Sequence[Number]]]) -> list[FieldMatrix]:
    """Named square matrices over one field. They must be invertible and of one size."""
    (first, size), order = next((name, len(rows)) for name, rows in matrices.items()), 1
    for name, rows in matrices.items():
        if len(rows) != size:
            raise InputError(
                f"{name} is {len(rows)} by {len(rows)} and {first} is {size} by {size}; give them one shape"
            )
        order = math.lcm(order, field_order(entry for row in rows for entry in row))
    require_small_field(size, order)
    built = [FieldMatrix.of(rows, order) for rows in matrices.values()]
    for name, matrix in zip(matrices, built, strict=True):
        if matrix.rational.rank() < matrix.rational.nrows():
            raise InputError(f"the matrix of {name} has no inverse, so no group holds it; mend its entries")
    return built


def require_small_field(size: int, order: int) -> None:
    within(
        size * field_degree(order), MAX_RATIONAL_SIZE, "as the matrices' size times the degree of their field"
    )
