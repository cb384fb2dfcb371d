"""Exact sums and comparisons over all the numerators. Each adds to the results that it is given."""

from typing import Any

from exactsym.engines.convolution.kernels.words import HALF, Pointer, bit_length, high, inlined, wide
from exactsym.engines.convolution.radix import BITS, LOG_TABLE_BITS, MASK


@inlined
def compare(x: Pointer, at: int, x_step: int, y: Pointer, y_at: int, y_step: int, limbs: int) -> Any:
    """A number with the sign of the difference."""
    limb = limbs - 1
    while limb and x[limb * x_step + at] == y[limb * y_step + y_at]:
        limb -= 1
    return x[limb * x_step + at] - y[limb * y_step + y_at]


def extremes(
    first: int, last: int, stop: Pointer, order: int, size: int, values: Pointer, limbs: int, found: Pointer
) -> None:
    """Updates the count of non-zero numbers, and the places of the least and the greatest."""
    support, least, greatest = found[0], found[1], found[2]
    for at in range(first * size, last * size):
        limb = 0
        while limb < limbs - 1 and not values[limb * order + at]:
            limb += 1
        support += values[limb * order + at] != 0
        if compare(values, at, order, values, least, order, limbs) < 0:
            least = at
        elif compare(values, at, order, values, greatest, order, limbs) > 0:
            greatest = at
    found[0], found[1], found[2] = support, least, greatest


@inlined
def add_to(sums: Pointer, place: int, value: int) -> None:
    """Adds to a number in limbs, which must have room for the carry."""
    while value:
        sums[place], value = wide(0, 0, 0, 0, value, sums[place])
        place += 1


# fmt: off
def moments(
    first: int, last: int, stop: Pointer, order: int, size: int, values: Pointer, limbs: int,
    threshold: Pointer, chosen: Pointer, count: Pointer, excess: Pointer, squares: Pointer,
) -> None:
    # fmt: on
    """The count and the sum of the numbers above the threshold, and the sum of all the squares."""
    for block in range(first, last):
        at, above = block * size, 0
        for k in range(size):
            chosen[k] = compare(values, at + k, order, threshold, 0, 1, limbs) > 0
            above += chosen[k]
        count[0] += above
        for one in range(limbs):
            if stop[0]:
                return
            low, middle = 0, 0
            for k in range(size):
                value = values[one * order + at + k] * chosen[k]
                low, middle = low + (value & HALF), middle + (value >> 31)
            low, middle = wide(middle, 2**31, 0, 0, low, 0)
            add_to(excess, one, low)
            add_to(excess, one + 1, middle)
            for two in range(one + 1):
                low, middle, top = 0, 0, 0
                for k in range(size):
                    x = values[one * order + at + k] << (two < one)
                    low, rest = wide(x, values[two * order + at + k], 0, 0, low, 0)
                    middle, rest = wide(0, 0, 0, 0, middle, rest)
                    top += rest
                add_to(squares, one + two, low)
                add_to(squares, one + two + 1, middle)
                add_to(squares, one + two + 2, top)


# fmt: off
def logarithms(
    first: int, last: int, stop: Pointer, order: int, size: int, values: Pointer, limbs: int,
    reciprocals: Pointer, logs: Pointer, sums: Pointer,
) -> None:
    # fmt: on
    """For the numbers of each bit length, with leading 62 bits `m`: the sums of `m` and `m ln(m / 2^61)`.

    Each sum takes two limbs. The logarithm is in fixed point; `entropy.py` bounds its error.
    """
    for at in range(first * size, last * size):
        limb = limbs - 1
        while limb and not values[limb * order + at]:
            limb -= 1
        length = bit_length(values[limb * order + at])
        if length:
            leading = values[limb * order + at] << (BITS - length)
            if limb:
                leading |= values[(limb - 1) * order + at] >> length
            entry = (leading >> (BITS - 1 - LOG_TABLE_BITS)) - 2**LOG_TABLE_BITS
            r = 2 * high(leading, reciprocals[entry]) - 2**BITS
            series = 2**BITS // 3 - high(r, 2**BITS // 4 - high(r, 2**BITS // 5))
            log = logs[entry] + high(r, 2**BITS - high(r, 2**BITS // 2 - high(r, series)))
            place = 4 * (limb * BITS + length)
            total = sums[place] + leading
            sums[place], sums[place + 1] = total & MASK, sums[place + 1] + (total >> BITS)
            total = sums[place + 2] + high(leading, log)
            sums[place + 2], sums[place + 3] = total & MASK, sums[place + 3] + (total >> BITS)
