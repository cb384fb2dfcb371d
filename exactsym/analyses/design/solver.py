"""Xiao and Boyd's semidefinite program, solved in floats. Its answer is only a guess."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactsym.core.errors import InputError, LimitError
from exactsym.core.progress import task
from exactsym.schedules.network import Edge

Floats = NDArray[np.float64]
# An interior-point step costs the sixth power of the size. Above this, a first-order method is quicker.
INTERIOR_POINT_NODES = 64
FIRST_ORDER_STEPS = 20_000


class Guess(NamedTuple):
    """A weight for each edge; the dual matrix `Y`; and the price of each node's row sum."""

    weights: Floats
    dual: Floats
    prices: Floats


def solve(size: int, edges: Sequence[Edge], nonnegative: bool) -> Guess:
    try:
        import cvxpy as cp
    except ImportError:
        raise InputError(
            'design needs a semidefinite solver; install it with pip install ".[design]"'
        ) from None
    from scipy.sparse import csc_array

    ends = np.array(edges).T
    columns = np.tile(np.arange(len(edges)), 2)
    incidence = csc_array((np.repeat([1.0, -1.0], len(edges)), (ends.ravel(), columns)), (size, len(edges)))
    weights, rate = cp.Variable(len(edges), nonneg=nonnegative), cp.Variable()
    error = np.eye(size) - 1 / size - incidence @ cp.diag(weights) @ incidence.T
    above, below = rate * np.eye(size) - error >> 0, rate * np.eye(size) + error >> 0
    loads = [abs(incidence) @ weights <= 1] if nonnegative else []
    problem = cp.Problem(cp.Minimize(rate), [above, below, *loads])
    solvers: list[dict[str, object]] = [{"solver": "CLARABEL"}] if size <= INTERIOR_POINT_NODES else []
    solvers.append({"solver": "SCS", "eps": 1e-8, "max_iters": FIRST_ORDER_STEPS})
    with task("Solving the semidefinite program"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # An inaccurate answer shows in the gap that is proven.
        for settings in solvers:
            try:
                problem.solve(**settings)
            except cp.SolverError:
                continue
            if weights.value is not None:
                dual = above.dual_value - below.dual_value
                return Guess(weights.value, dual, np.diag(dual) - (loads[0].dual_value if loads else 0))
    raise LimitError("the semidefinite solver found no weights; --protocol metropolis always gives some")
