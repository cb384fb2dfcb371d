"""The rate of the lift: how fast the weights themselves tend to the uniform law on the group."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

from flint import fmpz_mat, fmpz_poly, nmod_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.exact.enclosures import ONE
from exactsym.exact.rationals import exact_text
from exactsym.exact.roots import largest_root
from exactsym.exact.spectra import ACCURACY, PRIME, proven
from exactsym.groups.group import Group
from exactsym.groups.numbering import Numbering
from exactsym.kinds.periodic.rates import per_step
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.steps import Factor, factors_of

MAX_ORDER = 120


def decide_lift_rate(draft: Draft) -> None:
    """Call it once the action's rate is in."""
    group, holds = draft.schedule.group, draft.assumption_holds
    kind, sharply_transitive = draft.schedule.action.kind, group.order == group.degree == len(group.orbits[0])
    regular = kind == "regular" or (kind == "permutation" and sharply_transitive)
    if holds is False:
        draft.lift_rate = ONE
    elif regular and draft.rate:
        draft.lift_rate = draft.rate
    elif group.order > MAX_ORDER * effort():
        draft.skip(
            [Figures.lift_rate],
            f"the group has more than {MAX_ORDER * effort():,} elements (--effort raises the limit)",
        )
    else:
        budget = budgets.LIFT_RATE.start("the rate of the lift")
        try:
            polynomial = _minimal_polynomial(group, factors_of(draft.schedule.steps), budget)
            radius, factors = largest_root(polynomial, ACCURACY + 12, budget)
        except LimitError as error:
            draft.skip([Figures.lift_rate], str(error))
            return
        coefficients = [exact_text(int(x)) for x in polynomial.coeffs()]
        draft.proof["lift_rate"] = proven(radius, "roots", factors=factors, polynomial=coefficients)[1]
        draft.lift_rate = per_step(radius, draft)


def _minimal_polynomial(group: Group, factors: list[Factor], budget: Budget) -> Any:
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
