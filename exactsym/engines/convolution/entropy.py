"""Enclosures of the entropy `-sum p ln p`, from ball arithmetic or from the kernel's fixed-point sums."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

from flint import arb, ctx

from exactsym.engines.convolution.radix import BITS, LOG_TABLE_BITS, join
from exactsym.exact.enclosures import Enclosure

PRECISION = 128
# The kernel writes m / 2^61 as (1 + r) times a table's entry, with 0 <= r < 2^-8 + 2^-60, and sums five terms
# of ln(1 + r). The rest is below r^6 / 6 < 2^-50. Cutting a number to 62 bits and rounding the table and
# seven products add less than 2^-56 to the error in ln x, per unit of weight. docs/kernel.md has the sum.
KERNEL_ERROR = Fraction(1, 2**49)


def logarithm(value: int) -> Enclosure:
    with ctx.workprec(PRECISION):
        return Enclosure.of_ball(arb(value).log())


def entropy_of_counts(counts: Mapping[int, int], denominator: int) -> Enclosure:
    """`counts` says how often each numerator occurs."""
    with ctx.workprec(PRECISION):
        unit, total = 1 / arb(denominator), arb(0)
        for numerator, count in counts.items():
            if numerator:
                weight = unit * numerator
                total -= weight * weight.log() * count
        return Enclosure.of_ball(total)


@cache
def log_table() -> tuple[list[int], list[int]]:
    """For each entry: `1 / (1 + entry / 256)` rounded up, and minus its logarithm; both in fixed point."""
    entries = 2**LOG_TABLE_BITS
    reciprocals = [-(-(entries << BITS) // (entries + entry)) for entry in range(entries)]
    with ctx.workprec(PRECISION):
        logs = [Enclosure.of_ball(-(arb(reciprocal) / 2**BITS).log()).hi for reciprocal in reciprocals]
    return reciprocals, [int(log * 2**BITS) for log in logs]


def entropy_of_sums(sums: Sequence[tuple[int, Sequence[int]]], denominator: int) -> Enclosure:
    """From the `logarithms` kernel: bit lengths, each with its four limbs."""
    with ctx.workprec(PRECISION):
        unit, total = 1 / arb(denominator), arb(0)
        for length, limbs in sums:
            # These numbers are `2^(length - 1)` times `m / 2^61`.
            scale = unit * arb(2) ** (length - 1)
            total -= (join(limbs[:2]) * scale.log() + join(limbs[2:])) * scale / 2 ** (BITS - 1)
        lo, hi = Enclosure.of_ball(total)
    return Enclosure(lo - KERNEL_ERROR, hi + KERNEL_ERROR)
