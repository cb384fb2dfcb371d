"""`steps_to_tolerance`: from that time on, the map from time 0 is within the tolerance of `F`."""

from fractions import Fraction
from functools import reduce
from typing import Any

from ..audit import Allowance, Audit
from ..linear import dense, pull, push
from ..model import Schedule, Step, updates_of
from ..reading import array, integer, rational, record, require
from .ball_matrices import afford, power_at_least, power_at_most, product_cost
from .definite import ball_norm_at_most, is_symmetric, norm_at_most
from .period import Period, map_less_average
from .spectra import stated_radius


def check_rounds(audit: Audit, schedule: Schedule, period: Period, work: Allowance) -> None:
    """For a schedule that converges. By the method `norm`, the caller must check `proof.rate`."""
    proof, tolerance = audit.stated("proof.steps"), rational(audit.stated("request.tolerance"))
    size, orbits, lead = schedule.group.degree, schedule.group.orbits, len(schedule.prefix)
    periods, extra = divmod(
        integer(audit.stated("action.steps_to_tolerance"), lead) - lead, len(schedule.steps)
    )
    _require_equal_values_kept(schedule, periods, work)
    if proof["method"] == "norm":
        record(proof, ["method"])
        rate = audit.stated("proof.rate")
        is_norm = rate["method"] in ("normal", "norm", "sparse", "circulant")
        require(is_norm or is_symmetric(period.matrix(work)), "the rate is not a norm")
        steps = schedule.prefix + schedule.steps
        require(len(steps) == 1 or all(_averages(step, work) for step in steps), "a step may expand")
        require(
            power_at_most(stated_radius(rate)[1], periods, tolerance), "action.steps_to_tolerance is wrong"
        )
        return
    require(record(proof, ("method", "bits", "growth"))["method"] == "powers", "an unknown proof of a count")
    bits = integer(proof["bits"], 1, 200_000)
    afford(work, periods.bit_count() * product_cost(size, bits))
    # So `F W = W F = F` and `F prefix = F`, and the error after k periods is `(W - F)^k (prefix - F)`.
    for steps in (schedule.prefix, schedule.steps):
        kept = all(step.factors for step in steps) or keeps_the_sum(steps, size, work)
        require(kept, "the steps do not keep the sum")
    if not all(_averages(step, work) for step in schedule.steps):
        require(not extra, "action.steps_to_tolerance is not at the end of a period")
        tolerance /= _growth(schedule, period, proof["growth"], work)
    maps = [map_less_average(updates_of(schedule.steps[:extra]), size, [], bits, work)] if extra else []
    if periods:
        maps.append(period.squares(bits, work).power(periods, work))
    if lead or not periods:
        maps.append(map_less_average(updates_of(schedule.prefix), size, orbits, bits, work))
    error = reduce(lambda earlier, later: later.times(earlier, work), reversed(maps))
    require(ball_norm_at_most(error, tolerance, work), "action.steps_to_tolerance is wrong")


def check_least_rounds(audit: Audit, schedule: Schedule) -> None:
    """With no prefix, k periods leave some error at `radius^k` or more. The caller checks `proof.rate`."""
    periods, extra = divmod(integer(audit.stated("action.steps_at_least"), 1) - 1, len(schedule.steps))
    low, tolerance = stated_radius(audit.stated("proof.rate"))[0], rational(audit.stated("request.tolerance"))
    above = power_at_least(low, periods, tolerance * (1 + Fraction(1, 2**64)))
    require(above and not extra and not schedule.prefix, "action.steps_at_least is wrong")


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


def _growth(schedule: Schedule, period: Period, hints: Any, work: Allowance) -> Fraction:
    """A bound on the norm of any run of steps from the start of a period.

    `W^s` is the orthogonal sum of `F` and `(W - F)^s`, which is a product of repeated squares.
    """
    record(hints, ("steps", "squares", "bits"))
    growth = Fraction(1)
    others = [step.matrix or [] for step in schedule.steps[:-1] if not _averages(step, work)]
    for matrix, bound in zip(others, map(rational, array(hints["steps"])), strict=True):
        require(norm_at_most(dense(matrix, [], work), bound, work), "a step's norm is not proven")
        growth *= max(bound, Fraction(1))
    squares, bounds = period.squares(integer(hints["bits"], 1, 200_000), work), array(hints["squares"])
    for index, bound in enumerate([*map(rational, bounds), Fraction(1)]):
        require(ball_norm_at_most(squares.square(index, work), bound, work), "a power's norm is not proven")
        growth *= max(bound, Fraction(1))
    return growth
