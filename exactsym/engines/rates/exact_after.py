"""The least time at which the map from time 0 is the average itself."""

from collections.abc import Callable
from itertools import count

from flint import fmpq_poly

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.limits import within
from exactsym.core.resources import effort
from exactsym.engines.rates.period_radius import BOUNDED_NODES
from exactsym.engines.rates.probes import Probe
from exactsym.engines.rates.updates import Dynamics, advance_rows, identity_rows, terms_in
from exactsym.schedules.matrix_step import exact_sum, row_sums

MAX_NODES = 4096


def exact_after(dynamics: Dynamics, probe: Probe, is_ruled_out: Callable[[], bool]) -> int | None:
    """None if there is proven to be no such time. Raises `LimitError` if the search is cut short.

    `is_ruled_out` may be slow, so it is asked only once the search has outlasted the default effort.
    """
    within(dynamics.size, MAX_NODES * effort(), "nodes in a search for exact agreement")
    time = _first_match(dynamics, probe, is_ruled_out)
    if time is None:
        return None
    if any(total != 1 for step in dynamics.schedule.prefix[time:] for total in row_sums(step.matrix or ())):
        raise LimitError("the prefix reaches the average, and then leaves it")
    budget = budgets.AGREEMENT_PROOF.start(f"confirming exact agreement after {time:,} steps")
    rows = identity_rows(dynamics.size)
    advance_rows((update for step in range(time) for update in dynamics.at(step)), rows, budget)
    for orbit in dynamics.orbits:
        members = set(orbit)
        mean = fmpq_poly([int(node in members) for node in range(orbit[-1] + 1)], len(orbit))
        if any(rows[node] != mean for node in orbit):
            raise LimitError("the search for exact agreement was misled by a coincidence")
    return time


def _first_match(dynamics: Dynamics, probe: Probe, is_ruled_out: Callable[[], bool]) -> int | None:
    """The kernels of a matrix's powers stop growing by the n-th, so n periods settle it."""
    last = len(dynamics.prefix_steps) + dynamics.size * len(dynamics.period_steps)
    one_pass = terms_in(dynamics.prefix + dynamics.period) + last // dynamics.size
    budget = Budget(
        budgets.AGREEMENT_SEARCH.operations + 3 * one_pass * effort(), "the search for exact agreement"
    )
    asking_at = budget.left - budget.left // effort()
    state, average = list(probe.start), probe.average()
    for time in count():
        if state == average:
            return time
        if time == last or (time == len(dynamics.period_steps) and _trace_rules_it_out(dynamics)):
            break
        if budget.left < asking_at:
            if is_ruled_out():
                break
            asking_at = 0
        updates = dynamics.at(time)
        budget.spend(1 + terms_in(updates))
        probe.advance(updates, state)
    return None


def _trace_rules_it_out(dynamics: Dynamics) -> bool:
    """With no prefix, `W - F` must be nilpotent, and so of trace 0. Tried where the rate needs `W` anyway."""
    if dynamics.prefix_steps or dynamics.size > BOUNDED_NODES:
        return False
    try:
        diagonal = [x for node, row in enumerate(dynamics.period_map) for column, x in row if column == node]
    except LimitError:
        return False
    return exact_sum(diagonal) != len(dynamics.orbits)
