"""A periodic schedule's `rate`, `exact_after` and `steps_to_tolerance`, for the actions beyond consensus."""

import copy
import math
import random
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np
from flint import nmod_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.engines.actions.blocks import Block
from exactsym.engines.actions.catalog import deciding_model
from exactsym.engines.actions.linear import LinearAction
from exactsym.engines.actions.matrices import MatrixAction
from exactsym.engines.actions.parts import Part, parts_of, single_block
from exactsym.exact.ball_matrices import BallMatrix, Matrix, product_cost
from exactsym.exact.definite import norm_below
from exactsym.exact.embedding import embedded, embedded_radius
from exactsym.exact.enclosures import ONE, Enclosure
from exactsym.exact.field_matrices import FieldMatrix, field_degree
from exactsym.exact.rationals import from_flint
from exactsym.exact.spectra import spectral_radius
from exactsym.groups.named import symmetric_group
from exactsym.groups.points import Points
from exactsym.kinds.periodic.rates import decide_rates
from exactsym.results.draft import Draft
from exactsym.results.figure import Figure
from exactsym.results.figures import Figures
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step, factors_of

PRIME = 2**61 - 1
MAX_DOUBLINGS = 45


def decide_action_rates(draft: Draft) -> None:
    schedule = draft.schedule
    if draft.symmetrizes is False:
        draft.rate = ONE
        return
    action = deciding_model(schedule)
    parts: list[Part] = []
    with _figures(draft, Figures.exact_after, Figures.rate, Figures.steps_to_tolerance) as budget:
        if block := single_block(action):
            _as_consensus(draft, block)
            return
        found = []
        for part in parts_of(action):
            budget.spend(100_000 * len(factors_of(schedule.steps)))
            found.append(part)
        parts = found
    if not parts:
        return
    with _figures(draft, Figures.exact_after) as budget:
        count = _exact_after(parts, schedule, budget)
        draft.exact_after = draft.steps_to_tolerance = count
    with _figures(draft, Figures.rate, Figures.steps_to_tolerance) as budget:
        differences = (part.product(factors_of(schedule.steps), budget) - part.average for part in parts)
        errors = list(dict.fromkeys(tuple(map(tuple, FieldMatrix(each, 1).rows)) for each in differences))
        contracts = _rate(draft, action, errors, budget).hi < 1
        if draft.exact_after is None:
            if not contracts:
                raise LimitError(
                    "the period alone is not proven to shrink every error, whatever the prefix does"
                )
            with _figures(draft, Figures.steps_to_tolerance) as budget:
                _steps_to_tolerance(draft, action, errors, budget)


def _as_consensus(draft: Draft, block: Block) -> None:
    """The action is that of consensus on the block's points, for which there are faster methods."""

    def mapped(steps: tuple[Step, ...]) -> list[Step]:
        return [Step(tuple(map(block.factor, step.factors))) for step in steps]

    size, schedule = len(block.points), draft.schedule
    # The copy shares the draft's fields, so the figures land in the draft.
    side = copy.copy(draft)
    side.schedule = Schedule(
        symmetric_group(Points(size)), mapped(schedule.steps), prefix=mapped(schedule.prefix)
    )
    decide_rates(side, [list(range(size))])
    draft.proof["as_consensus"] = True


@contextmanager
def _figures(draft: Draft, *figures: Figure[Any]) -> Iterator[Budget]:
    try:
        yield budgets.ACTION_RATE.start("the work on the action's matrices")
    except LimitError as error:
        draft.skip([figure for figure in figures if figure.json_in(draft) is None], str(error))


def _exact_after(parts: list[Part], schedule: Schedule, budget: Budget) -> int | None:
    """An error that is not 0 modulo a prime is not 0. The last time that leaves is then proven exactly."""
    latest = 0
    for part in parts:
        time = _vanishes_modulo(part, schedule, budget)
        if time is None:
            return None
        if part.product(factors_of(map(schedule.step_at, range(time))), budget) != part.average:
            raise LimitError("the test modulo a prime was misled")
        latest = max(latest, time)
    return latest


