"""Whole numbers as limbs. Two products of limbs, a limb and a carry leave a carry that fits an `int64`."""

from collections.abc import Sequence

BITS = 62
MASK = 2**BITS - 1
# The table of logarithms has an entry for each value of so many bits after a number's leading one.
LOG_TABLE_BITS = 8


def limbs_for(bits: int) -> int:
    return max(1, -(-bits // BITS))


def split(number: int, limbs: int) -> list[int]:
    if limbs == 1:
        return [number]
    half = limbs // 2
    return split(number & (1 << half * BITS) - 1, half) + split(number >> half * BITS, limbs - half)


def join(limbs: Sequence[int]) -> int:
    """The inverse of `split`. It joins rows of a NumPy array of Python integers too."""
    half = len(limbs) // 2
    return join(limbs[:half]) + (join(limbs[half:]) << half * BITS) if half else limbs[0]
