"""Logarithms and matrix exponentials, bounded by their series in fixed point."""

import math
from fractions import Fraction

from ..aids import dots
from ..audit import Allowance
from ..rates.ball_matrices import Ball, Dense, product_cost, rounded, size_in_bits

_LOG_BITS = 320


def _log_near_one(value: Fraction) -> int:
    """`2 atanh z` for `z = (value - 1)/(value + 1)` in [-1/3, 1/3], within 2^11 units of the last bit."""
    z = rounded((value - 1) / (value + 1), -_LOG_BITS)
    power, total = z, 0
    for k in range(1, _LOG_BITS, 2):
        total += power // k
        power = power * z * z >> 2 * _LOG_BITS
    return 2 * total


def log_between(value: Fraction | int, exponent: int = 0) -> tuple[Fraction, Fraction]:
    """Bounds on the natural logarithm of `value * 2^exponent`, for a value above 0."""
    shift = size_in_bits(Fraction(value))
    twos = shift + exponent
    middle = _log_near_one(value / Fraction(2) ** shift) + twos * _log_near_one(Fraction(2))
    error = 2**11 * (1 + abs(twos))
    return Fraction(middle - error, 2**_LOG_BITS), Fraction(middle + error, 2**_LOG_BITS)


def exponential(matrix: Dense, bits: int, work: Allowance) -> Ball:
    """Halve the matrix until its norm is below 2^-8, sum the series by Horner's rule, and square back."""
    size = len(matrix)
    halvings = 9 + math.ceil(sum(x * x for row in matrix for x in row)).bit_length() // 2
    bits += halvings * (size.bit_length() // 2 + 2)
    small = [[rounded(x, halvings - bits) for x in row] for row in matrix]
    # The terms left out are below one unit, and each round adds at most 3 * size units and halves the rest.
    terms = next(k for k in range(1, bits) if math.factorial(k) << 8 * k >> bits)
    work.spend(terms * product_cost(size, bits))
    rows = [[(x == y) << bits for y in range(size)] for x in range(size)]
    for k in range(terms, 0, -1):
        products = enumerate(dots(small, list(zip(*rows, strict=True)), bits))
        rows = [[entry // k + ((x == y) << bits) for y, entry in enumerate(row)] for x, row in products]
    return Ball(rows, -bits, 6 * size + 2, bits).power(1 << halvings, work)


def flow_map(generators: list[tuple[list[int], Dense]], less: Dense, bits: int, work: Allowance) -> Ball:
    """The product of exponentials, in time order, less a matrix. A generator is on some coordinates."""
    size, error = len(less), 0  # The error of each entry, in units of 2^-bits.
    rows = [[(x == y) << bits for y in range(size)] for x in range(size)]
    for touched, generator in generators:
        work.spend(product_cost(len(touched), bits) * (1 + size // len(touched)))
        ball = exponential(generator, bits, work)
        drop, columns = -ball.exponent, list(zip(*(rows[x] for x in touched), strict=True))
        largest = error + max(abs(entry) for column in columns for entry in column)
        spread = max(sum(map(abs, row)) for row in ball.rows) * error + len(touched) * ball.error * largest
        error = max(error, (spread >> drop) + 2)
        for x, row in zip(touched, dots(ball.rows, columns, drop), strict=True):
            rows[x] = row
    rows = [
        [x - rounded(y, -bits) for x, y in zip(*pair, strict=True)] for pair in zip(rows, less, strict=True)
    ]
    return Ball(rows, -bits, size * (error + 1), bits)
