"""Assertions on an action: a conserved quantity, and independent matrices. Both are computed exactly."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from exactsym.api.action import ActionAnalysis, action
from exactsym.api.load import load
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, located, quoted
from exactsym.core.resources import Resources
from exactsym.engines.actions.catalog import build_action
from exactsym.engines.actions.linear import ZERO, LinearAction, Sparse
from exactsym.exact.cyclotomic import Number
from exactsym.exact.entries import flat_entries, number_text, read_number, sum_text
from exactsym.exact.rationals import readable
from exactsym.groups.perm import Perm
from exactsym.results.words import harmless
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Rows, Step, elements_of
from exactsym.testing.evidence import record
from exactsym.testing.exhibits import cut


def assert_independent(schedule: Any, **options: Any) -> ActionAnalysis:
    """Fail, showing a linear relation, unless the matrices of the group's elements are independent.

    Takes what `action` takes, or its result.

    >>> assert_independent({"group": "S3", "action": "regular", "step": [{"gossip": [[1, 2]]}]}).rank
    6
    """
    __tracebackhide__ = True
    analysis = schedule if isinstance(schedule, ActionAnalysis) else action(schedule, **options)
    if analysis is schedule and options:
        raise InputError(f"{min(options)} cannot change an analysis that is already made; pass its source")
    group, kind = analysis.schedule.group, analysis.schedule.action.kind
    rank = f"the {kind} action of {group.name} has rank {readable(analysis.rank)} of {readable(group.order)}"
    if not analysis.independent:
        terms = (analysis.relation or {}).items()
        relation = sum_text((read_number(c), f"a({group.spell(group.parse(g))})") for g, c in terms)
        witness = f"\n  why: {harmless(cut(relation))} = 0" if terms else ""
        raise AssertionError(f"expected independent matrices, but {rank}{witness}")
    record("independent", rank)
    return analysis


def assert_conserved(schedule: Any, quantity: object, *, effort: int = 1, **reading: Any) -> None:
    """Fail, showing a step and a state, unless no step can change the sum of `quantity[k] * x[k]`.

    With a state of sympy symbols, the quantity may also be a linear expression in them.
    That covers every random choice, order, unknown step and value in an interval.

    >>> assert_conserved({"group": "S3", "step": [{"gossip": [[1, 2]]}]}, [1, 1, "7/2"])
    """
    __tracebackhide__ = True
    loaded = load(schedule, **reading)
    with Resources(effort).applied():
        _require_conserved(loaded, quantity)


def _require_conserved(loaded: Schedule, quantity: object) -> None:
    __tracebackhide__ = True
    acting = build_action(loaded)
    with located("quantity"):
        given = _coefficients(quantity, loaded)
        if len(given) != acting.dimension:
            raise InputError(
                f"its length is {len(given):,}; give a coefficient for each of the "
                f"{readable(acting.dimension)} coordinates"
            )
        before = {place: entry for place, entry in enumerate(map(read_number, given)) if entry}
    formula = cut(sum_text((entry, acting.name(place)) for place, entry in before.items()), 300)
    for cause, after in _images(loaded, acting, before):
        if after != before:
            place = min(k for k in {*before, *after} if before.get(k) != after.get(k))
            old, new = (number_text(row.get(place, ZERO)) for row in (before, after))
            why = f"where {acting.name(place)} is 1 and the rest is 0, {cause} takes it from {old} to {new}"
            raise AssertionError(f"expected {harmless(formula)} to be conserved\n  why: {harmless(why)}")
    record("conserved by every step", formula)


def _coefficients(quantity: Any, schedule: Schedule) -> list[Any]:
    if getattr(quantity, "is_Matrix", False) or not getattr(quantity, "free_symbols", None):
        return flat_entries(quantity)
    state = schedule.symbolic_state or ()
    if not all(getattr(x, "is_symbol", False) for x in state) or not 0 < len(set(state)) == len(state):
        raise InputError("an expression needs a state of distinct symbols; add one, or list the coefficients")
    coefficients = [quantity.diff(x).expand() for x in state]
    if any(c.free_symbols for c in coefficients) or not any(coefficients):
        raise InputError(
            f"{quoted(quantity)} is not linear in the state; give a sum of multiples of its symbols"
        )
    return coefficients


def _images(schedule: Schedule, acting: LinearAction, quantity: Sparse) -> Iterator[tuple[str, Sparse]]:
    """Each thing that may happen, and the quantity after it as a function of the state before it."""
    budget = acting.budget("following the quantity through each step")
    for part, steps in (("prefix step", schedule.prefix), ("step", schedule.steps)):
        for number, step in enumerate(steps, 1):
            for choice, (_, outcome) in enumerate(step.outcomes, 1):
                cause = f"choice {choice} of {part} {number}" if step.choices else f"{part} {number}"
                if outcome.unknown or any(factor.names for factor in outcome.factors):
                    # What each element keeps, any mixture of them keeps.
                    for g in acting.group.generators if outcome.unknown else elements_of([outcome]):
                        image = _through([(g, Fraction(1))], acting, quantity, budget)
                        yield f"{acting.group.spell(g)}, which {cause} may apply,", image
                else:
                    yield cause, _through_step(outcome, schedule, acting, quantity, budget)


def _through_step(
    step: Step, schedule: Schedule, acting: LinearAction, row: Sparse, budget: Budget
) -> Sparse:
    if step.matrix is not None and not step.factors:
        if schedule.action.kind != "permutation":
            raise InputError("a matrix that is not doubly stochastic acts only by the permutation action")
        return _through_matrix(step.matrix, schedule.action.components, row)
    for factor in reversed(step.factors):
        row = _through(factor.weights.items(), acting, row, budget)
    return row


def _through(
    terms: Iterable[tuple[Perm, Fraction]], acting: LinearAction, row: Sparse, budget: Budget
) -> Sparse:
    products: list[tuple[int, Number]] = []
    for element, weight in terms:
        budget.spend(acting.dimension + acting.cost(element))
        matrix = acting.rows(element.inverse() if acting.reversed else element)
        products += ((k, x * entry * weight) for j, x in row.items() for k, entry in matrix[j].items())
    return _summed(products)


def _through_matrix(matrix: Rows, components: int, row: Sparse) -> Sparse:
    return _summed(
        (column * components + place % components, x * entry)
        for place, x in row.items()
        for column, entry in matrix[place // components]
    )


def _summed(terms: Iterable[tuple[int, Number]]) -> Sparse:
    total: Sparse = {}
    for place, entry in terms:
        total[place] = total[place] + entry if place in total else entry
    return {place: entry for place, entry in total.items() if entry}
