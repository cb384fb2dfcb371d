"""A count of steps from which on the error stays within the tolerance, in the Euclidean norm."""

import math
from bisect import bisect_left
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.engines.rates.updates import Dynamics, Update, advance, dense, never_expands
from exactsym.exact.ball_matrices import BallMatrix, magnitude, product_cost
from exactsym.exact.definite import norm_below
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text, to_flint
from exactsym.exact.spectra import around, spectral_norm
from exactsym.schedules.matrix_step import column_sums

Rounds = tuple[int, JsonObject]

# JSON readers hold integers exactly up to 2^53.
MAX_COUNT = 2**53
_TOO_SLOW = "it is too slow for the count to be proven"
# A guess by floats must clear the tolerance by this factor, which leaves room for the proof.
_CLEARANCE = 1 - 1e-9
_FLOAT_SQUARINGS = 20


def keeps_equal_values(dynamics: Dynamics) -> bool:
    """Whether the prefix does. Only then is a bound on the map's norm one on the error's ratio."""
    state = [fmpq(1)] * dynamics.size
    for update in dynamics.prefix:
        advance(update, state)
    return all(value == 1 for value in state)


def rounds_by_norm(dynamics: Dynamics, norm: Fraction, tolerance: Fraction) -> Rounds:
    """Each period shrinks the error by `norm`. No other step may let it grow."""
    if norm >= 1:
        raise LimitError(_TOO_SLOW)
    periods = 1
    if norm > tolerance:
        with ctx.workprec(256 + norm.denominator.bit_length() + tolerance.denominator.bit_length()):
            ratio = Enclosure.of_ball(arb(to_flint(tolerance)).log() / arb(to_flint(norm)).log())
        # The checker compares short powers exactly, and needs some room for long ones.
        periods = math.ceil(ratio.hi + Fraction(1, 1000))
        short = periods * norm.denominator.bit_length() <= 50_000
        periods -= short and norm ** (periods - 1) <= tolerance
    return _count(dynamics, periods, 0), {"method": "norm"}


def rounds_by_powers(dynamics: Dynamics, tolerance: Fraction) -> Rounds:
    """Bounds the norm of the error map itself, so a slow start or a transient is accounted for."""
    budget = budgets.SPECTRUM.start("the count of steps")
    averages = all(map(never_expands, dynamics.schedule.steps))
    growth, hints = (Fraction(1), None) if averages else _growth(dynamics, budget)
    target = tolerance / growth
    start = dense(dynamics.matrix(dynamics.prefix), dynamics.orbits)
    period = dense(dynamics.period_map)
    # Floats follow a map that never expands well enough, unless the target is near their own rounding.
    by_floats = averages and not dynamics.prefix and magnitude(target) > -32
    searches = [(_last_period_above, spare) for spare in (100, 200, 500)]
    if by_floats:
        searches.insert(0, (_last_period_by_floats, 80))
    for search, spare in searches:
        bits = spare - magnitude(target)
        step, error = BallMatrix.of(period, bits), BallMatrix.of(start, bits)
        found = search(step, error, target, budget)
        if found is None:
            continue
        periods, above = found
        within_period = _steps_into_period(dynamics, above, target) if hints is None else 0
        for whole, extra in ([(periods, within_period)] if within_period else []) + [(periods + 1, 0)]:
            updates = [update for updates in dynamics.period_steps[:extra] for update in updates]
            last = BallMatrix.of(dense(dynamics.matrix(updates)), bits) if extra else step
            if norm_below(last @ above, target):
                # The checker multiplies in another order, which may lose a few more bits at each squaring.
                proof: JsonObject = {
                    "method": "powers",
                    "bits": bits + 16 + 5 * whole.bit_length(),
                    "growth": hints,
                }
                return _count(dynamics, whole, extra), proof
    raise LimitError("the powers of the period map lose too much precision")


def _count(dynamics: Dynamics, periods: int, extra: int) -> int:
    count = len(dynamics.prefix_steps) + periods * len(dynamics.period_steps) + extra
    if count > MAX_COUNT:
        raise LimitError(_TOO_SLOW)
    return count


def _floats(ball: BallMatrix) -> tuple[Any, int]:
    drop = max(0, ball.norm.bit_length() - 400)
    return np.array(
        [[entry >> drop for entry in row] for row in ball.rows], dtype=float
    ), ball.exponent + drop


