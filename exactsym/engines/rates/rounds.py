"""A count of steps from which on the error stays within the tolerance, in the Euclidean norm."""

import math
from bisect import bisect_left
from fractions import Fraction
from functools import reduce

import numpy as np
from flint import arb, ctx, fmpq

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.engines.rates.error_maps import ErrorMaps, advance_floats
from exactsym.engines.rates.updates import Dynamics, advance, dense, never_expands, pull
from exactsym.exact.ball_matrices import BallMatrix, Scaled, Squares, magnitude
from exactsym.exact.definite import norm_below
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text, to_flint
from exactsym.exact.spectra import around, dense_cost, float_norm, spectral_norm

Rounds = tuple[int, JsonObject]

# JSON readers hold integers exactly up to 2^53.
MAX_COUNT = 2**53
_TOO_SLOW = "it is too slow for the count to be proven"
# A guess by floats must clear the tolerance by this factor, which leaves room for the proof.
_CLEARANCE = 1 - 1e-9
_ROUGH_DIGITS = 6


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
        # The checker compares short powers exactly, and needs some room for long ones.
        periods = math.ceil(_ratio_of_logarithms(tolerance, norm).hi + Fraction(1, 1000))
        short = periods * norm.denominator.bit_length() <= 50_000
        periods -= short and norm ** (periods - 1) <= tolerance
    return _count(dynamics, periods, 0), {"method": "norm"}


