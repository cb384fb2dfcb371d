"""The rate of the lift: how fast the weights themselves tend to the uniform law on the group."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from flint import fmpz_mat, fmpz_poly, nmod_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.engines.actions.isotypic import MAX_ORDER
from exactsym.exact.ball_matrices import magnitude
from exactsym.exact.enclosures import ONE, ZERO, Enclosure
from exactsym.exact.rationals import exact_text
from exactsym.exact.roots import largest_root
from exactsym.exact.spectra import ACCURACY, PRIME, Proven, around, proven
from exactsym.groups.abelian import clashing_pair
from exactsym.groups.group import Group
from exactsym.groups.numbering import Numbering
from exactsym.kinds.periodic.rates import per_step
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.steps import Factor, factors_of

# Up to this order, the least polynomial is found sooner than the components.
SMALL_ORDER = 120
FEW_EIGENVALUES = 50
_PURPOSE = "the rate of the lift"
# The power of each irreducible factor, by its coefficients.
Factored = dict[tuple[int, ...], int]


def decide_lift_rate(draft: Draft) -> None:
    """Call it once the action's rate is in."""
    group, holds = draft.schedule.group, draft.assumption_holds
    kind, sharply_transitive = draft.schedule.action.kind, group.order == group.degree == len(group.orbits[0])
    regular = kind == "regular" or (kind == "permutation" and sharply_transitive)
    if holds is False:
        draft.lift_rate = ONE
    elif regular and draft.rate:
        draft.lift_rate = draft.rate
    else:
        try:
            radius, draft.proof["lift_rate"] = _radius(group, factors_of(draft.schedule.steps))
        except LimitError as error:
            draft.skip([Figures.lift_rate], str(error))
        else:
            draft.lift_rate = per_step(radius, draft)


def _radius(group: Group, factors: list[Factor]) -> Proven:
    if group.order > (most := MAX_ORDER * effort()):
        raise LimitError(f"the group has more than {most:,} elements (--effort raises the limit)")
    if group.order <= SMALL_ORDER * effort():
        with suppress(LimitError):
            budget = budgets.LIFT_RATE.start(_PURPOSE)
            return _by_roots(_irreducible_factors([_minimal_polynomial(group, factors, budget)]), budget)
    budgets.COORDINATES.require(5 * group.order * len(group.generators), _PURPOSE)
    return (_by_classes if clashing_pair(group) else _by_characters)(Numbering(group), factors)


def _irreducible_factors(polynomials: Iterable[fmpz_poly]) -> Factored:
    """Those of their least common multiple, which would take far longer to factor as a whole."""
    found: Factored = {}
    for factor, power in (each for polynomial in polynomials for each in polynomial.factor()[1]):
        coefficients = tuple(map(int, factor.coeffs()))
        found[coefficients] = max(power, found.get(coefficients, 0))
    return found


def _by_roots(factored: Factored, budget: Budget) -> Proven:
    radius, hints, polynomial = ZERO, [], fmpz_poly([1])
    for coefficients, power in factored.items():
        factor = fmpz_poly(list(coefficients))
        (low, high), (hint,) = largest_root(factor, ACCURACY + 12, budget)
        radius = Enclosure(max(radius.lo, low), max(radius.hi, high))
        hints.append(hint | {"multiplicity": power})
        polynomial *= factor**power
    return proven(
        radius, "roots", factors=hints, polynomial=[exact_text(int(x)) for x in polynomial.coeffs()]
    )


