"""Numbers in the field of a root of unity, as rational coordinates; and sparse rational matrices.

A matrix over the field becomes a rational one, with the block that multiplies by each entry in its place.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

from ..aids import dots
from ..audit import Allowance
from ..reading import array, integer, rational, record, require

Vector = dict[int, Fraction]
Rows = list[Vector]
MAX_ORDER = 10_000


def read_number(form: Any) -> tuple[int, Vector]:
    """`n`, and the coefficient of each power of `zeta(n)`."""
    if isinstance(form, str):
        return 1, {0: rational(form)}
    order = integer(record(form, ("zeta", "powers"))["zeta"], 1, MAX_ORDER + 1)
    powers = {integer(k, 0, order): rational(c) for k, c in map(array, array(form["powers"]))}
    require(len(powers) == len(form["powers"]), "a number repeats a power")
    return order, powers


def entries_of(matrices: Iterable[Any]) -> list[Any]:
    return [entry for matrix in matrices for row in array(matrix) for entry in array(row, len(matrix))]


def combination(terms: Iterable[tuple[Fraction, Vector]], work: Allowance) -> Vector:
    """The sum of the vectors, each times its coefficient, without zeros."""
    total: Vector = {}
    for coefficient, vector in terms:
        size = coefficient.denominator.bit_length() + coefficient.numerator.bit_length()
        work.spend((20 + size // 20) * len(vector) + 1)
        for k, entry in vector.items():
            total[k] = total[k] + coefficient * entry if k in total else coefficient * entry
    return {k: entry for k, entry in total.items() if entry}


def product(left: Rows, right: Rows, work: Allowance) -> Rows:
    size = len(right)
    if len(left) == size and 20 * sum(len(right[k]) for row in left for k in row) > size**2 * (size + 80):
        return _dense_product(left, right, work)
    return [combination(((entry, right[k]) for k, entry in row.items()), work) for row in left]


def _dense_product(left: Rows, right: Rows, work: Allowance) -> Rows:
    """Of square matrices, in whole numbers over one denominator for each."""
    size = len(right)
    scales = [math.lcm(*{x.denominator for row in rows for x in row.values()}) for rows in (left, right)]
    work.spend(size**2 * (size + 80) * (1 + sum(scale.bit_length() for scale in scales) // 200))

    def whole(row: Vector, scale: int) -> list[int]:
        return [row[k].numerator * (scale // row[k].denominator) if k in row else 0 for k in range(size)]

    columns = list(zip(*(whole(row, scales[1]) for row in right), strict=True))
    sums, scale = dots([whole(row, scales[0]) for row in left], columns), math.prod(scales)
    return [{k: Fraction(x, scale) for k, x in enumerate(row) if x} for row in sums]


def identity(size: int) -> Rows:
    return [{k: Fraction(1)} for k in range(size)]


def _divided(top: list[Any], bottom: tuple[int, ...]) -> tuple[list[Any], list[Any]]:
    """The quotient and remainder by a monic polynomial. Coefficients start with the constant."""
    degree, terms = len(bottom) - 1, [(k, c) for k, c in enumerate(bottom[:-1]) if c]
    for shift in reversed(range(len(top) - degree)):
        if top[shift + degree]:
            for k, coefficient in terms:
                top[shift + k] -= coefficient * top[shift + degree]
    return top[degree:], top[:degree]


@cache
def _cyclotomic_polynomial(order: int) -> tuple[int, ...]:
    polynomial = [-1, *[0] * (order - 1), 1]
    for divisor in range(1, order):
        if order % divisor == 0:
            polynomial = _divided(polynomial, _cyclotomic_polynomial(divisor))[0]
    return tuple(polynomial)


class Field:
    """The field of `zeta(order)`, where `order` is the least that serves all the numbers as written."""

    def __init__(self, numbers: Iterable[Any], work: Allowance) -> None:
        self.order = integer(math.lcm(*(read_number(form)[0] for form in numbers)), 1, MAX_ORDER + 1)
        work.spend(self.order**2)
        self.degree = len(_cyclotomic_polynomial(self.order)) - 1
        self._work = work

    def coordinates(self, form: Any, shift: int = 0) -> Vector:
        """Those of the number times `zeta^shift`, in the basis 1, zeta, zeta^2 and so on."""
        order, powers = read_number(form)
        require(self.order % order == 0, "a number is outside the field")
        dense: list[Any] = [0] * self.order
        for power, coefficient in powers.items():
            dense[(power * self.order // order + shift) % self.order] = coefficient
        self._work.spend(20 * self.order)
        return self._reduced(dense)

    def times(self, first: Vector, second: Vector, conjugate: bool = False) -> Vector:
        """The product of two numbers; if `conjugate`, of the first and the second's conjugate."""
        self._work.spend(20 * (len(first) * len(second) + self.order * (1 + self.degree // 10)))
        dense: list[Any] = [0] * self.order
        for i, x in first.items():
            for j, y in second.items():
                dense[(i - j if conjugate else i + j) % self.order] += x * y
        return self._reduced(dense)

    def _reduced(self, dense: list[Any]) -> Vector:
        return {k: c for k, c in enumerate(_divided(dense, _cyclotomic_polynomial(self.order))[1]) if c}

    def vector(self, forms: list[Any], shift: int = 0) -> Vector:
        parts = (self.coordinates(form, shift) if form != "0" else {} for form in forms)
        return {place * self.degree + k: c for place, part in enumerate(parts) for k, c in part.items()}

    def matrix(self, rows: Any, size: int) -> Rows:
        """The rational matrix that multiplies row vectors as this one does."""
        return [self.vector(array(row, size), k) for row in array(rows, size) for k in range(self.degree)]
