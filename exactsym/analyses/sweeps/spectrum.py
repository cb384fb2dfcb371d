"""The characteristic polynomial of `W_period - F_G`, in the parameter and `r`, by interpolation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, islice
from typing import Any

from flint import fmpq_mat, fmpq_poly

from exactsym.analyses.sweeps.family import Family, every_factor
from exactsym.core.budgets import Budget
from exactsym.core.progress import task
from exactsym.engines.convolution.blocks import Block
from exactsym.exact.polynomials import common_multiple, ring_of, univariate
from exactsym.exact.rationals import to_flint
from exactsym.schedules.steps import Factor, factors_of

# The first variable is the parameter, and the second is r.
PLANE = ring_of(2)
R = PLANE.gen(1)


@dataclass(frozen=True)
class Spectrum:
    """The rate is the greatest modulus of a root `r` of the irreducible `factors`, to the power `1/period`.

    `real` says that every root is known to be real, and `positive` that none is negative either.
    """

    factors: list[Any]
    period: int
    real: bool
    positive: bool = False


def from_columns(columns: Sequence[Any]) -> Any:
    """The polynomial whose coefficient of `r^k` is `columns[k]`."""
    return PLANE.from_dict(
        {(j, k): x for k, column in enumerate(columns) for j, x in enumerate(column.coeffs())}
    )


def columns_of(polynomial: Any) -> list[Any]:
    """The coefficient of each power of `r`, as a polynomial in the parameter."""
    width, height = (int(degree) + 1 for degree in polynomial.degrees())
    table = [[0] * width for _ in range(height)]
    for (j, k), coefficient in polynomial.terms():
        table[k][j] = coefficient
    return [fmpq_poly(row) for row in table]


def irreducible_parts(polynomials: Sequence[Any]) -> list[Any]:
    """The distinct irreducible factors that depend on `r`, the smallest first."""
    parts = {str(part): part for each in polynomials for part, _ in each.factor()[1] if part.degrees()[1]}
    return sorted(parts.values(), key=lambda part: (part.degrees()[::-1], str(part)))


def interpolated(values_at: Callable[[Fraction], list[Any]], degree: int, denominator: Any) -> list[Any]:
    """The polynomials `denominator * values_at`, whose degrees are known to be at most `degree`."""
    whole = (k // 2 if k % 2 else -(k // 2) for k in count(1))
    nodes = list(islice((node for node in whole if denominator(node) != 0), degree + 1))
    vanishing = math.prod((fmpq_poly([-node, 1]) for node in nodes), start=fmpq_poly([1]))
    basis, values = [], []
    with task("Interpolating", len(nodes)) as advance:
        for node in nodes:
            others = vanishing / fmpq_poly([-node, 1])
            basis.append((others * denominator(node) / others(node)).coeffs())
            values.append(values_at(Fraction(node)))
            advance(1)
    return [fmpq_poly(row) for row in (fmpq_mat(values).transpose() * fmpq_mat(basis)).tolist()]


def map_at(family: Family, block: Block, factors: Sequence[Factor], value: Fraction) -> Any:
    """The matrix of the factors, in time order, at this value of the parameter."""
    total, scale = block.identity.numer_denom()
    for factor in factors:
        weights = [(g, family.ratio(weight).at(value)) for g, weight in factor.terms]
        whole, denominator = block.combination(weights).numer_denom()
        total, scale = whole * total, scale * denominator
    return fmpq_mat(total) / scale


def degree_bound(
    family: Family, factors: Sequence[Factor], power: Callable[[Factor], int]
) -> tuple[int, Any]:
    """A degree and a denominator that serve any product of `power(factor)` weights from each factor."""
    degree, denominator = 0, fmpq_poly([1])
    for factor in factors:
        if factor.names and (times := power(factor)):
            ratios = [family.ratio(weight) for _, weight in factor.terms]
            common = common_multiple(ratio.bottom for ratio in ratios)
            growth = max(0, *(ratio.top.total_degree() - ratio.bottom.total_degree() for ratio in ratios))
            degree += times * int(common.total_degree() + growth)
            denominator *= univariate(common) ** times
    return degree, denominator


def _varying_rank(family: Family, block: Block, factor: Factor) -> int:
    """A minor of the factor's matrix has at most this degree in the weights."""
    if not family.excess(factor).top.is_zero():
        return block.size
    first, *others = map(block.matrix, factor.support)
    rows = [row for other in others for row in (other - first).tolist()]
    # At least 1, so that the interpolation keeps away from the weights' poles.
    return max(1, int(fmpq_mat(rows).rank())) if rows else 1


