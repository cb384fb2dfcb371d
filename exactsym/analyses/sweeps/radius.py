"""The greatest modulus of a factor's roots at one value of the parameter: enclosed, or exactly."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb_poly, arb, arb_poly, ctx, fmpq_poly

from exactsym.analyses.sweeps.curves import Curve, resultant
from exactsym.analyses.sweeps.spectrum import columns_of, from_columns
from exactsym.core.budgets import Budget
from exactsym.exact.algebraic import Algebraic, ball_of, real_roots
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import from_flint, to_flint

# Two radii that agree to the last of these are compared exactly.
_BITS = (24, 100)


def slice_at(columns: list[Any], value: Fraction) -> Any:
    """The polynomial in `r` at this value of the parameter."""
    point = to_flint(value)
    return fmpq_poly([column(point) for column in columns])


def greatest(ends: list[Enclosure]) -> Enclosure:
    return Enclosure(max(each.lo for each in ends), max(each.hi for each in ends))


def radius_at(factor: Any, point: Algebraic, bits: int = 64) -> Enclosure:
    """An enclosure about `2^-bits` wide."""
    columns, working = columns_of(factor), bits + 16
    if len(columns) == 2 and point.rational is not None:
        constant, slope = slice_at(columns, point.rational).coeffs()
        return Enclosure(*[abs(from_flint(constant / slope))] * 2)
    while True:
        ends = point.enclosure(working)
        with ctx.workprec(working if point.degree == 1 else 2 * working):
            roots = [root for root, _ in slice_at(columns, (ends.lo + ends.hi) / 2).numer().complex_roots()]
            moduli = greatest([Enclosure.of_ball(abs(root)) for root in roots])
            drift = Fraction(0) if point.degree == 1 else _drift(columns, ends, roots)
        if drift is not None and drift * 2**bits <= 1:
            return Enclosure(max(moduli.lo - drift, Fraction(0)), moduli.hi + drift)
        working *= 2


def _drift(columns: list[Any], ends: Enclosure, roots: list[Any]) -> Fraction | None:
    """How far the greatest modulus can be from that of `roots`, anywhere between the ends."""
    coefficients = [arb_poly(column.coeffs())(ball_of(ends)) for column in columns]
    bounds = [_drift_of_any_roots(coefficients)]
    if len(roots) == len(columns) - 1:
        bounds.append(_drift_of_simple_roots(coefficients, roots))
    return min((Enclosure.of_ball(bound).hi for bound in bounds if bound.is_finite()), default=None)


def _drift_of_simple_roots(coefficients: list[Any], roots: list[Any]) -> Any:
    """Discs about `n` distinct points, of `n` times their Weierstrass corrections, hold all the roots.

    Each connected group of discs holds some. They do not shrink where two roots cross.
    """
    polynomial, total = acb_poly(coefficients), arb(0)
    for k, root in enumerate(roots):
        correction = polynomial(root) / coefficients[-1]
        for other in roots[:k] + roots[k + 1 :]:
            correction /= root - other
        total += 2 * len(roots) * correction.abs_upper() + 2 * root.rad()
    return total


def _drift_of_any_roots(coefficients: list[Any]) -> Any:
    """A monic polynomial of degree `n` that is at most `v` at a point has a root within `v^(1/n)` of it."""
    monic = [coefficient / coefficients[-1] for coefficient in coefficients[:-1]]
    reach = 1 + sum(coefficient.abs_upper() for coefficient in monic)
    value = sum((2 * coefficient.rad() * reach**k for k, coefficient in enumerate(monic)), arb(0))
    return value if value.is_zero() else value.root(len(monic))


@dataclass(frozen=True)
class Radius:
    """The spectral radius at a point where it is known to lie on this curve."""

    curve: Curve
    point: Algebraic

    def enclosure(self, bits: int = 64) -> Enclosure:
        return radius_at(self.curve.factor, self.point, bits)

    def exactly(self, budget: Budget, partner: Any = None) -> Algebraic:
        """`partner` is another polynomial that is known to be 0 there, and keeps the degree down."""
        if partner is None or self.point.degree <= 2:
            partner = from_columns([self.point.polynomial])
        bits = 64
        roots = real_roots([resultant(self.curve.polynomial, partner, 1, budget)], *self.enclosure(bits))
        while len(roots) > 1:
            bits *= 2
            lo, hi = map(Algebraic.of, self.enclosure(bits))
            roots = [root for root in roots if lo <= root <= hi]
        return roots[0]


def least(radii: list[Radius], budget: Budget) -> list[Radius]:
    """Those that attain the least value, exactly."""
    for bits in _BITS:
        if len(radii) > 1:
            ends = [radius.enclosure(bits) for radius in radii]
            ceiling = min(each.hi for each in ends)
            radii = [radius for radius, each in zip(radii, ends, strict=True) if each.lo <= ceiling]
    if len(radii) == 1:
        return radii
    values = [radius.exactly(budget) for radius in radii]
    lowest = min(values)
    return [radius for radius, value in zip(radii, values, strict=True) if value == lowest]
