"""The spectral radius of a square rational matrix. docs/proofs/rates.md describes each kind of proof."""

from collections.abc import Callable
from fractions import Fraction
from operator import mul
from typing import Any

from ..audit import Allowance
from ..reading import array, integer, rational, record, require
from .ball_matrices import (
    Ball,
    Dense,
    Squares,
    afford,
    at_most,
    power_between,
    product_cost,
    rounded,
    size_in_bits,
)
from .definite import norm_at_most
from .roots import characteristic_polynomial, check_roots

_HINTS = {
    "roots": ("factors",),
    "normal": ("vector",),
    "powers": ("bits", "squarings", "multiple"),
    "norm": (),
}


def stated_radius(proof: Any) -> tuple[Fraction, Fraction]:
    """The enclosure that a proof sets out to prove."""
    low, high = map(rational, array(proof["radius"], 2))
    require(0 <= low <= high, "a spectral radius has an empty enclosure")
    return low, high


def check_radius(matrix: Dense, low: Fraction, high: Fraction, proof: Any, work: Allowance) -> None:
    """Rejected unless the largest modulus of an eigenvalue is proven to lie between `low` and `high`."""
    method = proof["method"]
    require(method in _HINTS, "an unknown proof of a spectral radius")
    record(proof, ("method", "radius", *_HINTS[method]))
    least, most = stated_radius(proof)
    require(low <= least and most <= high, "a rate is not the one that its proof gives")
    work.spend(20 * len(matrix) ** 2)
    if method == "roots":
        check_roots(characteristic_polynomial(matrix, work), least, most, proof["factors"], work)
    elif method == "powers":
        check_powers(lambda bits: Squares(Ball.near(matrix, bits)), len(matrix), proof, work)
    else:
        require(norm_at_most(matrix, most, work), "the upper end of a spectral radius is not proven")
        stretched = least == 0 if method == "norm" else _stretches(matrix, proof["vector"], least)
        require(stretched, "the lower end of a spectral radius is not proven")


def read_vector(entries: Any, size: int) -> list[int]:
    vector = [integer(x, -(2**62), 2**62) for x in array(entries, size)]
    require(any(vector), "a vector is 0")
    return vector


def _stretches(matrix: Dense, entries: Any, factor: Fraction) -> bool:
    """Symmetric and circulant matrices are normal, so their radius is their norm."""
    rows = list(map(tuple, matrix))
    circulant = all(row == rows[i - 1][-1:] + rows[i - 1][:-1] for i, row in enumerate(rows))
    require(circulant or rows == list(zip(*rows, strict=True)), "a matrix is not symmetric or circulant")
    vector, exponent = read_vector(entries, len(rows)), size_in_bits(factor) - 90
    image = [sum(rounded(x, exponent) * y for x, y in zip(row, vector, strict=True)) for row in rows]
    needed = rounded(factor, exponent) + 1 + len(rows)
    return not factor or bool(sum(map(mul, image, image)) >= needed**2 * sum(map(mul, vector, vector)))


def check_powers(squares: Callable[[int], Squares], size: int, proof: Any, work: Allowance) -> None:
    """For every k, `|trace(A^k)| / n <= radius^k <= |A^k|`. `squares` gives those of `A`, in so many bits."""
    low, high = stated_radius(record(proof, ("method", "radius", *_HINTS["powers"])))
    bits, squarings, multiple = (integer(proof[name], 1, 100_000) for name in _HINTS["powers"])
    afford(work, product_cost(size, bits) * (squarings + multiple - 1))
    power = base = squares(bits).square(squarings, work)
    for _ in range(multiple - 1):
        power = power.times(base, work)
    trace = abs(sum(row[i] for i, row in enumerate(power.rows))) - size * power.error
    _, above, exponent = power_between(low, multiple << squarings, work)
    require(at_most(size * above, exponent, trace, power.exponent), "a trace is too small for the radius")
    below, _, exponent = power_between(high, multiple << squarings, work)
    norm = power.norm + power.error
    require(at_most(norm, power.exponent, below, exponent), "a norm is too large for the radius")
