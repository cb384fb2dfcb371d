"""Proofs that rounding a system's matrices hides no fault. See docs/proofs/systems.md.

The proofs in `bias` rest on rows that sum to 1. Under push-sum even a change on the diagonal can move the
limit, and with registers it can wake a mode that the exact matrices never reach.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, arb_mat, ctx, fmpq_mat

from exactsym.exact.balancing import Sparse, sums_to_one, total, transposed
from exactsym.exact.rationals import to_flint
from exactsym.schedules.bias import is_harmless, period_map
from exactsym.schedules.steps import Step
from exactsym.schedules.system import System

_MOST_ROWS, _BITS, _SQUARINGS = 330, 320, 56
_SETTLED, _BIAS = Fraction(1, 10**6), Fraction(1, 103)
# No passing growth of a stable system gets near this.
_DIVERGED = 2**1000


def is_harmless_for(system: System, prefix: Sequence[Step], period: Sequence[Step], size: int) -> bool:
    steps = [each for step in (*prefix, *period) for _, each in step.outcomes]
    if all(_written(step) == _read(step) for step in steps if step.matrix):
        return True
    is_random = system.drops_links or any(step.choices for step in (*prefix, *period))
    signed = any(x < 0 for step in steps for row in _written(step) for x in row.values())
    if not system.push_sum and not system.is_stacked and (is_random or not signed):
        return is_harmless(prefix, period, size, None, False)
    if is_random:
        # A factor that all columns share cancels in every ratio.
        sums = ({total(column.values()) for column in transposed(_written(s))} for s in steps if s.matrix)
        return system.push_sum and not signed and all(len(each) == 1 for each in sums) and _keep_mass(steps)
    splits = system.push_sum and not system.target and not signed and all(step.matrix for step in steps)
    if splits and _keep_mass(steps) and _leaks_little(prefix, period):
        return True
    return size <= _MOST_ROWS and _settle_together(system, prefix, period, size)


def _read(step: Step) -> Sparse:
    return [dict(row) for row in step.matrix or ()]


def _written(step: Step) -> Sparse:
    """A change within a precision that the user gave needs no proof."""
    return step.origin.written.rows if step.origin and step.origin.precision is None else _read(step)


def _keep_mass(steps: Sequence[Step]) -> bool:
    return all(sums_to_one(transposed(_read(step))) for step in steps if step.matrix)


def _leaks_little(prefix: Sequence[Step], period: Sequence[Step]) -> bool:
    """A node's weight in the limit is the mean of what its mass gains on the way to one hub.

    So it is off by no more than a few times the largest leak, times the longest mean time to get there.
    """
    columns = [transposed(_written(step)) for step in (*prefix, *period)]
    sums = [[total(column.values()) for column in step] for step in columns]
    leaks = [max(abs(1 - each) for each in step) for step in sums]
    if max(leaks) > _BIAS:
        return False
    size, lead = len(sums[0]), len(prefix)
    chain = [
        {(phase + 1) % len(period) * size + i: x / mass for i, x in column.items()}
        for phase in range(len(period))
        for column, mass in zip(columns[lead + phase], sums[lead + phase], strict=True)
    ]
    longest = _longest_way(chain)
    return longest is not None and 4 * sum(leaks[:lead]) + 16 * max(leaks[lead:]) * longest <= _BIAS


def _longest_way(chain: Sparse) -> int | None:
    """A proven bound on the mean time to reach one state from any other. Floats guess the times."""
    import numpy as np
    from scipy.sparse import csr_matrix, diags, identity
    from scipy.sparse.linalg import splu

    count, starts = len(chain), np.cumsum([0, *map(len, chain)])
    entries = [float(x) for row in chain for x in row.values()], [j for row in chain for j in row], starts
    moves, mass = csr_matrix(entries, shape=(count, count)), np.ones(count)
    for _ in range(300):
        mass = (mass + moves.T @ mass) / 2
    hub = int(mass.argmax())
    away = diags((np.arange(count) != hub).astype(float))
    try:
        guess = splu((identity(count) - moves @ away).tocsc()).solve(np.ones(count))
    except RuntimeError:
        return None
    if not np.isfinite(guess).all() or guess.min() <= 0:
        return None
    times = [math.ceil(3 * time) for time in guess]
    later = (total(x * times[j] for j, x in row.items() if j != hub) for row in chain)
    return max(times) if all(time >= 1 + rest for time, rest in zip(times, later, strict=True)) else None


def _settle_together(system: System, prefix: Sequence[Step], period: Sequence[Step], size: int) -> bool:
    """By the time that the exact matrices give their limit, the written ones are within 1% of it."""
    nodes = size // len(system.initial)
    stack = fmpq_mat(
        [[to_flint(x) * (i == j) for j in range(nodes)] for x in system.initial for i in range(nodes)]
    )
    starts = [period_map(prefix, size, written) * stack if prefix else stack for written in (False, True)]
    maps = [period_map(period, size, written) for written in (False, True)]
    limit = _limit(maps[0], starts[0], system) or [list(map(to_flint, system.wanted(size)))] * nodes
    with ctx.workprec(_BITS):
        powers, firsts = list(map(arb_mat, maps)), list(map(arb_mat, starts))
        for _ in range(_SQUARINGS):
            exact = _distance(powers[0] * firsts[0], limit, system.push_sum)
            if exact < arb(to_flint(_SETTLED)):
                return bool(_distance(powers[1] * firsts[1], limit, system.push_sum) < arb(to_flint(_BIAS)))
            if exact > _DIVERGED:
                return True  # A refutation hides no fault.
            powers = [power * power for power in powers]
    return False


def _limit(period: Any, start: Any, system: System) -> list[list[Any]] | None:
    """The only limit that the readout can have, if the eigenvalue 1 is simple."""
    size, nodes = period.nrows(), start.ncols()
    probe = fmpq_mat(size, 1, [pow(5, k, 1009) for k in range(size)])
    shifted = probe * probe.transpose() - period
    for k in range(size):
        shifted[k, k] += 1
    try:
        right, left = shifted.solve(probe), shifted.transpose().solve(probe).transpose()
        rows = (right * (left * start) / (left * right)[0, 0]).tolist()[:nodes]
        rows = [[x / sum(row) for x in row] for row in rows] if system.push_sum else rows
    except ZeroDivisionError:
        return None
    return list(rows) if period * right == right else None


def _distance(state: Any, limit: list[list[Any]], as_ratios: bool) -> Any:
    """The largest sum of sizes in a row of the readout, less the limit."""
    largest = arb(0)
    for row, wanted in zip(state.tolist(), limit, strict=False):
        divisor = sum(row) if as_ratios else 1
        largest = largest.max(sum(abs(x / divisor - y) for x, y in zip(row, wanted, strict=True)))
    return largest
