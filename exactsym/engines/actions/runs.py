"""A schedule's steps, applied to a state."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactsym.core.budgets import Budget
from exactsym.engines.actions.linear import LinearAction, State
from exactsym.exact.cyclotomic import Number, plain
from exactsym.groups.chain import Chain
from exactsym.groups.perm import Perm
from exactsym.groups.subgroup import Subgroup
from exactsym.schedules.steps import Factor

# One exact update costs about this many moves of a coordinate.
UPDATE_COST = 2


def subgroup_generators(subgroup: Subgroup) -> list[Perm]:
    """The seeds, and as many of their conjugates as it takes to generate the subgroup."""
    seeds, conjugators = subgroup.seeds, subgroup.conjugators
    if not conjugators and len(seeds) <= 4:
        return seeds
    chain = Chain(point for element in seeds + conjugators for point in element.moves)
    generators, pending = [], list(seeds)
    for element in pending:
        if chain.order != subgroup.order and chain.add(element):
            generators.append(element)
            pending.extend(element.conjugated(conjugator) for conjugator in conjugators)
    return generators


def run_cost(action: LinearAction, factors: Iterable[Factor], bits: int) -> int:
    """The work of `run`, while the numbers have at most so many bits."""
    moves = sum(action.cost(g) for factor in factors for g in factor.support if not g.is_identity)
    return moves * UPDATE_COST * (1 + bits // 500 + (bits // 1500) ** 2)


def denominator_bits(factors: Iterable[Factor]) -> int:
    return sum((factor.scaled[1] - 1).bit_length() for factor in factors)


def run(action: LinearAction, factors: Sequence[Factor], state: State, budget: Budget) -> State:
    """`sum p_g a(g, state)`, where `p` is the product of the factors."""
    budget.spend(run_cost(action, factors, denominator_bits(factors)))
    state = list(state)
    for factor in reversed(factors) if action.reversed else factors:
        shifts: dict[int, Number] = {}
        for element, weight in factor.weights.items():
            if not element.is_identity:
                for place, entry in action.changes(element.inverse() if action.reversed else element, state):
                    if entry is not state[place]:
                        shifts[place] = shifts.get(place, Fraction(0)) + weight * (entry - state[place])
        for place, shift in shifts.items():
            state[place] = plain(state[place] + shift)
    return state