def _vanishes_modulo(part: Part, schedule: Schedule, budget: Budget) -> int | None:
    """A power of the period that kills the error is at most the size of the matrix."""
    size, lead, period = part.size, len(schedule.prefix), len(schedule.steps)
    factors = factors_of(schedule.prefix + schedule.steps)
    budget.spend(sum(size**2 * (2 * size + 200 * len(factor.terms)) + 3000 * size for factor in factors))

    def residues(matrix: Any) -> Any:
        return nmod_mat(matrix.numer_denom()[0], PRIME)

    steps = [
        [residues(part.combination(f)) for f in step.factors] for step in schedule.prefix + schedule.steps
    ]
    chooser, zero = random.Random(0), nmod_mat(size, 1, PRIME)
    error = residues(part.identity - part.average) * nmod_mat(
        size, 1, chooser.sample(range(PRIME), size), PRIME
    )
    for time in range(lead + period * size + 1):
        if error == zero:
            return time
        for matrix in steps[time if time < lead else lead + (time - lead) % period]:
            error = matrix * error
    return None


def _needs_embedding(action: LinearAction) -> bool:
    """A field of degree 2 has only the complex conjugate, which changes no modulus."""
    return field_degree(action.field) > 2


def _rate(draft: Draft, action: LinearAction, errors: list[Any], budget: Budget) -> Enclosure:
    radii, proofs = [], []
    if len(errors) > 1:
        budget.spend(sum(40 * product_cost(len(error), 120) for error in errors))
    for error in errors:
        found = embedded_radius(error, action.field, budget) if _needs_embedding(action) else None
        radius, proof = found or spectral_radius(error)
        radii.append(Enclosure(Fraction(0), radius.hi) if _needs_embedding(action) and not found else radius)
        proofs.append(proof)
    radius = Enclosure(max(each.lo for each in radii), max(each.hi for each in radii))
    draft.rate = radius.root(len(draft.schedule.steps))
    draft.proof["action_rate"] = proofs
    return radius


def _steps_to_tolerance(draft: Draft, action: LinearAction, errors: list[Any], budget: Budget) -> None:
    """What comes before and after the whole periods is two convex combinations of the a(g)."""
    schedule, bound = draft.schedule, draft.request.tolerance / _growth(action)

    def enclosed(error: Matrix, bits: int) -> tuple[BallMatrix, JsonObject]:
        if _needs_embedding(action):
            return embedded(error, action.field, bits)
        return BallMatrix.of(error, bits), {"bits": bits + 8, "root": None}

    guess = max(_guess_periods(enclosed(error, 64)[0], bound) for error in errors)
    for periods in (guess, guess + 1 + guess // 1000, 2 * guess):
        bits = 80 + 8 * periods.bit_length() * (1 if periods == guess else 4)
        budget.spend(sum(product_cost(len(error), bits) * (2 * periods.bit_length() + 2) for error in errors))
        balls = [enclosed(error, bits) for error in errors]
        # The checker rounds differently, so it is left some room.
        if all(norm_below(ball.power(periods), bound * (1 - Fraction(1, 2**40))) for ball, _ in balls):
            draft.steps_to_tolerance = len(schedule.prefix) + periods * len(schedule.steps)
            draft.proof["action_steps"] = balls[0][1]
            return
    raise LimitError("the powers of the period lose too much accuracy")


def _growth(action: LinearAction) -> Fraction:
    """A bound on the squared norm of every a(g). It is 1 if the rational matrices are orthogonal."""
    if not isinstance(action, MatrixAction):
        return Fraction(1)

    def transposed(matrix: FieldMatrix) -> FieldMatrix:
        return FieldMatrix(matrix.rational.transpose(), matrix.order)

    forms = (action.mean_form(transposed, of_inverses).rational.tolist() for of_inverses in (False, True))
    return math.prod(
        (from_flint(max(sum(map(abs, row)) for row in form)) for form in forms), start=Fraction(1)
    )


def _guess_periods(ball: BallMatrix, bound: Fraction) -> int:
    """By floats. A matrix is kept as one of norm 1 and a logarithm, so that nothing underflows."""
    target = math.log2(bound.numerator) - math.log2(bound.denominator) - 1e-6

    def scaled(matrix: Any, logarithm: float) -> tuple[Any, float]:
        norm = float(np.linalg.norm(matrix, 2))
        return (matrix / norm, logarithm + math.log2(norm)) if norm else (matrix, -math.inf)

    squares = [scaled(np.array(ball.rows, dtype=float), ball.exponent)]
    while squares[-1][1] > target:
        if len(squares) > MAX_DOUBLINGS:
            raise LimitError("the rate is too close to 1")
        squares.append(scaled(squares[-1][0] @ squares[-1][0], 2 * squares[-1][1]))
    too_few, power = 0, (np.eye(ball.size), 0.0)
    for place in reversed(range(len(squares) - 1)):
        longer = scaled(power[0] @ squares[place][0], power[1] + squares[place][1])
        if longer[1] > target:
            too_few, power = too_few + 2**place, longer
    return too_few + 1
