"""T, delta and epsilon of a family, by listing its windows; or the bound that stands in for them."""

import math
from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit, TooCostly
from ..permutations import orbits
from ..reading import integer, power, rational, record, require, whole
from ..windows import check_factor, check_window
from .family import Family, factors_in, side_audit, variant, weights_in
from .walk import Walk

_FIGURES = [f"assumption.{name}" for name in ("T", "delta", "epsilon", "contraction", "factor", "bound")]


def check_figures(audit: Audit, family: Family) -> None:
    if not audit.answers.get("assumption"):
        return
    if audit.stated("assumption.T") is None:
        if (bound := audit.take("assumption.bound")) is not None:
            _check_power_bound(family, bound, _sure_length(audit, family), len(family.schedule.prefix))
        return
    window = integer(audit.stated("assumption.T"), 1)
    require(audit.stated("request.window") in (None, window), "assumption.T is not the requested window")
    unsettled = not family.cyclic or any(step.unknown or family.unsteady_names(step) for step in family.steps)
    require(not (family.random and unsettled), "chance and an adversary together have no exact window")
    absent = ("contraction", "factor") if family.random else ("epsilon",)
    require(
        all(audit.stated(f"assumption.{name}") is None for name in absent), "a figure has no meaning here"
    )
    if (ends := audit.take("proof.lower_ends")) is not None:
        require(
            not (family.random or unsettled) and integer(ends["T"]) == window, "the lower ends do not apply"
        )
        audit.figures(_FIGURES, lambda work: _check_lower_ends(audit, family, ends, work))
    else:
        audit.figures(_FIGURES, lambda work: _check_listed(audit, family, window, work))


def _check_delta(audit: Audit, family: Family, least: Fraction | None, work: Allowance) -> None:
    delta, contraction, factor = (audit.stated(f"assumption.{x}") for x in ("delta", "contraction", "factor"))
    require(delta is None or rational(delta) == least, "assumption.delta is wrong")
    if (contraction, factor) != (None, None):
        check_factor(audit, family.schedule, work)


def _check_lower_ends(audit: Audit, family: Family, ends: Any, work: Allowance) -> None:
    """Every weight is at least its floor; the floors, scaled to sum to 1, are a periodic schedule."""
    steps, scale = list(map(family.core, family.steps)), {}
    for step in steps:
        totals = [sum(weight for _, weight in factor) for factor in step.factors]
        step.factors = [[(g, w / total) for g, w in f] for f, total in zip(step.factors, totals, strict=True)]
        scale[id(step)] = math.prod(totals)
    lead, window = len(family.schedule.prefix), ends["T"]
    floors = variant(family.schedule, prefix=steps[:lead], steps=steps[lead:], intervals={})
    side = side_audit(audit, {"assumption": ends}, audit.stated("request.window"))
    check_window(side, floors)
    if side.unchecked:
        raise TooCostly
    work.spend(len(steps) * window * 20)
    scales = (math.prod(scale[id(floors.step_at(t + k))] for k in range(window)) for t in range(len(steps)))
    least = min(scales) * rational(ends["delta"])
    _check_delta(audit, family, None if least else least, work)
    if (bound := audit.stated("assumption.bound")) is not None:
        require(whole(record(bound, ("T", "delta"))["T"]) >= window, "assumption.bound.T is too short")
        require(0 < rational(bound["delta"]) <= least, "assumption.bound.delta is not proven")


def _check_listed(audit: Audit, family: Family, window: int, work: Allowance) -> None:
    walk = Walk(family, work)
    histories = [walk.supports(start, window) for start in walk.starts]
    chance, sooner = (min(walk.covered(layers[k]) for layers in histories) for k in (-1, -2))
    least_window = chance and (window == 1 or not sooner)
    require(least_window or audit.stated("request.window"), "assumption.T is not the least window")
    epsilon = audit.stated("assumption.epsilon")
    require(epsilon is None or rational(epsilon) == chance, "assumption.epsilon is wrong")
    least = Fraction(0)
    if chance and audit.stated("assumption.delta") is not None:
        require(all(map(walk.affine, family.steps)), "delta need not be least at the ends of the intervals")
        least = min(map(walk.least_weight, histories))
    _check_delta(audit, family, least, work)
    if (bound := audit.stated("assumption.bound")) is not None:
        require(chance, "that window does not cover the group")
        _check_power_bound(family, bound, window, 0)


def _sure_length(audit: Audit, family: Family) -> int:
    """Steps in which a support must grow, times the elements that it may lack; less for linked swaps."""
    proof: Any = {"by": "core"} if family.rigid else audit.stated("proof.assumption")
    group, growth, period = family.group, family.span, len(family.cores)
    if proof["by"] == "core" and family.lazy:
        swaps = [g for step in family.cores for factor in factors_in(step) for g, _ in factor if len(g) == 2]
        if len(orbits(group.degree, swaps)) == 1:
            return growth * max(1, math.comb(group.degree, 2))
    elif proof["by"] == "core":
        growth *= group.order.bit_length() if family.random else 1
    elif proof["by"] == "stretch":
        growth *= 2
    elif family.cyclic:
        growth = proof["states"] + period
    else:
        growth = proof["states"] * growth ** (period if proof["window_matters"] else 1)
    return growth * max(1, group.order - 1)


def _check_power_bound(family: Family, bound: Any, length: int, lead: int) -> None:
    """Each element is reached along a path, with at least the least floor from each factor on it."""
    bound = record(bound, ("T", "delta", "epsilon") if family.random else ("T", "delta"))
    require(whole(bound["T"]) >= length + lead, "assumption.bound.T is too short")
    outcomes = [pair for step in family.steps for pair in step.outcomes]
    floors = [family.box[weight].floor for step in family.steps for weight in weights_in(step)]
    if family.random and any(step.unknown for step in family.steps):
        floors.append(Fraction(1, family.group.order))
    base, exponent = power(bound["delta"])
    factors = max(1, *(len(outcome.factors) for _, outcome in outcomes))
    require(
        base <= min(floors, default=1) and exponent >= factors * length, "assumption.bound.delta is wrong"
    )
    if family.random:
        base, exponent = power(bound["epsilon"])
        require(
            base <= min(p for p, _ in outcomes) and exponent >= length, "assumption.bound.epsilon is wrong"
        )
