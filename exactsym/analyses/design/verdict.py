"""The certificate of the fastest weights: their own verdict and rate, and the bound on all others."""

from fractions import Fraction

from exactsym.analyses.decide import drafted
from exactsym.analyses.design.bound import Dual
from exactsym.analyses.design.solver import solve
from exactsym.analyses.design.weights import exact_weights
from exactsym.core.limits import within
from exactsym.core.resources import effort
from exactsym.exact.rationals import approximate
from exactsym.groups.partition import orbits
from exactsym.groups.perm import Perm
from exactsym.results.certificate import Certificate
from exactsym.results.request import Request
from exactsym.schedules.schedule import Schedule

# Each step of the solver decomposes two dense matrices, so effort buys the cube root of this.
MAX_NODES = 200
ACCURACY = Fraction(1, 10**5)


def fastest(metropolis: Schedule, nonnegative: bool, request: Request) -> Certificate:
    """For the graph of one Metropolis step. If that is split, the certificate refutes the step."""
    size, rows = metropolis.group.degree, metropolis.steps[0].matrix or ()
    within(
        size, round(MAX_NODES * effort() ** (1 / 3)), "nodes in a design (--effort 8 allows twice as many)"
    )
    edges = [(node, other) for node, row in enumerate(rows) for other, _ in row if node < other]
    parts = orbits(size, (Perm.swap(*edge) for edge in edges))
    if len(parts) > 1:
        schedule, dual = metropolis, Dual.of_part(size, parts[0])
    elif not edges:
        schedule, dual = metropolis, Dual([], [], [0])
    else:
        guess = solve(size, edges, nonnegative)
        matrix = exact_weights(size, edges, guess.weights, nonnegative)
        schedule = Schedule(
            metropolis.group, [{"matrix": matrix}], claim="symmetrizes", title=metropolis.title
        )
        dual = Dual.near(guess)
    draft = drafted(schedule, request)
    draft.design_edges = [list(edge) for edge in edges]
    draft.design_nonnegative = nonnegative
    draft.best_possible = bound = dual.bound(edges, nonnegative)
    draft.proof["design"] = dual.to_json()
    if draft.rate and draft.rate.hi - bound > ACCURACY:
        gap = approximate(draft.rate.hi - bound, 2)
        draft.warn(
            f"The solver stopped early, so other weights may have a rate that is lower by up to {gap}."
        )
    return draft.finish()
