"""Limits on what is exported, so that coqc ends within minutes and within its stack."""

from fractions import Fraction

from exactsym.core.errors import LimitError
from exactsym.core.limits import within
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, factors_of

MAX_ORDER = 720
MAX_NODES = 1_000
MAX_TERMS = 20_000
MAX_NUMBERS = 200_000
MAX_BITS = 4_000
# In rough steps of Coq's virtual machine, of which a whole proof takes some 60 ns for each.
MAX_WORK = 5 * 10**9
# Coq reads a numeral in time that grows with the square of its bits.
_READING = 4


def _moved(factor: Factor) -> int:
    return sum(len(cycle) for element in factor.support for cycle in element.cycles())


def _bits(factor: Factor) -> int:
    return factor.scaled[1].bit_length()


def require_writable(schedule: Schedule) -> None:
    steps = schedule.prefix + schedule.steps
    factors = factors_of(steps)
    entries = sum(len(row) for step in steps for row in step.matrix or ())
    within(sum(len(factor.terms) for factor in factors), MAX_TERMS, "weights in an export")
    within(sum(map(_moved, factors)) + 3 * entries, MAX_NUMBERS, "numbers in an export")
    within(max(map(_bits, factors)), MAX_BITS, "bits in a denominator of an export")
    weights = (weight for factor in factors for weight in factor.weights.values())
    if _READING * sum(weight.denominator.bit_length() ** 2 for weight in weights) > MAX_WORK:
        raise LimitError("its weights have more digits than Coq can read in a few minutes")


def can_list(schedule: Schedule, window: int, delta: Fraction) -> bool:
    """Whether Coq can compute every weight of every window."""
    group, steps = schedule.group, schedule.prefix + schedule.steps
    if group.order > MAX_ORDER or delta.denominator.bit_length() > MAX_BITS:
        return False
    factors, nodes = factors_of(steps), group.points.count
    bits = sum(map(_bits, factors)) * window // len(steps)
    one_of_each = sum(len(f.terms) * (300 + bits * _bits(f)) + 3 * nodes * _moved(f) for f in factors)
    return group.order * (window * one_of_each + len(steps) * (10 * group.order + bits**2)) <= MAX_WORK


def require_classes(schedule: Schedule, classes: int, rounds: int) -> None:
    nodes = schedule.group.points.count
    period, prefix = factors_of(schedule.steps), factors_of(schedule.prefix)
    bits = sum(map(_bits, prefix))
    work = rounds * sum(len(f.terms) * (100 + classes) + 3 * _moved(f) for f in period)
    work += sum(len(f.terms) * (300 + bits * _bits(f)) + 3 * _moved(f) for f in prefix)
    if nodes * work > MAX_WORK:
        raise LimitError("following its classes through the steps is past the limit on an export's work")
