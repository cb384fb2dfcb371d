"""Rational functions of a whole number `t`: where their signs may change, their limits and their tails."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import ctx, fmpq_poly

from exactsym.core.limits import within
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.formulas import Formula, Operation, evaluate
from exactsym.exact.polynomials import Quotient
from exactsym.exact.rationals import from_flint, to_flint

MAX_DEGREE = 40
MAX_COEFFICIENT_DIGITS = 300


@dataclass(frozen=True)
class RationalSequence(Quotient):
    """`top(t) / bottom(t)` in lowest terms, where `bottom` is monic."""

    top: fmpq_poly
    bottom: fmpq_poly

    @classmethod
    def of(cls, top: fmpq_poly, bottom: fmpq_poly) -> "RationalSequence":
        common = top.gcd(bottom) * bottom.leading_coefficient()
        top, bottom = top // common, bottom // common
        within(max(top.degree(), bottom.degree()), MAX_DEGREE, "as the degree of a formula in t")
        bits = max(max(part.numer().height_bits(), part.denom().bit_length()) for part in (top, bottom))
        within(bits * 3 // 10, MAX_COEFFICIENT_DIGITS, "digits in a coefficient of a formula in t")
        return cls(top, bottom)

    @property
    def is_zero(self) -> bool:
        return bool(self.top.is_zero())

    @property
    def decay(self) -> int:
        """A sequence that is not 0 goes as `t^-decay`."""
        return int(self.bottom.degree() - self.top.degree())

    def tail(self, start: int, stride: int) -> Fraction | None:
        """A bound on the sum over any times from `start` on that are `stride` apart, if `decay` is 2 or more.

        None if `start` is too early for the leading term of the bottom to outweigh the others.
        """
        degree, at = int(self.bottom.degree()), Fraction(start)
        tops, bottoms = (enumerate(map(from_flint, part.coeffs())) for part in (self.top, self.bottom))
        least = 1 + sum(x * at ** (power - degree) for power, x in bottoms if x < 0)
        most = sum(x * at ** (power + 2 - degree) for power, x in tops if x > 0)
        # From `start` on, a term is at most most / least / t^2.
        return Fraction(most, least) * (1 / at**2 + 1 / (at * stride)) if least > 0 else None


@lru_cache(maxsize=1024)
def sequence_of(formula: Formula, name: str) -> RationalSequence:
    """No divisor in the formula may be 0 at every `t`."""
    one = fmpq_poly([1])
    variable = {name: RationalSequence(fmpq_poly([0, 1]), one)}
    return evaluate(formula, lambda value: RationalSequence(one * to_flint(value), one), variable)


@lru_cache(maxsize=1024)
def turning_points(formula: Formula, name: str) -> frozenset[int]:
    """Whole numbers, between and beyond which the formula keeps its sign and divides by no 0."""
    near = [_near_roots(sequence_of(each, name).top) for each in (formula, *_divisors(formula))]
    return frozenset().union(*near)


def _divisors(formula: Formula) -> set[Formula]:
    if not isinstance(formula, Operation):
        return set()
    own = {formula.operands[1]} if formula.symbol == "/" else set()
    return own.union(*map(_divisors, formula.operands))


def _near_roots(polynomial: fmpq_poly) -> set[int]:
    """The whole numbers on both sides of each real root."""
    whole, found = polynomial.numer(), set[int]()
    # No root is longer than the coefficients, so at this precision each ball is far narrower than 1.
    with ctx.workprec(whole.height_bits() + 64):
        for root, _ in whole.complex_roots() if whole.degree() > 0 else ():
            if root.imag.contains(0):
                low, high = Enclosure.of_ball(root.real)
                found.update(range(low // 1, high // 1 + 2))
    return found
