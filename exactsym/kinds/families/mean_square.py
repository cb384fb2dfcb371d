"""The mean-square rate of random steps, and the steps that reach a tolerance with a stated probability."""

import math
from fractions import Fraction

from flint import arb, ctx

from exactsym.core import budgets
from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.json_data import JsonObject
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text, to_flint
from exactsym.groups import partition
from exactsym.kinds.families.bases import permuted_basis
from exactsym.kinds.families.second_moments import Row, moment_before, second_moment
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures

# Up to here the dense proof is found before the sparse one has loaded its libraries.
_DENSE_ROWS = 200
LEAST_GAP = Fraction(1, 10**100)
_FIELDS = (Figures.mean_square_rate, Figures.steps_to_tolerance)


def decide(draft: Draft) -> None:
    """For a cyclic order, once `symmetrizes` has its answer."""
    if not draft.symmetrizes:
        return
    schedule = draft.schedule
    if any(factor.names for step in schedule.steps for _, each in step.outcomes for factor in each.factors):
        draft.skip(_FIELDS, "they depend on the values of the parameters (--set gives them for one value)")
        return
    budget = budgets.MEAN_SQUARE.start("the mean square of a period")
    try:
        size, on_basis = permuted_basis(schedule, budget)
        orbits = partition.orbits(size, map(on_basis, schedule.group.generators))
        matrix = second_moment(size, schedule.steps, on_basis, budget)
        top, proof = _top_eigenvalue(draft, matrix, orbits)
        draft.mean_square_rate = top.root(len(schedule.steps))
        draft.proof["mean_square"] = proof
        # One period may leave some state as it is, whatever is drawn. As many as there are rows cannot.
        periods = 1
        while top.hi == 1:
            if periods >= size:
                raise LimitError("no number of periods is proven to shrink the mean square of every state")
            moment_before(matrix, schedule.steps * periods, on_basis, budget)
            budget.spend(size**2)
            periods *= 2
            top, proof = _top_eigenvalue(draft, matrix, orbits)
    except MemoryLimitError:
        raise
    except LimitError as error:
        draft.skip(_FIELDS[draft.mean_square_rate is not None :], str(error))
        return
    if 1 - top.hi < LEAST_GAP:
        draft.skip(_FIELDS[1:], "the count would have more than 100 digits")
        return
    if periods > 1:
        draft.proof["longer_mean_square"] = {"periods": periods, "proof": proof}
        draft.warn(
            f"One period does not shrink the mean square of every state, so its rate is 1. The count of "
            f"steps rests on {periods} periods together."
        )
    # Markov's inequality, for each initial state.
    target = draft.request.tolerance**2 * (1 - draft.request.confidence)
    rounds = _powers_below(top.hi, target)
    draft.steps_to_tolerance = len(schedule.prefix) + rounds * periods * len(schedule.steps)


def _top_eigenvalue(draft: Draft, matrix: list[Row], orbits: list[list[int]]) -> tuple[Enclosure, JsonObject]:
    """Of the matrix less the group's average. It lies between 0 and 1."""
    from exactsym.engines.rates.updates import dense
    from exactsym.exact.sparse_spectra import symmetric_radius
    from exactsym.exact.spectra import LooseRadius, spectral_radius

    tree, rows = _spanning_forest(matrix, orbits), tuple(tuple(sorted(row.items())) for row in matrix)
    if len(tree) < len(matrix) - len(orbits):
        return Enclosure(Fraction(1), Fraction(1)), {"method": "split"}
    try:
        found = (
            symmetric_radius(rows, orbits)
            if len(rows) > _DENSE_ROWS
            else spectral_radius(dense(rows, orbits))
        )
    except MemoryLimitError:
        raise
    except LooseRadius as error:
        draft.warn(f"The mean-square rate's upper end and the count of steps are loose bounds: {error}.")
        top, proof = _by_paths(matrix, tree)
        return Enclosure(error.found[0].lo, top.hi), {**proof, "lower": error.found[1]}
    except LimitError:
        return _by_paths(matrix, tree)
    return found if found[0].hi < 1 else _by_paths(matrix, tree)


def _spanning_forest(matrix: list[Row], orbits: list[list[int]]) -> list[tuple[int, int]]:
    """Pairs (child, parent) along entries of the matrix, breadth first."""
    pairs, queue = [], [orbit[0] for orbit in orbits]
    seen = set(queue)
    for parent in queue:
        for child in sorted(matrix[parent].keys() - seen):
            seen.add(child)
            queue.append(child)
            pairs.append((child, parent))
    return pairs


def _by_paths(matrix: list[Row], tree: list[tuple[int, int]]) -> tuple[Enclosure, JsonObject]:
    """Poincare's inequality along the paths of a tree: loose, but cheap at any size."""
    depth = [0] * len(matrix)
    for child, parent in tree:
        depth[child] = depth[parent] + 1
    load = list(depth)
    for child, parent in reversed(tree):
        load[parent] += load[child]
    gap = min((matrix[child][parent] / load[child] for child, parent in tree), default=Fraction(1))
    # Rounded down to 30 bits, to keep the proof short.
    scale = 2 ** (30 + (gap.denominator // gap.numerator).bit_length())
    gap = Fraction(math.floor(gap * scale), scale)
    proof: JsonObject = {"method": "paths", "tree": list(map(list, tree)), "gap": exact_text(gap)}
    return Enclosure(Fraction(0), 1 - gap), proof


def _powers_below(base: Fraction, target: Fraction) -> int:
    """A count k with `base^k <= target`: the least, or one more."""
    if base <= target:
        return 1
    with ctx.workprec(128 + base.denominator.bit_length()):
        ratio = Enclosure.of_ball(arb(to_flint(target)).log() / arb(to_flint(base)).log())
    return math.ceil(ratio.hi + Fraction(1, 1000))
