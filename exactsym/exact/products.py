"""Exact products of integer matrices. This is the one primitive that the checker trusts, if it is lent it.

Entries are cut into limbs so short that every partial sum of a product of limbs is an integer below 2^53.
A double holds those exactly, in whatever order BLAS adds them, so nothing is ever rounded.
"""

from array import array
from collections.abc import Sequence

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

# Machine words where every entry has at most `WORD_BITS` bits, and Python's integers otherwise.
Integers = NDArray[np.int64] | NDArray[np.object_]

WORD_BITS = 62
# Past this many products of limbs, FLINT's modular method is quicker.
_MOST_LIMB_PRODUCTS = 100


def dots(left: Sequence[Sequence[int]], right: Sequence[Sequence[int]], drop: int) -> list[list[int]]:
    """Each dot product of a left and a right vector, over `2^drop` and rounded down. Short ones end in 0s.

    >>> dots([[1, 2], [3]], [[10, -1], [2**70, 1]], 1)
    [[4, 590295810358705651713], [15, 1770887431076116955136]]
    """
    length = min(max(map(len, left)), max(map(len, right)))
    rows: list[list[int]] = product(integers(left, length), integers(right, length).T, drop).tolist()
    return rows


def integers(rows: Sequence[Sequence[int]], length: int) -> Integers:
    """The rows, cut or padded to one length."""
    words = np.zeros((len(rows), length), dtype=np.int64)
    try:
        for line, row in zip(words, rows, strict=True):
            part = row[:length]
            line[: len(part)] = np.frombuffer(part if isinstance(part, array) else array("q", part), np.int64)
    except OverflowError:
        return np.array([[*row[:length], *[0] * (length - len(row))] for row in rows], dtype=object)
    return compact(words)


def longest(matrix: Integers) -> int:
    """The bits in the largest size of an entry."""
    return max(int(matrix.max(initial=0)), -int(matrix.min(initial=0))).bit_length()


def compact(matrix: Integers) -> Integers:
    return matrix.astype(np.int64 if longest(matrix) <= WORD_BITS else object, copy=False)


def product(left: Integers, right: Integers, drop: int = 0) -> Integers:
    """`left @ right`, over `2^drop` and rounded down."""
    width = (53 - (len(right) - 1).bit_length()) // 2
    counts = [max(1, -(-longest(matrix) // width)) for matrix in (left, right)]
    if counts[0] * counts[1] > _MOST_LIMB_PRODUCTS:
        exact = fmpz_mat(left.tolist()) * fmpz_mat(right.tolist())
        return compact(np.array([[int(x) >> drop for x in row] for row in exact.tolist()], dtype=object))
    first, second = _limbs(left, width, counts[0]), _limbs(right, width, counts[1])
    # Digits of the result, lowest first. The last has the sign, and all the carry.
    digits, carry = [], np.zeros((len(left), right.shape[1]), dtype=np.int64)
    for place in range(sum(counts) - 1):
        if place:
            digits.append(carry & (1 << width) - 1)
            carry >>= width
        for index in range(max(0, place + 1 - len(second)), min(len(first), place + 1)):
            carry += (first[index] @ second[place - index]).astype(np.int64)
    return _joined(carry, digits, width, drop)


def _limbs(matrix: Integers, width: int, count: int) -> list[NDArray[np.float64]]:
    """Lowest first. None is above `2^width` in size."""
    limbs = []
    for index in range(count - 1):
        if (count - index) * width <= WORD_BITS:
            matrix = matrix.astype(np.int64, copy=False)
        limbs.append((matrix & (1 << width) - 1).astype(np.int64).astype(np.float64))
        matrix = matrix >> width
    return [*limbs, matrix.astype(np.int64).astype(np.float64)]


def _joined(top: NDArray[np.int64], digits: list[NDArray[np.int64]], width: int, drop: int) -> Integers:
    total: Integers = top >> min(63, max(0, drop - width * len(digits)))
    for place in reversed(range(drop // width, len(digits))):
        cut = max(0, drop - width * place)
        if total.dtype != object and longest(total) + width - cut > WORD_BITS:
            total = total.astype(object)
        total = (total << width - cut) + (digits[place] >> cut)
    return total
