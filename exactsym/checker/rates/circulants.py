"""The spectral radius of a product of circulants less the average, from their Fourier transforms."""

import math
from fractions import Fraction
from typing import Any

from ..audit import Allowance
from ..reading import record, require
from .ball_matrices import rounded, size_in_bits
from .spectra import stated_radius

FirstRow = dict[int, Fraction]


def check_circulant_radius(first_rows: list[FirstRow], size: int, proof: Any, work: Allowance) -> None:
    """At frequency k, a circulant's eigenvalue is `sum(c_j w^(jk))`, and those of a product multiply.

    At frequency 0 it is 1, which the average removes. Frequency `n - k` has the conjugate of that at k.
    """
    low, high = stated_radius(record(proof, ("method", "radius"), ["vector"]))
    require(math.prod(sum(row.values()) for row in first_rows) == 1, "a matrix does not keep the average")
    totals = [math.ceil(sum(map(abs, row.values()))) for row in first_rows]
    bits = 100 + sum((total - 1).bit_length() for total in totals) + max(0, -size_in_bits(high))
    work.spend((size * (10 + 3 * sum(map(len, first_rows))) + 20 * bits) * (1 + bits // 400) ** 2)
    cosines, sines = _roots_of_unity(size, bits)
    # Bounds on the period's modulus at each frequency, in units of 2^-bits.
    below, above = [1 << bits] * (size // 2), [1 << bits] * (size // 2)
    for row, total in zip(first_rows, totals, strict=True):
        terms, error = [(j, rounded(x, -bits)) for j, x in row.items()], 4 * (total + len(row)) + 4
        for k in range(1, size // 2 + 1):
            real = sum([x * cosines[j * k % size] for j, x in terms]) >> bits
            imaginary = sum([x * sines[j * k % size] for j, x in terms]) >> bits
            modulus = math.isqrt(real**2 + imaginary**2)
            below[k - 1] = below[k - 1] * max(0, modulus - 2 * error) >> bits
            above[k - 1] = (above[k - 1] * (modulus + 2 * error) >> bits) + 1
    require(low * 2**bits <= max(below), "the lower end of a rate is not proven")
    require(max(above) <= high * 2**bits, "the upper end of a rate is not proven")


def _roots_of_unity(size: int, bits: int) -> tuple[list[int], list[int]]:
    """The parts of `exp(2 pi i k / n)` for each k, to within 2 units of `2^-bits`.

    In finer units: Machin's series gives pi to within 20 * fine, Taylor's series magnifies that and its
    own roundings by under e^7, and each of n products adds the error once more.
    """
    spare = 32 + size.bit_length() + bits.bit_length()
    fine = bits + spare
    one = 1 << fine
    pi = sum(
        (-1) ** (k // 2) * (16 * one // (k * 5**k) - 4 * one // (k * 239**k)) for k in range(1, fine // 2, 2)
    )
    angle, term, parts = 2 * pi // size, one, [one, 0, 0, 0]
    for k in range(1, 2 * fine):
        term = (term * angle >> fine) // k
        parts[k % 4] += term
    cosine, sine, roots = parts[0] - parts[2], parts[1] - parts[3], [(one, 0)]
    for _ in range(size - 1):
        x, y = roots[-1]
        roots.append((x * cosine - y * sine >> fine, x * sine + y * cosine >> fine))
    return [x >> spare for x, _ in roots], [y >> spare for _, y in roots]
