"""`steps_to_tolerance`: from that time on, the map from time 0 is within the tolerance of `F`."""

from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..linear import dense, product, pull, push
from ..model import Schedule, Step, updates_of
from ..reading import array, integer, rational, record, require
from .ball_matrices import Ball, afford, power_at_most, product_cost
from .definite import ball_norm_at_most, is_symmetric, norm_at_most
from .spectra import stated_radius


def check_rounds(audit: Audit, schedule: Schedule, work: Allowance) -> None:
    """For a schedule that converges. By the method `norm`, the caller must check `proof.rate`."""
    proof, tolerance = audit.stated("proof.steps"), rational(audit.stated("request.tolerance"))
    size, orbits, lead = schedule.group.degree, schedule.group.orbits, len(schedule.prefix)
    periods, extra = divmod(
        integer(audit.stated("action.steps_to_tolerance"), lead) - lead, len(schedule.steps)
    )
    _require_equal_values_kept(schedule, periods, work)
    if proof["method"] == "powers":
        products = periods.bit_length() + periods.bit_count() + 1
        afford(work, products * product_cost(size, integer(proof["bits"], 1, 200_000)))
    period = product(updates_of(schedule.steps), size, work)
    if proof["method"] == "norm":
        record(proof, ["method"])
        rate = audit.stated("proof.rate")
        require(rate["method"] in ("normal", "norm") or is_symmetric(period), "the rate is not a norm")
        steps = schedule.prefix + schedule.steps
        require(len(steps) == 1 or all(_averages(step, work) for step in steps), "a step may expand")
        require(
            power_at_most(stated_radius(rate)[1], periods, tolerance), "action.steps_to_tolerance is wrong"
        )
        return
    require(record(proof, ("method", "bits", "growth"))["method"] == "powers", "an unknown proof of a count")
    if not all(_averages(step, work) for step in schedule.steps):
        require(not extra, "action.steps_to_tolerance is not at the end of a period")
        tolerance /= _growth(schedule, dense(period, orbits, work), proof["growth"], work)
    bits = integer(proof["bits"], 1, 200_000)
    work.spend(size**2 * (bits // 100) ** 2)
    error = Ball.near(dense(product(updates_of(schedule.prefix), size, work), orbits, work), bits)
    if periods:
        error = Ball.near(dense(period, [], work), bits).power(periods, work).times(error, work)
    if extra:
        last = product(updates_of(schedule.steps[:extra]), size, work)
        error = Ball.near(dense(last, [], work), bits).times(error, work)
    require(ball_norm_at_most(error, tolerance, work), "action.steps_to_tolerance is wrong")


def _require_equal_values_kept(schedule: Schedule, periods: int, work: Allowance) -> None:
    """They start with no error, so they must end with none. A kernel stops growing by the n-th power."""
    ones = [Fraction(1)] * schedule.group.degree
    if all(step.factors for step in schedule.prefix):
        return
    state = push(updates_of(schedule.prefix), list(ones), work)
    for _ in range(min(periods, len(ones)) if state != ones else 0):
        push(updates_of(schedule.steps), state, work)
    require(state == ones, "action.steps_to_tolerance is wrong for values that start equal")


def keeps_the_sum(steps: list[Step], size: int, work: Allowance) -> bool:
    ones = [Fraction(1)] * size
    return pull(updates_of(steps), ones, work) == ones


def _averages(step: Step, work: Allowance) -> bool:
    """Whether the step is doubly stochastic, and so of norm 1."""
    if step.factors or not step.matrix:
        return True
    stochastic = all(sum(row.values()) == 1 and min(row.values()) > 0 for row in step.matrix)
    return stochastic and keeps_the_sum([step], len(step.matrix), work)


def _growth(schedule: Schedule, error_map: list[list[Fraction]], hints: Any, work: Allowance) -> Fraction:
    """A bound on the norm of any run of steps from the start of a period.

    `W^s` is the orthogonal sum of `F` and `(W - F)^s`, which is a product of repeated squares.
    """
    record(hints, ("steps", "squares", "bits"))
    require(keeps_the_sum(schedule.steps, len(error_map), work), "the period does not keep the sum")
    growth = Fraction(1)
    others = [step.matrix or [] for step in schedule.steps[:-1] if not _averages(step, work)]
    for matrix, bound in zip(others, map(rational, array(hints["steps"])), strict=True):
        require(norm_at_most(dense(matrix, [], work), bound, work), "a step's norm is not proven")
        growth *= max(bound, Fraction(1))
    square = Ball.near(error_map, integer(hints["bits"], 1, 1000))
    for bound in map(rational, array(hints["squares"])):
        require(ball_norm_at_most(square, bound, work), "a power's norm is not proven")
        growth, square = growth * max(bound, Fraction(1)), square.times(square, work)
    require(ball_norm_at_most(square, Fraction(1), work), "no power is proven to contract")
    return growth