def least_rounds(dynamics: Dynamics, radius: Fraction, tolerance: Fraction) -> int | None:
    """With no prefix, k periods leave some error at `radius^k` or more. So fewer steps are not enough."""
    if dynamics.prefix_steps or not tolerance < radius < 1:
        return None
    periods = math.floor(_ratio_of_logarithms(tolerance, radius).lo - Fraction(1, 1000))
    return min(periods, (MAX_COUNT - 1) // len(dynamics.period_steps)) * len(dynamics.period_steps) + 1


def _ratio_of_logarithms(first: Fraction, second: Fraction) -> Enclosure:
    with ctx.workprec(256 + first.denominator.bit_length() + second.denominator.bit_length()):
        return Enclosure.of_ball(arb(to_flint(first)).log() / arb(to_flint(second)).log())


def rounds_by_powers(dynamics: Dynamics, maps: ErrorMaps, tolerance: Fraction, roughly: bool) -> Rounds:
    """Bounds the norm of the error map itself, so a slow start or a transient is accounted for.

    `roughly` allows a count that is 3% too high, which takes fewer products and less precision.
    """
    budget = (budgets.POWERS if roughly else budgets.GENERAL_SPECTRUM).start("the count of steps")
    averages = all(map(never_expands, dynamics.schedule.steps))
    if not averages and any(total != 1 for total in pull(dynamics.period, [fmpq(1)] * dynamics.size)):
        raise LimitError("only the prefix makes this schedule reach the average")
    ladder = [spare - magnitude(tolerance) for spare in (80, 200, 500, 900)]
    for bits in [*maps.known, *ladder]:
        squares = maps.squares(bits, budget)
        growth = (Fraction(1), None) if averages else _growth(dynamics, squares, bits, budget)
        if growth is None:
            continue
        start = maps.of(dynamics.prefix, bits, budget) if dynamics.prefix_steps else None
        target = tolerance / growth[0]
        found = _last_period_above(squares, start, target, roughly, budget)
        if found is None:
            continue
        periods, stride, above = found
        in_parts = averages and stride == 1 and not (roughly and periods >> _ROUGH_DIGITS - 1)
        extra = _steps_into_period(dynamics, above, target) if in_parts else 0
        for whole, more in [(periods, extra)][: bool(extra)] + [(periods + k * stride, 0) for k in (1, 2)]:
            parts = [squares.power(whole, budget)] if whole else []
            if start or not whole:
                parts.append(start or maps.of([], bits, budget))
            if more:
                updates = [update for updates in dynamics.period_steps[:more] for update in updates]
                parts.insert(0, maps.of(updates, bits, budget, averaged=False))
            budget.spend((len(parts) + 1) * parts[0].cost)
            if norm_below(reduce(lambda earlier, later: later @ earlier, reversed(parts)), target):
                proof: JsonObject = {"method": "powers", "bits": bits, "growth": growth[1]}
                return _count(dynamics, whole, more), proof
            if not roughly and not more:
                break
    raise LimitError("the powers of the period map lose too much precision")


def _count(dynamics: Dynamics, periods: int, extra: int) -> int:
    count = len(dynamics.prefix_steps) + periods * len(dynamics.period_steps) + extra
    if count > MAX_COUNT:
        raise LimitError(_TOO_SLOW)
    return count


def _times(first: Scaled, second: Scaled) -> Scaled:
    product = first[0] @ second[0]
    shift = math.frexp(np.abs(product).max())[1]
    return np.ldexp(product, -shift), first[1] + second[1] + shift


def _seems_within(scaled: Scaled, target: Fraction) -> bool:
    (matrix, exponent), shift = scaled, magnitude(target)
    bound = math.ldexp(target / Fraction(2) ** shift, max(-800, min(800, shift - exponent))) * _CLEARANCE
    frobenius = float(np.linalg.norm(matrix))
    # The Frobenius norm usually settles it, and is far cheaper.
    if not bound < frobenius <= bound * math.sqrt(len(matrix)):
        return frobenius <= bound
    return float_norm(matrix) <= bound


def _last_period_above(
    squares: Squares, start: BallMatrix | None, target: Fraction, roughly: bool, budget: Budget
) -> tuple[int, int, Scaled] | None:
    """A guess at a count of periods that is not enough, but would be with a stride more, and its error map.

    None asks for more bits.
    """
    size = squares.square(0, budget).size
    first = error = start.floats() if start else (np.eye(size), 0)
    for top in range(MAX_COUNT.bit_length()):
        square = squares.square(top, budget)
        if _seems_within(_times(square.floats(), first) if start else square.floats(), target):
            break
        if square.accurate_bits < (8 if roughly else 45):
            return None
    else:
        raise LimitError(_TOO_SLOW)
    periods, lowest = 0, max(0, top - _ROUGH_DIGITS) if roughly else 0
    for index in reversed(range(lowest, top)):
        if not _seems_within(ahead := _times(squares.square(index, budget).floats(), error), target):
            periods, error = periods + (1 << index), ahead
    return periods, 1 << lowest, error


def _steps_into_period(dynamics: Dynamics, error: Scaled, target: Fraction) -> int:
    """A guess at the least part of one more period that is enough; 0 if it takes the whole."""
    steps, start = dynamics.period_steps, error[0].copy()
    for orbit in dynamics.orbits:
        start[orbit] -= start[orbit].mean(axis=0)

    def enough(count: int) -> bool:
        matrix = start.copy()
        for updates in steps[:count]:
            for update in updates:
                advance_floats(update, matrix)
        return _seems_within((matrix, error[1]), target)

    return bisect_left(range(len(steps)), True, 1, key=enough) % len(steps)


def _growth(
    dynamics: Dynamics, squares: Squares, bits: int, budget: Budget
) -> tuple[Fraction, JsonObject] | None:
    """A bound on how much any run of steps from the start of a period can enlarge an error.

    Any power of `W - F` is a product of distinct repeated squares, and from some square on they contract.
    None asks for more bits.
    """
    bounds: list[Fraction] = []
    for index in range(MAX_COUNT.bit_length()):
        square = squares.square(index, budget)
        if square.accurate_bits < 16 and not norm_below(square, Fraction(1)):
            return None
        if square.exponent > 2000:
            break
        budget.spend(3 * square.cost)
        matrix, exponent = square.floats()
        bound = max(Fraction(1), around(1.001 * float_norm(matrix), exponent).hi)
        if not norm_below(square, bound):
            return None
        if bound == 1:
            others = [step.matrix or () for step in dynamics.schedule.steps[:-1] if not never_expands(step)]
            budget.spend(len(others) * dense_cost(dynamics.size))
            steps = [spectral_norm(dense(matrix)) for matrix in others]
            hints = {"steps": list(map(exact_text, steps)), "squares": list(map(exact_text, bounds))}
            return math.prod((max(x, Fraction(1)) for x in steps + bounds), start=Fraction(1)), {
                **hints,
                "bits": bits,
            }
        bounds.append(bound)
    raise LimitError("no power of the period map was proven to contract")
