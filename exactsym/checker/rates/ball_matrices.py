"""Square matrices in fixed point, with a bound on the error in the Euclidean operator norm."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, reduce
from operator import mul

from ..aids import aids, dots
from ..audit import Allowance

Dense = Sequence[Sequence[Fraction]]


def afford(work: Allowance, units: int) -> None:
    """Give up at once if work that is still to come is sure to be too much."""
    Allowance(work.left).spend(units)


def size_in_bits(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


def rounded(value: Fraction, exponent: int) -> int:
    """`value / 2^exponent`, rounded down."""
    return (value.numerator << max(-exponent, 0)) // (value.denominator << max(exponent, 0))


def dots_cost(length: int, bits: int) -> int:
    """Of one dot product among many, at the speed of a fast `dots`."""
    multiplying = min((1 + bits // 21) ** 2, (64 + bits) * (1024 + bits) // 2000)
    return (8 + min(length, 24)) * (1 + bits // 150) + length * multiplying // 400


def product_cost(size: int, bits: int) -> int:
    return size**2 * dots_cost(size, bits)


class Ball:
    """The matrix is `2^exponent * (rows + E)` for some `E` of norm at most `error`."""

    def __init__(self, rows: list[list[int]], exponent: int, error: int, bits: int) -> None:
        self.rows, self.exponent, self.error, self.bits = rows, exponent, error, bits

    @staticmethod
    def near(matrix: Dense, bits: int) -> "Ball":
        """Rounding each of n^2 entries by less than 1 changes the norm by less than n."""
        exponent = max((size_in_bits(x) for row in matrix for x in row if x), default=0) - bits
        return Ball([[rounded(x, exponent) for x in row] for row in matrix], exponent, len(matrix), bits)

    @cached_property
    def frobenius(self) -> int:
        return 1 + math.isqrt(sum(sum(map(mul, row, row)) for row in self.rows))

    @cached_property
    def norm(self) -> int:
        """At least the norm of `rows`, by Frobenius's bound or by Schur's, from sums along the lines."""
        across, down = (
            max(sum(map(abs, line)) for line in lines) for lines in (self.rows, zip(*self.rows, strict=True))
        )
        return min(self.frobenius, 1 + math.isqrt(across * down))

    def times(self, other: "Ball", work: Allowance) -> "Ball":
        size = len(self.rows)
        work.spend(product_cost(size, self.bits))
        error = (self.norm + self.error) * other.error + self.error * other.norm
        # Any `drop` is sound. Bits far below the error only slow the next product.
        drop = max(0, (error // size).bit_length() - 5)
        rows = dots(self.rows, list(zip(*other.rows, strict=True)), drop)
        return Ball(rows, self.exponent + other.exponent + drop, (error >> drop) + 1 + size, self.bits)

    def power(self, count: int, work: Allowance) -> "Ball":
        """For a count of 1 or more."""
        afford(work, product_cost(len(self.rows), self.bits) * (count.bit_length() - 1))
        result = self
        for digit in f"{count:b}"[1:]:
            result = result.times(result, work)
            result = result.times(self, work) if digit == "1" else result
        return result


class Squares:
    """`A, A^2, A^4, ...`, each found once. Only the last is kept, and those that make up `A^count`."""

    def __init__(self, base: Ball, count: int = 0) -> None:
        self._known, self._count = {0: base}, count

    def square(self, index: int, work: Allowance) -> Ball:
        """`A^(2^index)`."""
        start = max(known for known in self._known if known <= index)
        ball = self._known[start]
        afford(work, product_cost(len(ball.rows), ball.bits) * (index - start))
        with aids().task("Checking the powers of the period", index - start) as advance:
            for now in range(start + 1, index + 1):
                ball = ball.times(ball, work)
                self._known[now] = ball
                if now > 1 and not self._count >> now - 1 & 1:
                    del self._known[now - 1]
                advance(1)
        return ball

    def power(self, count: int, work: Allowance) -> Ball:
        """For a count of 1 or more."""
        squares = (self.square(index, work) for index in range(count.bit_length()) if count >> index & 1)
        return reduce(lambda product, square: square.times(product, work), squares)


def at_most(first: int, first_exponent: int, second: int, second_exponent: int) -> bool:
    """Whether `first * 2^first_exponent <= second * 2^second_exponent`, however far apart the exponents."""
    longest = max(first.bit_length(), second.bit_length()) + 1
    gap = max(-longest, min(longest, first_exponent - second_exponent))
    return first << max(gap, 0) <= second << max(-gap, 0)


def power_between(value: Fraction, count: int, work: Allowance) -> tuple[int, int, int]:
    """Integers `low`, `high` and `exponent`: `value^count / 2^exponent` lies between the first two."""
    ball = Ball.near([[value]], 2 * count.bit_length() + 64).power(count, work)
    return ball.rows[0][0] - ball.error, ball.rows[0][0] + ball.error, ball.exponent


def power_at_most(base: Fraction, count: int, value: Fraction) -> bool:
    """Whether `base^count <= value` is proven, for a base of 0 or more."""
    if _is_short(base, count):
        return base**count <= value
    _, high, exponent = power_between(base, count, Allowance(10**9))
    return at_most(high * value.denominator, exponent, value.numerator, 0)


def power_at_least(base: Fraction, count: int, value: Fraction) -> bool:
    if _is_short(base, count):
        return base**count >= value
    low, _, exponent = power_between(base, count, Allowance(10**9))
    return at_most(value.numerator, 0, low * value.denominator, exponent)


def _is_short(base: Fraction, count: int) -> bool:
    return count <= 1 or count * (max(base.numerator, base.denominator).bit_length() - 1) <= 100_000