def _seems_within(matrix: Any, exponent: int, target: Fraction) -> bool:
    shift = magnitude(target)
    bound = math.ldexp(target / Fraction(2) ** shift, max(-800, min(800, shift - exponent)))
    bound *= _CLEARANCE
    frobenius = math.sqrt(np.square(matrix).sum())
    # The Frobenius norm usually settles it, and is far cheaper.
    if not bound < frobenius <= bound * math.sqrt(len(matrix)):
        return frobenius <= bound
    return bool(np.linalg.norm(matrix, 2) <= bound)


def _last_period_above(
    step: BallMatrix, error: BallMatrix, target: Fraction, budget: Budget
) -> tuple[int, BallMatrix] | None:
    """A guess at the most periods that are not enough, with its error map. None asks for more bits."""
    cost = 2 * product_cost(step.size, step.bits)
    budget.spend(2 * cost)
    squares, periods = [step], 0
    while not _seems_within(*_floats(ahead := squares[-1] @ error), target):
        budget.spend(2 * cost)
        if 1 << len(squares) > MAX_COUNT:
            raise LimitError(_TOO_SLOW)
        if squares[-1].accurate_bits < 24 - magnitude(target):
            return None
        periods, error = periods + (1 << len(squares) - 1), ahead
        squares.append(squares[-1] @ squares[-1])
    for index in reversed(range(len(squares) - 1)):
        if not _seems_within(*_floats(ahead := squares[index] @ error), target):
            periods, error = periods + (1 << index), ahead
    return periods, error


def _last_period_by_floats(
    step: BallMatrix, error: BallMatrix, target: Fraction, budget: Budget
) -> tuple[int, BallMatrix] | None:
    """The same guess with half the long products, if there is no prefix. None if the count is large."""
    start, period = (np.ldexp(*_floats(ball)) for ball in (error, step))
    squares, periods = [period @ start], 0
    while not _seems_within(squares[-1], 0, target):
        if len(squares) > _FLOAT_SQUARINGS:
            return None
        squares.append(squares[-1] @ squares[-1])
    for index in reversed(range(len(squares) - 1)):
        if not _seems_within(ahead := squares[index] @ start, 0, target):
            periods, start = periods + (1 << index), ahead
    budget.spend(product_cost(step.size, step.bits) * (periods.bit_length() + periods.bit_count()))
    return periods, step.power(periods) @ error if periods else error


def _steps_into_period(dynamics: Dynamics, error: BallMatrix, target: Fraction) -> int:
    """A guess at the least part of one more period that is enough; 0 if it takes the whole."""
    start, exponent = _floats(error)
    steps = dynamics.period_steps

    def enough(count: int) -> bool:
        matrix = start.copy()
        for updates in steps[:count]:
            for update in updates:
                _advance_floats(update, matrix)
        return _seems_within(matrix, exponent, target)

    return bisect_left(range(len(steps)), True, 1, key=enough) % len(steps)


def _advance_floats(update: Update, matrix: Any) -> None:
    # python-flint's rationals have no float() before 0.9.
    changed = [
        sum(int(w.numerator) / int(w.denominator) * matrix[column] for column, w in row)
        for row in update.values()
    ]
    for node, row in zip(update, changed, strict=True):
        matrix[node] = row


def _growth(dynamics: Dynamics, budget: Budget) -> tuple[Fraction, JsonObject]:
    """A bound on how much any run of steps from the start of a period can enlarge an error.

    Any power of `W - F` is a product of distinct repeated squares, and from some square on they contract.
    """
    if any(total != 1 for total in column_sums(dynamics.period_map)):
        raise LimitError("only the prefix makes this schedule reach the average")
    steps = [
        spectral_norm(dense(step.matrix or ()))
        for step in dynamics.schedule.steps[:-1]
        if not never_expands(step)
    ]
    for bits in (128, 900):
        square = BallMatrix.of(dense(dynamics.period_map, dynamics.orbits), bits)
        squares: list[Fraction] = []
        while len(squares) < 53 and square.exponent < 2000:
            budget.spend(4 * product_cost(dynamics.size, bits))
            if norm_below(square, Fraction(1)):
                hints = {"steps": steps, "squares": squares}
                texts = {name: list(map(exact_text, bounds)) for name, bounds in hints.items()}
                return math.prod(steps + squares, start=Fraction(1)), {**texts, "bits": bits + 8}
            matrix, exponent = _floats(square)
            squares.append(max(Fraction(1), around(1.001 * np.linalg.norm(matrix, 2), exponent).hi))
            if not norm_below(square, squares[-1]):
                break
            square = square @ square
    raise LimitError("no power of the period map was proven to contract")
