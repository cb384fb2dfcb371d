"""The weights that the nodes agree on: the row vector with `pi W = pi` and sum 1."""

from typing import Any

from flint import fmpq, fmpq_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.resources import effort
from exactsym.engines.rates.updates import Dynamics, dense, pull
from exactsym.exact.rationals import to_flint
from exactsym.exact.roots import flint_matrix, height
from exactsym.schedules.steps import Rows

# Of all the weights together.
MAX_BITS = 20_000_000


def agreed_weights(dynamics: Dynamics) -> list[Any]:
    """They are unique, given that the period makes the nodes agree. Raises `LimitError` if too costly."""
    size, purpose = dynamics.size, "finding the weights that the nodes agree on"
    uniform = [fmpq(1, size)] * size
    if pull(dynamics.period, uniform) == uniform:
        return uniform
    guess = _by_detailed_balance(dynamics.period_map, Budget(MAX_BITS * effort(), purpose))
    if guess is not None and pull(dynamics.period, guess) == guess:
        return guess
    budget = budgets.AGREED_WEIGHTS.start(purpose)
    budget.spend(10 * size**3)
    matrix = dense(dynamics.period_map)
    budget.spend(size**3 * height(matrix))
    system = flint_matrix(matrix).transpose()
    for node in range(size):
        system[node, node] -= 1
    # The equations add up to 0, so the first can give way to the sum.
    for column in range(size):
        system[0, column] = 1
    return list(system.solve(fmpq_mat(size, 1, [1] + [0] * (size - 1))).entries())


def _by_detailed_balance(rows: Rows, budget: Budget) -> list[Any] | None:
    """A guess in linear time. It is right for weights on an undirected network, scaled row by row."""
    entries = [dict(row) for row in rows]
    weights, queue = {0: fmpq(1)}, [0]
    for node in queue:
        for other, entry in rows[node]:
            if other not in weights and node in entries[other]:
                weights[other] = weights[node] * to_flint(entry / entries[other][node])
                budget.spend(weights[other].height_bits())
                queue.append(other)
    total = sum(weights.values())
    if not total:
        return None
    budget.spend(len(weights) * total.height_bits())
    return [weights.get(node, fmpq()) / total for node in range(len(rows))]
