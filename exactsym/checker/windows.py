"""T and delta of Assumption 5.1, the bound that stands in for them, and Theorem 5.1's factor."""

import math
from fractions import Fraction
from itertools import accumulate

from .aids import aids
from .audit import Allowance, Audit
from .convolution import Listed, convolution_cost, denominator_of
from .model import Factor, Schedule, factors_of
from .permutations import orbits
from .reading import enclosure, integer, power, rational, record, require, whole

# With T times the period up to this, the prover goes as far as its compiled code allows.
_SHORT_STEPS = 2_000
_LANE_BITS = 4096


def check_window(audit: Audit, schedule: Schedule) -> None:
    """`T` is the least window unless one was requested, and `delta` the least weight there."""

    def check(work: Allowance) -> None:
        window, requested = integer(audit.stated("assumption.T"), 1), audit.stated("request.window")
        require(requested in (None, window), "assumption.T is not the requested window")
        least, shorter_fails = _least_weight(schedule, window, work)
        require(requested or (least > 0 and shorter_fails), "assumption.T is not the least window")
        require(rational(audit.stated("assumption.delta")) == least, "assumption.delta is wrong")
        check_factor(audit, schedule, work)

    stated = audit.stated("assumption.T")
    short = stated is not None and integer(stated) * len(schedule.steps) <= _SHORT_STEPS
    audit.figures([f"assumption.{name}" for name in ("T", "delta", "contraction", "factor")], check, short)


def _least_weight(schedule: Schedule, window: int, work: Allowance) -> tuple[Fraction, bool]:
    """Over every start, and whether some weight is still 0 one step sooner.

    Windows that overlap take the same step at the same time. So several run side by side, each in its own
    `width` bits of one integer, the oldest lowest. No numerator is above its window's denominator.
    """
    starts, order = len(schedule.prefix) + len(schedule.steps), schedule.group.order
    work.spend(30 * (starts + window))
    work.hold(window // 4)
    steps = [schedule.step_at(time) for time in range(starts + window)]
    scales = {id(s): math.prod(map(denominator_of, s.factors)) for s in schedule.prefix + schedule.steps}
    lengths = list(accumulate(((scales[id(step)] - 1).bit_length() for step in steps), initial=0))
    width = 1 + max(lengths[start + window] - lengths[start] for start in range(starts))
    lanes = max(1, min(window, _LANE_BITS // width))
    batches = [range(first, min(first + lanes, starts)) for first in range(0, starts, lanes)]
    for batch in batches:
        factors = factors_of(steps[batch[0] : batch[-1] + window])
        work.spend(convolution_cost(order, factors, width * len(batch)) + 4 * order * len(batch))
    listed, mask = Listed(schedule.group, work), (1 << width) - 1
    least, shorter_fails = Fraction(1), window == 1
    with aids().task("Checking T and delta", sum(len(batch) + window - 1 for batch in batches)) as advance:
        for batch in batches:
            packed = [0] * order
            for time in range(batch[0], batch[-1] + window):
                if time in batch:
                    packed[0] += 1 << width * (time - batch[0])
                ending = time + 1 - window
                shorter_fails = shorter_fails or (ending in batch and not all(map(mask.__and__, packed)))
                packed = listed.convolve(packed, steps[time].factors)[0]
                if ending in batch:
                    numerators = list(map(mask.__and__, packed))
                    least = min(least, Fraction(min(numerators), sum(numerators)))
                    packed = [x >> width for x in packed]
                advance(1)
    return least, shorter_fails


def check_factor(audit: Audit, schedule: Schedule, work: Allowance) -> None:
    """From the stated `T` and `delta`: `contraction` is `1 - |G| delta`, and `factor` its T-th root."""
    window = integer(audit.stated("assumption.T"), 1)
    contraction = 1 - schedule.group.order * rational(audit.stated("assumption.delta"))
    require(
        rational(audit.stated("assumption.contraction")) == contraction, "assumption.contraction is wrong"
    )
    low, high = enclosure(audit.stated("assumption.factor"))
    work.spend((window * max(low.denominator, high.denominator).bit_length() // 1000) ** 2)
    require(low >= 0 and low**window <= contraction <= high**window, "assumption.factor is wrong")


def check_bound(audit: Audit, schedule: Schedule) -> None:
    """K whole periods cover the group, and each weight is then at least the least weights' product."""
    bound = audit.take("assumption.bound")
    if bound is not None:
        factors = factors_of(schedule.steps)
        periods = covering_periods(schedule, factors)
        window = whole(record(bound, ("T", "delta"))["T"])
        require(
            window >= periods * len(schedule.steps) + len(schedule.prefix), "assumption.bound.T is too short"
        )
        weights = [min(weight for _, weight in factor) for factor in factors]
        require(power_is_below(bound["delta"], weights, periods), "assumption.bound.delta is not proven")


def covering_periods(schedule: Schedule, factors: list[Factor]) -> int:
    """If every factor can hold still and its swaps link all n points, n(n-1)/2; else the order less 1."""
    degree = schedule.group.degree
    lazy = all(any(not element for element, _ in factor) for factor in factors)
    swaps = [element for factor in factors for element, _ in factor if len(element) == 2]
    periods = (
        degree * (degree - 1) // 2 if lazy and len(orbits(degree, swaps)) == 1 else schedule.group.order - 1
    )
    return max(periods, 1)


def power_is_below(stated: object, weights: list[Fraction], periods: int) -> bool:
    """Whether a stated power is at most the product of the weights, taken `periods` times."""
    base, exponent = power(stated)
    if base <= min(weights) and exponent >= periods * sum(weight < 1 for weight in weights):
        return True
    return exponent >= periods and base <= math.prod(weights)
