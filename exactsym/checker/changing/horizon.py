"""Steps that are listed only so far. All that can be proven of them is `window`, up to the horizon."""

from fractions import Fraction

from ..audit import Audit
from ..convolution import Listed, convolution_cost
from ..model import Schedule, factors_of
from ..reading import integer, rational, require


def check(audit: Audit, schedule: Schedule) -> None:
    require(audit.question in ("assumption", "symmetrizes", "window"), "this claim is not for listed steps")
    require([step.unknown for step in schedule.steps] == [True], "the later steps must be unknown")
    require(all(step.factors for step in schedule.prefix), "a listed step has no weights")
    if schedule.horizon is None:
        return
    starts, window = schedule.horizon
    require(len(schedule.prefix) == starts + window - 1, "the steps do not end with the last window")
    require(integer(audit.take("window.horizon")) == starts, "window.horizon is wrong")
    require(integer(audit.take("assumption.T")) == window, "assumption.T is wrong")
    if audit.stated("window.holds") is None:
        return
    listed, least, first = Listed(schedule.group, audit.work), Fraction(2), 0
    for start in range(starts):
        factors = factors_of(schedule.prefix[start : start + window])
        audit.work.spend(convolution_cost(schedule.group.order, factors))
        numerators, denominator = listed.convolve(listed.at_identity, factors)
        least, first = min((least, first), (Fraction(min(numerators), denominator), start))
        if not least:
            break
    require(rational(audit.take("assumption.delta")) == least, "assumption.delta is wrong")
    audit.confirm("window.least_at", first)
    if audit.answer("window", "window.holds", least > 0):
        audit.witness("window")
