"""The spectral radius of any matrix, from a high power: `|trace(A^k)| / n <= radius^k <= |A^k|`."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from exactsym.core.budgets import Budget
from exactsym.core.progress import task
from exactsym.exact.ball_matrices import BallMatrix, Squares, magnitude, product_cost
from exactsym.exact.enclosures import Enclosure

# For the gap to be known to 1%, the logarithms of the ends may differ by this share of either.
GAP_SHARE = 1 / 110
MOST_SQUARINGS = 60


class Forecast(NamedTuple):
    """By floats: how many squarings there will be, and the bits that the first and the last need."""

    squarings: int
    bits: int
    last_bits: int

    def cost(self, size: int) -> int:
        """With a few products to spare."""
        falling = np.linspace(self.bits, self.last_bits, self.squarings + 3)
        return sum(product_cost(size, int(bits) + 4) for bits in falling)


class Powers(NamedTuple):
    """The enclosure comes from the power `multiple * 2^squarings`."""

    radius: Enclosure
    squarings: int
    multiple: int


def forecast(matrix: NDArray[np.float64], squarings: int | None = None) -> Forecast:
    """For so many squarings, or until the gap is known. Each multiplies the error by `2 |A|^2 / |A^2|`."""
    size, norm = len(matrix), _norm(matrix)
    if not 0 < norm < math.inf:
        return Forecast(1, 64, 64)
    power, logarithm, done = matrix / norm, math.log(norm), 0
    last = 12 + 2 * size.bit_length()
    bits = last + math.log2(np.abs(power).max())
    with task("Estimating the rate", squarings) as advance:
        while done < (squarings or MOST_SQUARINGS):
            power, done = power @ power, done + 1
            shrinkage = max(_norm(power), 2.0**-52)
            power /= shrinkage
            # Subnormal floats are very slow.
            power[np.abs(power) < 1e-100] = 0
            bits, logarithm = bits + 1.1 - math.log2(shrinkage), 2 * logarithm + math.log(shrinkage)
            loss = math.log(4 * size / max(abs(np.trace(power)), 1e-3))
            advance(1)
            if squarings is None and loss <= GAP_SHARE * abs(logarithm):
                break
    return Forecast(done, max(math.ceil(bits), last + 8), last)


def _norm(matrix: NDArray[np.float64]) -> float:
    sizes = np.abs(matrix)
    return min(float(np.linalg.norm(matrix)), math.sqrt(sizes.sum(axis=0).max() * sizes.sum(axis=1).max()))


def knows_the_gap(radius: Enclosure) -> bool:
    """Whether the width is within 1% of the distance to 1, for the radius and for each of its roots."""
    with ctx.workprec(200):
        lo, hi = ((arb(end.numerator) / end.denominator).log() for end in radius)
        return bool(hi - lo < GAP_SHARE * abs(hi) and hi - lo < GAP_SHARE * abs(lo))


def radius_by_powers(
    squares: Squares, expected: int, is_narrow: Callable[[Enclosure], bool], budget: Budget
) -> Powers | None:
    """From about `expected` squarings. None if the precision runs out first."""
    with task("Squaring the matrix", expected) as advance:
        for done in range(1, expected + 20):
            base = squares.square(done, budget)
            advance(1)
            if base.accurate_bits < 8:
                return None
            if done < expected - 1:
                continue
            # The eigenvalues on the outer circle can cancel in one trace, but not in n of them in a row.
            power, multiple = base, 1
            while abs(power.trace) < 64 * power.size * power.error:
                if multiple == power.size or power.accurate_bits < 6:
                    return None
                budget.spend(base.cost)
                power, multiple = power @ base, multiple + 1
            radius = _roots_of_the_ends(power, multiple << done)
            if is_narrow(radius):
                return Powers(radius, done, multiple)
    return None


def _roots_of_the_ends(power: BallMatrix, count: int) -> Enclosure:
    # The factors of 2 cover the error, here and in the checker.
    with ctx.workprec(2 * count.bit_length() + 100):
        lo, hi = (
            Enclosure.of_ball(((end.log() + power.exponent * arb(2).log()) / count).exp())
            for end in (arb(abs(power.trace)) / (2 * power.size), arb(2 * power.norm))
        )
    unit = Fraction(2) ** (magnitude(hi.hi) - count.bit_length() - 8)
    return Enclosure(math.floor(lo.lo / unit) * unit, math.ceil(hi.hi / unit) * unit)