def _by_components(polynomials: Iterable[fmpz_poly], order: int, factors: list[Factor]) -> Proven:
    """A common multiple of the components' polynomials kills the period on all of them."""
    factored = _irreducible_factors(polynomials)
    degree = sum((len(coefficients) - 1) * power for coefficients, power in factored.items())
    sizes = [(len(factor.terms), factor.scaled[1].bit_length()) for factor in factors]
    bits = degree * sum(length for _, length in sizes)
    each = sum(terms * (1 + bits * (30 + length) // 100_000) for terms, length in sizes)
    work = degree * (order + 30) * each + degree**2 * (30 + (bits // 3000) ** 2)
    budgets.LIFT_POLYNOMIAL.require(work, _PURPOSE)
    return _by_roots(factored, budgets.SPECTRUM.start(_PURPOSE))


def _by_classes(numbering: Numbering, factors: list[Factor]) -> Proven:
    from exactsym.engines.actions.class_algebra import ClassDecomposition

    _, *polynomials = ClassDecomposition(numbering).polynomials(factors)
    known = [polynomial for polynomial in polynomials if polynomial is not None]
    if len(known) < len(polynomials):
        raise LimitError("a component of the group has too many eigenvalues (--effort raises the limit)")
    return _by_components(known, numbering.order, factors)


def _by_characters(numbering: Numbering, factors: list[Factor]) -> Proven:
    from exactsym.engines.actions.abelian_components import AbelianDecomposition

    parts = AbelianDecomposition(numbering)
    spectra = list(filter(None, parts.spectra(factors)))[1:]
    values = {value for spectrum in spectra for value in spectrum.eigenvalues or ()}
    if all(spectrum.eigenvalues for spectrum in spectra) and len(values) <= FEW_EIGENVALUES:
        with suppress(LimitError):  # This gives an exact rate.
            linear = (fmpz_poly([-value.numerator, value.denominator]) for value in sorted(values))
            return _by_components(linear, numbering.order, factors)
    slowest = max(range(len(spectra)), key=lambda index: spectra[index].radius.lo)
    low, high = spectra[slowest].radius.lo, max(spectrum.radius.hi for spectrum in spectra)
    if high > low * (1 + Fraction(1, 2**40)) or not low:
        raise LimitError(f"{_PURPOSE} is past the accuracy of its proof")
    exponent = magnitude(low)
    return proven(
        around(float(low / Fraction(2) ** exponent), exponent),
        "characters",
        generators=[generator.to_json() for generator in parts.factors.generators],
        slowest=list(parts.families[1 + slowest][0]),
    )


def _minimal_polynomial(group: Group, factors: list[Factor], budget: Budget) -> fmpz_poly:
    """Of one period, on weights that sum to 0. Its degree is usually far below the order."""
    errors = _errors(group, factors, budget)
    vectors: list[list[int]] = []
    rank = 0
    while rank == len(vectors):
        vectors += islice(errors, 4 + len(vectors) // 2)
        residues, rank = nmod_mat(fmpz_mat(vectors), PRIME).rref()
    # As many coordinates as vectors determine the relation. It is then tested on all of them.
    pivots = [next(k for k in range(group.order) if int(residues[row, k])) for row in range(rank)]
    longest = max(map(abs, vectors[rank])).bit_length()
    budget.spend(rank**3 * (50 + longest))
    square = fmpz_mat(rank, rank, [vector[k] for k in pivots for vector in vectors[:rank]])
    last = fmpz_mat(rank, 1, [-vectors[rank][k] for k in pivots])
    if square.rank() == rank:
        numerators, denominator = square.solve(last).numer_denom()
        relation = [*numerators.entries(), denominator]
        if (fmpz_mat([relation]) * fmpz_mat(vectors[: rank + 1])).is_zero():
            scale = math.prod(factor.scaled[1] for factor in factors)
            polynomial = fmpz_poly([x * scale**power for power, x in enumerate(relation)])
            return polynomial // polynomial.content()
    raise LimitError("the search for the lift's polynomial was misled by a coincidence")


def _errors(group: Group, factors: list[Factor], budget: Budget) -> Iterator[list[int]]:
    """The weights less the uniform law after 0, 1, 2, ... periods, each over its own denominator."""
    used = {element for factor in factors for element in factor.support}
    budget.spend(group.order * (len(used) + len(group.generators)) * (2000 + 150 * group.degree))
    numbering = Numbering(group, "walk")
    sources = {h: numbering.after(numbering.number(h.inverse())) for h in used}
    vector = [group.order - 1] + [-1] * (group.order - 1)
    while True:
        yield vector
        for terms, _ in (factor.scaled for factor in factors):
            longest = max(count for _, count in terms).bit_length()
            budget.spend(
                group.order * len(terms) * (100 + max(vector).bit_length() * (100 + longest) // 1000)
            )
            shifted = [[count * vector[source] for source in sources[h]] for h, count in terms]
            vector = list(map(sum, zip(*shifted, strict=True)))