def _cost(block: Block, factors: Sequence[Factor], degree: int) -> int:
    """In rough units of one product of words."""
    weights = (weight for factor in factors for _, weight in factor.terms if isinstance(weight, Fraction))
    words = 1 + (len(factors) * degree.bit_length() + sum(x.denominator.bit_length() for x in weights)) // 64
    products = sum(
        block.size**3 * words + 60 * block.size**2 * len(factor.terms) + 9000 for factor in factors
    )
    return (degree + 1) * (products + block.size**4 * words + 20 * block.size**2 * degree * words)


def _self_adjoint(family: Family, factors: Sequence[Factor]) -> bool:
    """Whether the product is its own adjoint, because the list of factors reads so backwards."""
    forwards = [{g: family.ratio(weight) for g, weight in factor.terms} for factor in factors]
    return forwards == [{g.inverse(): weight for g, weight in terms.items()} for terms in forwards[::-1]]


def _factors(polynomials: list[Any]) -> list[Any]:
    return [part for part in irreducible_parts(polynomials) if part != R] or [R]


def period_spectrum(family: Family, blocks: Sequence[Block], budget: Budget) -> Spectrum:
    """Of a schedule with plain weights in a cyclic order."""
    factors, plans = factors_of(family.schedule.steps), []
    budget.spend(sum(_cost(block, factors, 1) for block in blocks))
    for block in blocks:
        degree, denominator = degree_bound(family, factors, lambda f, b=block: _varying_rank(family, b, f))  # type: ignore[misc]
        budget.spend(_cost(block, factors, degree))
        plans.append((block, degree, denominator))

    def characteristic(block: Block, degree: int, denominator: Any) -> Any:
        def coefficients(value: Fraction) -> list[Any]:
            return list((map_at(family, block, factors, value) - block.average).charpoly().coeffs())

        return from_columns(interpolated(coefficients, degree, denominator))

    polynomials = [characteristic(*plan) for plan in plans]
    return Spectrum(_factors(polynomials), len(family.schedule.steps), _self_adjoint(family, factors))


def mean_square_spectrum(family: Family, block: Block, budget: Budget) -> Spectrum:
    """Of `E[W^T W] - F_G`, for random steps and a block of orthogonal matrices."""
    steps, degree, denominator = family.schedule.steps, 0, fmpq_poly([1])
    for step in steps:
        bounds = [degree_bound(family, each.factors, lambda _: 2 * block.size) for _, each in step.outcomes]
        common = common_multiple(bottom for _, bottom in bounds)
        degree += max(top + common.degree() - bottom.degree() for top, bottom in bounds)
        denominator *= common
    budget.spend(2 * _cost(block, every_factor(steps), degree) // len(steps[0].outcomes).bit_length())

    def coefficients(value: Fraction) -> list[Any]:
        moment = block.identity
        for step in reversed(steps):
            maps = [(chance, map_at(family, block, each.factors, value)) for chance, each in step.outcomes]
            moment = sum((w.transpose() * moment * w * to_flint(p) for p, w in maps), block.identity * 0)
        return list((moment - block.average).charpoly().coeffs())

    polynomial = from_columns(interpolated(coefficients, degree, denominator))
    return Spectrum(_factors([polynomial]), len(steps), real=True, positive=True)
