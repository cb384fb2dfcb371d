"""Which of the conditions of the paper's section 5.2, and of its Remark 3, the period meets."""

import math
from collections import Counter, defaultdict
from fractions import Fraction

from exactsym.core.budgets import more_effort
from exactsym.core.json_data import JsonObject
from exactsym.core.notes import Field
from exactsym.core.resources import effort
from exactsym.exact.rationals import exact_text
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.kinds.families.family import Family
from exactsym.kinds.periodic.mixing_subgroup import support_differences
from exactsym.results.draft import Draft
from exactsym.results.records import Conditions
from exactsym.schedules.steps import Step

# A step that can come back to e by moving is multiplied out, up to so many terms.
MOST_TERMS = 4096
MOST_SUBGROUPS = 16


def decide(draft: Draft, family: Family | None = None) -> None:
    """For convex weights in discrete time, once `assumption` has its answer."""
    family = family or Family(draft.schedule)
    holds, steps = draft.assumption_holds, family.schedule.steps
    known = not any(step.unknown for step in steps)
    outcomes = [outcome for step in steps for _, outcome in step.outcomes]
    possible = [
        [[g for g, w in factor.terms if not family.box[w].always_zero] for factor in outcome.factors]
        for outcome in outcomes
    ]
    held = [_weight_on_identity(family, outcome) for outcome in outcomes]
    beta = Fraction(0) if 0 in held else None if None in held else min(filter(None, held))
    hints: JsonObject = {}
    # One plain step with weight on e meets the assumption exactly if it generates the group.
    alone = len(outcomes) == 1 and beta and not family.box.grid
    generating = holds if alone else holds is not False and _has_generating_step(family, held, hints)
    conditions: Conditions = {
        "single_element": known and all(len(factor) == 1 for outcome in possible for factor in outcome),
        "not_generating": known and not holds and _not_generating(family, possible, hints),
        "generating_step": generating,
        "abelian": family.abelian,
        "reduced_cayley_graph_covers": holds if family.abelian else None,
        "holds_still": None if beta is None else beta > 0,
        "beta": exact_text(beta) if beta else None,
    }
    draft.conditions = conditions
    if hints:
        draft.proof["conditions"] = hints
    asked = ("not_generating", "generating_step", "holds_still")
    if missing := [
        Field(f"conditions.{name}", "a condition") for name in asked if conditions.get(name) is None
    ]:
        draft.skip(missing, f"that is past the limit on work ({more_effort()})")


def _generated(outcome: list[list[Perm]]) -> list[Perm]:
    seeds, first = support_differences(outcome)
    return [*seeds, first]


def _not_generating(family: Family, possible: list[list[list[Perm]]], hints: JsonObject) -> bool | None:
    group = family.group
    used = group.subgroup(g for outcome in possible for g in _generated(outcome))
    hints["generated"] = used.hint()
    if used.order is not None:
        return used.order < group.order
    return any(map(used.excludes, group.generators)) or None


def _has_generating_step(family: Family, held: list[Fraction | None], hints: JsonObject) -> bool | None:
    """Whether one step, or one choice of a random step, has weight on e and on generators of the group."""
    group, cores = family.group, [outcome for core in family.cores for outcome in core]
    moved = sum(len(orbit) for orbit in group.orbits if len(orbit) > 1)
    answer: bool | None = False
    tried: list[JsonObject | None] = []
    hints["steps"] = tried
    for core, weight in zip(cores, held, strict=True):
        if weight == 0 or len({x for factor in core for g in factor for x in g.moves}) < moved:
            continue
        if weight is None or not all(core) or len(tried) == MOST_SUBGROUPS * effort():
            tried.append(None)
            answer = None
            break
        subgroup = group.subgroup(_generated(core))
        tried.append(subgroup.hint())
        if subgroup.order == group.order:
            return True
        if not any(map(subgroup.excludes, group.generators)):
            answer = None
    return answer


def _weight_on_identity(family: Family, step: Step) -> Fraction | None:
    """A floor for it from the steady weights; None if that is too much work."""
    ranges = [[(g, family.box[weight]) for g, weight in factor.terms] for factor in step.factors]
    factors = [{g: each.floor for g, each in terms if each.steady} for terms in ranges]
    if step.unknown or len(factors) == 1:
        return factors[0].get(IDENTITY, Fraction(0)) if factors else Fraction(0)
    if all(IDENTITY in factor for factor in factors):
        counts = Counter(factor[IDENTITY] for factor in factors)
        return math.prod((weight**count for weight, count in counts.items()), start=Fraction(1))
    movers = Counter(x for factor in factors for x in {x for g in factor for x in g.moves})
    if any(all(any(movers[x] == 1 for x in g.moves) for g in factor) for factor in factors):
        return Fraction(0)  # Some factor always moves a point that no other can move back.
    if len(factors) * math.prod(map(len, factors)) > MOST_TERMS:
        return None
    weights = {IDENTITY: Fraction(1)}
    for factor in factors:
        grown: defaultdict[Perm, Fraction] = defaultdict(Fraction)
        for h, weight in factor.items():
            for g, before in weights.items():
                grown[h * g] += weight * before
        weights = grown
    return weights.get(IDENTITY, Fraction(0))
