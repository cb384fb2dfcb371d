"""Polynomials with integer coefficients, the constant first, and the largest modulus of their roots."""

import math
from fractions import Fraction
from itertools import chain
from operator import mul
from typing import Any

from ..aids import dots
from ..audit import Allowance
from ..reading import array, integer, rational, record, require
from .ball_matrices import Dense


def signed(text: Any) -> int:
    number = rational(text)
    require(number.denominator == 1, "expected an integer")
    return number.numerator


def _product(first: list[int], second: list[int]) -> list[int]:
    result = [0] * (len(first) + len(second) - 1)
    for i, x in enumerate(first):
        for j, y in enumerate(second):
            result[i + j] += x * y
    return result


def characteristic_polynomial(matrix: Dense, work: Allowance) -> list[int]:
    """A multiple of it, by Newton's identities from the traces of the powers.

    `trace(B C)` is one long dot product, so about `2 sqrt(n)` products of matrices give all n traces.
    """
    size, stride = len(matrix), math.isqrt(len(matrix))
    denominators = {x.denominator for row in matrix for x in row}
    work.spend((sum(x.bit_length() for x in denominators) // 3000) ** 2)
    scale = math.lcm(*denominators)
    rows = [[x.numerator * (scale // x.denominator) for x in row] for row in matrix]
    bits = max(sum(map(abs, row)) for row in rows).bit_length()
    work.spend((stride + 2) * size**2 * (32 + size) * (1 + size * bits // 3000) * (2 + stride * bits // 3000))
    columns, powers = list(zip(*rows, strict=True)), [rows]
    while len(powers) < stride:
        powers.append(dots(powers[-1], columns))
    short = [list(chain.from_iterable(power)) for power in powers]
    traces: list[int] = []
    # The transpose of A^(stride * k).
    long = [[int(x == y) for y in range(size)] for x in range(size)]
    while True:
        traces += dots([list(chain.from_iterable(long))], short)[0]
        if len(traces) >= size:
            break
        long = dots(long, powers[-1])
    leading_first = [1]
    for k in range(1, size + 1):
        leading_first.append(-sum(map(mul, reversed(leading_first), traces)) // k)
    return [x * scale**power for power, x in enumerate(reversed(leading_first))]


def check_roots(polynomial: list[int], low: Fraction, high: Fraction, factors: Any, work: Allowance) -> None:
    """The largest modulus of a root (0 if there is none) lies between `low` and `high`."""
    product, least, most = [1], Fraction(0), Fraction(0)
    for hint in array(factors):
        factor = list(map(signed, array(hint["coefficients"])))
        record(hint, ("coefficients", "multiplicity", *(("shift", "roots") if len(factor) > 2 else ())))
        require(len(factor) > 1 and factor[-1], "a factor is constant")
        for _ in range(integer(hint["multiplicity"], 1)):
            require(len(product) + len(factor) <= len(polynomial) + 1, "there are too many factors")
            product = _product(product, factor)
        below, above = (abs(Fraction(*factor)),) * 2 if len(factor) == 2 else _largest(factor, hint, work)
        # The moduli of the roots multiply to the ratio of the outer coefficients.
        at_least_one = abs(factor[0]) >= abs(factor[-1])
        least, most = max(least, below, Fraction(at_least_one)), max(most, above)
    same = [x * polynomial[-1] for x in product] == [x * product[-1] for x in polynomial]
    require(same, "the factors are not those of the polynomial")
    require(low <= least and most <= high, "the roots do not prove the spectral radius")


def _largest(factor: list[int], hint: dict[str, Any], work: Allowance) -> tuple[Fraction, Fraction]:
    """Let `w_i = p(z_i) / (lead * prod(z_i - z_j))`. The roots are the eigenvalues of `diag(z) - w 1^T`.

    If each `|w_i| <= 4`, Gershgorin's discs lie within `4 d` of the points. They hold every root, and each
    connected group of them, at most `8 d^2` across, holds one.
    """
    degree, shift = len(factor) - 1, integer(hint["shift"])
    points = [tuple(map(signed, array(point, 2))) for point in array(hint["roots"], degree)]
    largest = math.isqrt(max(x * x + y * y for x, y in points))
    bits = max(shift, largest.bit_length())
    work.spend(degree**2 * (10 + (degree * bits + max(map(abs, factor)).bit_length()) * bits // 5000))
    for index, (x, y) in enumerate(points):
        real = imaginary = 0
        for power, coefficient in enumerate(reversed(factor)):
            real, imaginary = (
                real * x - imaginary * y + (coefficient << shift * power),
                real * y + imaginary * x,
            )
        gaps = math.prod((x - u) ** 2 + (y - v) ** 2 for u, v in points[:index] + points[index + 1 :])
        require(gaps and real**2 + imaginary**2 <= 16 * factor[-1] ** 2 * gaps, "a point is not near a root")
    return Fraction(largest - 8 * degree**2, 1 << shift), Fraction(largest + 1 + 4 * degree, 1 << shift)
