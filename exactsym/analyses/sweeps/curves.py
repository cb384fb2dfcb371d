"""Plane curves on which the spectral radius lies: it is the greatest real root of their product."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq_poly

from exactsym.analyses.sweeps.spectrum import PLANE, R, Spectrum, columns_of, from_columns, irreducible_parts
from exactsym.core.budgets import Budget
from exactsym.exact.polynomials import univariate


@dataclass(frozen=True, eq=False)
class Curve:
    """No real root of `polynomial` is above the greatest modulus of a root of `factor`."""

    polynomial: Any
    factor: Any


def curves_of(spectrum: Spectrum, budget: Budget) -> list[Curve]:
    """Distinct irreducible curves for `r`, `-r`, and the modulus of a pair of conjugate roots."""
    if not spectrum.real:
        # The resultants will cost at least this, so give up before the pair products are made.
        sizes = (map(int, factor.degrees()) for factor in spectrum.factors)
        least = sum(2 * (size * (size - 1)) ** 3 * (width * (size - 1)) ** 2 for width, size in sizes)
        Budget(budget.left, budget.purpose).spend(least)
    curves: dict[str, Curve] = {}
    for factor in spectrum.factors:
        sources = [factor] if spectrum.positive else [factor, factor.compose(PLANE.gen(0), -R)]
        if not spectrum.real and factor.degrees()[1] > 1:
            sources.append(pair_products(factor).compose(PLANE.gen(0), R**2))
        for part in irreducible_parts(sources):
            curves.setdefault(str(part), Curve(part, factor))
    return list(curves.values())


def pair_products(factor: Any) -> Any:
    """The polynomial whose roots are the products of two of the factor's roots, by Newton's identities."""
    leading, *lower = columns_of(factor)[::-1]
    size, pairs = len(lower), len(lower) * (len(lower) - 1) // 2
    # The roots are multiplied by the leading coefficient, so that all else is a polynomial.
    monic = [coefficient * leading**k for k, coefficient in enumerate(lower)]
    zero = fmpq_poly([])
    sums = [zero]
    for k in range(1, 2 * pairs + 1):
        first = k * monic[k - 1] if k <= size else zero
        sums.append(-sum((monic[j - 1] * sums[k - j] for j in range(1, min(k, size + 1))), first))
    pair_sums = [(sums[k] ** 2 - sums[2 * k]) / 2 for k in range(pairs + 1)]
    result = [fmpq_poly([1])]
    for k in range(1, pairs + 1):
        result.append(-sum((result[k - j] * pair_sums[j] for j in range(1, k + 1)), zero) / k)
    return from_columns([coefficient * leading ** (2 * k) for k, coefficient in enumerate(result[::-1])])


def meeting(first: Any, second: Any, budget: Budget) -> Any:
    """A polynomial in the parameter that is 0 wherever two distinct irreducible curves meet."""
    spread = _spread(first)
    if spread is not None and spread == _spread(second):
        return spread
    return resultant(first, second, 0, budget)


def turning(curve: Any, budget: Budget) -> Any:
    """A polynomial in the parameter that is 0 wherever a branch of the curve is level or meets another."""
    spread = _spread(curve)
    if spread is not None:
        return spread * spread.derivative()
    return resultant(curve, curve.derivative(0), 0, budget)


def _spread(curve: Any) -> Any:
    """A monic `p`, if the roots are `1 + c p` for constants `c` other than 0, as for one step of gossip.

    It spares resultants, whose degree is the square of the curve's.
    """
    leading, *lower = columns_of(curve.compose(PLANE.gen(0), R + 1))[::-1]
    if leading.degree() or lower[0].degree() < 1 or lower[-1].is_zero():
        return None
    spread = lower[0] / lower[0].leading_coefficient()
    alike = (column == spread**k * column.leading_coefficient() for k, column in enumerate(lower, 1))
    return spread if all(alike) else None


def resultant(first: Any, second: Any, keep: int, budget: Budget) -> Any:
    """A polynomial in the parameter (`keep = 0`) or in `r` (1) that is 0 at every common zero of the two."""
    if all(exponents[1] % 2 == 0 for each in (first, second) for exponents in each.monoms()):
        first, second = (
            PLANE.from_dict({(j, k // 2): x for (j, k), x in f.terms()}) for f in (first, second)
        )
        halved = _resultant(first, second, keep, budget)
        return halved(fmpq_poly([0, 0, 1])) if keep else halved
    return _resultant(first, second, keep, budget)


def _resultant(first: Any, second: Any, keep: int, budget: Budget) -> Any:
    (m, n), (j, k) = ([int(f.degrees()[axis]) for f in (first, second)] for axis in (1 - keep, keep))
    if not (m and n):
        return univariate(second if m else first, keep)
    tall, short = (max(x.height_bits() for x in f.coeffs()) for f in (first, second))
    degree, bits = m * k + n * j, n * tall + m * short
    # Eliminating the parameter was measured to cost about ten times more than this formula gives for r.
    budget.spend(degree * bits * (min(m, n) ** 2 * max(m, n) + 20 * degree) // (1 if keep else 10))
    return univariate(first.resultant(second, 1 - keep), keep)
